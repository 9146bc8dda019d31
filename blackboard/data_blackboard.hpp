// One node's hypotheses, at all eight levels. This stores and indexes them; what a new one does to the others
// is decided in knowledge_sources/merging.hpp.
#pragma once

#include <vector>

#include "blackboard/tracks.hpp"

namespace dvmt {

class DataBlackboard {
 public:
  explicit DataBlackboard(const Domain& domain)
      : domain_(domain), measurements_(domain), tracks_(domain, measurements_) {}
  DataBlackboard(const DataBlackboard&) = delete;
  DataBlackboard& operator=(const DataBlackboard&) = delete;

  const Domain& domain() const { return domain_; }
  const Measurements& measurements() const { return measurements_; }
  Measurements& measurements() { return measurements_; }
  Tracks& tracks() { return tracks_; }
  const Tracks& tracks() const { return tracks_; }
  const Hypothesis& operator[](HypothesisId id) const { return hypotheses_[id]; }
  Hypothesis& operator[](HypothesisId id) { return hypotheses_[id]; }
  std::uint32_t size() const { return hypotheses_.size(); }

  /// Whether it has any location, and not only tracks.
  bool has_locations() const { return has_locations_; }
  /// Rises whenever the tracks change.
  std::uint64_t version() const {
    return std::uint64_t{tracks_.size()} + tracks_.changes().size() + floor().value;
  }

  /// The measurement's location of that kind, if it has one.
  HypothesisId location(MeasurementId measurement, Kind kind) const;
  Detection detection_of(const Hypothesis& location) const;
  FrameSpan span_of(const Hypothesis& hypothesis) const;
  std::int32_t length_of(const Hypothesis& hypothesis) const;
  /// How many points it counts as, in a message or a source's cost: its length, but no more than it has
  /// frames within the horizon.
  std::int32_t size_of(const Hypothesis& hypothesis) const;
  /// Sets `points` to those of the hypothesis that come after the track node `after`, or to all within the
  /// horizon if that is none.
  void points_of(const Hypothesis& hypothesis, TrackNodeId after, std::vector<Point>& points) const;
  /// Whether a location would have more signals, or else more belief, than the measurement's present one.
  bool is_news(MeasurementId measurement, Kind kind, const Detection& detection) const;
  /// Whether nothing has replaced the hypothesis or put it out.
  bool stands(HypothesisId id) const;
  /// The hypothesis that is exactly this track, if there is one.
  HypothesisId ending_at(TrackNodeId node) const;

  HypothesisId add(Hypothesis hypothesis);
  /// The id that the next hypothesis will get.
  HypothesisId next_id() const { return hypotheses_.next(); }

  /// The first frame within the horizon.
  Frame floor() const { return tracks_.floor(); }
  /// All that lies before this has been retired. So have some later items, which came late.
  const Extent& retired() const { return retired_; }
  /// Whether it ends within the horizon. Nothing else may be looked up, but by the evaluation.
  bool holds(MeasurementId id) const {
    return id >= retired_.measurements && measurements_[id].point.frame >= floor();
  }
  bool holds(TrackNodeId id) const { return id >= retired_.track_nodes && tracks_[id].frame() >= floor(); }
  bool holds(HypothesisId id) const {
    return id >= retired_.hypotheses && holds(hypotheses_[id].measurement);
  }

  Extent extent() const;
  /// Makes the frames before `floor` final. The extent must end before it.
  void retire(Frame floor, const Extent& extent);
  /// Frees a retired extent, and forgets where the measurements of the frames before `before` are.
  void release(const Extent& extent, Frame before);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(measurements_, tracks_, hypotheses_, has_locations_, retired_);
  }

 private:
  const Domain& domain_;
  Measurements measurements_;
  Tracks tracks_;
  Pool<Hypothesis> hypotheses_;
  bool has_locations_ = false;
  Extent retired_;
};

inline HypothesisId DataBlackboard::location(MeasurementId measurement, Kind kind) const {
  HypothesisId id = measurements_[measurement].locations;
  while (exists(id) && hypotheses_[id].kind != kind) id = hypotheses_[id].next_at_measurement;
  return id;
}

inline Detection DataBlackboard::detection_of(const Hypothesis& location) const {
  const Measurement& measurement = measurements_[location.measurement];
  return {measurement.point, measurement.sensor, location.belief, location.signals};
}

inline FrameSpan DataBlackboard::span_of(const Hypothesis& hypothesis) const {
  if (is_track(hypothesis.kind.level)) return tracks_[hypothesis.track_node].span();
  const Frame frame = measurements_[hypothesis.measurement].point.frame;
  return {frame, frame};
}

inline std::int32_t DataBlackboard::length_of(const Hypothesis& hypothesis) const {
  return is_track(hypothesis.kind.level) ? tracks_[hypothesis.track_node].length : 1;
}

inline bool DataBlackboard::is_news(MeasurementId measurement, Kind kind, const Detection& detection) const {
  const HypothesisId old = location(measurement, kind);
  if (!exists(old)) return true;
  const Hypothesis& known = hypotheses_[old];
  return std::pair(detection.signals, detection.belief) >
         std::pair(known.signals, std::max(known.belief, Belief(known.posted_belief)));
}

inline bool DataBlackboard::stands(HypothesisId id) const {
  const Hypothesis& hypothesis = hypotheses_[id];
  return is_track(hypothesis.kind.level) ? tracks_.stands(hypothesis.track_node)
                                         : location(hypothesis.measurement, hypothesis.kind) == id;
}

inline HypothesisId DataBlackboard::ending_at(TrackNodeId node) const {
  const HypothesisId id = tracks_[node].hypothesis;
  const bool exact =
      id.value <= size() && hypotheses_[id].track_node == node && is_track(hypotheses_[id].kind.level);
  return exact ? id : HypothesisId();
}

inline HypothesisId DataBlackboard::add(Hypothesis hypothesis) {
  if (is_track(hypothesis.kind.level)) return hypotheses_.add(hypothesis);
  has_locations_ = true;
  // The newest comes first in the measurement's list, which hides any that it replaces.
  hypothesis.next_at_measurement = std::exchange(measurements_[hypothesis.measurement].locations, next_id());
  return hypotheses_.add(hypothesis);
}

}  // namespace dvmt
