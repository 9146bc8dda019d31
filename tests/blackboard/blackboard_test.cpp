#include <functional>
#include <set>

#include "base/random.hpp"
#include "blackboard/place_table.hpp"
#include "tests/blackboard/board.hpp"
#include "tests/catch.hpp"

namespace dvmt::testing {

TEST_CASE("a table of places finds what a look at each would") {
  const std::int32_t spread = GENERATE(3, 400, max_coordinate);
  const double radius = GENERATE(0.0, 0.5, 1.5, 30.0, 3e9);
  Random random(1, Draw::test);
  const auto anywhere = [&](std::int32_t within) {
    return Place{static_cast<std::int32_t>(random.between(-within, within)),
                 static_cast<std::int32_t>(random.between(-within, within))};
  };
  for (const int count : {0, 1, 100}) {
    std::vector<Placed<int>> things(count);
    for (int i = 0; i < count; ++i) things[i] = {anywhere(i % 2 == 0 ? spread : 20), i};
    const PlaceTable<int> table(things, radius);
    for (int search = 0; search < 50; ++search) {
      const Place place = search < count / 4 ? things[search].place : anywhere(search % 2 == 0 ? spread : 20);
      std::multiset<int> found;
      std::multiset<int> expected;
      table.near(place, [&](int item, std::int64_t) { found.insert(item); });
      for (const auto& [there, item] : things) {
        if (static_cast<double>(squared_distance(there, place)) <= radius * radius) expected.insert(item);
      }
      REQUIRE(found == expected);
    }
  }
}

TEST_CASE("a steady track believes the mean of its points, and less as it swerves or skips") {
  Board board({"sensors.detection_rate=0.9"});
  const auto belief = [&](const std::vector<Sighting>& points) {
    return board.data[board.post(vehicle_tracks, points).hypothesis].belief.value;
  };
  CHECK(belief({board.sighting(4, {10, 10}, 9688), board.sighting(5, {12, 12}, 3973)}) == 6830);
  CHECK(belief({board.sighting(1, {0, 0}), board.sighting(2, {2, 2}), board.sighting(3, {4, 4})}) == 9000);
  CHECK(belief({board.sighting(1, {0, 0}), board.sighting(2, {2, 2}), board.sighting(3, {4, 5})}) < 9000);
  CHECK(belief({board.sighting(1, {0, 0}), board.sighting(2, {2, 2}), board.sighting(4, {6, 6})}) == 6750);
}

TEST_CASE("in e1 the true track has more evidence and more belief than any mixed one") {
  const Board board;
  const auto point = [&](int frame, bool ghost) {
    const bool weak = frame % 5 == 4 || frame % 5 == 0;
    return ghost ? board.sighting(frame, {2 * frame + 2, 2 * frame + 2}, 3973)
                 : board.sighting(frame, {2 * frame + 4, 2 * frame}, weak ? 2000 : 9688);
  };
  Step truth;
  Evidence best_evidence;
  Belief best_belief;
  int higher_means = 0;
  const std::function<void(const Step*, const Step&, int)> follow = [&](const Step* before, const Step& last,
                                                                        int ghosts) {
    if (last.length == 18) {
      if (ghosts == 0) truth = last;
      if (ghosts == 0 || ghosts == 18) return;
      best_evidence = std::max(best_evidence, last.evidence);
      best_belief = std::max(best_belief, track_belief(last));
      higher_means += last.belief_sum > 12 * 9688 + 6 * 2000 ? 1 : 0;
      return;
    }
    for (const bool ghost : {false, true}) {
      const Sighting next = point(last.length + 1, ghost);
      if (may_follow(board.domain, before, last, next))
        follow(&last, next_step(board.domain, before, last, next), ghosts + (ghost ? 1 : 0));
    }
  };
  for (const bool ghost : {false, true})
    follow(nullptr, first_step(board.domain, vehicle_tracks, point(1, ghost)), ghost ? 1 : 0);
  CHECK(higher_means == 77);
  CHECK(truth.evidence > best_evidence);
  CHECK(track_belief(truth) > best_belief);
}

TEST_CASE("evidence grows with a good track's length, and two points in clutter are none") {
  const Board board({"sensors.clutter=3", "grammar=null"});
  Step before = first_step(board.domain, vehicle_tracks, board.sighting(1, {0, 0}));
  Step last = next_step(board.domain, nullptr, before, board.sighting(2, {2, 1}));
  CHECK_FALSE(last.confirmed());
  for (int frame = 3; frame < 12; ++frame) {
    const Step next =
        next_step(board.domain, &before, last, board.sighting(frame, {2 * frame - 2, frame - 1}));
    CHECK(next.evidence > last.evidence);
    before = std::exchange(last, next);
  }
  CHECK(last.established());
}

TEST_CASE("a track skips frames only as far as misses explain") {
  for (const auto& [rate, longest] : {std::pair("1", 1), std::pair("0.9", 5)}) {
    const Board board({std::string("sensors.detection_rate=") + rate});
    const Step first = first_step(board.domain, vehicle_tracks, board.sighting(1, {0, 0}));
    CHECK(may_follow(board.domain, nullptr, first, board.sighting(1 + longest, {1, 1})));
    CHECK_FALSE(may_follow(board.domain, nullptr, first, board.sighting(2 + longest, {1, 1})));
  }
}

TEST_CASE("two sensors' reports of one place share a site, and one sensor's never do") {
  Board board({"sensors.position_error=1"});
  const auto site = [&](Place place, std::uint32_t sensor) {
    Posting posting =
        board.post({Level::vl, ClassId(1)},
                   {board.sighting(1, place, 1000 + static_cast<int>(board.data.size()), sensor)});
    return board.data[posting.hypothesis].site;
  };
  const SiteId left = site({10, 10}, 0);
  const SiteId right = site({14, 10}, 0);
  CHECK(left != right);
  CHECK(site({13, 11}, 1) == right);
  CHECK(site({13, 10}, 1) == left);
  CHECK(site({13, 11}, 1) == right);
  CHECK(site({30, 10}, 2) > right);
}

TEST_CASE("one content is one hypothesis, and tracks share their start") {
  Board board;
  const Posting whole = board.track(1, {{0, 0}, {2, 2}, {4, 4}, {6, 6}});
  CHECK_FALSE(exists(board.track(1, {{0, 0}, {2, 2}, {4, 4}, {6, 6}}).hypothesis));
  CHECK_FALSE(exists(board.track(1, {{0, 0}, {2, 2}, {4, 4}}).hypothesis));
  CHECK(board.track(1, {{0, 0}, {2, 2}, {4, 4}, {6, 6}, {8, 8}}).kept == whole.last);
  CHECK(board.data.tracks().size() == 5);
}

TEST_CASE("a track that seizes a site cuts its holder, and a deferring one does not") {
  Board board;
  const std::vector<Place> across{{0, 12}, {2, 10}, {4, 8}, {6, 6}, {8, 4}};
  const Posting first = board.track(1, {{0, 0}, {2, 2}, {4, 4}, {6, 6}, {8, 8}});
  const Posting hint = board.track(1, across, Claim::defer);
  CHECK(board.data.stands(first.hypothesis));
  CHECK_FALSE(board.data.stands(hint.hypothesis));

  const Posting taken = board.track(1, across);
  CHECK(taken.restored);
  CHECK(taken.hypothesis == hint.hypothesis);
  CHECK(taken.dropped == std::vector{first.hypothesis});
  CHECK(board.data.stands(hint.hypothesis));
  const Tracks& tracks = board.data.tracks();
  CHECK(tracks[tracks.head_of(tracks[first.last].first)].place() == Place{4, 4});
  REQUIRE_FALSE(taken.loose_tails.empty());
  CHECK(tracks[taken.loose_tails.back()].place() == Place{8, 8});
}

TEST_CASE("the index finds what a search of everything finds") {
  Random random(1, Draw::test);
  for (const double row_height : {1.0, 40.0, 1e9}) {
    PlaceIndex<std::size_t> index(row_height);
    std::vector<Point> points;
    const auto draw = [&] {
      const auto coordinate = [&] { return static_cast<std::int32_t>(random.between(-300, 300)); };
      const auto frame = static_cast<std::int32_t>(random.between(1, 9));
      return Point{Frame(frame < 5 ? frame : frame * frame), {coordinate(), coordinate()}};
    };
    for (std::size_t i = 0; i < 600; ++i) index.add(points.emplace_back(draw()), i);
    for (int trial = 0; trial < 50; ++trial) {
      const Point centre = draw();
      const double radius = random.unit() * 200;
      const Region region{widened({centre.place, centre.place}, radius),
                          {centre.frame - Frame(2), centre.frame}};
      std::array<std::set<std::size_t>, 2> found;
      std::array<std::set<std::size_t>, 2> expected;
      index.near(centre, radius, [&](std::size_t i, std::int64_t) { found[0].insert(i); });
      index.within(region, [&](std::size_t i) { found[1].insert(i); });
      for (std::size_t i = 0; i < points.size(); ++i) {
        const auto distance = static_cast<double>(squared_distance(points[i].place, centre.place));
        if (points[i].frame == centre.frame && distance <= radius * radius) expected[0].insert(i);
        if (region.contains(points[i])) expected[1].insert(i);
      }
      REQUIRE(found == expected);
    }
  }
}

}  // namespace dvmt::testing
