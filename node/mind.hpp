// A node less its clocks: the blackboards, the planning, and the one way in which hypotheses enter.
#pragma once

#include "node/observer.hpp"
#include "planner/correspondence.hpp"

namespace dvmt {

class Mind {
 public:
  Mind(Commons& commons, const ConsistencyBlackboard& truth, UnitIndex index, std::span<const LinkSpec> links,
       const TraceSink& sink)
      : workspace(commons, commons.environment.nodes[index.value]),
        planner(workspace),
        correspondence(workspace),
        journal(workspace, index, links, sink),
        observer_(workspace, truth, journal) {}

  /// Puts the commons' drafts on the blackboard, and then plans for all that is new, so that preconditions
  /// see all of it. The commons' postings say what came of each draft.
  Yield post(const Provenance& provenance, Outbox& outbox);

  /// How long a knowledge source takes on this node, given so many points.
  Tick duration(SourceId source, std::int64_t points) const;
  void invoke(Processor processor, KsiId ksi, SourceId source, Tick start, Tick end, Rating rating);

  void prefetch(Round round) const;

  Workspace workspace;
  Planner planner;
  Correspondence correspondence;
  Journal journal;

 private:
  /// Whether a draft from a local knowledge source is in the node's interest.
  bool wanted(const Draft& draft) const;
  /// Returns whether it is consistent with the truth.
  bool welcome(Posting& posting, const Draft& draft, const Provenance& provenance, Outbox& outbox);

  Observer observer_;
};

}  // namespace dvmt
