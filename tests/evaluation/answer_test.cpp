#include "evaluation/answer/answer.hpp"

#include "base/random.hpp"
#include "evaluation/steps.hpp"
#include "tests/catch.hpp"
#include "tests/scenario/files.hpp"

namespace dvmt::testing {
namespace {

using Paths = std::vector<std::vector<Point>>;
using Spans = std::vector<std::pair<int, int>>;

TrackRun straight(int first_frame, int last_frame, std::uint32_t sensor = 0, int y = 0) {
  TrackRun track{.first_frame = Frame(first_frame), .origin = 2ULL * (1000 * first_frame + 10 * y + sensor)};
  for (int frame = first_frame; frame <= last_frame; ++frame)
    track.points.push_back(
        {{Frame(frame), {100 * frame, y}}, Reporter(sensor), nats(frame == first_frame ? 0 : 8)});
  return track;
}

/// A track that another node has from `from`, without the frames before its own.
TrackRun handed_over(const TrackRun& from, TrackRun own) {
  own.first_frame = from.first_frame;
  own.origin = from.origin;
  own.points.front().gain = nats(8);
  return own;
}

/// Each track is at a node of its own, which gives it step by step.
Paths answer_of(const std::vector<TrackRun>& tracks, std::vector<std::string> settings,
                Threads threads = one_thread) {
  settings.insert(settings.begin(),
                  {"world.frames=400", "sensors.position_error=2", "sensors.detection_rate=0.9"});
  const Environment environment = e1_with(settings);
  const Domain domain(environment);
  const Steps steps(environment);
  AnswerChooser answer(environment, domain);
  Paths paths;
  for (Step step; step <= steps.last(); ++step) {
    const FrameSpan frames = steps.frames_of(step);
    for (UnitIndex node; node.value < tracks.size(); ++node) {
      TrackRun run = tracks[node.value];
      std::erase_if(run.points, [&](const CandidatePoint& one) {
        return one.point.frame < frames.first || one.point.frame > frames.last;
      });
      run.parent = TrackNodeId(step.value);
      run.last = TrackNodeId(step.value + 1);
      ByteWriter runs;
      if (!run.points.empty()) put(runs, run);
      answer.add(node, runs.view());
    }
    const Frame complete_before = answer.complete_before();
    for (const AnswerPart& part : answer.advance(frames.last, threads)) {
      REQUIRE(part.points.front().frame >= complete_before);
      paths.resize(answer.tracks());
      std::ranges::copy(part.points, std::back_inserter(paths.at(part.track - 1)));
    }
  }
  return paths;
}

Spans spans_of(const Paths& paths) {
  Spans spans;
  for (const std::vector<Point>& path : paths) {
    spans.emplace_back(path.front().frame.value, path.back().frame.value);
    CHECK(std::ssize(path) == spans.back().second - spans.back().first + 1);
  }
  std::ranges::sort(spans);
  return spans;
}

}  // namespace

TEST_CASE("the answer drops duplicates and trims overlaps, but never joins, wherever its windows fall") {
  const std::string horizon = GENERATE("planner.horizon=unlimited", "planner.horizon=6");
  for (int shift = 0; shift < 14; ++shift) {
    CAPTURE(horizon, shift);
    const auto spans = [&](const std::vector<TrackRun>& tracks) {
      Spans found = spans_of(answer_of(tracks, {horizon, "world.frames=80"}));
      for (auto& [first, last] : found) first -= shift, last -= shift;
      return found;
    };
    const auto track = [shift](int first, int last, std::uint32_t sensor = 0, int y = 0) {
      return straight(first + shift, last + shift, sensor, y);
    };
    CHECK(spans({track(2, 6, 1, 3), track(1, 9)}) == Spans{{1, 9}});
    CHECK(spans({track(1, 6, 1, 3), track(5, 12)}) == Spans{{1, 4}, {5, 12}});
    CHECK(spans({track(1, 4), track(5, 8)}) == Spans{{1, 4}, {5, 8}});
    CHECK(spans({track(1, 20), track(2, 50, 1, 3)}) == Spans{{2, 50}});
    CHECK(spans({track(1, 30), track(27, 40, 1, 3)}).size() == 2);
    // One sensor's two reports are two vehicles, however close.
    CHECK(spans({track(1, 9, 0, 3), track(1, 9)}) == Spans{{1, 9}, {1, 9}});
  }
}

TEST_CASE("a track that is handed over is one track, whether or not its pieces overlap") {
  for (int last = 10; last < 26; ++last) {
    CAPTURE(last);
    const TrackRun first = straight(1, last);
    const TrackRun overlapping = handed_over(first, straight(last - 3, last + 4, 1, 3));
    const TrackRun after_a_miss = handed_over(first, straight(last + 6, 70, 2));
    CHECK(spans_of(answer_of({after_a_miss, overlapping, first}, {"planner.horizon=6"})) == Spans{{1, 70}});
  }
}

TEST_CASE("many vehicles get the answers that they would get alone, on any number of threads") {
  constexpr int vehicles = 130;
  // The pieces of one vehicle lie far apart among the nodes. Only its origin ties the third to the others.
  std::vector<TrackRun> tracks(std::size_t{3} * vehicles);
  Spans expected;
  for (int vehicle = 0; vehicle < vehicles; ++vehicle) {
    const int y = 1000 * vehicle;
    const int last = 5 + vehicle % 9;
    tracks[vehicle] = straight(1, last, 0, y);
    tracks[2 * vehicles - 1 - vehicle] = straight(2, last - 1, 1, y + 3);
    tracks[2 * vehicles + vehicle] = handed_over(tracks[vehicle], straight(last + 2, last + 15, 2, y));
    expected.emplace_back(1, last + 15);
  }
  std::ranges::sort(expected);
  const std::vector<std::string> settings{"planner.horizon=6", "world.frames=40"};
  const Paths paths = answer_of(tracks, settings);
  CHECK(spans_of(paths) == expected);
  CHECK((answer_of(tracks, settings, Threads(4)) == paths));
}

TEST_CASE("the answer fills skipped frames, is nearer the truth than the points, and is alike in parts") {
  Random random(1, Draw::test);
  TrackRun track = straight(1, 300);
  double sensed_error = 0;
  for (CandidatePoint& point : track.points) {
    point.point.place.y = static_cast<std::int32_t>(10 * random.normal());
    sensed_error += std::abs(point.point.place.y);
  }
  track.points.erase(track.points.begin() + 20, track.points.begin() + 23);
  std::vector<std::string> settings{"sensors.position_error=10", "world.max_acceleration=30"};
  const Paths whole = answer_of({track}, settings);
  settings.emplace_back("planner.horizon=6");
  const Paths in_parts = answer_of({track}, settings);
  REQUIRE(spans_of(whole) == Spans{{1, 300}});
  REQUIRE(spans_of(in_parts) == Spans{{1, 300}});
  double error = 0;
  for (std::size_t i = 0; i < 300; ++i) {
    const Point point = whole[0][i];
    CHECK(point.place.x == 100 * point.frame.value);
    CHECK(squared_distance(point.place, in_parts[0][i].place) <= 1);
    error += std::abs(point.place.y);
  }
  CHECK(error < sensed_error / 2);
}

}  // namespace dvmt::testing
