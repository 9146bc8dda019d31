// A node less its clocks: the blackboards, the planning, and the one way in which hypotheses enter.
#pragma once

#include "knowledge_sources/merging.hpp"
#include "node/journal.hpp"
#include "node/strategy/host.hpp"

namespace dvmt {

/// Where new hypotheses come from.
struct Provenance {
  /// None for sensed signals.
  KsiId ksi;
  /// When they count as found.
  Tick time;
  double resolving_power = 0;
  /// For a received hypothesis: who sent it, and its belief after the sender's credibility.
  std::optional<UnitIndex> sender;
  Belief received_belief;
};

class NodeState {
 public:
  NodeState(ProcessContext& context, const ConsistencyBlackboard& truth, UnitIndex index,
            std::span<const LinkSpec> links, const TraceSink& sink)
      : workspace(context, context.environment.nodes[index.value]),
        planner(workspace, links),
        sends(workspace),
        observer(truth, workspace.data, workspace.spec.id),
        journal(workspace, observer, links, sink),
        strategy(workspace, planner, sends, journal, links),
        merger_(workspace.data) {}

  /// Puts the context's drafts on the blackboard, and then plans for all that is new, so that preconditions
  /// see all of it. The context's postings say what came of each draft.
  Yield post(const Provenance& provenance, Outbox& outbox);

  /// Makes the frames before the floor final, and sheds the work on them.
  void retire(Frame floor, const Extent& data, const GoalExtent& goals);

  /// How long a knowledge source takes on this node, given so many points, and candidates weighed.
  Tick duration(SourceId source, std::int64_t points, std::int32_t weighed = 0) const;
  void invoke(Processor processor, KsiId ksi, SourceId source, Tick start, Tick end, Rating rating);

  Workspace workspace;
  Planner planner;
  SendQueue sends;
  TruthObserver observer;
  Journal journal;
  StrategyHost strategy;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(workspace, planner, sends, observer, journal, strategy);
  }

 private:
  /// Whether a draft from a local knowledge source is in the node's interest.
  bool wanted(const Draft& draft) const;
  /// Completes a new hypothesis and traces it. Returns whether it is consistent with the truth.
  bool admit(Posting& posting, const Draft& draft, const Provenance& provenance, Outbox& outbox);

  /// The same, for the part of that which needs the truth.
  bool evaluate(HypothesisId id, std::span<const HypothesisId> supports, const Provenance& provenance,
                Outbox& outbox);

  Merger merger_;
};

}  // namespace dvmt
