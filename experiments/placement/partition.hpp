// Divides nodes among processes so that each has its share of the work in every slice of time (thesis
// §5.1.2), and few messages pass between them.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "experiments/placement/demand.hpp"

namespace dvmt {

/// A process, as placement sees it. Those of one machine are next to each other.
struct Bin {
  std::size_t machine = 0;
  double speed = 1;
};

/// For each node, the index of its bin. There are no more bins than nodes, and each gets at least one.
/// The same input gives the same result.
std::vector<std::size_t> partition(const Demand& demand, std::span<const Bin> bins);

struct PartitionQuality {
  /// The time with perfect balance, over the time if each slice lasts as long as its slowest process.
  double balance = 1;
  /// The share of messages that pass between processes.
  double crossing = 0;
};

PartitionQuality quality_of(const Demand& demand, std::span<const Bin> bins,
                            std::span<const std::size_t> owners);

}  // namespace dvmt
