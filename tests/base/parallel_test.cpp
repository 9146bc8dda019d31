#include "base/parallel.hpp"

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

}  // namespace dvmt
