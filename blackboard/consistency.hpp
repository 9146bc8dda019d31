// The consistency blackboard (thesis §3.1.2): the truth, arranged for marking hypotheses and noticing
// solutions. The planner and the knowledge sources have no way to reach it.
#pragma once

#include <optional>
#include <span>

#include "blackboard/data_blackboard.hpp"
#include "scenario/world.hpp"

namespace dvmt {

/// An index of World::vehicles.
using VehicleIndex = Quantity<struct VehicleTag, std::uint32_t>;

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

/// Shared by the nodes of a process.
class ConsistencyBlackboard {
 public:
  ConsistencyBlackboard(const Environment& environment, const World& world, const GrammarIndex& grammar);

  const Vehicle& operator[](VehicleIndex vehicle) const { return world_.vehicles[vehicle.value]; }
  /// The vehicle's number among those that must be found.
  std::optional<std::uint32_t> target_of(VehicleIndex vehicle) const { return facts_[vehicle.value].target; }
  bool solves(const Agreement& agreement, Belief belief) const;

  /// Adds the vehicles that agree with one point to `found`.
  void agreeing(Kind kind, Point point, std::vector<Agreement>& found) const;
  /// The agreement after one more point, if it still holds.
  std::optional<Agreement> continued(Agreement agreement, Point point) const;

 private:
  struct Facts {
    std::optional<std::uint32_t> target;
    std::int32_t frames_needed = 0;
  };

  const World& world_;
  const GrammarIndex& grammar_;
  StopSpec stop_;
  std::vector<Facts> facts_;
  PlaceIndex<VehicleIndex> index_;
};

/// How one node's hypotheses agree with the truth. A step's agreements follow from its parent's.
class Marks {
 public:
  Marks(const ConsistencyBlackboard& truth, const DataBlackboard& board) : truth_(truth), board_(board) {}

  /// Valid until the next call.
  std::span<const Agreement> of(const Hypothesis& hypothesis);

 private:
  const ConsistencyBlackboard& truth_;
  const DataBlackboard& board_;
  /// Those of step i, counted from 1, lie from ends_[i - 1] to ends_[i].
  std::vector<Agreement> agreements_;
  std::vector<std::uint32_t> ends_{0};
  std::vector<Agreement> of_location_;
};

}  // namespace dvmt
