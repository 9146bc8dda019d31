// The vehicles that are drawn at random. Each has draws of its own, so any can be made alone.
#pragma once

#include "base/random.hpp"
#include "scenario/scene.hpp"
#include "world/position.hpp"

namespace dvmt {

inline double uniform_in(Random& random, double least, double most) {
  return least + (most - least) * random.unit();
}

/// The first draws for a vehicle of the traffic: enough to tell when and about where it can be.
struct Trip {
  /// `number` counts from 1.
  Trip(const Environment& environment, std::int64_t number);

  /// False only if the vehicle cannot be in the area in any of `frames`.
  bool may_reach(const Area& area) const;

  Random random;
  /// It ends sooner if it leaves the world.
  FrameSpan frames;
  /// Where it is in the first of them.
  Metres place;
  double heading = 0;
  double speed = 0;
};

/// A vehicle of the traffic, on its way.
class TrafficVehicle {
 public:
  /// In its first frame.
  TrafficVehicle(const Environment& environment, std::int64_t number);

  Frame frame() const { return rest_.frames.first; }
  const Position& position() const { return position_; }
  bool may_reach(const Area& area) const { return rest_.may_reach(area); }
  /// Moves on by a frame. Returns false, and stays in this frame, if it was the last.
  bool advance(const Environment& environment);

 private:
  /// What is left of its trip.
  Trip rest_;
  Metres step_;
  Position position_;
};

}  // namespace dvmt
