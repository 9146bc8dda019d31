#include "scenario/horizon.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace dvmt {

const SensorSpec& slowest_sensor(const Environment& environment) {
  return *std::ranges::max_element(environment.sensors, {}, &SensorSpec::period);
}

Tick longest_delay(const Environment& environment) {
  // Links are in the order of their senders, and a hierarchy is numbered from the bottom up.
  std::vector<Tick> to_reach(environment.nodes.size());
  Tick longest;
  for (const LinkSpec& link : environment.links) {
    Tick delay = link.delay + environment.network_window - Tick(1);
    if (link.from < link.to && environment.nodes[link.to.value].sensors.empty()) {
      delay = std::min(never, delay + to_reach[link.from.value]);
      to_reach[link.to.value] = std::max(to_reach[link.to.value], delay);
    }
    longest = std::max(longest, delay);
  }
  return longest;
}

std::optional<Frame> ample_horizon(const Environment& environment) {
  const std::int64_t interval = environment.world.frame_interval.value;
  if (interval == 0) return std::nullopt;
  double looking_back = 0;
  for (const SensorSpec& sensor : environment.sensors) {
    // No gap longer than the horizon is bridged, and few runs of misses last five times their mean.
    const double scans =
        std::max<double>(4 * scans_for_a_track, 5 * sensor.miss_run.value_or(0) + scans_for_a_track);
    looking_back = std::max(looking_back, scans * sensor.period);
  }
  const std::int64_t for_tracks = std::llround(looking_back) + longest_delay(environment).value / interval;
  const std::int64_t for_pictures =
      environment.scoring.live ? environment.scoring.deadline.value / interval + 1 : 0;
  const std::int64_t frames = std::max(for_tracks, for_pictures);
  if (frames >= environment.world.frames.value) return std::nullopt;
  return Frame(static_cast<std::int32_t>(frames));
}

}  // namespace dvmt
