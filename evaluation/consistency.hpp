// The consistency blackboard (thesis §3.1.2): the truth, arranged for marking hypotheses and noticing
// solutions. The planner and the knowledge sources have no way to reach it.
#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "world/truth.hpp"

namespace dvmt {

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

/// Shared by the nodes of a process, on one thread. It works out the truth as they ask for it, so no answer
/// depends on what was asked before, and a checkpoint needs nothing of it.
class ConsistencyBlackboard {
 public:
  /// Most questions are to be about places in or near `home`. The truth must outlive the blackboard.
  ConsistencyBlackboard(const Truth& truth, const Area& home);
  ~ConsistencyBlackboard();

  std::string name_of(VehicleIndex vehicle) const { return truth_.name_of(vehicle); }
  /// The vehicle's number among those that must be found, in a run that stops on a solution.
  std::uint32_t target_of(VehicleIndex vehicle) const { return truth_.target_of(vehicle); }
  Frame last_frame_of(VehicleIndex vehicle) const { return facts_of(vehicle).last_frame; }
  bool solves(const Agreement& agreement, Belief belief) const;

  /// Adds the vehicles within the tolerance of a point to `found`.
  void near(Point point, std::vector<Presence>& found) const;
  /// Frees earlier frames. They can still be asked about, at the cost of making them again.
  void forget_before(Frame frame);

 private:
  class Index;

  struct Facts {
    /// 0 until they are worked out.
    Frame last_frame;
    /// Out of reach for a vehicle that need not be found.
    std::int32_t frames_needed = std::numeric_limits<std::int32_t>::max();
  };

  const Facts& facts_of(VehicleIndex vehicle) const;

  const Truth& truth_;
  mutable std::vector<Facts> facts_;
  std::unique_ptr<Index> index_;
};

}  // namespace dvmt
