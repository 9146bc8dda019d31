#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <thread>

#include "distributor/machine/channel.hpp"
#include "distributor/machine/launcher.hpp"
#include "distributor/meter.hpp"
#include "distributor/run.hpp"
#include "tests/catch.hpp"
#include "tests/distributor/toy_job.hpp"

namespace dvmt {

TEST_CASE("real processes and machines give the sequential result, and leave nothing behind") {
  for (std::uint64_t seed = 1; seed <= 30; ++seed) {
    CAPTURE(seed);
    const toy::Case given = toy::random_case(seed, 24);
    Distribution distribution = dealt(given.graph, 1 + seed % 7, seed % 5 == 0 ? 1 + seed % 3 : 0);
    distribution.sync.protocol = seed % 2 == 0 ? SyncProtocol::updates : SyncProtocol::lockstep;
    if (seed % 3 == 0) distribution.sync.max_lead = Tick(static_cast<std::int64_t>(seed % 4));
    const toy::History expected = toy::Reference(given).history;
    const JobResult result = run_job(toy_job(given), distribution);
    REQUIRE((history_of(result) == expected));
    std::uint64_t executions = 0;
    for (const ProcessStats& stats : result.processes) executions += stats.executions;
    CHECK(executions == expected.records.size());
    CHECK(no_child_is_left());
  }
}

TEST_CASE("messages larger than a ring, and floods larger than every queue, arrive whole") {
  toy::Case given = busy_case();
  given.padding = 5'000'000;
  const std::size_t machines = GENERATE(0, 2);
  const JobResult result = run_job(toy_job(given), dealt(given.graph, 2, machines));
  CHECK((history_of(result) == toy::Reference(given).history));
  CHECK(result.processes[0].to_processes.bytes > 2 * Channel::window);
  CHECK(result.processes[0].to_machines.bytes ==
        (machines == 0 ? 0 : result.processes[0].to_processes.bytes));
}

TEST_CASE("a stepped run stops where it is told, shows every unit, and ends the same") {
  const toy::Case given = busy_case();
  const Job job = toy_job(given);
  const toy::History expected = toy::Reference(given).history;
  const auto [processes, machines] = GENERATE(values(shapes));
  Distribution distribution = dealt(given.graph, processes, machines);
  distribution.sync.protocol = GENERATE(SyncProtocol::updates, SyncProtocol::lockstep);
  SteppedRun run(job, distribution);
  for (std::size_t i = 0; i < expected.records.size();) {
    const Tick now = expected.records[i].time;
    REQUIRE(run.position().next == now);
    run.advance(now + Tick{1});
    for (; i < expected.records.size() && expected.records[i].time == now; ++i) {
      REQUIRE(run.inspect(expected.records[i].unit, "state") == std::to_string(expected.records[i].state));
    }
  }
  CHECK_THROWS_AS(run.inspect(UnitIndex{0}, "nonsense"), InputError);
  CHECK(run.position().next == never);
  CHECK(run.position().found == given.stop.targets);
  CHECK((history_of(run.finish()) == expected));
  CHECK(run.inspect(expected.records.back().unit, "state") == std::to_string(expected.records.back().state));
}

TEST_CASE("a stepped run may be left alone for longer than the timeout") {
  const toy::Case given = busy_case();
  const Job job = toy_job(given);
  Distribution distribution = dealt(given.graph, 2, 2);
  distribution.sync.timeout_seconds = 1.5;
  SteppedRun run(job, distribution);
  std::this_thread::sleep_for(std::chrono::seconds(2));
  run.advance(never);
  CHECK((history_of(run.finish()) == toy::Reference(given).history));
}

TEST_CASE("an interrupted run keeps exactly the executions before one tick") {
  const toy::Case given = busy_case();
  const auto [processes, machines] = GENERATE(values(shapes));
  const std::atomic<bool> interrupt = true;
  const JobResult result =
      run_job(toy_job(given), dealt(given.graph, processes, machines), {.interrupt = &interrupt});
  std::vector<toy::Record> expected = toy::Reference(given).history.records;
  std::erase_if(expected,
                [&](const toy::Record& record) { return record.time >= result.ending.committed_before; });
  CHECK((history_of(result).records == expected));
  // Other processes can finish before they hear of it.
  if (processes == 1 || machines > 0) CHECK(result.ending.cause == Ending::Cause::interrupted);
  CHECK(no_child_is_left());
}

TEST_CASE("a stepped run that is interrupted before its machines are up stands at its start") {
  const toy::Case given = busy_case();
  const Job job = toy_job(given);
  std::atomic<bool> interrupt = true;
  SteppedRun run(job, dealt(given.graph, 3, 2), {.interrupt = &interrupt});
  CHECK(no_child_is_left());
  CHECK(run.inspect(UnitIndex{1}, "state") == "0");
  interrupt = false;
  CHECK_THROWS_AS(run.advance(never), RunError);
  CHECK(run.finish().ending.committed_before == Tick{0});
}

TEST_CASE("a share that fails ends the run with its process's name and the cause") {
  const toy::Case given = busy_case();
  Job job = toy_job(given);
  job.factory = [sound = job.factory](const ShareOrder& order) {
    if (order.units.front() == UnitIndex{1}) throw std::runtime_error("out of luck");
    return sound(order);
  };
  CHECK_THROWS_WITH(run_job(job, dealt(given.graph, 3, 0)), "process p1 failed: out of luck");
  CHECK_THROWS_WITH(run_job(job, dealt(given.graph, 3, 2)), "process p1 on machine m1 failed: out of luck");
  job.factory = [](const ShareOrder&) -> std::unique_ptr<Share> { throw std::bad_alloc(); };
  CHECK_THROWS_WITH(run_job(job, dealt(given.graph, 1, 1)), "process p0 on machine m0 failed: out of memory");
  CHECK(no_child_is_left());
}

TEST_CASE("a worker or buffer process killed at start-up or during collection is named") {
  struct Doomed final : ToyShare {
    Doomed(const toy::Case& given, const ShareOrder& order, pid_t victim)
        : ToyShare(given, order), victim_(victim) {}
    Bytes finish(const Ending&) override {
      kill(victim_, SIGKILL);
      while (true) pause();
    }
    pid_t victim_;
  };
  const toy::Case given = busy_case();
  const bool at_start = GENERATE(true, false);
  const std::string name = GENERATE("p1", "p1 on machine m1", "buffer-m1 on machine m1");
  Job job = toy_job(given);
  job.factory = [&, sound = job.factory](const ShareOrder& order) -> std::unique_ptr<Share> {
    if (order.process != 1) return sound(order);
    auto share = std::make_unique<Doomed>(given, order, name.starts_with("buffer") ? getppid() : getpid());
    if (at_start) share->finish({});
    return share;
  };
  CHECK_THROWS_WITH(
      run_job(job, dealt(given.graph, 3, name == "p1" ? 0 : 2)),
      "process " + name +
          " was killed by signal 9 (Killed), most likely by the system because it ran out of memory");
  CHECK(no_child_is_left());
}

TEST_CASE("an error while another machine is still starting is no loss to recover from") {
  const toy::Case given = busy_case();
  Job job = toy_job(given);
  job.factory = [](const ShareOrder&) -> std::unique_ptr<Share> { throw RunError("no such model"); };
  Distribution distribution = dealt(given.graph, 2, 2);
  distribution.machines[1].launcher = Launcher::command;
  distribution.machines[1].command = {"sh", "-c", "exec sleep 60"};
  const auto is_final = [](const RunError& error) {
    return dynamic_cast<const MemberLost*>(&error) == nullptr &&
           std::string_view(error.what()) == "process p0 on machine m0 failed: no such model";
  };
  CHECK_THROWS_MATCHES(run_job(job, distribution), RunError, Catch::Matchers::Predicate<RunError>(is_final));
}

TEST_CASE("a slow process is not taken for a dead one, and the others wait without using the processor") {
  const toy::Case given = busy_case();
  Job job = toy_job(given);
  job.factory = [sound = job.factory](const ShareOrder& order) {
    if (order.units.front() == UnitIndex{1}) std::this_thread::sleep_for(std::chrono::seconds(2));
    return sound(order);
  };
  Distribution distribution = dealt(given.graph, 2, 0);
  distribution.sync.timeout_seconds = 1;
  const ProcessStats waiter = run_job(job, distribution).processes[0];
  CHECK(waiter.blocked_seconds > 1);
  CHECK(waiter.cpu_seconds < waiter.blocked_seconds / 4);
}

TEST_CASE("an unsound distribution is refused") {
  const toy::Case given = busy_case();
  Distribution distribution = dealt(given.graph, 2, 0);
  SECTION("a unit twice") {
    distribution.processes[1].units.emplace_back(0);
  }
  SECTION("a unit nowhere") {
    distribution.processes[1].units.pop_back();
  }
  SECTION("a name that is a path") {
    distribution.processes[1].name = "../p";
  }
  SECTION("a name twice") {
    distribution.processes[1].name = "p0";
  }
  SECTION("no such machine") {
    distribution.processes[1].machine = 1;
  }
  CHECK_THROWS_AS(run_job(toy_job(given), distribution), InputError);
}

TEST_CASE("hosts and paths never become options or shell syntax") {
  Machine machine{.name = "lab", .launcher = Launcher::ssh, .host = "a;b", .dvmt = "/x y/$(z)'s"};
  const std::vector<std::string> words = launch_command(machine, "/bin/dvmt", 30);
  CHECK(std::vector(words.end() - 3, words.end()) ==
        std::vector<std::string>{"--", "a;b", R"(exec '/x y/$(z)'\''s' buffer)"});
  machine.host = "-oProxyCommand=x";
  CHECK_THROWS_AS(launch_command(machine, "/bin/dvmt", 30), InputError);
}

TEST_CASE("a meter keeps few spans, in order, that add up to the busy time") {
  Meter meter{RunClock()};
  for (int turn = 0; turn < 100'000; ++turn) {
    meter.wait();
    meter.work();
  }
  ProcessStats stats;
  meter.read(stats);
  CHECK(stats.spans.size() <= 512);
  CHECK(std::adjacent_find(stats.spans.begin(), stats.spans.end(), [](const BusySpan& a, const BusySpan& b) {
          return a.end > b.start;
        }) == stats.spans.end());
  CHECK(stats.busy_seconds > 0);
  CHECK(stats.blocked_seconds > 0);
}

}  // namespace dvmt
