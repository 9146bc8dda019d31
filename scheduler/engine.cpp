#include "scheduler/engine.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scheduler/layers.hpp"

namespace dvmt {
namespace {

[[noreturn]] void broken_contract(CommitQueue::Execution execution, const char* fault) {
  throw RunError(fmt::format("unit {} at tick {} {}", execution.unit.value, execution.time.value, fault));
}

}  // namespace

Engine::Engine(const Graph& graph, StopRule rule, std::span<const ProcessIndex> owners, ProcessIndex self,
               const std::function<Unit&(UnitIndex)>& unit_at)
    : common_delay_(graph.common_delay),
      window_(graph.window),
      max_time_(rule.max_time),
      targets_(rule.targets),
      links_(graph, Adjacency::Ways::forward,
             [&](const UnitLink& link) { return owners[link.from.value] == self; }),
      units_(graph.units),
      stop_times_(graph, rule.targets) {
  for (std::uint32_t unit = 0; unit < graph.units; ++unit) {
    units_[unit].owner = owners[unit];
    if (owners[unit] >= outgoing_.size()) outgoing_.resize(owners[unit] + 1);
  }
  for (const UnitLink& link : graph.links) {
    const bool leaves = owners[link.from.value] == self && owners[link.to.value] != self;
    if (leaves) delay_out_ = std::min(delay_out_, end_of_window(link.delay, window_));
  }
  bool bulky = false;
  for (const Layer& layer : find_layers(graph, owners, self)) {
    const auto number = static_cast<std::uint32_t>(layers_.size());
    layers_.push_back({layer.units, layer.delay_in, EventQueue(layer.units.size()), Tick{0}});
    least_delay_ = std::min(least_delay_, end_of_window(layer.delay_in, window_));
    for (std::uint32_t place = 0; place < layer.units.size(); ++place) {
      const UnitIndex unit = layer.units[place];
      own_.push_back(unit);
      reschedule(units_[unit.value] = {&unit_at(unit), max_time_, self, number, place});
      bulky = bulky || units_[unit.value].unit->is_bulky();
    }
  }
  if (bulky) tuning_.emplace(*this, graph, owners, self);
}

void Engine::resume(Tick cut, std::span<const Find> finds) {
  committed_before_ = cut;
  learn(finds);
}

Tick Engine::due(const UnitState& state) {
  const Tick next = state.unit->next_time();
  return next < state.stop ? next : never;
}

Tick Engine::queued_time(UnitIndex unit) const {
  const UnitState& state = units_[unit.value];
  return layers_[state.layer].events.at(state.place);
}

Tick Engine::next_time() const {
  Tick next = never;
  for (const LayerState& layer : layers_) next = std::min(next, layer.events.earliest());
  return next;
}

// A layer executes at its own next event, or sooner if a message wakes it. The first pass follows such
// messages inwards, starting with one from another process, and the second follows them outwards.
void Engine::bound_executions(Tick remote) {
  for (std::size_t i = 0; i < layers_.size(); ++i) {
    const Tick woken = i == 0 ? remote : arrival_in(i, layers_[i - 1].earliest_execution);
    layers_[i].earliest_execution = std::min(layers_[i].events.earliest(), woken);
  }
  for (std::size_t i = layers_.size() - 1; i-- > 0;) {
    const Tick woken = arrival_in(i, layers_[i + 1].earliest_execution);
    layers_[i].earliest_execution = std::min(layers_[i].earliest_execution, woken);
  }
}

Tick Engine::earliest_arrival(std::size_t layer, Tick remote) const {
  Tick sent = layers_[layer].earliest_execution;
  if (layer > 0) sent = std::min(sent, layers_[layer - 1].earliest_execution);
  if (layer + 1 < layers_.size()) sent = std::min(sent, layers_[layer + 1].earliest_execution);
  return std::min(arrival_in(layer, sent), layer == 0 ? remote : never);
}

// It would have to cross a link for each layer on the way. `remote` must be a multiple of the window.
Tick Engine::earliest_outside_effect(UnitIndex unit, Tick remote) const {
  const std::int64_t links_crossed = units_[unit.value].layer;
  return remote + Tick(links_crossed * least_delay_.value);
}

Tick Engine::promise(Tick remote) {
  bound_executions(remote);
  return layers_.front().units.empty() ? never : layers_.front().earliest_execution;
}

// The outermost layer that can run goes first, since other processes may be waiting for it.
std::optional<Engine::Batch> Engine::find_safe_batch(Tick remote, Tick limit, Tick grain) const {
  for (std::size_t i = 0; i < layers_.size(); ++i) {
    // The safety test (§4.3): a unit executes at T only if no message with arrival <= T can still come.
    const Tick horizon = std::min(earliest_arrival(i, remote), limit);
    const Tick end(horizon.value - horizon.value % grain.value);
    const Tick first = layers_[i].events.earliest();
    // Messages leave for other processes only between batches. So even if nothing holds the first layer back,
    // it goes one delay at a time, and does not keep them waiting.
    if (first < end) return Batch{i, std::min(end, first + (i == 0 ? delay_out_ : never))};
  }
  return std::nullopt;
}

bool Engine::run(Tick remote, Tick limit) {
  if (tuning_) return tuning_->run(*this, remote, limit);
  bound_executions(remote);
  const std::optional<Batch> batch = find_safe_batch(remote, limit, Tick(1));
  if (batch) run_batch(*batch, [] {});
  return batch.has_value();
}

void Engine::run_unit(UnitIndex unit, Tick horizon) {
  const UnitState& state = units_[unit.value];
  layers_[state.layer].events.set(state.place, execute_before(unit, horizon));
}

Tick Engine::execute_before(UnitIndex unit, Tick horizon) {
  current_.unit = unit;
  const UnitState& state = units_[unit.value];
  Tick next = due(state);
  while (next < horizon) {
    current_.time = next;
    uncommitted_.add(current_);
    state.unit->execute(next, *this);
    next = due(state);
    if (next <= current_.time) broken_contract(current_, "did not move on in time");
  }
  latest_execution_ = std::max(latest_execution_, current_.time);
  return next;
}

void Engine::end_batch() {
  uncommitted_.seal();
  update_stops();
}

void Engine::send(UnitIndex to, Message message) {
  const bool in_time = message.arrival >= current_.time + common_delay_ ||
                       message.arrival >= current_.time + links_.delay(current_.unit, to);
  if (!in_time || end_of_window(message.arrival, window_) != message.arrival || message.arrival >= never ||
      to.value >= units_.size()) {
    broken_contract(current_, "sent a message that no link can deliver at that time");
  }
  const UnitState& state = units_[to.value];
  if (state.unit != nullptr) {
    state.unit->deliver(std::move(message));
    if (to != current_.unit) reschedule(state);
  } else {
    Outgoing& outgoing = outgoing_[state.owner];
    outgoing.earliest = std::min(outgoing.earliest, message.arrival);
    outgoing.bundle.envelopes.push_back({to, std::move(message)});
  }
}

void Engine::found(std::uint32_t target, Tick at) {
  if (at <= current_.time) broken_contract(current_, "found a target no later than its execution began");
  finds_.push_back({target, current_.unit, at});
  stop_times_.add(finds_.back());
}

void Engine::deliver(MessageBundle bundle) {
  for (auto& [to, message] : bundle.envelopes) {
    if (to.value >= units_.size() || units_[to.value].unit == nullptr) {
      throw RunError("a message reached a process that does not hold its addressee");
    }
    units_[to.value].unit->deliver(std::move(message));
    reschedule(units_[to.value]);
  }
}

void Engine::learn(std::span<const Find> finds) {
  for (const Find& find : finds) stop_times_.add(find);
  update_stops();
}

void Engine::update_stops() {
  if (!stop_times_.changed()) return;
  const std::vector<Tick> stops = stop_times_.stops(own_);
  for (std::size_t i = 0; i < own_.size(); ++i) {
    UnitState& state = units_[own_[i].value];
    state.stop = std::min(stops[i], max_time_);
    reschedule(state);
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
  committed_before_ = std::max(committed_before_, before);
  if (uncommitted_.earliest() >= before) return;
  for (const auto& [time, unit] : uncommitted_.take_before(before)) {
    UnitState& state = units_[unit.value];
    if (time < state.stop) {
      state.unit->commit();
      ++state.load;
      ++committed_;
    } else {
      ++trimmed_;
    }
  }
}

bool Engine::withheld() const {
  return std::any_of(own_.begin(), own_.end(), [&](UnitIndex unit) {
    const Tick next = units_[unit.value].unit->next_time();
    return next >= max_time_ && next < never;
  });
}

}  // namespace dvmt
