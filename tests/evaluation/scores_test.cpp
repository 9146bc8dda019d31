#include "base/random.hpp"
#include "evaluation/scores/scorers.hpp"
#include "tests/catch.hpp"
#include "tests/scenario/files.hpp"

namespace dvmt::testing {
namespace {

double best_gain_by_trial(std::span<const Pairing> pairings, unsigned rows_taken, unsigned columns_taken) {
  if (pairings.empty()) return 0;
  const auto [row, column, gain] = pairings.front();
  const double without = best_gain_by_trial(pairings.subspan(1), rows_taken, columns_taken);
  if (((rows_taken >> row | columns_taken >> column) & 1U) != 0) return without;
  return std::max(without, gain + best_gain_by_trial(pairings.subspan(1), rows_taken | 1U << row,
                                                     columns_taken | 1U << column));
}

TEST_CASE("matching finds what trying every choice finds") {
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed, Draw::test);
    const double density = 0.15 + 0.5 * random.unit();
    std::vector<Pairing> pairings;
    for (std::uint32_t cell = 0; cell < 36; ++cell) {
      const double gain = seed % 2 == 0 ? static_cast<double>(random.between(1, 4)) : 1 - random.unit();
      if (random.chance(density)) pairings.push_back({cell / 6, cell % 6, gain});
    }
    REQUIRE(best_total_gain(pairings, 6) == Approx(best_gain_by_trial(pairings, 0, 0)));
  }
}

std::vector<Point> path_along_x(int first_frame, int last_frame, int y) {
  std::vector<Point> path;
  for (int frame = first_frame; frame <= last_frame; ++frame) path.push_back({Frame(frame), {frame - 3, y}});
  return path;
}

TEST_CASE("scores of a broken track, a false one and one outside the truth's frames") {
  const Folder folder;
  const Environment environment = load_scenario(folder.write("one.yaml", R"(
world: {area: [-9, -9, 9, 9], frames: 9, max_speed: 2, max_acceleration: 1}
vehicles: [{first_frame: 2, path: [[-1, -1], [0, -1], [1, -1], [2, -1]]}]
sensors: {grid: {columns: 1, rows: 1}}
)"))
                                      .environment;
  const Truth truth(environment);
  TrueFrames frames(truth);
  frames.make_through(Frame(9));
  const auto scores_of = [&](const std::vector<AnswerPart>& answer) {
    AnswerScorer scorer(frames, 10);
    scorer.add(answer);
    scorer.score_before(Frame(10));
    return scorer.total().value();
  };
  const Scores scores = scores_of({{.track = 1, .points = path_along_x(1, 4, 2)},
                                   {.track = 2, .points = path_along_x(5, 9, -1)},
                                   {.track = 3, .points = path_along_x(2, 2, 9)}});
  CHECK(scores.gospa == Approx((3 * 3 + 0 + 5) / 4.0));
  CHECK(scores.idf1 == Approx(2.0 * 3 / (4 + 5)));
  CHECK(scores_of({}).gospa == 5);
}

TEST_CASE("settling the vehicles and tracks that have ended leaves the best total as it is") {
  for (int seed = 0; seed < 2000; ++seed) {
    Random random(seed, Draw::test);
    Encounters kept;
    Encounters settled;
    // At each moment, the vehicles and tracks from that number to a few above it meet.
    for (std::uint32_t now = 1; now <= 20; ++now) {
      for (auto left = random.between(0, 4); left > 0; --left) {
        const auto vehicle = static_cast<std::uint32_t>(now + random.between(0, 2));
        const auto track = static_cast<std::uint32_t>(now + random.between(0, 2));
        for (auto frames = random.between(1, 9); frames > 0; --frames) {
          kept.count(vehicle, track);
          settled.count(vehicle, track);
        }
      }
      const auto has_ended = [now](std::uint32_t number) { return number <= now; };
      settled.settle(has_ended, has_ended);
    }
    REQUIRE(settled.best_total() == kept.best_total());
  }
}

TEST_CASE("the pairs that are remembered stay few, however the tracks break up") {
  Encounters encounters;
  const auto meet = [&](std::uint32_t vehicle, std::uint32_t track, int frames) {
    for (; frames > 0; --frames) encounters.count(vehicle, track);
  };
  constexpr std::uint32_t rounds = 100;
  SECTION("each vehicle has three like tracks, and passes one of the next vehicle's") {
    for (std::uint32_t now = 1; now <= rounds; ++now) {
      for (std::uint32_t piece = 0; piece < 3; ++piece) meet(now, 3 * now + piece, 10);
      meet(now, 3 * now + 3, 2);
      encounters.settle([now](std::uint32_t vehicle) { return vehicle <= now; },
                        [now](std::uint32_t track) { return track < 3 * now + 3; });
    }
    CHECK(encounters.best_total() == 10 * rounds);
  }
  SECTION("a vehicle that stays has ever new tracks") {
    for (std::uint32_t now = 1; now <= rounds; ++now) {
      meet(0, now, now == 50 ? 11 : 10);
      encounters.settle([](std::uint32_t /*vehicle*/) { return false; },
                        [now](std::uint32_t track) { return track <= now; });
    }
    CHECK(encounters.best_total() == 11);
  }
  SECTION("two vehicles swap their tracks halfway") {
    for (std::uint32_t now = 1; now <= rounds; ++now) {
      for (std::uint32_t pair = 0; pair < 4; ++pair) meet(2 * now + pair / 2, 2 * now + pair % 2, 10);
      const auto has_ended = [now](std::uint32_t number) { return number < 2 * now + 2; };
      encounters.settle(has_ended, has_ended);
    }
    CHECK(encounters.best_total() == 20 * rounds);
  }
  CHECK(encounters.size() < 10);
}

}  // namespace
}  // namespace dvmt::testing
