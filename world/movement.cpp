#include "world/movement.hpp"

#include <algorithm>
#include <functional>

namespace dvmt {

void ListedMovement::add_next(std::vector<Position>& positions) {
  for (const auto& [point, mover, strength] : reader_.in(frame_))
    positions.push_back(
        {mover_key(kind_, mover), mover, movers_[mover].vehicle_class, point.place, strength});
  ++frame_;
}

Movement::Movement(const Environment& environment, Frame from, const Area& region)
    : environment_(environment),
      region_(region),
      frame_(from),
      listed_(*environment.scene->vehicles, MoverKind::vehicle, from) {
  for (std::uint32_t number = 1; number <= environment.scene->traffic.count; ++number) {
    const Trip trip(environment, number);
    if (trip.frames.last >= from && trip.may_reach(region))
      waiting_.push_back({std::max(trip.frames.first, from), number});
  }
  waiting_.shrink_to_fit();
  std::ranges::sort(waiting_, std::greater());
}

void Movement::move_on(TrafficVehicle vehicle) {
  positions_.push_back(vehicle.position());
  if (vehicle.advance(environment_) && vehicle.may_reach(region_)) going_on_.push_back(vehicle);
}

std::span<const Position> Movement::next() {
  positions_.clear();
  if (frame_ <= environment_.world.frames) listed_.add_next(positions_);
  auto earlier = under_way_.begin();
  for (; !waiting_.empty() && waiting_.back().frame == frame_; waiting_.pop_back()) {
    TrafficVehicle fresh(environment_, waiting_.back().number);
    while (fresh.frame() < frame_ && fresh.advance(environment_)) {
    }
    if (fresh.frame() < frame_) continue;
    for (; earlier != under_way_.end() && earlier->position().mover < fresh.position().mover; ++earlier)
      move_on(*earlier);
    move_on(fresh);
  }
  for (; earlier != under_way_.end(); ++earlier) move_on(*earlier);
  std::swap(under_way_, going_on_);
  going_on_.clear();
  ++frame_;
  return positions_;
}

}  // namespace dvmt
