#include <dvmt/run.hpp>
#include <future>
#include <random>

#include "base/error.hpp"
#include "base/random.hpp"
#include "evaluation/output.hpp"
#include "experiments/placement/plan.hpp"
#include "experiments/run/memory_run.hpp"
#include "experiments/store/store.hpp"
#include "experiments/sweep/merge_databases.hpp"
#include "tests/catch.hpp"

namespace dvmt {
namespace {

constexpr const char* e1_file = DVMT_SOURCE_DIR "/environments/e1.yaml";

struct ScratchDatabase {
  std::filesystem::path file =
      std::filesystem::temp_directory_path() / ("dvmt-" + std::to_string(std::random_device()()) + ".sqlite");
  ~ScratchDatabase() { std::filesystem::remove(file); }
};

const RunRecord& e1_record() {
  static const RunRecord record = run_in_memory(load_scenario(e1_file));
  return record;
}

TEST_CASE("the public call gives the same run in any thread and any number of processes") {
  const RunResult forked = run_environment(e1_file, {.processes = 3});
  CHECK(forked.outcome == "solved");
  CHECK(forked.digest == e1_record().digest);
  CHECK(forked.solution_time == e1_record().findings.solution_time->value);
  CHECK(forked.tracks.size() == e1_record().findings.tracks);
  CHECK(forked.live_gospa == e1_record().findings.scores.value().live.value().gospa);
  std::vector<PicturePoint> shown;
  e1_record().findings.output->each<PicturePoint>([&](const PicturePoint& point) { shown.push_back(point); });
  CHECK(forked.live_tracks.at(0).at(0).x == shown.at(0).point.place.x);
  CHECK(forked.points_sent > forked.messages);

  auto other = std::async(std::launch::async, [] { return run_environment(e1_file); });
  CHECK(run_environment(e1_file, {.settings = {"organization.kind=none"}}).outcome == "quiescent");
  CHECK(other.get().digest == forked.digest);
  CHECK_THROWS_AS(run_environment(e1_file, {.settings = {"network.delay=0"}}), std::invalid_argument);
}

TEST_CASE("a store has each run once, and a success replaces failed attempts") {
  const ScratchDatabase scratch;
  Store store(scratch.file, Access::write);
  Store other(scratch.file, Access::write);
  const RunRecord failure = failed_record(load_scenario(e1_file), "it broke");
  CHECK(store.add_once(failure));
  CHECK(other.add_once(failure));
  CHECK(store.finished_fingerprints().empty());

  CHECK(other.add_once(e1_record()));
  CHECK_FALSE(store.add_once(e1_record()));
  CHECK_FALSE(store.add_once(failure));
  CHECK(store.finished_fingerprints() == std::set{e1_record().fingerprint});
  CHECK(store.database().integer("SELECT count(*) FROM runs") == 1);
  CHECK(store.database().integer("SELECT count(*) FROM parameters") == std::ssize(failure.parameters));
}

TEST_CASE("a store reopens while another is open, but not once its file has gone") {
  const ScratchDatabase scratch;
  {
    Store store(scratch.file, Access::write);
    store.add(e1_record());
    CHECK(Store::reopened(scratch.file).only_run() == 1);
  }
  std::filesystem::remove(scratch.file);
  CHECK_THROWS_AS(Store::reopened(scratch.file), RunError);
  CHECK_FALSE(exists(scratch.file));
}

TEST_CASE("a run is stored whole or not at all, also inside a transaction") {
  const ScratchDatabase scratch;
  Store store(scratch.file, Access::write);
  Transaction batch(store.database());
  store.add(e1_record());
  CHECK_THROWS(store.add(e1_record(), [] { throw RunError("half way"); }));
  batch.commit();
  CHECK(store.database().integer("SELECT count(*) FROM node_stats") == 10);
}

TEST_CASE("every row arrives, however the rows fall into batches") {
  const ScratchDatabase scratch;
  Store store(scratch.file, Access::write);
  RunRecord record = e1_record();
  for (const int points : {1, 499, 500, 549, 1234}) {
    AnswerPart part{1};
    for (int i = 1; i <= points; ++i) part.points.push_back({Frame(i), {2 * i, -i}});
    const auto output = std::make_shared<Output>();
    output->add(std::vector{part});
    record.findings.output = output;
    Statement count = store.database().prepare(
        "SELECT count(*) FROM track_points WHERE run_id = ? AND x = 2 * frame AND y = -frame");
    REQUIRE(count.with(store.add(record)).next());
    CHECK(count.integer(0) == points);
  }
}

TEST_CASE("inputs are stored once, and come back as they were") {
  const ScratchDatabase scratch;
  Store store(scratch.file, Access::write);
  RunRecord record = e1_record();
  const std::string bytes("a\0\xFF", 3);
  record.bundle.files = {{"a.csv", spooled(bytes)}};
  CHECK(fingerprint_of(record.bundle) != record.fingerprint);
  store.add(record);
  const Bundle back = store.bundle_of(store.add(record));
  CHECK(store.database().integer("SELECT count(*) FROM inputs") == 1);
  CHECK(back.yaml == record.bundle.yaml);
  CHECK(back.files.at(0).bytes->view() == bytes);
  store.database().execute("UPDATE inputs SET content = 'other'");
  CHECK_THROWS_AS(store.bundle_of(1), InputError);
}

TEST_CASE("an older database is migrated: in a copy for reading, whole or not at all for writing") {
  const ScratchDatabase scratch;
  Store(scratch.file, Access::write).add(e1_record());
  const auto version = [&] { return Database(scratch.file, Access::read).integer("PRAGMA user_version"); };
  std::vector<std::string_view> scripts(schema_migrations().begin(), schema_migrations().end());
  const std::int64_t today = std::ssize(scripts);
  scripts.emplace_back("ALTER TABLE runs ADD COLUMN twice; UPDATE runs SET twice = 2 * nodes");

  CHECK(Store(scratch.file, Access::read, scripts).database().integer("SELECT twice FROM runs") == 20);
  CHECK(version() == today);

  scripts.emplace_back("no such statement");
  CHECK_THROWS(Store(scratch.file, Access::write, scripts));
  CHECK(version() == today);

  scripts.pop_back();
  CHECK(Store(scratch.file, Access::write, scripts).database().integer("SELECT twice FROM runs") == 20);
  CHECK(version() == today + 1);
  CHECK_THROWS_AS(Store(scratch.file, Access::read), InputError);
}

TEST_CASE("pictures, their scores and the figures of strategies are stored, and survive a merge") {
  RunRecord record = e1_record();
  record.findings.nodes[1].figures = {{"heard", 2.5}};
  record.findings.pictures = {Frame(3)};
  record.findings.scores = {.live = LiveScores{1, 2, 3, 4, 5, 6}};
  const auto output = std::make_shared<Output>();
  output->add(std::vector<PicturePoint>{{{Frame(2), {4, 5}}, 7}});
  output->add(std::vector<FrameScore>{{Frame(2), 1.5, 3, 4}});
  record.findings.output = output;
  const ScratchDatabase source;
  const ScratchDatabase target;
  Store(source.file, Access::write).add(record);
  merge_databases(std::span(&source.file, 1), target.file);

  const Store merged(target.file, Access::read);
  for (const char* rows : {
           "strategy_stats WHERE (node, name, value) = (2, 'heard', 2.5)",
           "picture_points WHERE (frame, track, x, y) = (2, 7, 4, 5)",
           "frame_scores WHERE (frame, gospa, missed, false_tracks) = (2, 1.5, 3, 4)",
           "runs WHERE (pictures, live_gospa, live_idf1, live_missed, live_false) = (3, 1, 2, 3, 4)",
           "run_measures WHERE (switches, latency) = (5, 6)",
       }) {
    INFO(rows);
    CHECK(merged.database().integer(std::string("SELECT count(*) FROM ") + rows) == 1);
  }
}

TEST_CASE("concurrency is the share of time in which all processes are busy") {
  const auto of = [](std::vector<BusySpan> a, std::vector<BusySpan> b) {
    return concurrency_of({{.spans = std::move(a)}, {.spans = std::move(b)}});
  };
  CHECK(of({{0, 10, 10}}, {{0, 2, 2}, {7, 10, 3}}) == 0.5);
  CHECK(of({{0, 5, 5}}, {{5, 10, 5}}) == 0.0);
  CHECK(of({{0, 10, 10}}, {{0, 10, 2.5}}) == 0.25);
  CHECK_FALSE(of({}, {}));
}

/// A square grid whose work sweeps from left to right.
Demand sweeping_demand(std::uint32_t side) {
  Demand demand{.loads = std::vector<Load>(side * side)};
  for (std::uint32_t node = 0; node < side * side; ++node) {
    demand.loads[node][node % side * load_slices / side] = 10;
    // Cutting between columns would cost the fewest messages, but leave a process idle in every slice.
    if (node % side > 0) demand.flows.push_back({UnitIndex(node), UnitIndex(node - 1), 2});
    if (node >= side) demand.flows.push_back({UnitIndex(node), UnitIndex(node - side), 3});
  }
  return demand;
}

TEST_CASE("placement balances every slice of time, at any speeds, with few messages crossing") {
  const Demand demand = sweeping_demand(24);
  for (const std::vector<Bin>& bins : {std::vector<Bin>(2), std::vector<Bin>(3), {{0, 1}, {0, 1}, {1, 4}}}) {
    const std::vector<std::size_t> owners = partition(demand, bins);
    CHECK(quality_of(demand, bins, owners).balance > 0.93);
    CHECK(quality_of(demand, bins, owners).crossing < 0.12);
    CHECK(owners == partition(demand, bins));
  }
  std::vector<std::size_t> by_columns(demand.loads.size());
  for (std::size_t node = 0; node < demand.loads.size(); ++node) by_columns[node] = node % 24 / 12;
  CHECK(quality_of(demand, std::vector<Bin>(2), by_columns).balance == 0.5);
}

TEST_CASE("every process gets a node, whatever the loads and links") {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed, Draw::test);
    const auto nodes = static_cast<std::uint32_t>(random.between(1, 20));
    const auto any_node = [&] { return UnitIndex(static_cast<std::uint32_t>(random.between(0, nodes - 1))); };
    Demand demand{.loads = std::vector<Load>(nodes)};
    for (auto left = random.between(0, 30); left > 0; --left) {
      demand.loads[any_node().value][random.between(0, 3)] = random.chance(0.1) ? 1e12 : random.unit();
      if (seed % 3 > 0) demand.flows.push_back({any_node(), any_node(), random.unit()});
    }
    Distribution distribution{.machines = {{.name = "a", .speed = 0.001}, {.name = "b", .speed = 1000}}};
    add_processes(distribution, random.between(1, 25), nodes);
    place_nodes(distribution, demand);
    std::size_t placed = 0;
    for (const ProcessPlan& process : distribution.processes) {
      REQUIRE_FALSE(process.units.empty());
      placed += process.units.size();
    }
    REQUIRE(placed == nodes);
    REQUIRE(distribution.machines.back().name == "b");
  }
}

TEST_CASE("the estimate sees that a central node does the work") {
  const Environment environment =
      load_scenario(e1_file, std::vector<std::string>{"organization.kind=central"}).environment;
  Distribution distribution;
  add_processes(distribution, 2, environment.nodes.size());
  place_nodes(distribution, estimated_demand(environment));
  const auto centre_alone = [](const ProcessPlan& process) {
    return process.units == std::vector{UnitIndex(10)};
  };
  CHECK(std::ranges::any_of(distribution.processes, centre_alone));
}

}  // namespace
}  // namespace dvmt
