#include "tracking/track_state.hpp"

#include <cmath>

#include "base/math.hpp"

namespace dvmt {
namespace {

/// A track that always accelerates as hard as it can keeps this share of its belief.
constexpr double wildest_share = 0.5;

/// How far a point lies from the line through the two before it.
struct Deviation {
  double distance;
  /// How much of that the sensors' error can explain.
  double gate;
  /// How far a unit of acceleration carries a vehicle from the line in that time.
  double lever;
};

Deviation deviation_of(const TrackingModel& model, const TrackState& before, const TrackState& last,
                       const Detection& detection) {
  const double earlier = (last.frame() - before.frame()).value;
  const double later = (detection.point.frame - last.frame()).value;
  const double ratio = later / earlier;
  const auto along = [ratio](double first, double second, double third) {
    return third - second - (second - first) * ratio;
  };
  const double dx = along(before.place().x, last.place().x, detection.point.place.x);
  const double dy = along(before.place().y, last.place().y, detection.point.place.y);
  return {std::sqrt(dx * dx + dy * dy),
          model.gate(last.detection.sensor, detection.sensor) * std::sqrt(1 + ratio + ratio * ratio),
          later * (later + earlier) / 2};
}

}  // namespace

Estimate estimate_at(const TrackingModel& model, const TrackState& last, Frame frame) {
  const MotionState& motion = last.motion;
  const int frames = (frame - last.frame()).value;
  const double vx = motion.vx;
  const double vy = motion.vy;
  return {last.place().x + double{motion.x} + frames * vx, last.place().y + double{motion.y} + frames * vy,
          vx, vy, model.motion().place_error(motion, std::max(frames, 0)).trace() / 2};
}

Belief track_belief(const TrackState& last) {
  const std::int64_t over_scans = last.belief_sum / (last.length + last.missed);
  if (last.swerve == 0) return Belief(static_cast<std::int32_t>(over_scans));
  const double steadiness = 1 - (1 - wildest_share) * last.swerve / (last.length - 2);
  return Belief(static_cast<std::int32_t>(static_cast<double>(over_scans) * steadiness));
}

TrackState start_track(const TrackingModel& model, const Detection& detection, const PositionFix& fix,
                       SignalCount emitted) {
  const SensorModel& sensor = model.sensor(detection.sensor);
  TrackState state{detection};
  state.emitted = emitted;
  state.first_frame = detection.point.frame;
  state.belief_sum = detection.belief.value;
  state.evidence = sensor.birth + model.signal_evidence(detection, emitted);
  state.reports = fix.reports;
  state.motion = model.motion().start(fix);
  return state;
}

bool may_follow(const TrackingModel& model, const TrackState* before, const TrackState& last,
                const Detection& detection) {
  const int frames = (detection.point.frame - last.frame()).value;
  if (frames < 1 || frames > (last.established() ? model.longest_bridge() : model.longest_gap()))
    return false;
  const double range = model.world().max_speed * frames + model.gate(last.detection.sensor, detection.sensor);
  if (static_cast<double>(squared_distance(last.place(), detection.point.place)) > range * range)
    return false;
  if (before != nullptr) {
    const Deviation deviation = deviation_of(model, *before, last, detection);
    if (deviation.distance > model.world().max_acceleration * deviation.lever + deviation.gate) return false;
  }
  const int missed = model.coverage().missed_scans(last.detection, detection);
  const auto explains = [&](Reporter reporter) {
    const SensorModel& sensor = model.sensor(reporter);
    return missed <= (last.established() ? std::ssize(sensor.after_misses) - 1 : sensor.usual_misses);
  };
  return missed == 0 || explains(detection.sensor) || explains(last.detection.sensor);
}

TrackState extend_track(const TrackingModel& model, const TrackState* before, const TrackState& last,
                        const Detection& detection, const PositionFix& fix) {
  const SensorModel& sensor = model.sensor(detection.sensor);
  const Move move{offset_between(last.place(), detection.point.place),
                  (detection.point.frame - last.frame()).value, fix};
  const Motion motion =
      last.length == 1 ? model.motion().depart(last.motion, move) : model.motion().advance(last.motion, move);

  // The misses are put down to whichever of the two sensors explains them better.
  const int missed = model.coverage().missed_scans(last.detection, detection);
  const auto misses = [&](const SensorModel& odds) {
    if (missed >= std::ssize(odds.after_misses)) return nats(-16);
    // The other sensors that saw the last point have missed the vehicle too, or it has soon left their view.
    const int also_missed = std::min(last.reports - 1, 2) * std::min(missed, 2);
    return odds.after_misses[missed] + Evidence(also_missed * std::max(odds.missing_signal, nats(-2)).value);
  };
  // Only a received track can hold a wild point, and its sender had reasons that may be lacking here.
  const Evidence fit = std::max(nats(portable::log(motion.density / sensor.background)), nats(-12));

  TrackState state{detection};
  state.emitted = last.emitted;
  state.first_frame = last.first_frame;
  state.length = last.length + 1;
  state.missed = last.missed + missed;
  state.reports = fix.reports;
  state.swerve = last.swerve;
  if (before != nullptr && model.world().max_acceleration > 0) {
    const Deviation deviation = deviation_of(model, *before, last, detection);
    const double acceleration = (deviation.distance - deviation.gate / 2) / deviation.lever;
    state.swerve += static_cast<float>(std::clamp(acceleration / model.world().max_acceleration, 0.0, 1.0));
  }
  state.belief_sum = last.belief_sum + detection.belief.value;
  state.evidence = last.evidence + fit +
                   std::max(misses(sensor), misses(model.sensor(last.detection.sensor))) +
                   model.signal_evidence(detection, last.emitted);
  state.was_confirmed = last.was_confirmed || state.evidence > Evidence(0);
  state.motion = motion.state;
  return state;
}

}  // namespace dvmt
