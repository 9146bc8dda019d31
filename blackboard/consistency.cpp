#include "blackboard/consistency.hpp"

namespace dvmt {

std::int32_t frames_reported(const Vehicle& vehicle) {
  return static_cast<std::int32_t>(std::count(vehicle.reported.begin(), vehicle.reported.end(), true));
}

ConsistencyBlackboard::ConsistencyBlackboard(const Environment& environment, const World& world,
                                             const GrammarIndex& grammar)
    : world_(world), grammar_(grammar), stop_(environment.stop), index_(8 * environment.stop.tolerance) {
  std::uint32_t targets = 0;
  for (VehicleIndex index; index.value < world.vehicles.size(); ++index) {
    const Vehicle& vehicle = (*this)[index];
    Facts& facts = facts_.emplace_back();
    if (must_be_found(vehicle)) facts.target = targets++;
    // The allowance keeps 0.7 of 10 frames from rounding up to 8.
    facts.frames_needed =
        static_cast<std::int32_t>(std::ceil(stop_.coverage * frames_reported(vehicle) - 1e-9));
    for (const Point point : vehicle.path) index_.add_unsorted(point, index);
  }
  index_.sort();
}

bool ConsistencyBlackboard::solves(const Agreement& agreement, Belief belief) const {
  const Facts& facts = facts_[agreement.vehicle.value];
  return facts.target && agreement.frames >= facts.frames_needed && belief >= stop_.min_belief;
}

void ConsistencyBlackboard::agreeing(Kind kind, Point point, std::vector<Agreement>& found) const {
  index_.near(point, stop_.tolerance, [&](VehicleIndex vehicle, std::int64_t) {
    if (!grammar_.arises_from(kind, (*this)[vehicle].vehicle_class)) return;
    if (const auto agreement = continued({vehicle}, point)) found.push_back(*agreement);
  });
}

std::optional<Agreement> ConsistencyBlackboard::continued(Agreement agreement, Point point) const {
  const Vehicle& vehicle = (*this)[agreement.vehicle];
  const std::vector<Point>& path = vehicle.path;
  auto at = static_cast<std::size_t>((point.frame - path.front().frame).value);
  if (at >= path.size() || path[at].frame != point.frame) {
    const auto earlier = [&](const Point& other) { return other.frame < point.frame; };
    at = static_cast<std::size_t>(std::partition_point(path.begin(), path.end(), earlier) - path.begin());
    if (at == path.size() || path[at].frame != point.frame) return std::nullopt;
  }
  if (static_cast<double>(squared_distance(path[at].place, point.place)) >
      stop_.tolerance * stop_.tolerance) {
    return std::nullopt;
  }
  agreement.frames += vehicle.reported[at] ? 1 : 0;
  return agreement;
}

std::span<const Agreement> Marks::of(const Hypothesis& hypothesis) {
  if (!is_track(hypothesis.kind.level)) {
    of_location_.clear();
    truth_.agreeing(hypothesis.kind, board_.sites()[hypothesis.site].point, of_location_);
    return of_location_;
  }
  while (ends_.size() <= hypothesis.step.value) {
    const Step& step = board_.tracks()[StepId(static_cast<std::uint32_t>(ends_.size()))];
    if (exists(step.parent)) {
      for (std::uint32_t i = ends_[step.parent.value - 1]; i < ends_[step.parent.value]; ++i) {
        if (const auto agreement = truth_.continued(agreements_[i], step.sighting.point)) {
          agreements_.push_back(*agreement);
        }
      }
    } else {
      truth_.agreeing(step.kind, step.sighting.point, agreements_);
    }
    ends_.push_back(static_cast<std::uint32_t>(agreements_.size()));
  }
  const std::uint32_t first = ends_[hypothesis.step.value - 1];
  return std::span(agreements_).subspan(first, ends_[hypothesis.step.value] - first);
}

}  // namespace dvmt
