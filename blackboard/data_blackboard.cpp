#include "blackboard/data_blackboard.hpp"

namespace dvmt {

HypothesisId DataBlackboard::location(MeasurementId measurement, Kind kind) const {
  HypothesisId id = measurements_[measurement].locations;
  while (exists(id) && hypotheses_[id].kind != kind) id = hypotheses_[id].next_at_measurement;
  return id;
}

Detection DataBlackboard::detection_of(const Hypothesis& location) const {
  const Measurement& measurement = measurements_[location.measurement];
  return {measurement.point, measurement.sensor, location.belief, location.signals};
}

FrameSpan DataBlackboard::span_of(const Hypothesis& hypothesis) const {
  if (is_track(hypothesis.kind.level)) return tracks_[hypothesis.track_node].span();
  const Frame frame = measurements_[hypothesis.measurement].point.frame;
  return {frame, frame};
}

std::int32_t DataBlackboard::length_of(const Hypothesis& hypothesis) const {
  return is_track(hypothesis.kind.level) ? tracks_[hypothesis.track_node].length : 1;
}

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

bool DataBlackboard::is_news(MeasurementId measurement, Kind kind, const Detection& detection) const {
  const HypothesisId old = location(measurement, kind);
  if (!exists(old)) return true;
  const Hypothesis& known = hypotheses_[old];
  return std::pair(detection.signals, detection.belief) >
         std::pair(known.signals, std::max(known.belief, Belief(known.posted_belief)));
}

bool DataBlackboard::stands(HypothesisId id) const {
  const Hypothesis& hypothesis = hypotheses_[id];
  return is_track(hypothesis.kind.level) ? tracks_.stands(hypothesis.track_node)
                                         : location(hypothesis.measurement, hypothesis.kind) == id;
}

HypothesisId DataBlackboard::ending_at(TrackNodeId node) const {
  const HypothesisId id = tracks_[node].hypothesis;
  const bool exact =
      id.value <= size() && hypotheses_[id].track_node == node && is_track(hypotheses_[id].kind.level);
  return exact ? id : HypothesisId();
}

HypothesisId DataBlackboard::add(Hypothesis hypothesis) {
  if (is_track(hypothesis.kind.level)) return hypotheses_.add(hypothesis);
  has_locations_ = true;
  // The newest comes first in the measurement's list, which hides any that it replaces.
  hypothesis.next_at_measurement = std::exchange(measurements_[hypothesis.measurement].locations, next_id());
  return hypotheses_.add(hypothesis);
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
