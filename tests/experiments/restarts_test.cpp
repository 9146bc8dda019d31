// What decides when a run's processes start anew, and where.
#include <numeric>

#include "distributor/machine/time_limit.hpp"
#include "experiments/checkpoint/joined_stats.hpp"
#include "experiments/checkpoint/recovery.hpp"
#include "experiments/placement/rebalancer.hpp"
#include "tests/catch.hpp"

namespace dvmt {
namespace {

/// A grid of nodes, divided into its western and eastern halves.
struct Strip {
  static constexpr std::uint32_t columns = 48;
  static constexpr std::uint32_t rows = 8;

  Strip() {
    for (UnitIndex node; node.value < graph.units; ++node) {
      distribution.processes[node.value % columns < columns / 2 ? 0 : 1].units.push_back(node);
      if (node.value % columns > 0) graph.links.push_back({node, UnitIndex(node.value - 1), Tick{1}});
      if (node.value < columns) continue;
      graph.links.push_back({node, UnitIndex(node.value - columns), Tick{1}});
      if (node.value % columns > 0)
        graph.links.push_back({node, UnitIndex(node.value - columns - 1), Tick{1}});
      if (node.value % columns < columns - 1)
        graph.links.push_back({node, UnitIndex(node.value - columns + 1), Tick{1}});
    }
    rebalancer.set_move_seconds(move_seconds);
  }

  /// Runs with the work in these columns for a while, and returns how long that took.
  double work(std::uint32_t first, std::uint32_t count) {
    std::vector<std::uint32_t> executions(graph.units);
    for (std::uint32_t node = 0; node < graph.units; ++node)
      executions[node] = node % columns - first < count ? 100 : 1;
    double seconds = 0;
    for (const ProcessPlan& process : distribution.processes) {
      double own = 0;
      for (const UnitIndex node : process.units) own += executions[node.value] * 1e-5;
      seconds = std::max(seconds, own);
    }
    if (auto better = rebalancer.consider(distribution, executions, seconds)) {
      distribution = std::move(*better);
      ++moves;
      seconds += move_seconds;
    }
    return seconds;
  }

  double move_seconds = 0.1;
  Graph graph{columns * rows};
  Distribution distribution{.processes = {{"west"}, {"east"}}};
  Rebalancer rebalancer{graph};
  int moves = 0;
};

}  // namespace

TEST_CASE_METHOD(Strip, "nodes stay where the load is even") {
  for (int look = 0; look < 100; ++look) work(0, columns);
  CHECK(moves == 0);
}

TEST_CASE_METHOD(Strip, "nodes stay while a move would cost more than the imbalance has") {
  rebalancer.set_move_seconds(10);
  for (int look = 0; look < 100; ++look) work(0, 10);
  CHECK(moves == 0);
}

TEST_CASE_METHOD(Strip, "one move keeps a drifting load shared out") {
  constexpr std::uint32_t width = 10;
  double seconds = 0;
  double on_one_process = 0;
  for (std::uint32_t look = 0; look < 3 * (columns - width); ++look) {
    seconds += work(look / 3, width);
    on_one_process += width * rows * 100 * 1e-5;
  }
  CHECK(moves == 1);
  CHECK(seconds < 0.6 * on_one_process);
}

TEST_CASE_METHOD(Strip, "the quiet nodes make up for one that outweighs them") {
  std::vector<std::uint32_t> executions(graph.units, 1);
  executions[0] = graph.units;
  const std::optional<Distribution> better = rebalancer.consider(distribution, executions, 10);
  REQUIRE(better);
  CHECK(std::min(better->processes[0].units.size(), better->processes[1].units.size()) < graph.units / 8);
}

TEST_CASE("a run gives up only at one checkpoint, and leaves out a machine whose buffer process dies twice") {
  const Distribution distribution{.machines = {{"a"}, {"b"}}, .processes = {{"p", 0}, {"q", 1}, {"r", 1}}};
  Recovery recovery;
  const auto after = [&](MemberLost::Kind kind, int tick) {
    return recovery.machine_to_drop(MemberLost("lost", kind, 0), distribution, Tick{tick});
  };
  CHECK_THROWS_WITH(after(MemberLost::Kind::machine, 0), "lost");
  recovery.trust_machines();
  CHECK(after(MemberLost::Kind::machine, 0) == 0);
  CHECK(!after(MemberLost::Kind::buffer, 1));
  CHECK(!after(MemberLost::Kind::buffer, 2));
  CHECK(after(MemberLost::Kind::buffer, 2) == 0);
  for (int loss = 0; loss < Recovery::most_tries; ++loss) CHECK(!after(MemberLost::Kind::worker, 2));
  for (int loss = 0; loss < 3 * Recovery::most_tries; ++loss)
    CHECK(!after(MemberLost::Kind::worker, 3 + loss / Recovery::most_tries));
  CHECK_THROWS_AS(after(MemberLost::Kind::worker, 5), RunError);

  const Distribution left = without_machine(distribution, 0, 9);
  REQUIRE(left.processes.size() == 2);
  CHECK(left.machines.at(left.processes[1].machine).name == "b");
  CHECK(without_machine(left, 0, 9).in_process());
}

TEST_CASE("the costs of processes that were started anew add up") {
  const auto process = [](const char* name) {
    ProcessStats stats{.process = name, .busy_seconds = 250, .executions = 7};
    for (int second = 0; second < 500; ++second) stats.spans.push_back({second + 0.0, second + 0.5, 0.5});
    return stats;
  };
  auto joined = joined_stats({process("a"), process("b")}, {process("a"), process("b")}, 600);
  REQUIRE(joined.size() == 2);
  const std::vector<BusySpan>& spans = joined[1].spans;
  CHECK(spans.size() <= most_busy_spans);
  CHECK(spans.back().end == 1099.5);
  CHECK(std::accumulate(spans.begin(), spans.end(), 0.0,
                        [](double sum, BusySpan span) { return sum + span.busy; }) == joined[1].busy_seconds);

  joined = joined_stats(joined, {process("b")}, 1200);
  REQUIRE(joined.size() == 2);
  CHECK(joined[0].executions == 21);
  CHECK(joined[0].spans.front().start == 1200);
  CHECK(joined[1].executions == 14);
  CHECK(joined[1].spans.empty());
}

TEST_CASE("the times that squeue writes") {
  CHECK(parse_slurm_duration("0:59") == 59);
  CHECK(parse_slurm_duration("1:02:03") == 3723);
  CHECK(parse_slurm_duration("2-00:00:01") == 172801);
  for (const char* other : {"", "NOT_SET", "1:", "1-2-3:4:5"}) CHECK(!parse_slurm_duration(other));
}

}  // namespace dvmt
