// The consistency blackboard (thesis §3.1.2): the truth, arranged for marking hypotheses and noticing
// solutions. The planner and the knowledge sources have no way to reach it.
#pragma once

#include <optional>
#include <span>

#include "evaluation/by_frame.hpp"
#include "evaluation/place_table.hpp"
#include "world/truth.hpp"
#include "world/world.hpp"

namespace dvmt {

/// In how many frames a sensor reported the vehicle.
std::int32_t frames_reported(const Vehicle& vehicle);
/// A vehicle that was reported in fewer than two frames makes no track.
inline bool must_be_found(const Vehicle& vehicle) {
  return frames_reported(vehicle) >= 2;
}

/// A vehicle that every point of a hypothesis lies near.
struct Agreement {
  VehicleIndex vehicle;
  /// In how many of the hypothesis's frames the vehicle was reported.
  std::int32_t frames = 0;
};

/// A vehicle in one frame.
struct Presence {
  VehicleIndex vehicle;
  ClassId vehicle_class;
  bool reported = false;
  friend auto operator<=>(const Presence&, const Presence&) = default;
};

/// Shared by the nodes of a process.
class ConsistencyBlackboard {
 public:
  ConsistencyBlackboard(const Environment& environment, const World& world);

  const Vehicle& operator[](VehicleIndex vehicle) const { return world_.vehicles[vehicle.value]; }
  /// The vehicle's number among those that must be found.
  std::optional<std::uint32_t> target_of(VehicleIndex vehicle) const { return facts_[vehicle.value].target; }
  bool solves(const Agreement& agreement, Belief belief) const;

  /// Adds the vehicles within the tolerance of a point to `found`.
  void near(Point point, std::vector<Presence>& found) const;

 private:
  struct Facts {
    std::optional<std::uint32_t> target;
    std::int32_t frames_needed = 0;
  };

  const World& world_;
  StopSpec stop_;
  std::vector<Facts> facts_;
  ByFrame<PlaceTable<Presence>> frames_;
};

}  // namespace dvmt
