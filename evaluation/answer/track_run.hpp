// The form in which a node puts its tracks forward for the answer: each in runs of points, one for each step.
#pragma once

#include <vector>

#include "base/bytes.hpp"
#include "blackboard/domain.hpp"
#include "blackboard/hypothesis.hpp"

namespace dvmt {

struct CandidatePoint {
  Point point;
  Reporter sensor;
  /// What the point adds to its track's evidence.
  Evidence gain;
  /// Set if other reports were fused with this one, or if it is no report but lies between two.
  PositionFix fused;
  /// Given by the evaluation: the reports of one thing in one frame have one number.
  std::uint32_t thing = 0;

  PositionFix fix(const TrackingModel& model) const {
    return fused.reports != 1 ? fused : model.fix_of(point, sensor);
  }
};

struct TrackRun {
  /// The node's own names for the point before the run, if it has one, and for the run's last.
  TrackNodeId parent;
  TrackNodeId last;
  ClassId vehicle_class{1};
  /// Where the whole track began, which may have been at another node.
  Frame first_frame;
  std::uint64_t origin = 0;
  /// One or more, in rising frames.
  std::vector<CandidatePoint> points;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(parent, last, vehicle_class, first_frame, origin, points);
  }
};

void put(ByteWriter& out, const TrackRun& run);
void get(ByteReader& in, TrackRun& run);

}  // namespace dvmt
