// The motion model. A vehicle keeps its velocity, but for accelerations that are mostly far below
// `max_acceleration` and now and then near it. So the filter is a Kalman filter with three motion modes (an
// IMM filter): cruising, turning and manoeuvring. At each point it weighs the modes by how well they
// predicted it, and collapses their three estimates into one. It also learns whether the vehicle tends to
// turn, or to brake and speed up in its lane, and expects more of the same.
#pragma once

#include <array>
#include <vector>

#include "scenario/environment.hpp"
#include "tracking/fix.hpp"

namespace dvmt {

/// What a track's points say of its vehicle at the last of them.
struct MotionState {
  /// The estimated place, less the last point's.
  float x = 0;
  float y = 0;
  float vx = 0;
  float vy = 0;
  Covariance place_error;
  Covariance velocity_error;
  /// The covariance of place (rows) and velocity (columns).
  std::array<float, 4> cross{};
  /// How likely each motion mode is, in 255ths. Every track node holds a state, so its size counts.
  std::array<std::uint8_t, 3> mode{};
  /// From -127 if the vehicle has only ever turned, to 127 if it has only changed its speed.
  std::int8_t lengthwise = 0;

  Vector2 offset() const { return {x, y}; }
  Vector2 velocity() const { return {vx, vy}; }
};

/// A step from one point to the next.
struct Move {
  Vector2 step;
  int frames = 1;
  /// Of the new point.
  PositionFix fix;
};

struct Motion {
  MotionState state;
  /// The probability density of the new point, per unit of area.
  double density = 0;
};

/// It remembers its latest steps, so only one thread may use it.
class MotionModel {
 public:
  explicit MotionModel(const WorldSpec& world);

  /// The state at a track's first point.
  MotionState start(const PositionFix& fix) const;
  /// The state at its second, when no velocity is known yet.
  Motion depart(const MotionState& first, const Move& move) const;
  Motion advance(const MotionState& state, const Move& move) const;
  /// The state with further reports of its last point, which it did not have.
  static MotionState refine(const MotionState& state, const PositionFix& further);
  /// The covariance of the place that is predicted so many frames on.
  Matrix2 place_error(const MotionState& state, int frames) const;

 private:
  /// A step is asked for when an association is weighed, again when it is made, and again by each node that
  /// is sent the track.
  struct Remembered {
    /// The bits of the state and the move.
    std::array<std::uint64_t, 13> question{};
    Motion answer;
  };

  Motion filter_step(const MotionState& state, const Move& move) const;

  mutable std::vector<Remembered> remembered_;
  double max_speed_;
  /// The variance that each motion mode adds to the velocity in a frame, as the mean of the two axes.
  std::array<double, 3> disturbance_{};
};

}  // namespace dvmt
