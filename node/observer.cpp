#include "node/observer.hpp"

#include "base/hash.hpp"

namespace dvmt {
namespace {

/// Longer tracks are written as a base and the points added, so that a trace grows linearly.
constexpr std::int32_t longest_spelled_out = 32;

Belief resolved(Belief belief, bool consistent, double power) {
  const double truth = consistent ? certain.value : 0;
  return Belief(static_cast<std::int32_t>(belief.value + power * (truth - belief.value)));
}

}  // namespace

bool Observer::observe(HypothesisId id, std::span<const HypothesisId> supports, const Provenance& provenance,
                       Outbox& outbox) {
  Hypothesis& hypothesis = workspace_.data[id];
  const std::span<const Agreement> agreements = marks_.of(hypothesis);
  const bool consistent = !agreements.empty();
  if (provenance.resolving_power > 0)
    hypothesis.belief = resolved(hypothesis.belief, consistent, provenance.resolving_power);
  record(id, supports, provenance.ksi, consistent);
  if (locations_of(hypothesis.kind.level) == Level::vl && !provenance.sender)
    note_product(hypothesis, agreements);
  if (hypothesis.kind.level == Level::vt) {
    for (const Agreement& agreement : agreements) note_track(id, agreement, provenance, outbox);
  }
  return consistent;
}

bool Observer::observe_return(HypothesisId id) {
  workspace_.commons.recorder.restore(id);
  return !marks_.of(workspace_.data[id]).empty();
}

void Observer::record(HypothesisId id, std::span<const HypothesisId> supports, KsiId maker, bool consistent) {
  Commons& commons = workspace_.commons;
  const DataBlackboard& data = workspace_.data;
  const Hypothesis& hypothesis = data[id];
  HypothesisEvent event{id,
                        hypothesis.kind.level,
                        hypothesis.kind.class_id,
                        hypothesis.belief,
                        maker,
                        supports,
                        data.span_of(hypothesis),
                        consistent};
  if (!is_track(hypothesis.kind.level)) {
    event.added = std::span(&data.sites()[hypothesis.site].point, 1);
    commons.recorder.hypothesis(event);
    return;
  }
  const Step& last = data.tracks()[hypothesis.step];
  event.evidence = last.evidence.value;
  StepId base = last.kind == hypothesis.kind ? last.parent : hypothesis.step;
  for (; exists(base); base = data.tracks()[base].parent) {
    event.base = data.ending_at(base);
    if (exists(event.base)) break;
  }
  data.points_of(hypothesis, base, commons.points);
  event.added = commons.points;
  if (commons.recorder.writes_hypotheses() && last.length <= longest_spelled_out) {
    data.points_of(hypothesis, {}, commons.all_points);
    event.spelled_out = commons.all_points;
  }
  commons.recorder.hypothesis(event);
}

void Observer::note_product(const Hypothesis& hypothesis, std::span<const Agreement> agreements) {
  // Overlapping sensors give one vehicle different places, so true work is known by its vehicle.
  const FrameSpan span = workspace_.data.span_of(hypothesis);
  const auto pair = [](std::int32_t high, std::int32_t low) {
    return static_cast<std::uint64_t>(high) << 32U | static_cast<std::uint32_t>(low);
  };
  const Place place = workspace_.data.sites()[hypothesis.site].point.place;
  const std::uint64_t subject = agreements.empty()
                                    ? hash_with(pair(place.x, place.y), hypothesis.kind.class_id.value)
                                    : agreements.front().vehicle.value;
  journal_.produced(hash_with(subject, pair(span.first.value, span.last.value)));
}

void Observer::note_track(HypothesisId id, const Agreement& agreement, const Provenance& provenance,
                          Outbox& outbox) {
  const Belief belief = workspace_.data[id].belief;
  const bool solves = truth_.solves(agreement, belief);
  if (provenance.sender && !solves) return;
  std::uint32_t& progress = progress_[agreement.vehicle.value + 1];
  const auto frames = static_cast<std::uint32_t>(agreement.frames);
  if (frames > progress / 2) {
    progress = 2 * frames + progress % 2;
    journal_.reached({provenance.time, agreement.vehicle, agreement.frames});
  }
  if (!solves || progress % 2 == 1) return;
  ++progress;
  journal_.solved({agreement.vehicle.value, workspace_.spec.id, provenance.time, belief});
  workspace_.commons.recorder.solution(truth_[agreement.vehicle].name, id, provenance.time);
  if (workspace_.commons.environment.stop.when_solved)
    outbox.found(*truth_.target_of(agreement.vehicle), provenance.time);
}

}  // namespace dvmt
