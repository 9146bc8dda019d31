// Runs the units of one process, and decides which of their executions are safe. It does no I/O, reads no
// clock and starts no thread.
//
// The rule is that a unit executes at tick T only if no message that arrives at T or before can still come
// (§4.3). The first tick for which that is not certain is the unit's *horizon*. A message can come from two
// places:
//   - From another process. A protocol (protocol.hpp) works out the earliest such arrival, called `remote`.
//   - From a unit of this process. The units are sorted into layers by their distance from other processes
//     (layers.hpp), and a layer hears only from itself and the two beside it. So its horizon is the earliest
//     that any of those three could execute, plus the least delay of a link into it.
//
// For example, let every delay be 10 and `remote` be 100, and let all units be idle until 500. A message
// could wake layer 0 at 100, which could wake layer 1 at 110, and that layer 2 at 120: these are their
// horizons.
//
// A *batch* is all the executions of one layer before its horizon. They cannot affect each other's units, so
// they may be made in any order; CommitQueue puts them back in the order of time. Which safe work is done
// first changes only the speed, and for units with much data that choice is left to cache/cache_tuning.hpp.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "scheduler/adjacency.hpp"
#include "scheduler/cache/cache_tuning.hpp"
#include "scheduler/commit_queue.hpp"
#include "scheduler/event_queue.hpp"
#include "scheduler/graph.hpp"
#include "scheduler/packets.hpp"
#include "scheduler/stop_times.hpp"
#include "scheduler/unit.hpp"

namespace dvmt {

class Engine final : Outbox {
 public:
  /// Messages for one other process, and the least of their arrivals.
  struct Outgoing {
    ProcessIndex to = 0;
    Tick earliest = never;
    MessageBundle bundle;
  };

  /// `owners` gives each unit's process. The graph and the units must outlive the engine. Time starts at 0.
  Engine(const Graph& graph, StopRule rule, std::span<const ProcessIndex> owners, ProcessIndex self,
         const std::function<Unit&(UnitIndex)>& unit_at);

  /// Goes on from a cut, before any other call. The units have been restored, and `finds` are all those of
  /// the executions before the cut.
  void resume(Tick cut, std::span<const Find> finds);

  /// The next execution if no more messages come, leaving out those past a stop or past max_time.
  Tick next_time() const;
  /// Makes some safe executions before `limit`, and says whether there were any. `remote` is the earliest
  /// arrival that can still come from another process.
  bool run(Tick remote, Tick limit);
  /// No unit with a link to another process will execute before this.
  Tick promise(Tick remote);
  /// Commits the executions before a tick that global time has reached, and trims those past a stop.
  void commit(Tick before);

  /// From other processes. They throw RunError for what is not meant for this one.
  void deliver(MessageBundle bundle);
  void learn(std::span<const Find> finds);
  /// For other processes: what the executions since the last call have sent and found.
  std::vector<Outgoing> take_outgoing();
  std::vector<Find> take_finds() { return std::exchange(finds_, {}); }

  /// Exactly the executions before this tick are committed.
  Tick committed_before() const { return committed_before_; }
  /// No execution has been made at or after this tick.
  Tick executed_before() const { return latest_execution_ + Tick{1}; }
  Tick earliest_uncommitted() const { return uncommitted_.earliest(); }
  std::uint32_t targets_found() const { return stop_times_.found(); }
  std::vector<Find> known_finds() const { return stop_times_.finds(); }
  bool all_targets_found() const { return stop_times_.found() == targets_; }
  /// Whether a unit has an execution at or after max_time.
  bool withheld() const;
  std::uint64_t committed() const { return committed_; }
  std::uint64_t trimmed() const { return trimmed_; }
  /// How many of the unit's executions were committed since the last call.
  std::uint32_t take_load(UnitIndex unit) { return std::exchange(units_[unit.value].load, 0); }

 private:
  friend class CacheTuning;

  struct UnitState {
    /// Null for a unit of another process.
    Unit* unit = nullptr;
    /// The earlier of its stop and max_time.
    Tick stop;
    ProcessIndex owner = 0;
    std::uint32_t layer = 0;
    /// Its index among its layer's units.
    std::uint32_t place = 0;
    std::uint32_t load = 0;
  };
  struct LayerState {
    /// As in Layer.
    std::vector<UnitIndex> units;
    Tick delay_in;
    EventQueue events;
    /// None of its units will execute before this, whatever messages come. Set by `bound_executions`.
    Tick earliest_execution;
  };
  struct Batch {
    std::size_t layer = 0;
    Tick horizon;
  };

  void send(UnitIndex to, Message message) override;
  void found(std::uint32_t target, Tick at) override;

  /// The unit's next execution, or `never` if that is past its stop.
  static Tick due(const UnitState& state);
  void reschedule(const UnitState& state) { layers_[state.layer].events.set(state.place, due(state)); }
  Tick queued_time(UnitIndex unit) const;
  void update_stops();

  /// When a message that is sent to the layer at that time arrives, at the soonest.
  Tick arrival_in(std::size_t layer, Tick sent) const {
    return end_of_window(sent + layers_[layer].delay_in, window_);
  }
  void bound_executions(Tick remote);
  /// The layer's horizon. It needs `bound_executions` first, and so does `find_safe_batch`.
  Tick earliest_arrival(std::size_t layer, Tick remote) const;
  /// A batch that has work, and ends no later than `limit`. The safe horizon is rounded down to a multiple of
  /// `grain`.
  std::optional<Batch> find_safe_batch(Tick remote, Tick limit, Tick grain) const;
  /// Nothing that another process sends can lead to a message for this unit that arrives sooner.
  Tick earliest_outside_effect(UnitIndex unit, Tick remote) const;

  /// Calls `before_turn()` before each unit that has work.
  template <class Call>
  void run_batch(Batch batch, Call before_turn) {
    LayerState& layer = layers_[batch.layer];
    layer.events.run_due(batch.horizon, [&](std::size_t place) {
      before_turn();
      return execute_before(layer.units[place], batch.horizon);
    });
    end_batch();
  }
  /// Runs one unit by itself. The caller answers for the horizon, and calls `end_batch` after the last unit.
  void run_unit(UnitIndex unit, Tick horizon);
  /// Makes the unit's executions before the horizon, and returns when it is due next.
  Tick execute_before(UnitIndex unit, Tick horizon);
  void end_batch();

  Tick common_delay_;
  Tick window_;
  Tick max_time_;
  std::uint32_t targets_;
  /// The least delay of a listed link to another process, and of any link within this one. Both are rounded
  /// up to whole windows.
  Tick delay_out_ = never;
  Tick least_delay_ = never;
  Adjacency links_;
  /// Of all the run's units, by index.
  std::vector<UnitState> units_;
  std::vector<UnitIndex> own_;
  std::vector<LayerState> layers_;
  /// Only if some unit is bulky.
  std::optional<CacheTuning> tuning_;
  StopTimes stop_times_;
  CommitQueue uncommitted_;
  /// By process.
  std::vector<Outgoing> outgoing_;
  std::vector<Find> finds_;
  /// The execution under way.
  CommitQueue::Execution current_;
  Tick latest_execution_{0};
  Tick committed_before_{0};
  std::uint64_t committed_ = 0;
  std::uint64_t trimmed_ = 0;
};

}  // namespace dvmt
