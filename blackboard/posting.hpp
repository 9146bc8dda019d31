// What came of a draft that was offered to the data blackboard.
#pragma once

#include <vector>

#include "blackboard/hypothesis.hpp"

namespace dvmt {

struct Posting {
  /// None if the blackboard already held all that the draft had to say.
  HypothesisId hypothesis;
  /// Whether the hypothesis is an old one, dropped and now taken up again.
  bool restored = false;
  /// Where a track's points led, and the last of its steps that is no news.
  StepId last;
  StepId kept;
  /// The hypotheses that it replaced or cut.
  std::vector<HypothesisId> dropped;
  /// Steps that a better link may now lead from, and steps whose sites one may now lead into.
  std::vector<StepId> loose_heads;
  std::vector<StepId> loose_tails;

  /// Keeps the lists' memory.
  void clear() {
    hypothesis = {};
    restored = false;
    last = kept = {};
    dropped.clear();
    loose_heads.clear();
    loose_tails.clear();
  }
};

}  // namespace dvmt
