#include "world/traffic.hpp"

#include <algorithm>

namespace dvmt {
namespace {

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
               static_cast<std::uint32_t>(scene.vehicles->movers.size() + number - 1),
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

}  // namespace dvmt
