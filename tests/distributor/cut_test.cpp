#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <set>

#include "distributor/state_files.hpp"
#include "tests/catch.hpp"
#include "tests/distributor/toy_job.hpp"

namespace dvmt {
namespace {

struct CutFolder {
  CutFolder() { REQUIRE(mkdtemp(path.data()) != nullptr); }
  CutFolder(const CutFolder&) = delete;
  CutFolder& operator=(const CutFolder&) = delete;
  ~CutFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::string path = std::filesystem::temp_directory_path() / "dvmt-cut-XXXXXX";
};

Distribution drawn_distribution(const Graph& graph, Random& random) {
  const auto processes = static_cast<std::size_t>(random.between(1, 5));
  Distribution distribution = dealt(graph, processes, random.chance(0.05) ? 2 : 0);
  distribution.sync.protocol = random.chance(0.5) ? SyncProtocol::updates : SyncProtocol::lockstep;
  if (random.chance(0.5)) distribution.sync.max_lead = Tick{random.between(0, 8)};
  return distribution;
}

}  // namespace

TEST_CASE("a run that is cut, and goes on in other processes, gives the sequential result") {
  const CutFolder folder;
  int cuts = 0;
  int cuts_after_all_finds = 0;
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    CAPTURE(seed);
    const toy::Case given = seed % 20 == 0 ? toy::grid_case(seed) : toy::random_case(seed, 24);
    Random random(seed, Draw::test, 2);
    ToyCollector collector;
    Job job = toy_job(given);
    job.collector = &collector;
    Bytes collector_state;
    while (true) {
      // Only with a folder do the workers write their own states.
      OngoingRun run(job, drawn_distribution(given.graph, random),
                     {.folder = random.chance(0.5) ? folder.path : ""});
      const Tick until = job.origin.tick + Tick{random.between(1, 40)};
      if (!run.advance(until, random.chance(0.3) ? 0 : no_deadline)) run.halt();
      if (run.is_over()) {
        const JobResult result = run.finish();
        REQUIRE((history_of(result, collector.records) == toy::Reference(given).history));
        break;
      }
      if (run.tick() == Tick{0}) continue;
      const OngoingRun::Saved saved = run.save(folder.path, std::to_string(++cuts));
      std::future<void> collected = run.after_harvests(
          [&] { collector.save([&](std::string_view state) { collector_state = state; }); });
      std::set<std::uint32_t> found;
      for (const Find& find : saved.cut.finds) found.insert(find.target);
      cuts_after_all_finds += static_cast<int>(!found.empty() && found.size() == given.stop.targets);
      if (random.chance(0.3)) {
        // What a saved run goes on to do is lost, as in a crash.
        run.advance(run.tick() + Tick{10});
        if (!run.is_over()) run.save(folder.path, "lost");
      }
      run.await_collector();
      collected.get();
      ByteReader in(collector_state);
      collector.restore(in);
      job.origin = saved.cut;
    }
    CHECK(collector.in_order);
  }
  CHECK(cuts > 20);
  CHECK(cuts_after_all_finds > 0);
}

TEST_CASE(
    "a run goes on past a cut before its collector has got there, and a task there hears of a failure") {
  const CutFolder folder;
  const toy::Case given = busy_case();
  const std::vector<toy::Record> records = toy::Reference(given).history.records;
  struct HeldCollector : ToyCollector {
    void take(ProcessIndex process, Tick before, Bytes harvest) override {
      if (!harvest.empty() && !may_go_on.get()) throw RunError("the disk is full");
      ToyCollector::take(process, before, std::move(harvest));
    }
    std::shared_future<bool> may_go_on;
  } collector;
  Job job = toy_job(given);
  job.collector = &collector;
  OngoingRun run(job, dealt(given.graph, 2, 0), {});
  std::promise<bool> verdict;
  collector.may_go_on = verdict.get_future();

  run.advance(records[records.size() / 3].time);
  const Tick cut = run.save(folder.path, "first").cut.tick;
  std::ptrdiff_t collected = 0;
  std::future<void> task = run.after_harvests([&] { collected = std::ssize(collector.records); });
  run.advance(records[2 * records.size() / 3].time);
  CHECK(run.save(folder.path, "second").cut.tick > cut);

  const bool fails = GENERATE(false, true);
  verdict.set_value(!fails);
  if (fails) {
    CHECK_THROWS_WITH(task.get(), "the disk is full");
  } else {
    task.get();
    CHECK(collected ==
          std::ranges::count_if(records, [cut](const toy::Record& one) { return one.time < cut; }));
  }
}

TEST_CASE("states larger than every queue come back from machines, and go out to them") {
  const CutFolder folder;
  toy::Case given = busy_case();
  given.padding = 1'500'000;
  const toy::History expected = toy::Reference(given).history;
  ToyCollector collector;
  Job job = toy_job(given);
  job.collector = &collector;
  Cut cut;
  {
    OngoingRun first(job, dealt(given.graph, 2, 2), {});
    first.advance(expected.records[expected.records.size() / 2].time);
    const std::vector<std::uint32_t> loads = first.take_loads();
    CHECK(std::accumulate(loads.begin(), loads.end(), std::ptrdiff_t{0}) ==
          std::ranges::count_if(expected.records,
                                [&](const toy::Record& record) { return record.time < first.tick(); }));
    cut = first.save(folder.path, "big").cut;
    first.await_collector();
  }
  job.origin = cut;
  const std::string file = folder.path + "/big-1";
  CHECK(std::filesystem::file_size(file) > 2 * given.padding);
  const JobResult result = run_job(job, dealt(given.graph, 1, 1));
  CHECK((history_of(result, collector.records) == expected));

  StateReader(cut).check_all();
  std::fstream(file).seekp(1000).put('?');
  CHECK_THROWS_WITH(StateReader(cut).check_all(), file + " is damaged: it does not match its checksum");
}

}  // namespace dvmt
