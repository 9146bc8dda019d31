#include "scheduler/engine.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scheduler/layers.hpp"

namespace dvmt {
namespace {

constexpr std::int64_t windows_in_a_wave = 16;
constexpr std::size_t units_in_a_tile = 64;

[[noreturn]] void broken_contract(CommitQueue::Execution execution, const char* fault) {
  throw RunError(fmt::format("unit {} at tick {} {}", execution.unit.value, execution.time.value, fault));
}

}  // namespace

Engine::Engine(const Graph& graph, StopRule rule, std::span<const ProcessIndex> owners, ProcessIndex self,
               const std::function<Unit&(UnitIndex)>& unit_at)
    : common_delay_(graph.common_delay),
      max_time_(rule.max_time),
      links_(graph, Adjacency::Ways::forward,
             [&](const UnitLink& link) { return owners[link.from.value] == self; }),
      seats_(graph.units),
      news_(graph, rule.targets) {
  for (std::uint32_t unit = 0; unit < graph.units; ++unit) {
    seats_[unit].owner = owners[unit];
    if (owners[unit] >= outgoing_.size()) outgoing_.resize(owners[unit] + 1);
  }
  for (const UnitLink& link : graph.links) {
    const bool leaves = owners[link.from.value] == self && owners[link.to.value] != self;
    if (leaves) delay_out_ = std::min(delay_out_, link.delay);
  }
  for (const Layer& layer : find_layers(graph, owners, self)) {
    const auto tier = static_cast<std::uint32_t>(tiers_.size());
    tiers_.push_back({layer.units, layer.delay_in, Agenda(layer.units.size()), Tick{0}});
    for (std::uint32_t place = 0; place < layer.units.size(); ++place) {
      const UnitIndex unit = layer.units[place];
      own_.push_back(unit);
      reschedule(seats_[unit.value] = {&unit_at(unit), max_time_, self, tier, place});
      bulky_ = bulky_ || seats_[unit.value].unit->is_bulky();
    }
  }
  const Tick least_delay = std::ranges::min(tiers_, {}, &Tier::delay_in).delay_in;
  if (bulky_ && own_.size() > units_in_a_tile && common_delay_ == never &&
      least_delay.value < never.value / (windows_in_a_wave + std::ssize(tiers_))) {
    wave_ = {plan_wave(graph, owners, self, windows_in_a_wave, units_in_a_tile), least_delay};
  }
}

Tick Engine::due(const Seat& seat) {
  const Tick next = seat.unit->next_time();
  return next < seat.stop ? next : never;
}

Tick Engine::next_time() const {
  Tick next = never;
  for (const Tier& tier : tiers_) next = std::min(next, tier.agenda.earliest());
  return next;
}

// A layer acts on its own agenda, or when a message wakes it: from the layer on either side, or from outside.
void Engine::find_floors(Tick remote) {
  for (std::size_t i = 0; i < tiers_.size(); ++i) {
    const Tick woken = i == 0 ? remote : tiers_[i - 1].floor + tiers_[i].delay_in;
    tiers_[i].floor = std::min(tiers_[i].agenda.earliest(), woken);
  }
  for (std::size_t i = tiers_.size() - 1; i-- > 0;) {
    tiers_[i].floor = std::min(tiers_[i].floor, tiers_[i + 1].floor + tiers_[i].delay_in);
  }
}

Tick Engine::earliest_arrival(std::size_t tier, Tick remote) const {
  Tick sender = tiers_[tier].floor;
  if (tier > 0) sender = std::min(sender, tiers_[tier - 1].floor);
  if (tier + 1 < tiers_.size()) sender = std::min(sender, tiers_[tier + 1].floor);
  return std::min(sender + tiers_[tier].delay_in, tier == 0 ? remote : never);
}

Tick Engine::promise(Tick remote) {
  find_floors(remote);
  return tiers_.front().units.empty() ? never : tiers_.front().floor;
}

bool Engine::run(Tick remote, Tick limit) {
  if (!wave_.stages.empty() && run_a_wave(remote, limit)) return true;
  find_floors(remote);
  // Windows that end where they may would be cut ever smaller by those of the layers beside them, and a bulky
  // unit would be fetched for one execution at a time.
  if (bulky_ && delay_out_ != never) {
    const bool wave_is_open = wave_.end > next_time();
    if (wave_is_open && run_a_layer(remote, std::min(limit, wave_.end), delay_out_)) return true;
    if (run_a_layer(remote, limit, delay_out_)) return true;
  }
  return run_a_layer(remote, limit, Tick(1));
}

// Units near the boundary stop where another process could reach them, and are left to catch up by layers.
bool Engine::run_a_wave(Tick remote, Tick limit) {
  const auto windows = [&](std::int64_t count) { return Tick(count * wave_.window.value); };
  const auto whole = [&](Tick time) { return windows(time.value / wave_.window.value); };
  const Tick start = whole(next_time());
  if (next_time() < wave_.end || limit < start + windows(2)) return false;
  wave_.end = std::min(start + windows(windows_in_a_wave), limit);
  // A wave looks at every unit in every window, which does not pay while few are at work.
  if (turns_ - std::exchange(wave_.turns_before, turns_) < own_.size()) return false;

  for (const Stage& stage : wave_.stages) {
    const Tick end = std::min(start + windows(stage.window + 1), limit);
    const auto horizon_of = [&](const Seat& seat) {
      return std::min(end, whole(remote) + windows(seat.tier));
    };
    lineup_.clear();
    for (const UnitIndex unit : stage.units) {
      const Seat& seat = seats_[unit.value];
      if (tiers_[seat.tier].agenda.at(seat.place) < horizon_of(seat)) lineup_.push_back(unit);
    }
    for (std::size_t turn = 0; turn < lineup_.size(); ++turn) {
      prefetch_for(turn);
      const Seat& seat = seats_[lineup_[turn].value];
      tiers_[seat.tier].agenda.set(seat.place, take_turn(lineup_[turn], horizon_of(seat)));
    }
  }
  uncommitted_.seal();
  apply_news();
  return turns_ > wave_.turns_before;
}

// The outermost layer that can run goes first, since other processes may be waiting for it.
bool Engine::run_a_layer(Tick remote, Tick limit, Tick grain) {
  for (std::size_t i = 0; i < tiers_.size(); ++i) {
    // The safety test (§4.3): a unit executes at T only if no message with arrival <= T can still come.
    const Tick horizon = std::min(earliest_arrival(i, remote), limit);
    const Tick end(horizon.value - horizon.value % grain.value);
    if (tiers_[i].agenda.earliest() < end) {
      // Where nothing holds the boundary back, it still goes one delay at a time, or what it sends would be
      // late.
      sweep(tiers_[i], std::min(end, tiers_[i].agenda.earliest() + (i == 0 ? delay_out_ : never)));
      return true;
    }
  }
  return false;
}

// Nothing sent now arrives in this layer before the horizon, so its units may go in any order.
void Engine::sweep(Tier& tier, Tick horizon) {
  lineup_.clear();
  if (bulky_) tier.agenda.each_due(horizon, [&](std::size_t place) { lineup_.push_back(tier.units[place]); });
  std::size_t turn = 0;
  tier.agenda.sweep(horizon, [&](std::size_t place) {
    if (bulky_) prefetch_for(turn++);
    return take_turn(tier.units[place], horizon);
  });
  uncommitted_.seal();
  apply_news();
}

// A unit makes all its executions in a row, while it is in cache.
Tick Engine::take_turn(UnitIndex unit, Tick horizon) {
  current_.unit = unit;
  const Seat& seat = seats_[unit.value];
  ++turns_;
  Tick next = due(seat);
  while (next < horizon) {
    current_.time = next;
    uncommitted_.add(current_);
    seat.unit->execute(next, *this);
    next = due(seat);
    if (next <= current_.time) broken_contract(current_, "did not move on in time");
  }
  return next;
}

// The next unit gets its last round, and the two after it their earlier ones. The first turn makes up for the
// rounds that no turn came before.
void Engine::prefetch_for(std::size_t turn) const {
  std::size_t ahead = 3;
  for (const Round round : {Round::object, Round::arrays, Round::items}) {
    for (std::size_t i = turn == 0 ? 0 : turn + ahead; i <= turn + ahead && i < lineup_.size(); ++i) {
      seats_[lineup_[i].value].unit->prefetch(round);
    }
    --ahead;
  }
}

void Engine::send(UnitIndex to, Message message) {
  const bool in_time = message.arrival >= current_.time + common_delay_ ||
                       message.arrival >= current_.time + links_.delay(current_.unit, to);
  if (!in_time || message.arrival >= never || to.value >= seats_.size()) {
    broken_contract(current_, "sent a message that no link can deliver at that time");
  }
  const Seat& seat = seats_[to.value];
  if (seat.unit != nullptr) {
    seat.unit->deliver(std::move(message));
    if (to != current_.unit) reschedule(seat);
  } else {
    Outgoing& outgoing = outgoing_[seat.owner];
    outgoing.earliest = std::min(outgoing.earliest, message.arrival);
    outgoing.bundle.envelopes.push_back({to, std::move(message)});
  }
}

void Engine::found(std::uint32_t target, Tick at) {
  if (at <= current_.time) broken_contract(current_, "found a target no later than its execution began");
  finds_.push_back({target, current_.unit, at});
  news_.add(finds_.back());
}

void Engine::deliver(MessageBundle bundle) {
  for (auto& [to, message] : bundle.envelopes) {
    if (to.value >= seats_.size() || seats_[to.value].unit == nullptr) {
      throw RunError("a message reached a process that does not hold its addressee");
    }
    seats_[to.value].unit->deliver(std::move(message));
    reschedule(seats_[to.value]);
  }
}

void Engine::learn(std::span<const Find> finds) {
  for (const Find& find : finds) news_.add(find);
  apply_news();
}

void Engine::apply_news() {
  if (!news_.changed()) return;
  const std::vector<Tick> stops = news_.stops(own_);
  for (std::size_t i = 0; i < own_.size(); ++i) {
    Seat& seat = seats_[own_[i].value];
    seat.stop = std::min(stops[i], max_time_);
    reschedule(seat);
  }
}

std::vector<Engine::Outgoing> Engine::take_outgoing() {
  std::vector<Outgoing> taken;
  for (ProcessIndex to = 0; to < outgoing_.size(); ++to) {
    if (outgoing_[to].bundle.envelopes.empty()) continue;
    taken.push_back(std::exchange(outgoing_[to], {}));
    taken.back().to = to;
    outgoing_[to].bundle.envelopes.reserve(taken.back().bundle.envelopes.size() * 5 / 4);
  }
  return taken;
}

void Engine::commit(Tick before) {
  if (uncommitted_.earliest() >= before) return;
  for (const auto& [time, unit] : uncommitted_.take_before(before)) {
    const Seat& seat = seats_[unit.value];
    if (time < seat.stop) {
      seat.unit->commit();
      ++committed_;
    } else {
      ++trimmed_;
    }
  }
}

bool Engine::withheld() const {
  return std::any_of(own_.begin(), own_.end(), [&](UnitIndex unit) {
    const Tick next = seats_[unit.value].unit->next_time();
    return next >= max_time_ && next < never;
  });
}

}  // namespace dvmt
