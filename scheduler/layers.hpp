#pragma once

#include <span>
#include <vector>

#include "scheduler/graph.hpp"

namespace dvmt {

/// The units of a process that lie equally many links from any other process. Only the first layer has links
/// to other processes, and the rest only within themselves and to the layers on either side. So a delay
/// elsewhere takes a link's time to reach each further layer, and a process that must wait can still work on
/// its interior.
struct Layer {
  /// In rising order.
  std::vector<UnitIndex> units;
  /// The least delay of a link into this layer from a unit of the same process.
  Tick delay_in = never;
};

/// At least two, of which any may be empty. `owners` gives each unit's process.
std::vector<Layer> find_layers(const Graph& graph, std::span<const ProcessIndex> owners, ProcessIndex self);

}  // namespace dvmt
