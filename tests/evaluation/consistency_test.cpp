#include "evaluation/consistency.hpp"

#include "tests/catch.hpp"
#include "tests/scenario/files.hpp"
#include "world/world.hpp"

namespace dvmt::testing {

TEST_CASE("the truth is known far from home, and in frames that were forgotten") {
  const Environment environment =
      shipped_scenario("city", {"traffic.count=20", "sensors.grid={rows: 2, columns: 2}"}).environment;
  const Truth truth(environment);
  ConsistencyBlackboard board(truth, {{0, 0}, {100, 100}});
  const World whole = make_world(environment);
  for (VehicleIndex index; index.value < 20; ++index) {
    const Vehicle& vehicle = whole.vehicles[index.value];
    for (std::size_t i = 0; i < vehicle.path.size(); ++i) {
      std::vector<Presence> found;
      board.near(vehicle.path[i], found);
      REQUIRE(found == std::vector<Presence>{{index, vehicle.vehicle_class, vehicle.reported[i]}});
    }
    CHECK(board.last_frame_of(index) == vehicle.path.back().frame);
    board.forget_before(Frame(100));
  }
}

}  // namespace dvmt::testing
