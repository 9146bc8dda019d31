// Decides when nodes should move between processes in mid-run, and where to, from the executions that each
// has lately made.
//
// Nobody knows how long an imbalance will last. So, as in the ski rental problem, it waits until the time
// lost so far would have paid for a move, with some to spare. Moves that prove useless then cost less than
// the imbalance did.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "distributor/distribution.hpp"
#include "scheduler/graph.hpp"

namespace dvmt {

class Rebalancer {
 public:
  /// The graph must outlive this.
  explicit Rebalancer(const Graph& graph);

  /// How long it takes to save the nodes and start processes with them.
  void set_move_seconds(double seconds) { move_seconds_ = seconds; }
  /// How often `consider` should be called.
  double seconds_between_looks() const;

  /// Takes each node's executions in the `seconds` since the last look, on that distribution. Returns a
  /// better one if a move is due.
  std::optional<Distribution> consider(const Distribution& distribution,
                                       std::span<const std::uint32_t> executions, double seconds);

 private:
  Distribution placed_anew(const Distribution& distribution) const;

  const Graph& graph_;
  double move_seconds_ = 0;
  /// By node: its executions, with older ones fading quickly and slowly, and the most that the first has
  /// been.
  std::vector<double> recent_;
  std::vector<double> earlier_;
  std::vector<double> peak_;
  double lost_seconds_ = 0;
  /// How many moves' worth of time must be lost. It doubles whenever no better placement is found.
  double patience_;
};

}  // namespace dvmt
