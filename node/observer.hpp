// The experimenter's eye on one node, and its only tie to the truth: it marks each new hypothesis, records it
// and notices solutions. Nothing that it learns flows back, unless a knowledge source is given resolving
// power.
#pragma once

#include "base/number_map.hpp"
#include "node/journal.hpp"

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

class Observer {
 public:
  Observer(Workspace& workspace, const ConsistencyBlackboard& truth, Journal& journal)
      : workspace_(workspace), truth_(truth), marks_(truth, workspace.data), journal_(journal) {}

  /// Returns whether the hypothesis is consistent with the truth.
  bool observe(HypothesisId id, std::span<const HypothesisId> supports, const Provenance& provenance,
               Outbox& outbox);
  /// The same for a dropped hypothesis that is taken up again.
  bool observe_return(HypothesisId id);

  void prefetch() const { marks_.prefetch(); }

 private:
  void record(HypothesisId id, std::span<const HypothesisId> supports, KsiId maker, bool consistent);
  void note_product(const Hypothesis& hypothesis, std::span<const Agreement> agreements);
  void note_track(HypothesisId id, const Agreement& agreement, const Provenance& provenance, Outbox& outbox);

  Workspace& workspace_;
  const ConsistencyBlackboard& truth_;
  Marks marks_;
  Journal& journal_;
  /// By vehicle, counted from 1: twice the frames of the best track made here, plus 1 once it is found here.
  NumberMap<std::uint32_t> progress_;
};

}  // namespace dvmt
