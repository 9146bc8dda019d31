// Warnings of a horizon that retires data before a node can have used it.
#include <fmt/format.h>

#include "scenario/horizon.hpp"
#include "scenario/resolve/resolve.hpp"

namespace dvmt {

void advise_on_horizon(const Environment& environment, const Value& tree, Faults& faults) {
  const WorldSpec& world = environment.world;
  const std::int64_t horizon = environment.planner.horizon.value_or(world.frames).value;
  if (horizon >= world.frames.value) return;
  const Where& where = tree["planner"]["horizon"].where;
  if (world.frame_interval == Tick(0)) {
    return faults.warn(
        where, fmt::format("with a world.frame_interval of 0 all frames arrive at once, so nodes work "
                           "only on the last {}; set planner.horizon to unlimited",
                           horizon));
  }
  const SensorSpec& slowest = slowest_sensor(environment);
  const std::int64_t for_scans = scans_for_a_track * slowest.period;
  const Tick delay = longest_delay(environment);
  const std::int64_t on_the_way = delay.value / world.frame_interval.value;
  if (horizon < for_scans) {
    faults.warn(
        where,
        fmt::format("planner.horizon, {}, holds fewer than {} scans of sensor {}, whose period is {}, so "
                    "its tracks may not form; make it {} or more",
                    horizon, scans_for_a_track, slowest.id.value, slowest.period, for_scans + on_the_way));
  } else if (horizon < for_scans + on_the_way) {
    faults.warn(where,
                fmt::format("planner.horizon, {}, is short for messages that take {} ({}): much of what they "
                            "hold is final when they arrive; make it {} or more",
                            horizon, count_of(delay.value, "tick"), count_of(on_the_way, "frame"),
                            for_scans + on_the_way));
  }
}

}  // namespace dvmt
