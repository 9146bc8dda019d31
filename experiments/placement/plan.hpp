// Makes distributions: what -n does unseen, and `dvmt plan` writes down.
#pragma once

#include <string>

#include "distributor/distribution.hpp"
#include "experiments/placement/partition.hpp"

namespace dvmt {

/// Gives the distribution `count` processes, as yet without nodes, spread evenly over its machines. There are
/// never more processes than nodes; a machine that is left with none is dropped, the slowest first.
void add_processes(Distribution& distribution, std::size_t count, std::size_t nodes);

/// Puts each node in one of the distribution's processes. Throws InputError if they outnumber the nodes.
PartitionQuality place_nodes(Distribution& distribution, const Demand& demand);

/// The distribution as a file that `load_distribution` reads.
std::string distribution_yaml(const Distribution& distribution, const Environment& environment);

}  // namespace dvmt
