#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "experiments/placement/demand.hpp"

namespace dvmt {

/// A node's traffic with another, both ways together.
struct Tie {
  std::uint32_t node = 0;
  double messages = 0;
};

/// For each node, one tie for each other node that it has a link with, in rising order.
using Ties = std::vector<std::vector<Tie>>;

Ties ties_of(const Demand& demand);

/// Cuts `nodes` (two or more, rising) in two with METIS, so that the first side has about `share` of their
/// load in every slice. Moves that side to the front, and returns its size.
std::size_t bisect(std::span<std::uint32_t> nodes, std::span<const Load> loads, const Ties& ties,
                   double share);

}  // namespace dvmt
