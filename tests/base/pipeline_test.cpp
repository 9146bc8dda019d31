#include "base/pipeline.hpp"

#include <array>
#include <ctime>
#include <future>
#include <numeric>
#include <vector>

#include "base/error.hpp"
#include "tests/catch.hpp"

namespace dvmt {

TEST_CASE("every stage gets every item in order, and after the stage before it") {
  constexpr int items = 300;
  Pipeline pipeline(3, GENERATE(as<std::size_t>{}, 1, 4));
  std::array<std::vector<int>, 3> seen;
  for (int number = 0; number < items; ++number) {
    const Pipeline::Item item = [&seen, value = std::make_shared<int>(number)](std::size_t stage) {
      seen.at(stage).push_back(*value);
      *value += 1000;
    };
    number % 7 == 0 ? pipeline.add_and_wait(item) : pipeline.add(item);
    if (number % 50 == 49) pipeline.finish();
  }
  for (int first = 0; const std::vector<int>& got : seen) {
    std::vector<int> expected(items);
    std::iota(expected.begin(), expected.end(), std::exchange(first, first + 1000));
    CHECK(got == expected);
  }
}

TEST_CASE("stages work on different items at once") {
  Pipeline pipeline(2, 2);
  std::promise<void> second_has_begun;
  bool first_has_ended = false;
  pipeline.add([&](std::size_t stage) {
    if (stage == 0) return;
    second_has_begun.get_future().wait();
    first_has_ended = true;
  });
  pipeline.add([&](std::size_t stage) {
    if (stage == 0) second_has_begun.set_value();
  });
  pipeline.finish();
  CHECK(first_has_ended);
}

TEST_CASE("a pipeline's serial time lets its stages overlap, although they did not") {
  constexpr double seconds = 0.002;
  const auto cpu_seconds = [] { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; };
  Pipeline pipeline(3, 3);
  const double start = cpu_seconds();
  for (int item = 0; item < 4; ++item) {
    pipeline.add_and_wait([&](std::size_t /*stage*/) {
      for (const double end = cpu_seconds() + seconds; cpu_seconds() < end;) {
      }
    });
  }
  // Any chain has six of the twelve spins, however much longer than asked they take.
  CHECK(pipeline.serial_seconds() > 5.5 * seconds);
  CHECK(cpu_seconds() - start - pipeline.serial_seconds() > 5.5 * seconds);
}

TEST_CASE("a stage's failure reaches the caller, and nothing gets past the item that failed") {
  Pipeline pipeline(3, 4);
  const bool in_background = GENERATE(true, false);
  int last = -1;
  const auto add_all = [&] {
    for (int number = 0; number < 20; ++number) {
      const Pipeline::Item item = [&last, number](std::size_t stage) {
        if (stage == 1 && number == 10) throw RunError("the disk is full");
        if (stage == 2) last = number;
      };
      in_background ? pipeline.add(item) : pipeline.add_and_wait(item);
    }
    pipeline.finish();
  };
  CHECK_THROWS_WITH(add_all(), "the disk is full");
  CHECK_THROWS_WITH(pipeline.finish(), "the disk is full");
  CHECK(last < 10);

  pipeline.abandon();
  pipeline.add([&](std::size_t /*stage*/) { last = 99; });
  pipeline.finish();
  CHECK(last == 99);
}

}  // namespace dvmt
