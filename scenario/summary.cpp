#include "scenario/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "scenario/scene.hpp"

namespace dvmt {
namespace {

std::string setting_in(const Scenario& scenario, std::string_view key) {
  return std::ranges::find(scenario.parameters, key, &Parameter::key)->value;
}

std::string scene_in_words(const Scene& scene) {
  std::string text = count_of(scene.vehicles->movers.size() + scene.traffic.count, "vehicle");
  if (scene.traffic.count > 0) text += fmt::format(" ({} as traffic)", scene.traffic.count);
  if (!scene.ghosts->movers.empty()) text += ", " + count_of(scene.ghosts->movers.size(), "ghost");
  if (scene.reflections.rate > 0) text += ", reflections";
  if (scene.detections) text += ", " + count_of(scene.detections->rows.size(), "recorded detection");
  return text;
}

}  // namespace

std::string summary_line(std::string_view topic, std::string_view text) {
  return fmt::format("  {:<13} {}\n", topic, text);
}

std::string summary_of(const Scenario& scenario) {
  const Environment& environment = scenario.environment;
  const auto setting = [&](std::string_view key) { return setting_in(scenario, key); };
  std::string organization = setting("organization.kind");
  if (organization != "none" && organization != "custom") {
    organization += fmt::format(", {} communication, {} direction", setting("organization.communication"),
                                setting("organization.direction"));
  }
  std::string stop = environment.stop.when_solved ? "when solved" : "when quiescent";
  if (environment.stop.max_time != never)
    stop += fmt::format(", or at tick {}", environment.stop.max_time.value);
  const auto failing =
      std::ranges::count_if(environment.nodes, [](const NodeSpec& n) { return !n.outages.empty(); });
  const auto breaking =
      std::ranges::count_if(environment.links, [](const LinkSpec& l) { return !l.outages.empty(); });

  std::string text = fmt::format("environment {}, seed {}\n", environment.name, environment.seed);
  text += summary_line("world", fmt::format("{}, {}, {} apart", setting("world.area"),
                                            count_of(environment.world.frames.value, "frame"),
                                            count_of(environment.world.frame_interval.value, "tick")));
  text += summary_line("scene", scene_in_words(*environment.scene));
  text += summary_line("sensors", fmt::format("{}, detection rate {}, position error {}, clutter {}",
                                              count_of(environment.sensors.size(), "sensor"),
                                              setting("sensors.detection_rate"),
                                              setting("sensors.position_error"), setting("sensors.clutter")));
  text += summary_line("organization", organization);
  text += summary_line("network",
                       fmt::format("{}, {}, delay {}, loss {}", count_of(environment.nodes.size(), "node"),
                                   count_of(environment.links.size(), "link"), setting("network.delay"),
                                   setting("network.loss")));
  if (failing + breaking > 0)
    text += summary_line("failures", count_of(failing, "node") + ", " + count_of(breaking, "link"));
  if (const auto horizon = environment.planner.horizon)
    text += summary_line("horizon", count_of(horizon->value, "frame"));
  for (const Plugin& plugin : environment.plugins) text += summary_line("plug-in", plugin.name);
  return text + summary_line("stops", stop);
}

std::string summary_of(const Distribution& distribution) {
  constexpr std::array<std::string_view, 4> launchers{"here", "through ssh", "through Slurm",
                                                      "through a command"};
  std::string text =
      fmt::format("distribution of {} on {}, protocol {}\n",
                  distribution.processes.empty() ? "automatically placed nodes"
                                                 : count_of(distribution.processes.size(), "process"),
                  count_of(std::max<std::size_t>(distribution.machines.size(), 1), "machine"),
                  distribution.sync.protocol == SyncProtocol::updates ? "updates" : "lockstep");
  for (const Machine& machine : distribution.machines) {
    text += summary_line(machine.name,
                         fmt::format("machine, started {}{}{}", launchers[static_cast<int>(machine.launcher)],
                                     machine.host.empty() ? "" : " at ", machine.host));
  }
  for (const ProcessPlan& process : distribution.processes) {
    const std::string place =
        distribution.machines.empty() ? "" : " on " + distribution.machines[process.machine].name;
    text += summary_line(process.name, "process with " + count_of(process.units.size(), "node") + place);
  }
  return text;
}

std::string summary_of(const SweepFile& sweep) {
  const std::string keys = comma_list(sweep.varied_keys());
  return fmt::format("sweep of {}: {} x {} x {}\n", count_of(sweep.size(), "run"),
                     count_of(sweep.environment_count(), "environment"),
                     count_of(sweep.size() / sweep.environment_count() / sweep.seed_count(), "combination"),
                     count_of(sweep.seed_count(), "seed")) +
         summary_line("varies", keys.empty() ? "nothing" : keys) +
         summary_line("first run", sweep.describe(0)) +
         summary_line("last run", sweep.describe(sweep.size() - 1));
}

}  // namespace dvmt
