#include "world/emitters.hpp"

#include <algorithm>

namespace dvmt {
namespace {

/// No fading or reflection that began before this frame lasts until `frame`.
Frame earliest_cause(const Scene& scene, Frame frame) {
  const std::int64_t longest = std::max(scene.fading.rate > 0 ? scene.fading.frames.most : 0,
                                        scene.reflections.rate > 0 ? scene.reflections.frames.most : 0);
  return Frame(static_cast<std::int32_t>(std::max<std::int64_t>(frame.value - longest, 1)));
}

}  // namespace

Emitters::Emitters(const Environment& environment, Frame from, const Area& region)
    : environment_(environment),
      movement_(environment, earliest_cause(*environment.scene, from),
                widened(region, environment.scene->reflections.distance.most + 1)),
      ghosts_(*environment.scene->ghosts, MoverKind::ghost, movement_.frame()) {
  while (movement_.frame() < from) next();
}

void Emitters::fade(Position& vehicle, Frame frame) {
  const Fading& fading = environment_.scene->fading;
  Random random(environment_.seed, Draw::fading, vehicle.key, frame.value);
  if (random.chance(fading.rate)) {
    std::int64_t& until = weak_until_[vehicle.mover];
    until = std::max(until, frame.value + random.between(fading.frames.least, fading.frames.most));
  }
  if (const auto weak = weak_until_.find(vehicle.mover);
      weak != weak_until_.end() && frame.value < weak->second)
    vehicle.strength = std::min(vehicle.strength, fading.strength);
}

void Emitters::reflect(Position vehicle, Frame frame) {
  const Reflections& spec = environment_.scene->reflections;
  Random random(environment_.seed, Draw::reflection, vehicle.key, frame.value);
  if (random.chance(spec.rate)) {
    const std::int64_t lasts = random.between(spec.frames.least, spec.frames.most);
    const double distance = uniform_in(random, spec.distance.least, spec.distance.most);
    const double bearing = uniform_in(random, -portable::pi, portable::pi);
    const Place offset = place_near(distance * portable::cos(bearing), distance * portable::sin(bearing));
    thrown_.emplace(vehicle.mover,
                    Reflection{hash_with(vehicle.key, frame.value), offset, frame.value + lasts});
  }
  for (auto [one, end] = thrown_.equal_range(vehicle.mover); one != end; ++one) {
    const auto& [key, offset, until] = one->second;
    positions_.push_back({key, vehicle.mover, vehicle.vehicle_class,
                          place_near(vehicle.place.x + offset.x, vehicle.place.y + offset.y), spec.strength});
  }
}

std::span<const Position> Emitters::next() {
  const Scene& scene = *environment_.scene;
  const Frame frame = movement_.frame();
  const std::span<const Position> vehicles = movement_.next();
  positions_.assign(vehicles.begin(), vehicles.end());
  vehicles_end_ = positions_.size();
  if (scene.fading.rate > 0) {
    std::erase_if(weak_until_, [&](const auto& weak) { return weak.second <= frame.value; });
    for (Position& vehicle : positions_) fade(vehicle, frame);
  }
  if (scene.reflections.rate > 0) {
    std::erase_if(thrown_, [&](const auto& thrown) { return thrown.second.until <= frame.value; });
    for (const Position& vehicle : vehicles) reflect(vehicle, frame);
  }
  reflections_end_ = positions_.size();
  ghosts_.add_next(positions_);
  return positions_;
}

std::span<const Position> Emitters::listed_ghosts() const {
  return std::span(positions_).subspan(reflections_end_);
}

std::span<const Position> Emitters::reflections() const {
  return std::span(positions_).first(reflections_end_).subspan(vehicles_end_);
}

}  // namespace dvmt
