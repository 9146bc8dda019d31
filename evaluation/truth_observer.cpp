#include "evaluation/truth_observer.hpp"

#include "base/hash.hpp"

namespace dvmt {

std::span<const Solution> TruthObserver::observe(const Hypothesis& hypothesis,
                                                 std::span<const Agreement> agreements, Tick time) {
  const std::uint32_t known = seen_.solutions.count();
  if (locations_of(hypothesis.kind.level) == Level::vl && !hypothesis.received)
    note_product(hypothesis, agreements);
  if (hypothesis.kind.level == Level::vt) {
    for (const Agreement& agreement : agreements) note_track(hypothesis, agreement, time);
  }
  return seen_.solutions.after(known);
}

void TruthObserver::retire() {
  marks_.retire();
  progress_.make_room(
      [&](std::uint32_t key) { return truth_.last_frame_of(VehicleIndex(key - 1)) < board_.floor(); });
}

void TruthObserver::note_product(const Hypothesis& hypothesis, std::span<const Agreement> agreements) {
  // Overlapping sensors give one vehicle different places, so true work is known by its vehicle.
  const FrameSpan span = board_.span_of(hypothesis);
  const Place place = board_.measurements()[hypothesis.measurement].point.place;
  const std::uint64_t subject = agreements.empty()
                                    ? hash_with(word_of(place.x, place.y), hypothesis.kind.class_id.value)
                                    : agreements.front().vehicle.value;
  seen_.products.add({hash_with(subject, word_of(span.first.value, span.last.value)), span.last});
}

void TruthObserver::note_track(const Hypothesis& track, const Agreement& agreement, Tick time) {
  const bool solves = truth_.solves(agreement, track.belief);
  if (track.received && !solves) return;
  std::uint32_t& progress = progress_[agreement.vehicle.value + 1];
  const auto frames = static_cast<std::uint32_t>(agreement.frames);
  if (frames > progress / 2) {
    progress = 2 * frames + progress % 2;
    seen_.milestones.add({time, agreement.vehicle, agreement.frames});
  }
  if (!solves || progress % 2 == 1) return;
  ++progress;
  seen_.solutions.add({agreement.vehicle.value, node_, time, track.belief});
}

}  // namespace dvmt
