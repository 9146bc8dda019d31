// A large network does not fit in the processor's cache, so going through it window by window fetches every
// unit each time. A wave takes it through several windows tile by tile instead. A unit's window needs only
// its neighbours' window before, so a tile works on much the same few units in all its stages.
#pragma once

#include <span>
#include <vector>

#include "scheduler/graph.hpp"

namespace dvmt {

/// Units that go through one of the wave's windows, counted from 0.
struct Stage {
  std::int64_t window = 0;
  std::vector<UnitIndex> units;
};

/// Each unit of the process has each window once: after its own, and its neighbours', window before.
std::vector<Stage> plan_wave(const Graph& graph, std::span<const ProcessIndex> owners, ProcessIndex self,
                             std::int64_t windows, std::size_t tile_size);

}  // namespace dvmt
