// Where a load that moves may go next: the nodes that have never been busy, by how many links they lie from
// one that is.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "distributor/distribution.hpp"
#include "experiments/placement/demand.hpp"
#include "scheduler/adjacency.hpp"

namespace dvmt {

class WayAhead {
 public:
  /// `recent` has each node's present load, and `peak` the most that it has had.
  WayAhead(const Graph& graph, std::span<const double> recent, std::span<const double> peak);

  /// The nearest first. They are about as many as the busy nodes, and the others are *far*.
  std::span<const UnitIndex> near_nodes() const { return std::span(nodes_).first(near_count_); }
  bool leads_ahead(const UnitLink& link) const {
    return distances_[link.from.value] != distances_[link.to.value];
  }

  /// They keep their numbers, but have no load and no link.
  Demand without_far_nodes(Demand demand) const;
  /// Carries the cuts between the processes on through the far nodes. False if a process is left without a
  /// node.
  bool carry_on(Distribution& distribution) const;

 private:
  bool is_far(UnitIndex node) const { return distances_[node.value] > near_distance_; }
  /// How many of the node's neighbours that are one link nearer to the load each process has.
  std::map<std::size_t, int> owners_behind(UnitIndex node, std::span<const std::size_t> owners) const;
  /// A ring is the nodes at one distance.
  void share_out(std::span<const UnitIndex> ring, const Distribution& distribution,
                 std::span<std::size_t> owners) const;

  Adjacency neighbours_;
  /// The nearest first.
  std::vector<UnitIndex> nodes_;
  /// By node; 0 for those that are not ahead.
  std::vector<std::uint32_t> distances_;
  std::size_t near_count_ = 0;
  std::uint32_t near_distance_ = 0;
};

}  // namespace dvmt
