#include "scheduler/cache/cache_tuning.hpp"

#include <algorithm>
#include <utility>

#include "scheduler/engine.hpp"

namespace dvmt {
namespace {

constexpr std::int64_t windows_in_a_wave = 16;
constexpr std::size_t units_in_a_tile = 64;

}  // namespace

CacheTuning::CacheTuning(const Engine& engine, const Graph& graph, std::span<const ProcessIndex> owners,
                         ProcessIndex self)
    : prefetcher_(graph.units) {
  // Where every unit is a neighbour of every other, no tile could run ahead of the rest.
  const bool has_tiles = engine.own_.size() > units_in_a_tile && graph.common_delay == never;
  const bool ticks_suffice =
      engine.least_delay_.value < never.value / (windows_in_a_wave + std::ssize(engine.layers_));
  if (has_tiles && ticks_suffice)
    stages_ = plan_wave(graph, owners, self, windows_in_a_wave, units_in_a_tile);
}

bool CacheTuning::run(Engine& engine, Tick remote, Tick limit) {
  // A process that waits for others may have lent its core, and so its cache, to one of them.
  if (remote != never) prefetcher_.forget_turns();
  if (!stages_.empty() && run_wave(engine, remote, limit)) return true;
  engine.bound_executions(remote);
  // If each batch ran as far as is safe, those of neighbouring layers would cut each other ever shorter,
  // until a unit was fetched for one execution at a time. So prefer batches that end on a multiple of the
  // delay, and first those of the units that the latest wave left behind.
  if (const Tick delay = engine.delay_out_; delay != never) {
    const bool wave_is_open = wave_end_ > engine.next_time();
    if (wave_is_open && run_batch(engine, remote, std::min(limit, wave_end_), delay)) return true;
    if (run_batch(engine, remote, limit, delay)) return true;
  }
  return run_batch(engine, remote, limit, Tick(1));
}

// The order of the stages keeps a unit safe from the units of its own process. Near the boundary a unit also
// stops where another process could reach it, and is left to catch up in batches.
bool CacheTuning::run_wave(Engine& engine, Tick remote, Tick limit) {
  const Tick window = engine.least_delay_;
  const auto windows = [&](std::int64_t count) { return Tick(count * window.value); };
  const auto rounded_down = [&](Tick time) { return windows(time.value / window.value); };
  const Tick start = rounded_down(engine.next_time());
  if (engine.next_time() < wave_end_ || limit < start + windows(2)) return false;
  wave_end_ = std::min(start + windows(windows_in_a_wave), limit);
  // A wave looks at every unit in every window, which does not pay while few are at work.
  if (std::exchange(turns_, 0) < engine.own_.size()) return false;

  const Tick from_outside = rounded_down(remote);
  for (const Stage& stage : stages_) {
    const Tick end = std::min(start + windows(stage.window + 1), limit);
    const auto horizon_of = [&](UnitIndex unit) {
      return std::min(end, engine.earliest_outside_effect(unit, from_outside));
    };
    due_.clear();
    prefetcher_.clear();
    for (const UnitIndex unit : stage.units) {
      if (engine.queued_time(unit) >= horizon_of(unit)) continue;
      due_.push_back(unit);
      prefetcher_.add(unit, *engine.units_[unit.value].unit);
    }
    for (const UnitIndex unit : due_) {
      prefetcher_.before_turn();
      engine.run_unit(unit, horizon_of(unit));
    }
    turns_ += due_.size();
  }
  engine.end_batch();
  return turns_ > 0;
}

bool CacheTuning::run_batch(Engine& engine, Tick remote, Tick limit, Tick grain) {
  const auto batch = engine.find_safe_batch(remote, limit, grain);
  if (!batch) return false;
  const Engine::LayerState& layer = engine.layers_[batch->layer];
  prefetcher_.clear();
  layer.events.each_due(batch->horizon, [&](std::size_t place) {
    prefetcher_.add(layer.units[place], *engine.units_[layer.units[place].value].unit);
    ++turns_;
  });
  engine.run_batch(*batch, [&] { prefetcher_.before_turn(); });
  return true;
}

}  // namespace dvmt
