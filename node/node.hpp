// One node: a local, a send and a receive processor, each on its own clock (thesis §4.2), as a unit of the
// kernel.
#pragma once

#include "evaluation/live/track_viewer.hpp"
#include "node/horizon.hpp"
#include "node/receiver.hpp"
#include "node/sender.hpp"
#include "node/sensor_feed.hpp"

namespace dvmt {

struct Dispatch;

class Node final : public Unit {
 public:
  /// `links` are those from this node.
  Node(ProcessContext& context, const ConsistencyBlackboard& truth, SignalSource& signals, UnitIndex index,
       std::span<const LinkSpec> links, const TraceSink& sink);

  Tick next_time() const override;
  void deliver(Message message) override { receiver_.deliver(std::move(message)); }
  void execute(Tick now, Outbox& outbox) override;
  void commit() override;
  void save(ByteWriter& out) override;
  void restore(ByteReader& in) override;
  bool is_bulky() const override { return true; }
  void prefetch(Round round) const override;

  /// Hands over all that it has for the steps before `end`, which must have come, and may then free their
  /// frames.
  void harvest(Harvester& harvester, Step end);
  /// Hands over the rest, once the run is over.
  void report(Harvester& harvester);
  /// The committed ones that have not been handed over.
  std::span<const Solution> solutions();

  /// The frames before this one have been harvested, so the node may free them once it has retired them.
  void allow_release(Frame before) { horizon_.allow_release(before); }

  const NodeState& state() const { return state_; }
  const Sender& sender() const { return sender_; }
  const Receiver& receiver() const { return receiver_; }
  /// The end of the last local KSI.
  Tick local_clock() const { return local_clock_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(local_clock_, free_from_, next_period_, next_period_from_, next_waking_period_);
    // The strategy may then put interests of its own in their place.
    if (archive.restoring() && next_period_ > 0)
      state_.workspace.interests = &state_.workspace.spec.periods.at(next_period_ - 1).interests;
    archive(state_, sensor_feed_, receiver_, sender_, viewer_, horizon_, harvested_);
  }

 private:
  void enter_commits();
  void move_horizon(Tick now);
  void act(Tick now, Outbox& outbox);
  /// Keeps the local processor busy with work that makes no hypothesis: planning, or a strategy's thinking.
  void deliberate(SourceId source, Tick now, Tick end);
  /// Holds a round of planning, and returns whether that takes up the execution.
  bool plan(Tick now, Outbox& outbox);
  void queue(const Dispatch& dispatch);
  void adopt_interests(Tick now);
  void find_next_change();
  Tick duration_of(const LocalKsi& ksi);
  void run_local(const LocalKsi& ksi, Tick now, Tick end, Outbox& outbox);

  /// Unless a trace needs them in order, commits are entered when the node is next in cache.
  bool commits_can_wait_;
  std::uint32_t waiting_commits_ = 0;
  UnitIndex index_;
  NodeState state_;
  SensorFeed sensor_feed_;
  Receiver receiver_;
  Sender sender_;
  Tick local_clock_;
  /// No execution starts before this.
  Tick free_from_;
  std::size_t next_period_ = 0;
  Tick next_period_from_;
  /// When a period begins for which the strategy wakes the node, or `never`.
  Tick next_waking_period_ = never;
  std::uint32_t uncommitted_ = 0;
  /// A mistake of the strategy in the last execution. It fails the run only if that execution is committed,
  /// since how far a node runs past its stop depends on the distribution.
  std::unique_ptr<StrategyError> failure_;
  TrackViewer viewer_;
  Horizon horizon_;
  /// The first step whose tracks have not been handed over.
  Step harvested_;
};

}  // namespace dvmt
