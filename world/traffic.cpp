#include "world/traffic.hpp"

#include <algorithm>

#include "base/random.hpp"

namespace dvmt {
namespace {

double uniform_in(Random& random, double least, double most) {
  return least + (most - least) * random.unit();
}

/// The step turned by up to pi either way. It goes by a Padé form of tan(angle / 2), which is within a
/// thousandth of a degree, keeps the step's length, and costs far less than a sine and a cosine.
Metres turned(Metres step, double angle) {
  const double square = angle * angle / 4;
  const double rise = angle / 2 * (945 - square * (105 - square));
  const double run = 945 - square * (420 - 15 * square);
  const double scale = 1 / (run * run + rise * rise);
  const double cosine = (run * run - rise * rise) * scale;
  const double sine = 2 * rise * run * scale;
  return {step.x * cosine - step.y * sine, step.x * sine + step.y * cosine};
}

}  // namespace

Trip::Trip(const Environment& environment, std::int64_t number)
    : random(environment.seed, Draw::traffic, number) {
  const Traffic& traffic = environment.scene->traffic;
  const WorldSpec& world = environment.world;
  const std::int64_t first = random.between(1, world.frames.value);
  const std::int64_t lasts = random.between(traffic.frames.least, traffic.frames.most);
  const std::int64_t last = std::min<std::int64_t>(first + lasts - 1, world.frames.value);
  frames = {Frame(static_cast<std::int32_t>(first)), Frame(static_cast<std::int32_t>(last))};
  place.x = uniform_in(random, world.area.low.x, world.area.high.x);
  place.y = uniform_in(random, world.area.low.y, world.area.high.y);
  heading = uniform_in(random, -portable::pi, portable::pi);
  speed = uniform_in(random, traffic.speed.least, traffic.speed.most);
}

bool Trip::may_reach(const Area& area) const {
  // The margins are for rounding, of the steps and of the place.
  const double reach = 1.001 * speed * (frames.last - frames.first).value + 2;
  const double x = std::max({area.low.x - place.x, place.x - area.high.x, 0.0});
  const double y = std::max({area.low.y - place.y, place.y - area.high.y, 0.0});
  return x * x + y * y <= reach * reach;
}

TrafficVehicle::TrafficVehicle(const Environment& environment, std::int64_t number)
    : rest_(environment, number), step_(turned({rest_.speed, 0}, rest_.heading)) {
  const Scene& scene = *environment.scene;
  position_ = {mover_key(MoverKind::traffic, number),
               static_cast<std::uint32_t>(scene.vehicles->size() + number - 1),
               scene.traffic.classes[rest_.random.between(0, std::ssize(scene.traffic.classes) - 1)],
               place_near(rest_.place.x, rest_.place.y), scene.traffic.strength};
}

bool TrafficVehicle::advance(const Environment& environment) {
  const Metres next{rest_.place.x + step_.x, rest_.place.y + step_.y};
  const Place place = place_near(next.x, next.y);
  if (frame() == rest_.frames.last || !environment.world.area.contains(place)) return false;
  ++rest_.frames.first;
  rest_.place = next;
  position_.place = place;
  const double turn = environment.scene->traffic.turn_degrees * portable::pi / 180;
  step_ = turned(step_, uniform_in(rest_.random, -turn, turn));
  return true;
}

Mover traffic_vehicle(const Environment& environment, std::int64_t number) {
  const Traffic& traffic = environment.scene->traffic;
  const WorldSpec& world = environment.world;
  Random random(environment.seed, Draw::traffic, number);
  const std::int64_t first = random.between(1, world.frames.value);
  const std::int64_t lasts = random.between(traffic.frames.least, traffic.frames.most);
  const std::int64_t last = std::min<std::int64_t>(first + lasts - 1, world.frames.value);
  double x = uniform_in(random, world.area.low.x, world.area.high.x);
  double y = uniform_in(random, world.area.low.y, world.area.high.y);
  const double heading = uniform_in(random, -portable::pi, portable::pi);
  const double speed = uniform_in(random, traffic.speed.least, traffic.speed.most);
  const double turn = traffic.turn_degrees * portable::pi / 180;

  Mover vehicle{traffic_name(number), traffic.classes[random.between(0, std::ssize(traffic.classes) - 1)]};
  vehicle.path.reserve(std::min<std::int64_t>(last - first + 1, 64));
  Metres step = turned({speed, 0}, heading);
  for (std::int64_t frame = first; frame <= last; ++frame) {
    const Place place = place_near(x, y);
    if (!world.area.contains(place)) break;
    vehicle.path.push_back({Frame(static_cast<std::int32_t>(frame)), place});
    x += step.x;
    y += step.y;
    step = turned(step, uniform_in(random, -turn, turn));
  }
  vehicle.strengths.assign(vehicle.path.size(), traffic.strength);
  return vehicle;
}

void fade(const Environment& environment, Mover& vehicle, std::uint64_t key) {
  const Fading& fading = environment.scene->fading;
  if (fading.rate == 0) return;
  std::int64_t weak_until = 0;
  for (std::size_t i = 0; i < vehicle.path.size(); ++i) {
    const std::int64_t frame = vehicle.path[i].frame.value;
    Random random(environment.seed, Draw::fading, key, frame);
    if (random.chance(fading.rate))
      weak_until = std::max(weak_until, frame + random.between(fading.frames.least, fading.frames.most));
    if (frame < weak_until) vehicle.strengths[i] = std::min(vehicle.strengths[i], fading.strength);
  }
}

Movers reflections_of(const Environment& environment, const Mover& vehicle, std::uint64_t key) {
  const Reflections& reflections = environment.scene->reflections;
  Movers ghosts;
  if (reflections.rate == 0) return ghosts;
  for (auto start = vehicle.path.begin(); start != vehicle.path.end(); ++start) {
    Random random(environment.seed, Draw::reflection, key, start->frame.value);
    if (!random.chance(reflections.rate)) continue;
    const std::int64_t lasts = random.between(reflections.frames.least, reflections.frames.most);
    const double distance = uniform_in(random, reflections.distance.least, reflections.distance.most);
    const double bearing = uniform_in(random, -portable::pi, portable::pi);
    const Place offset = place_near(distance * portable::cos(bearing), distance * portable::sin(bearing));
    Mover& ghost = ghosts.emplace_back(Mover{"", vehicle.vehicle_class});
    for (auto point = start; point != vehicle.path.end() && (point->frame - start->frame).value < lasts;
         ++point) {
      ghost.path.push_back({point->frame, place_near(point->place.x + offset.x, point->place.y + offset.y)});
    }
    ghost.strengths.assign(ghost.path.size(), reflections.strength);
  }
  return ghosts;
}

}  // namespace dvmt
