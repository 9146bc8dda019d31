// How long a horizon an environment needs.
#pragma once

#include <optional>

#include "scenario/environment.hpp"

namespace dvmt {

/// A track is established with so many points.
inline constexpr std::int64_t scans_for_a_track = 3;

/// The sensor with the longest period.
const SensorSpec& slowest_sensor(const Environment& environment);
/// Of any link, or of the way up through nodes without sensors, with the waits for the network's window.
Tick longest_delay(const Environment& environment);

/// One that draws no warning, and leaves room for misses. None if no horizon would do, or would matter.
std::optional<Frame> ample_horizon(const Environment& environment);

}  // namespace dvmt
