// All that the mathematics keeps of a track: its last detection, its filter, and its running scores. The
// state after one more detection follows from the last two states alone, so its cost does not grow with the
// track.
#pragma once

#include "tracking/tracking_model.hpp"

namespace dvmt {

/// Vehicles seldom vanish, so a confirmed track gains this by going on at all.
inline constexpr Evidence persistence = nats(4);

struct TrackState {
  /// The last one.
  Detection detection;
  Frame first_frame;
  /// How many points the track has.
  std::int32_t length = 1;
  /// The sum over the points of their acceleration, as a share of the greatest, less what noise explains.
  float swerve = 0;
  /// How many signals the track's class emits.
  SignalCount emitted = 1;
  /// Whether the evidence was ever above 0 at this point or an earlier one, after the first.
  bool was_confirmed = false;
  /// How many reports of the last point the filter has had.
  std::uint8_t reports = 1;
  std::int64_t belief_sum = 0;
  Evidence evidence;
  MotionState motion;
  /// How many scans have missed the vehicle between its points.
  std::int32_t missed = 0;

  Frame frame() const { return detection.point.frame; }
  Place place() const { return detection.point.place; }
  FrameSpan span() const { return {first_frame, frame()}; }
  /// Whether a vehicle has become the likelier explanation. Only such tracks are sent or built on.
  bool confirmed() const { return was_confirmed; }
  /// Two points can be a confirmed track, but only a third tests its velocity. Until then it is tentative.
  bool established() const { return was_confirmed && length > 2; }
};

/// Where a track's vehicle is thought to be in some frame.
struct Estimate {
  double x = 0;
  double y = 0;
  /// In a frame.
  double vx = 0;
  double vy = 0;
  /// Of the place, as the mean of the two axes.
  double variance = 0;
};

/// The filter's estimate in the track's last frame, and its prediction in a later one.
Estimate estimate_at(const TrackingModel& model, const TrackState& last, Frame frame);

/// The mean belief in a track's points, lessened as it swerves or is missed.
Belief track_belief(const TrackState& last);

/// The gate: whether the limits of motion and the sensors' misses allow the detection after `last`. `before`
/// is the state one point earlier, or null if the track has only one or that point has been retired.
bool may_follow(const TrackingModel& model, const TrackState* before, const TrackState& last,
                const Detection& detection);

/// A track of one point, of a class that emits so many signals.
TrackState start_track(const TrackingModel& model, const Detection& detection, const PositionFix& fix,
                       SignalCount emitted);
/// The track with one more point: a step of the filter, and what that adds to the evidence.
TrackState extend_track(const TrackingModel& model, const TrackState* before, const TrackState& last,
                        const Detection& detection, const PositionFix& fix);

}  // namespace dvmt
