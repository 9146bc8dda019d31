#include "blackboard/consistency.hpp"

#include "base/rounding.hpp"

namespace dvmt {

std::int32_t frames_reported(const Vehicle& vehicle) {
  return static_cast<std::int32_t>(std::count(vehicle.reported.begin(), vehicle.reported.end(), true));
}

ConsistencyBlackboard::ConsistencyBlackboard(const Environment& environment, const World& world)
    : world_(world), stop_(environment.stop) {
  std::uint32_t targets = 0;
  ByFrame<std::vector<Placed<Presence>>> frames;
  for (VehicleIndex index; index.value < world.vehicles.size(); ++index) {
    const Vehicle& vehicle = (*this)[index];
    Facts& facts = facts_.emplace_back();
    if (must_be_found(vehicle)) facts.target = targets++;
    facts.frames_needed = static_cast<std::int32_t>(rounded_up(stop_.coverage * frames_reported(vehicle)));
    for (std::size_t i = 0; i < vehicle.path.size(); ++i) {
      const auto [frame, place] = vehicle.path[i];
      frames[frame].push_back({place, {index, vehicle.vehicle_class, vehicle.reported[i]}});
    }
  }
  for (auto& [frame, present] : frames.items())
    frames_[frame] = {std::exchange(present, {}), stop_.tolerance};
}

bool ConsistencyBlackboard::solves(const Agreement& agreement, Belief belief) const {
  const Facts& facts = facts_[agreement.vehicle.value];
  return facts.target && agreement.frames >= facts.frames_needed && belief >= stop_.min_belief;
}

void ConsistencyBlackboard::near(Point point, std::vector<Presence>& found) const {
  const PlaceTable<Presence>* table = frames_.find(point.frame);
  if (table == nullptr) return;
  table->near(point.place, [&](const Presence& presence, std::int64_t) { found.push_back(presence); });
}

std::span<const Presence> Marks::presences_at(SiteId site) {
  while (site_ends_.size() <= site.value) {
    truth_.near(board_.sites()[SiteId(static_cast<std::uint32_t>(site_ends_.size()))].point, presences_);
    site_ends_.push_back(static_cast<std::uint32_t>(presences_.size()));
  }
  return std::span(presences_).first(site_ends_[site.value]).subspan(site_ends_[site.value - 1]);
}

void Marks::start_agreements(Kind kind, SiteId site, std::vector<Agreement>& agreements) {
  for (const Presence& presence : presences_at(site)) {
    if (!board_.domain().grammar().arises_from(kind, presence.vehicle_class)) continue;
    agreements.push_back({presence.vehicle, presence.reported ? 1 : 0});
  }
}

std::span<const Agreement> Marks::of(const Hypothesis& hypothesis) {
  if (!is_track(hypothesis.kind.level)) {
    of_location_.clear();
    start_agreements(hypothesis.kind, hypothesis.site, of_location_);
    return of_location_;
  }
  while (step_ends_.size() <= hypothesis.step.value) {
    const Step& step = board_.tracks()[StepId(static_cast<std::uint32_t>(step_ends_.size()))];
    if (exists(step.parent)) {
      for (std::uint32_t i = step_ends_[step.parent.value - 1]; i < step_ends_[step.parent.value]; ++i) {
        const Agreement so_far = agreements_[i];
        for (const Presence& presence : presences_at(step.site)) {
          if (presence.vehicle != so_far.vehicle) continue;
          agreements_.push_back({so_far.vehicle, so_far.frames + (presence.reported ? 1 : 0)});
        }
      }
    } else {
      start_agreements(step.kind, step.site, agreements_);
    }
    step_ends_.push_back(static_cast<std::uint32_t>(agreements_.size()));
  }
  const std::uint32_t last = hypothesis.step.value;
  return std::span(agreements_).first(step_ends_[last]).subspan(step_ends_[last - 1]);
}

}  // namespace dvmt
