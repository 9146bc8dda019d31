// Under a horizon nothing in a node may grow with the run. All that a node keeps is in its saved state, so
// the size of that is the measure.
#include <fmt/format.h>

#include "tests/catch.hpp"
#include "tests/node/network.hpp"
#include "tests/scenario/files.hpp"

namespace dvmt::testing {
namespace {

constexpr int lap = 12;
constexpr int laps = 26;
constexpr int frame_ticks = 30;

/// Each lap is like the last: one vehicle goes round through both sensors for ever, and another comes and
/// goes.
Environment endless_laps(const std::vector<std::string>& overrides) {
  std::string round;
  std::string visitors;
  for (int i = 0; i < laps; ++i) {
    round +=
        "[140, 60], [135, 80], [120, 95], [100, 100], [80, 95], [65, 80], "
        "[60, 60], [65, 40], [80, 25], [100, 20], [120, 25], [135, 40], ";
    visitors +=
        fmt::format(", {{first_frame: {}, path: [[50, 180], [70, 180], [90, 180], [110, 180], [130, 180]]}}",
                    i * lap + 1);
  }
  const Folder folder;
  return load_scenario(folder.write("laps.yaml", fmt::format(R"(
world: {{area: [0, 0, 200, 200], frames: {}, frame_interval: {}, max_speed: 25, max_acceleration: 15}}
vehicles: [{{path: [{}]}}{}]
sensors: {{grid: {{columns: 2, rows: 1, overlap: 50}}}}
organization: {{kind: lateral, reach: all}}
planner: {{horizon: 4}}
stop: {{when: quiescent}}
)",
                                                             lap * laps, frame_ticks, round, visitors)),
                       overrides)
      .environment;
}

/// How much larger the nodes are in the last laps than in as many early ones.
double growth(const std::vector<std::string>& overrides) {
  Network network(endless_laps(overrides), TraceDetail::none);
  std::vector<double> bytes(laps);
  Tick now;
  for (int frame = 0; frame < lap * laps; ++frame) {
    while (now < Tick(std::int64_t{frame} * frame_ticks)) now = network.step();
    REQUIRE(now != never);
    network.harvest(now);
    for (const Bytes& state : network.save()) bytes[frame / lap] += static_cast<double>(state.size());
  }
  return std::accumulate(bytes.end() - 4, bytes.end(), 0.0) /
         std::accumulate(bytes.begin() + 2, bytes.begin() + 6, 0.0);
}

}  // namespace

TEST_CASE("without a horizon, the measure shows that nodes grow") {
  CHECK(growth({"planner.horizon=unlimited"}) > 2);
}

TEST_CASE("under a horizon nodes stay the same size, with every planner and built-in strategy") {
  const std::string overloaded = "timing.local=9";
  const std::vector<std::vector<std::string>> cases{
      {"organization.communication=mixed", "organization.direction=external"},
      {"organization.send_policy=first_and_last"},
      {"organization.send_policy=complete", overloaded},
      {"planner.kind=incremental"},
      {"planner.kind=partial_global"},
      {"planner.kind=partial_global", "planner.meta_organization=ring", overloaded},
      {"planner.kind=partial_global", "planner.meta_organization=central", "organization.kind=hierarchical"},
      {"planner.kind=partial_global", "timing.receive=40"},
      {"planner.kind=partial_global", "timing.send=40"},
      {"organization.communication=mixed", "organization.direction=external", "timing.receive=40"},
      {"organization.communication=mixed", "organization.direction=external", "timing.send=40"},
      {"organization.strategy=dead_reckoning"},
      {"organization.strategy=dead_reckoning", overloaded},
      {"organization.strategy=takeover", "roles=[{nodes: all, standby_sensors: neighbours}]",
       "failures=[{node: 2, at: 200}]"},
      {"organization.strategy=contract_net", "roles=[{nodes: 1, speed: 0.15}]"}};
  for (const std::vector<std::string>& settings : cases) {
    CAPTURE(settings);
    CHECK(growth(settings) < 1.04);
  }
}

}  // namespace dvmt::testing
