// Hypotheses that a sensor, a message or a knowledge source offers to the data blackboard.
#pragma once

#include <span>
#include <vector>

#include "blackboard/track_node.hpp"

namespace dvmt {

struct DraftPoint {
  Detection detection;
  /// None if the blackboard is to match the detection to a measurement.
  MeasurementId measurement;
};

/// What a new track does about measurements that are assigned to other tracks.
enum class Claim : std::uint8_t {
  /// It takes them, since the association search has weighed that.
  reassign,
  /// It gets its measurements up to the first such one. From there on it is a hint for the node's own
  /// knowledge sources. Received tracks do this.
  defer,
  /// There is no new track. The draft only notes that a wide revision has been made.
  none,
};

struct Draft {
  Kind kind;
  /// The track that the points extend, if any. With no points, the draft is that track under a new kind.
  TrackNodeId prefix;
  Claim claim = Claim::reassign;
  std::span<DraftPoint> points;
  std::span<const HypothesisId> supports;
  /// Other sensors' reports that the sender had fused with the points, in rising frames.
  std::span<const SensorReport> reports;
  /// Set if a received track comes to its first point from beyond the horizon.
  const Handover* handover = nullptr;
};

/// A list of drafts that keeps its memory from one use to the next.
class Drafts {
 public:
  /// Starts a draft. Points and supports go to the one started last.
  void start(Kind kind, TrackNodeId prefix = {}, Claim claim = Claim::reassign) {
    heads_.push_back({kind, prefix, claim, points_.size(), supports_.size(), reports_.size()});
  }
  void add(const DraftPoint& point) { points_.push_back(point); }
  void add_reports(std::span<const SensorReport> reports) {
    reports_.insert(reports_.end(), reports.begin(), reports.end());
  }
  /// It must outlive the draft.
  void hand_over(const Handover& handover) { heads_.back().handover = &handover; }
  void support(HypothesisId id) {
    const auto first = supports_.begin() + static_cast<std::ptrdiff_t>(heads_.back().first_support);
    if (exists(id) && std::find(first, supports_.end(), id) == supports_.end()) supports_.push_back(id);
  }

  std::size_t size() const { return heads_.size(); }
  Draft operator[](std::size_t index) {
    const Head& head = heads_[index];
    const bool last = index + 1 == heads_.size();
    const std::size_t points_end = last ? points_.size() : heads_[index + 1].first_point;
    const std::size_t supports_end = last ? supports_.size() : heads_[index + 1].first_support;
    const std::size_t reports_end = last ? reports_.size() : heads_[index + 1].first_report;
    return {head.kind,
            head.prefix,
            head.claim,
            std::span(points_).subspan(head.first_point, points_end - head.first_point),
            std::span(supports_).subspan(head.first_support, supports_end - head.first_support),
            std::span(reports_).subspan(head.first_report, reports_end - head.first_report),
            head.handover};
  }
  void clear() {
    heads_.clear();
    points_.clear();
    supports_.clear();
    reports_.clear();
  }

 private:
  struct Head {
    Kind kind;
    TrackNodeId prefix;
    Claim claim;
    std::size_t first_point;
    std::size_t first_support;
    std::size_t first_report;
    const Handover* handover = nullptr;
  };

  std::vector<Head> heads_;
  std::vector<DraftPoint> points_;
  std::vector<HypothesisId> supports_;
  std::vector<SensorReport> reports_;
};

}  // namespace dvmt
