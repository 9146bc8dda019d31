#include "blackboard/data_blackboard.hpp"

namespace dvmt {

std::int32_t DataBlackboard::size_of(const Hypothesis& hypothesis) const {
  if (!is_track(hypothesis.kind.level)) return 1;
  const TrackNode& last = tracks_[hypothesis.track_node];
  return std::min(last.length, (last.frame() - floor()).value + 1);
}

void DataBlackboard::points_of(const Hypothesis& hypothesis, TrackNodeId after,
                               std::vector<Point>& points) const {
  points.clear();
  if (!is_track(hypothesis.kind.level)) {
    points.push_back(measurements_[hypothesis.measurement].point);
    return;
  }
  for (TrackNodeId id = hypothesis.track_node; id != after; id = tracks_.parent_of(id))
    points.push_back(tracks_[id].detection.point);
  std::reverse(points.begin(), points.end());
}

Extent DataBlackboard::extent() const {
  Extent extent{.last_frame = measurements_.index().last_frame(),
                .measurements = MeasurementId(measurements_.size() + 1),
                .reports = Handle<Report>(measurements_.further_reports() + 1),
                .hypotheses = hypotheses_.next()};
  tracks_.measure(extent);
  return extent;
}

void DataBlackboard::retire(Frame floor, const Extent& extent) {
  retired_ = extent;
  measurements_.retire_before(floor);
  tracks_.retire_before(floor);
}

void DataBlackboard::release(const Extent& extent, Frame before) {
  measurements_.release(extent, before);
  tracks_.release(extent);
  hypotheses_.release_before(extent.hypotheses);
}

}  // namespace dvmt
