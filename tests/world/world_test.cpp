#include "world/world.hpp"

#include <algorithm>
#include <cmath>

#include "base/random.hpp"
#include "scenario/sensor_index.hpp"
#include "scenario/text/number.hpp"
#include "tests/catch.hpp"
#include "tests/scenario/files.hpp"

namespace dvmt::testing {
namespace {

/// One vehicle that stands at [500, 500] under one sensor for 2,000 frames.
World standing_vehicle(const std::vector<std::string>& overrides) {
  const Folder folder;
  std::string rows = "id,frame,x,y\n";
  for (int frame = 1; frame <= 2000; ++frame) rows += "1," + std::to_string(frame) + ",500,500\n";
  folder.write("v.csv", rows);
  return make_world(
      load_scenario(
          folder.write("e.yaml",
                       "world: {area: [0, 0, 1000, 1000], frames: 2000, max_speed: 10, max_acceleration: 1}\n"
                       "sensors: {grid: {columns: 1, rows: 1}}\nvehicles: {file: v.csv}\n"),
          overrides)
          .environment);
}

const std::vector<std::string> busy_world{
    "traffic={count: 30, turn: 20}", "reflections.rate=0.1",
    "sensors={detection_rate: 0.3, position_error: 1, clutter: 1, confusion: 0.1}"};

}  // namespace

TEST_CASE("a vehicle emits every signal of its groups to each sensor that covers it") {
  const World world = make_world(e1_with({}));
  REQUIRE(world.vehicles.size() == 1);
  CHECK(world.vehicles[0].name == "truck");
  CHECK(world.vehicles[0].reported == std::vector(18, true));
  // Sensor 9 covers the truck in frames 1 to 4 and the ghost in frames 1 to 5.
  REQUIRE(world.signals[8].size() == 9 * 6);
  CHECK(world.signals[8][0] == Signal{{Frame(1), {4, 4}}, ClassId(1), Belief(3973), 8});
  CHECK(world.signals[8][11] == Signal{{Frame(1), {6, 2}}, ClassId(6), Belief(9688), 8});
}

TEST_CASE("sensed data depend on the seed, but not on the organization") {
  const World whole = make_world(e1_with(busy_world));
  std::vector<std::string> changed = busy_world;
  changed.emplace_back("organization.kind=central");
  CHECK(make_world(e1_with(changed)).signals == whole.signals);
  changed.emplace_back("seed=2");
  CHECK(make_world(e1_with(changed)).signals != whole.signals);
}

// The bounds are four standard errors.
TEST_CASE("sensors miss, err and add clutter at their stated figures") {
  const World missing = standing_vehicle({"sensors.detection_rate=0.8"});
  CHECK(missing.signals[0].size() == Approx(1600).margin(72));
  CHECK(std::ranges::count(missing.vehicles[0].reported, true) == std::ssize(missing.signals[0]));

  const World erring = standing_vehicle({"sensors.position_error=20", "grammar.groups={1: [1, 2]}"});
  double squares = 0;
  for (const Signal& signal : erring.signals[0])
    squares += static_cast<double>(squared_distance(signal.point.place, {500, 500}));
  CHECK(std::sqrt(squares / 8000) == Approx(20).margin(0.9));
  CHECK(erring.signals[0][0].point == erring.signals[0][1].point);

  CHECK(standing_vehicle({"sensors.clutter=2.5", "vehicles=null"}).signals[0].size() ==
        Approx(5000).margin(283));
}

TEST_CASE("confusion reports a signal as another class") {
  const World world = standing_vehicle({"sensors.confusion=0.3", "grammar.groups={1: [1], 2: [2, 3]}"});
  CHECK(world.signals[0].size() == 2000);
  for (const int other : {2, 3}) {
    CHECK(std::ranges::count(world.signals[0], ClassId(other), &Signal::signal_class) ==
          Approx(300).margin(64));
  }
}

TEST_CASE("a vehicle throws ghosts at the stated distance, which are no part of the truth") {
  const World world =
      standing_vehicle({"reflections={rate: 0.1, frames: [3, 3], distance: [40, 50], strength: 123}"});
  CHECK(world.vehicles.size() == 1);
  CHECK(std::ranges::count(world.signals[0], Belief(123), &Signal::strength) == Approx(600).margin(162));
  CHECK(std::ranges::all_of(world.signals[0], [](const Signal& signal) {
    const double distance = std::sqrt(squared_distance(signal.point.place, {500, 500}));
    return signal.strength == Belief(123) ? distance > 39 && distance < 51 : distance == 0;
  }));
}

TEST_CASE("traffic keeps to its frames, speed, turn and the area") {
  const Environment environment =
      shipped_scenario("city", {"traffic.count=300", "sensors.grid={rows: 2, columns: 2}"}).environment;
  const World world = make_truth(environment);
  REQUIRE(world.vehicles.size() == 300);
  double slowest = 1000;
  double fastest = 0;
  double sharpest = 0;
  for (const Vehicle& vehicle : world.vehicles) {
    const std::vector<Point>& path = vehicle.path;
    REQUIRE((path.size() <= 40 && path.back().frame <= Frame(100) &&
             environment.world.area.contains(path.back().place)));
    for (std::size_t i = 2; i < path.size(); ++i) {
      const Place a = path[i - 2].place;
      const Place b = path[i - 1].place;
      const double speed = std::sqrt(squared_distance(a, b));
      slowest = std::min(slowest, speed);
      fastest = std::max(fastest, speed);
      sharpest =
          std::max(sharpest, std::sqrt(squared_distance(path[i].place, {2 * b.x - a.x, 2 * b.y - a.y})));
    }
  }
  CHECK(slowest == Approx(40).margin(2));
  CHECK(fastest == Approx(100).margin(2));
  // 10 degrees at speed 100, give or take the rounding of three places.
  CHECK(sharpest == Approx(17.4).margin(2.9));
}

TEST_CASE("recorded detections replace simulated signals") {
  const Folder folder;
  const std::string file =
      folder.write("d.csv", "frame,x,y,sensor,strength\n2,11,5,10,\n1,7,2,,500\n3,11,5,,\n19,1,1,,\n");
  const World world =
      make_world(e1_with({"detections.file=" + file, "stop.tolerance=1", "sensors.clutter=5"}));
  CHECK(world.signals[8] == std::vector<Signal>{{{Frame(1), {7, 2}}, ClassId(1), Belief(500), 8},
                                                {{Frame(3), {11, 5}}, ClassId(1), Belief(9000), 8}});
  CHECK(world.signals[9].size() == 2);
  CHECK(world.vehicles[0].reported[0]);
  CHECK(std::ranges::count(world.vehicles[0].reported, true) == 1);
}

TEST_CASE("the sensor index agrees with looking at every sensor") {
  for (int round = 0; round < 30; ++round) {
    Random random(1, Draw::test, round);
    const std::int64_t extent = round % 3 == 0 ? max_coordinate : 30;
    const auto place = [&] {
      return Place{static_cast<int>(random.between(-extent, extent)),
                   static_cast<int>(random.between(-extent, extent))};
    };
    std::vector<SensorSpec> sensors(round + 1);
    for (SensorSpec& sensor : sensors) {
      const Place a = place();
      const Place b = random.chance(0.2) ? place() : Place{a.x - a.x / 4, a.y - a.y / 4};
      sensor.area = enclosing({a, a}, {b, b});
    }
    const SensorIndex index(sensors);
    for (std::uint32_t i = 0; i < sensors.size(); ++i) {
      std::vector<std::uint32_t> touching;
      std::vector<std::uint32_t> covering;
      for (std::uint32_t j = 0; j < sensors.size(); ++j) {
        if (sensors[i].area.touches(sensors[j].area)) touching.push_back(j);
        if (sensors[j].area.contains(sensors[i].area.high)) covering.push_back(j);
      }
      std::vector<std::uint32_t> found;
      index.each_covering({Frame(1), sensors[i].area.high}, [&](std::uint32_t j) { found.push_back(j); });
      REQUIRE((index.touching(i) == touching && found == covering));
    }
  }
}

TEST_CASE("a sensor reports vehicles and clutter only in its scans") {
  const World world = standing_vehicle({"sensors.period=4", "sensors.phase=2", "sensors.clutter=1"});
  CHECK(std::ranges::count(world.vehicles[0].reported, true) == 500);
  CHECK(world.signals[0].size() == Approx(1000).margin(80));
  CHECK(std::ranges::all_of(world.signals[0],
                            [](const Signal& signal) { return signal.point.frame.value % 4 == 3; }));
}

TEST_CASE("misses come in runs of the stated length, at the stated rate") {
  for (const double run : {1.0, 8.0}) {
    const World world =
        standing_vehicle({"sensors.detection_rate=0.6", "sensors.miss_run=" + number_text(run)});
    const std::vector<bool>& reported = world.vehicles[0].reported;
    double runs = 0;
    for (std::size_t i = 1; i < reported.size(); ++i) runs += reported[i - 1] && !reported[i] ? 1 : 0;
    const auto missed = static_cast<double>(std::ranges::count(reported, false));
    CHECK(missed / 2000 == Approx(0.4).margin(0.09));
    CHECK(missed / runs == Approx(run).epsilon(0.25));
  }
}

TEST_CASE("a radar errs along its line of sight in units, and across it in degrees") {
  const World world = standing_vehicle(
      {"sensors={list: [{id: 1, position: [500, -1500], range: 3000, range_error: 5, bearing_error: 2}]}"});
  double along = 0;
  double across = 0;
  for (const Signal& signal : world.signals[0]) {
    const Place place = signal.point.place;
    along += std::pow(std::hypot(place.x - 500, place.y + 1500) - 2000, 2);
    across += std::pow(place.x - 500, 2);
  }
  CHECK(std::sqrt(along / 2000) == Approx(5).epsilon(0.06));
  CHECK(std::sqrt(across / 2000) == Approx(2000 * portable::radians(2)).epsilon(0.06));
}

TEST_CASE("a sector runs clockwise from north, and clutter fills the field of view") {
  const auto sensed = [](const std::string& view) {
    return standing_vehicle({"sensors={list: [{id: 1, position: [400, 500], " + view + "}]}"}).signals[0];
  };
  CHECK(sensed("range: 100, sector: [45, 135]").size() == 2000);
  CHECK(sensed("range: 100, sector: [300, 90]").size() == 2000);
  CHECK(sensed("range: 100, sector: [0, 360]").size() == 2000);
  CHECK(sensed("range: 100, sector: [135, 45]").empty());
  CHECK(sensed("range: 99").empty());
  const std::vector<Signal> clutter = sensed("range: 200, sector: [180, 270], clutter: 1");
  const auto within = [&](int range) {
    return std::ranges::count_if(clutter, [&](const Signal& signal) {
      const Place place = signal.point.place;
      return place.x <= 400 && place.y <= 500 &&
             squared_distance(place, {400, 500}) <= std::int64_t{range} * range;
    });
  };
  CHECK(within(200) == std::ssize(clutter));
  CHECK(within(100) == Approx(500).margin(70));
}

TEST_CASE("a moving sensor takes its range or its area along, and stays at its last place") {
  for (const std::string view : {"range: 60", "area: [0, 0, 120, 120]"}) {
    const World world = standing_vehicle(
        {"sensors={list: [{id: 1, path: [[300, 500], [450, 500], [600, 500], [550, 500]], " + view + "}]}"});
    std::vector<bool> expected(2000, true);
    expected[0] = expected[2] = false;
    CHECK(world.vehicles[0].reported == expected);
  }
}

TEST_CASE("the projection is true to scale, and reversible") {
  // On WGS 84 at 45 degrees, a degree is 111,132 m of latitude and 78,847 m of longitude.
  const Projection plane({45, 10});
  CHECK(plane.to_plane({45.01, 10}).y == Approx(1111.32).margin(0.01));
  CHECK(plane.to_plane({45, 10.01}).x == Approx(788.47).margin(0.01));
  for (const LatLon origin : {LatLon{45, 10}, LatLon{-33, 179.9}, LatLon{90, 0}}) {
    const Projection projection(origin);
    const Metres back = projection.to_plane(projection.to_globe({400000, -250000}));
    CHECK(back.x == Approx(400000).epsilon(1e-8));
    CHECK(back.y == Approx(-250000).epsilon(1e-8));
  }
  CHECK(Projection({0, 179.9}).to_globe({22264, 0}).longitude == Approx(-179.9).margin(1e-4));
}

TEST_CASE("numbers are read as written, or not at all") {
  const auto read = [](std::string_view text) { return parse_number(text, DecimalMark::unknown); };
  for (const auto& [text, value] : std::vector<std::pair<std::string, double>>{{"010", 10},
                                                                               {"+2.0", 2},
                                                                               {"0,5", 0.5},
                                                                               {"1.234,5", 1234.5},
                                                                               {"1,234,567", 1234567},
                                                                               {"1 234", 1234},
                                                                               {"1,5E+03", 1500},
                                                                               {"−3", -3},
                                                                               {"0.123", 0.123},
                                                                               {"1234.567", 1234.567},
                                                                               {"1'000", 1000}}) {
    CHECK(read(text) == value);
  }
  for (const char* text : {"", "-", "1,234", "1.234", "1,2,3", "12 34", "nan", "inf", "1e999", "0x10", "5%",
                           "3 m", "--1", "+-1"}) {
    INFO(text);
    CHECK_FALSE(read(text));
  }
  CHECK(parse_number("1,234", DecimalMark::point) == 1234);
  CHECK(parse_number("1,234", DecimalMark::comma) == 1.234);
  CHECK_FALSE(parse_number("1.5", DecimalMark::comma));
}

}  // namespace dvmt::testing
