#include "world/movement.hpp"

#include <algorithm>
#include <functional>

namespace dvmt {

ListedMovement::ListedMovement(const Movers& movers, MoverKind kind, Frame from)
    : movers_(movers), kind_(kind), frame_(from) {
  for (std::uint32_t i = 0; i < movers.size(); ++i) {
    if (movers[i].path.back().frame >= from) waiting_.emplace_back(movers[i].path.front().frame, i);
  }
  std::ranges::sort(waiting_, std::greater());
}

void ListedMovement::add_next(std::vector<Position>& positions) {
  const std::size_t before = under_way_.size();
  for (; !waiting_.empty() && waiting_.back().first <= frame_; waiting_.pop_back()) {
    const std::vector<Point>& path = movers_[waiting_.back().second].path;
    under_way_.emplace_back(waiting_.back().second,
                            std::ranges::lower_bound(path, frame_, {}, &Point::frame) - path.begin());
  }
  if (under_way_.size() > before) std::ranges::sort(under_way_);
  for (auto& [index, next] : under_way_) {
    const Mover& mover = movers_[index];
    if (mover.path[next].frame != frame_) continue;
    positions.push_back(
        {mover_key(kind_, index), index, mover.vehicle_class, mover.path[next].place, mover.strengths[next]});
    ++next;
  }
  std::erase_if(under_way_, [&](const auto& one) { return one.second == movers_[one.first].path.size(); });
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
