// The experimenter's eye on one node: it compares each new hypothesis with the truth, and notes solutions and
// progress. It only reads the node's blackboard.
#pragma once

#include "base/number_map.hpp"
#include "evaluation/backlog.hpp"
#include "evaluation/marks.hpp"
#include "evaluation/node_results.hpp"

namespace dvmt {

struct Observations {
  Backlog<Solution> solutions;
  Backlog<Milestone> milestones;
  Backlog<Product> products;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(solutions, milestones, products);
  }
};

class TruthObserver {
 public:
  TruthObserver(const ConsistencyBlackboard& truth, const DataBlackboard& board, NodeId node)
      : truth_(truth), board_(board), node_(node), marks_(truth, board) {}

  /// The vehicles that all its points lie near: none if it is false. Valid until the next call.
  std::span<const Agreement> agreements_of(const Hypothesis& hypothesis) { return marks_.of(hypothesis); }

  /// Takes note of a new hypothesis, which counts from `time`. Returns the solutions that it brings: the
  /// vehicles that the node has now found for the first time.
  std::span<const Solution> observe(const Hypothesis& hypothesis, std::span<const Agreement> agreements,
                                    Tick time);

  Marks& marks() { return marks_; }
  /// Forgets what the blackboard has retired, and the vehicles that left before its floor.
  void retire();

  const ConsistencyBlackboard& truth() const { return truth_; }
  Observations& observations() { return seen_; }
  const Observations& observations() const { return seen_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(marks_, progress_, seen_);
  }

 private:
  void note_product(const Hypothesis& hypothesis, std::span<const Agreement> agreements);
  void note_track(const Hypothesis& track, const Agreement& agreement, Tick time);

  const ConsistencyBlackboard& truth_;
  const DataBlackboard& board_;
  NodeId node_;
  Marks marks_;
  /// By vehicle, counted from 1: twice the frames of the best track made here, plus 1 once it is found here.
  NumberMap<std::uint32_t> progress_;
  Observations seen_;
};

}  // namespace dvmt
