#include <fmt/format.h>

#include "base/random.hpp"
#include "node/node.hpp"
#include "tests/catch.hpp"
#include "tests/node/network.hpp"
#include "tests/scenario/files.hpp"

namespace dvmt::testing {
namespace {

Environment busy_strip(const std::vector<std::string>& overrides) {
  const Folder folder;
  return load_scenario(folder.write("strip.yaml", R"(
world: {area: [0, 0, 600, 200], frames: 24, frame_interval: 30, max_speed: 30, max_acceleration: 8}
traffic: {count: 5, frames: [12, 24], speed: [10, 25], turn: 10}
sensors: {grid: {columns: 3, rows: 1, overlap: 50}, position_error: 1.5, detection_rate: 0.85, clutter: 0.5}
organization: {kind: lateral}
roles: [{nodes: [1-3], standby_sensors: neighbours}]
network: {delay: 3}
timing: {local: 1}
stop: {when: quiescent}
)"),
                       overrides)
      .environment;
}

/// If `freeing`, nodes free what they retire at once. Otherwise they never do.
std::string trace_of_strip(const std::vector<std::string>& overrides, bool freeing) {
  const Environment environment = busy_strip(overrides);
  Network network(environment);
  for (UnitIndex node; freeing && node.value < environment.nodes.size(); ++node)
    dynamic_cast<Node&>(network.unit(node)).allow_release(environment.world.frames);
  while (network.step() != never) {
  }
  return network.trace();
}

/// Each row is one thing that can vary, with its usual state first.
std::vector<std::string> random_settings(std::uint32_t seed) {
  const std::vector<std::vector<std::string>> choices{
      {"planner.horizon=4", "planner.horizon=5", "planner.horizon=8"},
      {"organization.kind=lateral", "organization.kind=hierarchical", "organization.kind=central"},
      {"organization.communication=voluntary", "organization.communication=requested",
       "organization.communication=mixed"},
      {"organization.direction=local", "organization.direction=external"},
      {"planner.goal_processing=false", "planner.goal_processing=true"},
      {"planner.kind=reactive", "planner.kind=incremental", "planner.kind=partial_global",
       "planner={kind: partial_global, meta_organization: central}",
       "planner={kind: partial_global, meta_organization: ring}"},
      {"organization.send_policy=all", "organization.send_policy=complete",
       "organization.send_policy=first_and_last"},
      {"organization.strategy=interest_areas", "organization.strategy=dead_reckoning",
       "organization.strategy=takeover", "organization.strategy=contract_net"},
      {"timing.local=1", "timing.local=4", "timing.local=50"},
      {"timing.receive=1", "timing.receive=40"},
      {"network.delay=3", "network.delay=70"},
      {"network.capacity=unlimited", "network.capacity=0.2"},
      {"network.loss=0", "network.loss=0.3"},
      {"traffic.count=5", "traffic.count=15"},
      {"sensors.period=1", "sensors.period=2", "sensors.miss_run=3"},
      {"failures=[]", "failures=[{node: 2, at: 100, until: 400}]"},
      {"planner.rivals=3", "planner.weights={gl: 0.1, gt: 0.2, vt: 0.5}",
       "grammar={groups: {1: [1, 2]}, vehicles: {1: [1]}}"}};
  Random random(seed, Draw::strategy, 0);
  std::vector<std::string> settings{fmt::format("seed={}", seed)};
  for (const std::vector<std::string>& row : choices) {
    const auto pick = static_cast<std::size_t>(random.unit() * static_cast<double>(row.size() + 1));
    settings.push_back(row[pick % row.size()]);
  }
  return settings;
}

}  // namespace

TEST_CASE("a horizon that covers the run changes nothing") {
  const bool same = trace_of_strip({"planner.horizon=24"}, true) == trace_of_strip({}, false);
  CHECK(same);
}

TEST_CASE("a node fails before its ids wrap around") {
  CHECK_NOTHROW(check_room_for_ids(NodeId(7), {1, 3'999'999'999U}));
  CHECK_THROWS_WITH(check_room_for_ids(NodeId(7), {1, 4'000'000'000U}),
                    Catch::Contains("node 7 has made 4 billion"));
}

// A node that looked at what it has retired would fail here, at an assertion, under the sanitizer or by its
// trace.
TEST_CASE("when a node frees what it has retired makes no difference") {
  bool has_shed = false;
  for (std::uint32_t seed = 1; seed <= 12; ++seed) {
    const std::vector<std::string> settings = random_settings(seed);
    CAPTURE(settings);
    const std::string trace = trace_of_strip(settings, true);
    const bool same = trace == trace_of_strip(settings, false);
    REQUIRE(same);
    has_shed = has_shed || trace.find(R"("reason":"shed")") != std::string::npos;
  }
  CHECK(has_shed);
}

}  // namespace dvmt::testing
