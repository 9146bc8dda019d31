#include "experiments/run/footprint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "experiments/placement/demand.hpp"
#include "scenario/horizon.hpp"
#include "scenario/scene.hpp"
#include "scenario/summary.hpp"

namespace dvmt {
namespace {

// Round figures from measured runs, which docs/environments.md describes. They affect only what `validate`
// prints. A load of 1 is a signal that a node senses and works up.
constexpr double bytes_of_the_program = 20e6;
constexpr double bytes_of_a_node = 15e3;
constexpr double bytes_of_a_vehicle = 60;
constexpr double bytes_of_a_load = 1300;
constexpr double bytes_of_a_load_in_the_horizon = 3000;
constexpr double trace_bytes_of_a_load = 2600;

/// A horizon is advised if without one a run takes this much, and twice what it would with one.
constexpr double memory_worth_saving = 250e6;

/// To two digits.
std::string rough_size(double bytes) {
  int unit = 0;
  constexpr std::array units{"kB", "MB", "GB", "TB", "PB"};
  double size = bytes / 1000;
  for (; size >= 995 && unit + 1 < std::ssize(units); ++unit) size /= 1000;
  if (size >= 100) size = 10 * std::round(size / 10);
  return fmt::format("{:.{}f} {}", size, size < 9.95 ? 1 : 0, units.at(unit));
}

/// The loads of all the nodes together.
Load whole_load(const Environment& environment) {
  Load sum{};
  for (const Load& load : estimated_demand(environment).loads) {
    for (std::size_t slice = 0; slice < load_slices; ++slice) sum[slice] += load[slice];
  }
  return sum;
}

double total_of(const Load& load) {
  return std::accumulate(load.begin(), load.end(), 0.0);
}

double memory_for(const Environment& environment, const Load& load, std::optional<Frame> horizon) {
  const Scene& scene = *environment.scene;
  const double fixed =
      bytes_of_the_program + bytes_of_a_node * static_cast<double>(environment.nodes.size()) +
      bytes_of_a_vehicle * static_cast<double>(scene.vehicles->movers.size() + scene.traffic.count);
  const double whole_run = bytes_of_a_load * total_of(load);
  if (!horizon) return fixed + whole_run;
  const double busiest_frame = std::ranges::max(load) * load_slices / environment.world.frames.value;
  return fixed + std::min(whole_run, bytes_of_a_load_in_the_horizon * busiest_frame * horizon->value);
}

}  // namespace

std::string footprint_in_words(const Environment& environment) {
  const Load load = whole_load(environment);
  const double memory = memory_for(environment, load, environment.planner.horizon);
  std::string text = summary_line("memory", fmt::format("roughly {} in one process", rough_size(memory)));
  text += summary_line("full trace", "roughly " + rough_size(trace_bytes_of_a_load * total_of(load)));
  const std::optional<Frame> horizon = ample_horizon(environment);
  const double less = memory_for(environment, load, horizon);
  if (environment.planner.horizon || memory < memory_worth_saving || memory < 2 * less) return text;
  return text + summary_line("advice", fmt::format("planner.horizon: {} would bring the memory to roughly {}",
                                                   horizon.value_or(Frame()).value, rough_size(less)));
}

}  // namespace dvmt
