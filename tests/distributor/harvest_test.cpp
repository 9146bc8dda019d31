#include <atomic>

#include "distributor/notes.hpp"
#include "distributor/process/segment.hpp"
#include "tests/catch.hpp"
#include "tests/distributor/toy_job.hpp"

namespace dvmt {

TEST_CASE("harvests reach the collector in order, and with the results they make the whole run") {
  const toy::Case given = busy_case();
  const auto [processes, machines] = GENERATE(values(shapes));
  Distribution distribution = dealt(given.graph, processes, machines);
  distribution.sync = {GENERATE(SyncProtocol::updates, SyncProtocol::lockstep), Tick{2}};
  ToyCollector collector;
  Job job = toy_job(given);
  job.harvest_interval = Tick{3};
  job.collector = &collector;
  const JobResult result = run_job(job, distribution);
  CHECK(collector.in_order);
  CHECK(collector.records.size() > 30);
  CHECK((history_of(result, collector.records) == toy::Reference(given).history));
}

TEST_CASE("machines hear from the master while its collector takes longer than their timeout") {
  constexpr double timeout = 2;
  struct StalledCollector : ToyCollector {
    void take(ProcessIndex process, Tick before, Bytes harvest) override {
      if (records.empty() && !harvest.empty()) poll_for({}, 1.5 * timeout);
      ToyCollector::take(process, before, std::move(harvest));
    }
  } collector;
  const toy::Case given = busy_case();
  Distribution distribution = dealt(given.graph, 2, 2);
  distribution.sync.timeout_seconds = timeout;
  Job job = toy_job(given);
  job.harvest_interval = Tick{3};
  job.collector = &collector;
  const JobResult result = run_job(job, distribution);
  CHECK((history_of(result, collector.records) == toy::Reference(given).history));
}

TEST_CASE("processes do not run away from a collector that falls behind") {
  // The processes count their harvests in memory that they share with this one.
  const Segment shared(1);
  std::atomic<std::uint64_t>& made = shared.status(0).executions;
  struct CountingShare : ToyShare {
    using ToyShare::ToyShare;
    Bytes harvest(Tick before) override {
      if (before < never) ++*made;
      return ToyShare::harvest(before);
    }
    std::atomic<std::uint64_t>* made = nullptr;
  };
  struct SlowCollector : ToyCollector {
    void take(ProcessIndex process, Tick before, Bytes harvest) override {
      if (taken == 0) poll_for({}, 0.2);
      backlog = std::max(backlog, *made - taken++);
      ToyCollector::take(process, before, std::move(harvest));
    }
    std::atomic<std::uint64_t>* made = nullptr;
    std::uint64_t taken = 0;
    std::uint64_t backlog = 0;
  } collector;
  collector.made = &made;

  const toy::Case given = toy::grid_case(1);
  Job job{.graph = given.graph, .harvest_interval = Tick{1}, .collector = &collector};
  job.factory = [&](const ShareOrder& order) {
    auto share = std::make_unique<CountingShare>(given, order);
    share->made = &made;
    return share;
  };
  Distribution distribution = dealt(given.graph, 2, 0);
  distribution.sync.max_lead = Tick{0};
  run_job(job, distribution);
  CHECK(collector.taken > 4 * note::most_untaken_harvests);
  CHECK(collector.backlog <= 2 * note::most_untaken_harvests);
}

}  // namespace dvmt
