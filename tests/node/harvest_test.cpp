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

}  // namespace dvmt::testing
