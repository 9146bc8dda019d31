// What a run's nodes will ask of their processes: the input of placement.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "evaluation/findings.hpp"
#include "experiments/store/store.hpp"
#include "scenario/environment.hpp"

namespace dvmt {

/// Work in each slice of the run's time. Only ratios matter.
using Load = std::array<double, load_slices>;

struct Flow {
  UnitIndex from;
  UnitIndex to;
  double messages = 0;
};

struct Demand {
  /// By UnitIndex.
  std::vector<Load> loads;
  std::vector<Flow> flows;
};

/// From the signals that each node is expected to sense, and the share of them that its interest areas pass
/// on.
Demand estimated_demand(const Environment& environment);

/// From a past run. Throws InputError unless it had the same nodes.
Demand recorded_demand(const Environment& environment, const Store& store, std::int64_t run);

}  // namespace dvmt
