#include "base/parallel.hpp"

#include <ctime>
#include <vector>

#include "base/error.hpp"
#include "tests/catch.hpp"

namespace dvmt {

TEST_CASE("each task is done once, on any number of threads") {
  const Threads threads(GENERATE(as<std::size_t>{}, 1, 2, 7));
  for (const std::size_t count : {0U, 1U, 5U, 1001U}) {
    std::vector<int> done(count);
    in_parallel(threads, count, [&](std::size_t task) { ++done.at(task); });
    CHECK(done == std::vector(count, 1));
  }
  const auto fail_once = [](std::size_t task) {
    if (task == 40) throw RunError("no");
  };
  CHECK_THROWS_AS(in_parallel(threads, 100, fail_once), RunError);
}

TEST_CASE("serial time counts the longest of parallel tasks, and not the others") {
  const auto cpu_seconds = [] { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; };
  const auto spin = [&](std::size_t /*task*/) {
    for (const double end = cpu_seconds() + 0.002; cpu_seconds() < end;) {
    }
  };
  const double start = cpu_seconds();
  const double serial = serial_seconds_of([&] {
    spin(0);
    in_parallel(one_thread, 3, [&](std::size_t /*task*/) { in_parallel(one_thread, 2, spin); });
  });
  // A spin may take longer than it was asked to, which neither bound minds.
  CHECK(serial > 1.5 * 0.002);
  CHECK(cpu_seconds() - start - serial > 4.5 * 0.002);
}

}  // namespace dvmt
