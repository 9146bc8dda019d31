#include <thread>

#include "evaluation/evaluator.hpp"
#include "node/archives.hpp"
#include "tests/catch.hpp"
#include "tests/node/network.hpp"
#include "tests/node/results.hpp"
#include "tests/scenario/files.hpp"

namespace dvmt::testing {
namespace {

Environment long_strip(const Folder& folder, const std::string& setting) {
  return load_scenario(folder.write("long.yaml", R"(
world: {area: [0, 0, 600, 200], frames: 110, frame_interval: 20, max_speed: 30, max_acceleration: 8}
vehicles: [{path: [[10, 20], [14, 21], [18, 22]]}]
traffic: {count: 6, frames: [20, 40], speed: [5, 20], turn: 10}
sensors: {grid: {columns: 3, rows: 1, overlap: 50}, position_error: 1.5, detection_rate: 0.85, clutter: 0.2}
organization: {kind: lateral}
planner: {horizon: 6}
network: {delay: 3}
timing: {local: 1}
stop: {when: quiescent}
)"),
                       std::vector{setting})
      .environment;
}

}  // namespace

TEST_CASE("the findings do not depend on when the nodes are harvested, or on going back to a checkpoint") {
  const std::string setting =
      GENERATE("seed=1", "failures=[{node: 2, at: 1500}]", "planner.horizon=unlimited");
  CAPTURE(setting);
  const Folder folder;
  const Environment environment = long_strip(folder, setting);
  Network at_the_end(environment, TraceDetail::none);
  while (at_the_end.step() != never) {
  }
  const Findings expected = Evaluator(at_the_end.truth()).conclude({at_the_end.report()});
  REQUIRE(expected.scores.value().idf1 > 0.5);

  const OutputPlan place{{folder.write("file", "").parent_path(), true}};
  Network network(environment, TraceDetail::none);
  auto evaluator = std::make_unique<Evaluator>(network.truth(), one_thread, place);
  evaluator->expect(1);
  const auto run_until = [&](Tick end) {
    for (Tick now; now < end && (now = network.step()) != never;)
      evaluator->take(0, network.harvest(now + Tick(1)));
  };
  for (Tick cut(290); cut < Tick(2300); cut += Tick(290)) {
    run_until(cut);
    const std::vector<Bytes> nodes = network.save();
    ByteWriter saved;
    SavingArchive saving(saved);
    evaluator->serialize(saving);
    run_until(cut + Tick(90));
    if (cut.value % 580 == 0) {
      // An interrupted run is concluded, and another command resumes it.
      evaluator->conclude({network.report()}, cut + Tick(90));
      evaluator = std::make_unique<Evaluator>(network.truth(), one_thread, place);
    }
    network.restore(nodes);
    ByteReader in(saved.view());
    RestoringArchive restoring(in);
    evaluator->serialize(restoring);
    evaluator->expect(1);
  }
  run_until(never);
  const bool same = bytes_of(evaluator->conclude({network.report()})) == bytes_of(expected);
  CHECK(same);
}

TEST_CASE(
    "a large run's findings are the same when its stages run side by side, and their failures come out") {
  const Folder folder;
  const Environment environment = load_scenario(folder.write("town.yaml", R"(
world: {area: [0, 0, 11000, 6000], frames: 26, frame_interval: 80, max_speed: 150, max_acceleration: 40}
traffic: {count: 200, frames: [24, 26], speed: [40, 100], turn: 10}
sensors: {grid: {columns: 11, rows: 6, overlap: 100}, position_error: 3, detection_rate: 0.95}
organization: {kind: lateral}
planner: {horizon: 12}
stop: {when: quiescent}
)"))
                                      .environment;
  Network network(environment, TraceDetail::none);
  std::vector<Bytes> harvests;
  for (Tick now; (now = network.step()) != never;) harvests.push_back(network.harvest(now + Tick(1)));
  const Bytes report = network.report();
  const auto findings_on = [&](Threads threads, const std::function<void(const Output&)>& grown) {
    Evaluator evaluator(network.truth(), threads, {.grown = grown});
    evaluator.expect(1);
    const auto take = [&](std::size_t first, std::size_t end) {
      for (std::size_t harvest = first; harvest < end; ++harvest) evaluator.take(0, harvests[harvest]);
    };
    // It is saved with steps under way, and goes back there with others under way.
    const std::size_t cut = 3 * harvests.size() / 4;
    take(0, cut);
    ByteWriter saved;
    SavingArchive saving(saved);
    evaluator.serialize(saving);
    take(cut, harvests.size());
    ByteReader in(saved.view());
    RestoringArchive restoring(in);
    evaluator.serialize(restoring);
    evaluator.expect(1);
    take(cut, harvests.size());
    return bytes_of(evaluator.conclude({report}));
  };

  int steps_in_background = 0;
  const auto count_step = [&, caller = std::this_thread::get_id()](const Output& /*output*/) {
    steps_in_background += std::this_thread::get_id() == caller ? 0 : 1;
  };
  const Bytes expected = findings_on(one_thread, count_step);
  CHECK(steps_in_background == 0);
  CHECK((findings_on(Threads(12), count_step) == expected));
  CHECK(steps_in_background > 2);

  const auto fail = [caller = std::this_thread::get_id()](const Output& /*output*/) {
    if (std::this_thread::get_id() != caller) throw RunError("the disk is full");
  };
  CHECK_THROWS_WITH(findings_on(Threads(12), fail), "the disk is full");
}

}  // namespace dvmt::testing
