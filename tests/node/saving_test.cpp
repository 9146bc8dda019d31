// If one of these fails after a change to a node, some state is missing from a `serialize`.
#include <deque>
#include <map>
#include <set>

#include "node/archives.hpp"
#include "tests/catch.hpp"
#include "tests/node/network.hpp"
#include "tests/scenario/files.hpp"

namespace dvmt::testing {
namespace {

Environment small_run(const std::vector<std::string>& overrides) {
  const Folder folder;
  return load_scenario(folder.write("small.yaml", R"(
world: {area: [0, 0, 300, 100], frames: 10, frame_interval: 12, max_speed: 30, max_acceleration: 8}
vehicles:
  - path: [[40, 20], [62, 24], [84, 28], [106, 32], [128, 36], [150, 40], [172, 44], [194, 48], [216, 52], [238, 56]]
  - path: [[230, 30], [208, 35], [186, 40], [164, 45], [142, 50], [120, 55], [98, 60], [76, 65]]
    strength: [9000, 9000, 2000, 2000, 9000, 9000, 2000, 9000]
sensors: {grid: {columns: 3, rows: 1, overlap: 50}, position_error: 1, detection_rate: 0.9, clutter: 0.3}
organization: {kind: lateral}
network: {delay: 3}
timing: {local: 2}
stop: {when: quiescent}
)"),
                       overrides)
      .environment;
}

const std::filesystem::path built = std::filesystem::read_symlink("/proc/self/exe").parent_path();

std::vector<std::string> plugged_in(const std::filesystem::path& file, const std::string& strategy) {
  return {"plugins=[" + file.string() + "]", "organization.strategy=" + strategy};
}

/// The first line in which two traces differ, from both; nothing if they are equal.
std::string first_difference(std::string_view expected, std::string_view got) {
  if (expected == got) return "";
  const auto same = static_cast<std::size_t>(std::ranges::mismatch(expected, got).in1 - expected.begin());
  const std::size_t start = expected.substr(0, same).rfind('\n') + 1;
  const auto line = [&](std::string_view trace) {
    return std::string(trace.substr(start, trace.find('\n', start) - start));
  };
  return "expected " + line(expected) + "\ngot      " + line(got);
}

/// The trace must have each of `signs`, which show that the run does what it is there for.
void check_every_cut(const std::vector<std::string>& overrides, const std::vector<std::string>& signs) {
  CAPTURE(overrides);
  const Environment environment = small_run(overrides);
  check_can_be_saved(environment);
  Network whole(environment);
  while (whole.step() != never) {
  }
  for (const std::string& sign : signs) {
    CAPTURE(sign);
    CHECK(whole.trace().find(sign) != std::string::npos);
  }

  Network moved(environment);
  do {
    moved.restore(moved.save());
  } while (moved.step() != never && moved.trace().size() <= whole.trace().size());
  const std::string difference = first_difference(whole.trace(), moved.trace());
  CAPTURE(difference);
  REQUIRE(difference.empty());
  const bool same_results = moved.report() == whole.report();
  CHECK(same_results);
}

}  // namespace

TEST_CASE("reactive nodes that are moved at every tick give the same trace and results") {
  check_every_cut({"network.loss=0.2", "failures=[{node: 2, at: 40, until: 60}]", "scoring.deadline=30"},
                  {R"("lost":true)"});
  check_every_cut(
      {"organization.communication=mixed", "organization.direction=external",
       "organization.send_policy=first_and_last", "planner.goal_processing=true", "network.capacity=1"},
      {R"("kind":"request")", R"("kind":"goal")"});
  check_every_cut({"organization.kind=hierarchical", "organization.communication=requested",
                   "changes=[{at: 50, nodes: 1, interests: {local: []}}]"},
                  {R"("kind":"request")"});
}

TEST_CASE("so do nodes that plan") {
  check_every_cut({"planner.kind=incremental"}, {R"("event":"plan")"});
  check_every_cut(
      {"planner.kind=partial_global", "organization.reach=all", "timing.local=4", "network.loss=0.1"},
      {R"("kind":"plan")"});
  check_every_cut({"planner.kind=partial_global", "planner.meta_organization=ring", "world.frame_interval=0"},
                  {R"("kind":"plan")"});
}

TEST_CASE("so do the built-in strategies") {
  check_every_cut({"organization.strategy={name: dead_reckoning, threshold: 3}", "organization.reach=all"},
                  {R"("kind":"hypothesis")"});
  check_every_cut({"organization.strategy=takeover", "roles=[{nodes: all, standby_sensors: neighbours}]",
                   "failures=[{node: 2, at: 15, until: 80}]"},
                  {R"("name":"takeovers","value":1)"});
  check_every_cut({"organization.strategy=contract_net", "timing.local=1", "organization.reach=all",
                   "world.frame_interval=24", "roles=[{nodes: 2, speed: 0.1}]"},
                  {R"("name":"awards","value":1)"});
}

TEST_CASE("so do nodes with a horizon") {
  const std::string shed = R"("reason":"shed")";
  check_every_cut({"planner.horizon=4", "timing.local=3", "organization.kind=hierarchical",
                   "organization.send_policy=first_and_last"},
                  {shed});
  check_every_cut({"planner.horizon=4", "timing.local=3", "planner.kind=partial_global",
                   "organization.reach=all", "failures=[{node: 3, at: 30, until: 90}]"},
                  {shed, R"("kind":"plan")"});
  check_every_cut({"planner.horizon=5", "organization.strategy=dead_reckoning",
                   "organization.communication=mixed", "planner.goal_processing=true", "network.loss=0.2"},
                  {R"("kind":"request")"});
}

TEST_CASE("a compiled strategy is saved if it says how, and else refused") {
  check_every_cut(plugged_in(built / "libgossip.so", "gossip"), {R"("name":"heard","value":5)"});
  CHECK_THROWS_WITH(
      check_can_be_saved(small_run(plugged_in(built / "libtrial.so", "trial"))),
      Catch::Contains("the strategy trial cannot be saved") && Catch::Contains("override `serialize`"));
}

TEST_CASE("a Python strategy is saved without its help, or the attribute at fault is named") {
  // Sanitized builds have no bridge.
  if (!exists(built / "python/dvmt/libdvmt_python.so")) return;
  const std::filesystem::path file = DVMT_SOURCE_DIR "/tests/plugins/keepsakes.py";
  check_every_cut(plugged_in(file, "keepsakes"), {R"("kind":"strategy")"});
  CHECK_THROWS_WITH(
      check_can_be_saved(small_run(plugged_in(file, "unsavable"))),
      Catch::Contains("the strategy unsavable cannot be saved") && Catch::Contains("self.numbers"));
  Network late(small_run(plugged_in(file, "later_unsavable")));
  late.step();
  CHECK_THROWS_WITH(late.save(),
                    Catch::Contains("later_unsavable on node 1") && Catch::Contains("self.numbers"));
}

TEST_CASE("a node that ran past its stop is restored with the results that were committed") {
  Network ahead(small_run({}));
  while (ahead.step() < Tick(50)) {
  }
  Unit& node = ahead.unit(UnitIndex(1));
  while (node.next_time() < never) node.execute(node.next_time(), ahead);
  Network restored(small_run({}));
  restored.restore(ahead.save());
  const bool same_results = restored.report() == ahead.report();
  CHECK(same_results);
}

TEST_CASE("a saved state that is cut short is refused") {
  Network network(small_run({}));
  while (network.step() < Tick(30)) {
  }
  std::vector<Bytes> states = network.save();
  while (!states[0].empty()) {
    states[0].resize(states[0].size() * 2 / 3);
    CHECK_THROWS_AS(network.restore(states), DecodeError);
  }
}

TEST_CASE("an archive replaces the contents of all the containers that it takes") {
  using Nested = std::tuple<std::map<std::string, std::vector<bool>>, std::multiset<std::pair<int, double>>,
                            std::deque<std::optional<std::string>>, std::array<std::string, 2>,
                            std::optional<std::string>>;
  Nested saved{{{"a", {true, false, true}}, {"b", {}}},
               {{1, 0.5}, {1, 0.5}, {2, -1}},
               {"x", std::nullopt},
               {"", "y"},
               {}};
  Nested restored{{{"c", {true}}}, {{0, 0}}, {std::nullopt, "p", "q"}, {"r", "s"}, "t"};
  ByteWriter out;
  SavingArchive{out}(saved);
  ByteReader in(out.view());
  RestoringArchive{in}(restored);
  CHECK(in.done());
  CHECK(restored == saved);
}

}  // namespace dvmt::testing
