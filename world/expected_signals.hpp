// How much the sensors will report, estimated for far less than it costs to make their signals.
#pragma once

#include <vector>

#include "world/sensors.hpp"

namespace dvmt {

/// For each sensor, and then for each of `slices` equal parts of the frames, the number of its signals.
std::vector<std::vector<double>> expected_signals(const Sensors& sensors, std::size_t slices);

}  // namespace dvmt
