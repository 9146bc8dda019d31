#include "world/signal_source.hpp"

#include <algorithm>

#include "base/random.hpp"
#include "tests/catch.hpp"
#include "tests/scenario/files.hpp"
#include "world/expected_signals.hpp"
#include "world/frame_cache.hpp"
#include "world/world.hpp"

namespace dvmt::testing {
namespace {

Environment sparse_city(std::vector<std::string> overrides) {
  overrides.insert(overrides.begin(),
                   {"world.area=[0, 0, 3000, 3000]", "world.frames=200", "sensors.grid={rows: 3, columns: 3}",
                    "sensors.clutter=0.01", "traffic={count: 30, frames: [5, 15]}"});
  return shipped_scenario("city", overrides).environment;
}

/// Each frame holds its own number.
struct CountingStream {
  Frame frame() const { return coming; }
  std::vector<Frame> next() { return {std::exchange(coming, coming + Frame(1))}; }
  Frame coming;
};

}  // namespace

TEST_CASE("a sensor's signals are the same, whichever frames were asked for or forgotten before") {
  const Environment environment =
      sparse_city({"reflections={rate: 0.2, frames: [2, 12], distance: [100, 900]}",
                   "fading={rate: 0.2, frames: [2, 12]}"});
  const World whole = make_world(environment);
  const Truth truth(environment);
  for (const std::uint32_t sensor : {0U, 4U}) {
    const std::vector<Signal>& all = whole.signals[sensor];
    const auto frame_of = [](const Signal& signal) { return signal.point.frame; };
    Random random(1, Draw::test, sensor);
    for (int round = 0; round < 4; ++round) {
      SignalSource source(truth, std::vector{sensor, 1U});
      for (int question = 0; question < 12; ++question) {
        const Frame from(static_cast<std::int32_t>(random.between(1, 200)));
        const auto next = std::ranges::lower_bound(all, from, {}, frame_of);
        const Frame frame = source.next_report(sensor, from);
        REQUIRE(frame == (next == all.end() ? Frame(201) : next->point.frame));
        if (next == all.end()) continue;
        REQUIRE(std::ranges::equal(source.signals(sensor, frame),
                                   std::ranges::equal_range(all, frame, {}, frame_of)));
        source.forget_before(Frame(16 * question));
      }
    }
  }
}

TEST_CASE("frames are freed, yet a reader that is always late soon stops making them again") {
  Frame last_start;
  const auto token = std::make_shared<int>();
  FrameCache<CountingStream, std::pair<Frame, std::shared_ptr<int>>> cache(
      [&](Frame from) { return CountingStream{last_start = from}; },
      [&](const std::vector<Frame>& items) { return std::pair(items[0], token); });
  for (Frame now(1); now < Frame(500); ++now) {
    const Frame late = std::max(now - Frame(20 + now.value % 10 * 3), Frame(1));
    REQUIRE((cache.at(now)->first == now && cache.at(late)->first == late));
    cache.forget_before(now);
  }
  CHECK(last_start < Frame(100));
  CHECK(token.use_count() < 60);
}

TEST_CASE("the expected signals are near those that come, also of traffic too large to follow") {
  const World world = make_world(sparse_city({"traffic.count=1000", "sensors.clutter=1"}));
  const double clutter = 9 * 200;
  double sensed = 0;
  for (const std::vector<Signal>& signals : world.signals) sensed += static_cast<double>(signals.size());
  for (const int count : {1000, 60'000}) {
    const Environment environment =
        sparse_city({"traffic.count=" + std::to_string(count), "sensors.clutter=1"});
    double expected = 0;
    for (const std::vector<double>& slices : expected_signals(Sensors(environment), 2))
      expected += slices[0] + slices[1];
    CHECK(expected == Approx(clutter + (sensed - clutter) * count / 1000).epsilon(0.05));
  }
}

}  // namespace dvmt::testing
