#include "world/truth.hpp"

#include <algorithm>

#include "tests/catch.hpp"
#include "tests/scenario/files.hpp"
#include "world/world.hpp"

namespace dvmt::testing {

TEST_CASE("the truth of a region, from any frame, is that part of the whole") {
  const Environment environment =
      e1_with({"traffic={count: 30, turn: 20}", "sensors.detection_rate=0.1",
               "vehicles=[{first_frame: 30, path: [[1, 1]]}, {first_frame: 4, path: [[5, 5], [6, 6]]}]"});
  const World whole = make_truth(environment);
  const Truth truth(environment);
  REQUIRE(truth.vehicle_count() == 31);
  for (VehicleIndex index; index.value < 31; ++index) {
    const Vehicle& vehicle = whole.vehicles[index.value];
    CHECK(truth.name_of(index) == vehicle.name);
    CHECK(truth.totals_of(index).frames_reported == std::ranges::count(vehicle.reported, true));
    CHECK(truth.must_be_found(index) == truth.totals_of(index).must_be_found());
  }
  const Area region{{0, 0}, {15, 12}};
  for (TruthStream stream(truth, Frame(5), region); stream.frame() <= Frame(19);) {
    std::vector<std::tuple<std::uint32_t, Place, bool>> expected;
    for (std::uint32_t i = 0; i < 31; ++i) {
      const Vehicle& vehicle = whole.vehicles[i];
      const auto point = std::ranges::find(vehicle.path, stream.frame(), &Point::frame);
      if (point != vehicle.path.end() && region.contains(point->place))
        expected.emplace_back(i, point->place, vehicle.reported[point - vehicle.path.begin()]);
    }
    CHECK(std::ranges::equal(stream.next(), expected, {}, [](const TruePoint& point) {
      return std::tuple(point.vehicle.value, point.place, point.reported);
    }));
  }
}

}  // namespace dvmt::testing
