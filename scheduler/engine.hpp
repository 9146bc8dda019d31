// Runs the units of one process. It knows what they can do to each other; what other processes can still do
// to them it is told by a protocol. It does no I/O, reads no clock and starts no thread.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "scheduler/adjacency.hpp"
#include "scheduler/agenda.hpp"
#include "scheduler/commit_queue.hpp"
#include "scheduler/graph.hpp"
#include "scheduler/news.hpp"
#include "scheduler/packets.hpp"
#include "scheduler/unit.hpp"
#include "scheduler/wave.hpp"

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

  Tick earliest_uncommitted() const { return uncommitted_.earliest(); }
  std::uint32_t targets_found() const { return news_.found(); }
  /// Whether a unit has an execution at or after max_time.
  bool withheld() const;
  std::uint64_t committed() const { return committed_; }
  std::uint64_t trimmed() const { return trimmed_; }

 private:
  struct Seat {
    /// Null for a unit of another process.
    Unit* unit = nullptr;
    /// The earlier of its stop and max_time.
    Tick stop;
    ProcessIndex owner = 0;
    std::uint32_t tier = 0;
    std::uint32_t place = 0;
  };
  /// A layer at work.
  struct Tier {
    std::vector<UnitIndex> units;
    Tick delay_in;
    Agenda agenda;
    /// None of its units will execute before this.
    Tick floor;
  };

  struct Wave {
    /// None if the process runs no waves.
    std::vector<Stage> stages;
    /// No link within the process is shorter.
    Tick window;
    /// Of the last wave, and the count of turns when it began.
    Tick end;
    std::uint64_t turns_before = 0;
  };

  void send(UnitIndex to, Message message) override;
  void found(std::uint32_t target, Tick at) override;

  static Tick due(const Seat& seat);
  void reschedule(const Seat& seat) { tiers_[seat.tier].agenda.set(seat.place, due(seat)); }
  void find_floors(Tick remote);
  Tick earliest_arrival(std::size_t tier, Tick remote) const;
  bool run_a_wave(Tick remote, Tick limit);
  /// Up to a multiple of `grain`.
  bool run_a_layer(Tick remote, Tick limit, Tick grain);
  void sweep(Tier& tier, Tick horizon);
  /// Makes the unit's executions before the horizon, and returns when it is due next.
  Tick take_turn(UnitIndex unit, Tick horizon);
  /// For those that follow the lineup's unit at `turn`.
  void prefetch_for(std::size_t turn) const;
  void apply_news();

  Tick common_delay_;
  Tick max_time_;
  /// The least delay of a listed link to another process.
  Tick delay_out_ = never;
  Adjacency links_;
  std::vector<Seat> seats_;
  std::vector<UnitIndex> own_;
  std::vector<Tier> tiers_;
  Wave wave_;
  /// If units are bulky, those of the sweep or stage under way.
  std::vector<UnitIndex> lineup_;
  std::uint64_t turns_ = 0;
  bool bulky_ = false;
  News news_;
  CommitQueue uncommitted_;
  /// By process.
  std::vector<Outgoing> outgoing_;
  std::vector<Find> finds_;
  /// The execution under way.
  CommitQueue::Execution current_;
  std::uint64_t committed_ = 0;
  std::uint64_t trimmed_ = 0;
};

}  // namespace dvmt
