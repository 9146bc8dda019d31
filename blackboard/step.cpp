#include "blackboard/step.hpp"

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
  double slack;
  /// How far a unit of acceleration carries a vehicle from the line in that time.
  double lever;
};

Deviation deviation_of(const Domain& domain, const Step& before, const Step& last, const Sighting& sighting) {
  const double earlier = (last.frame() - before.frame()).value;
  const double later = (sighting.point.frame - last.frame()).value;
  const double ratio = later / earlier;
  const auto along = [ratio](double first, double second, double third) {
    return third - second - (second - first) * ratio;
  };
  const double dx = along(before.place().x, last.place().x, sighting.point.place.x);
  const double dy = along(before.place().y, last.place().y, sighting.point.place.y);
  return {std::sqrt(dx * dx + dy * dy),
          domain.slack(last.sighting.sensor, sighting.sensor) * std::sqrt(1 + ratio + ratio * ratio),
          later * (later + earlier) / 2};
}

}  // namespace

Belief track_belief(const Step& last) {
  const std::int64_t over_frames = last.belief_sum / ((last.frame() - last.first_frame).value + 1);
  if (last.swerve == 0) return Belief(static_cast<std::int32_t>(over_frames));
  const double steadiness = 1 - (1 - wildest_share) * last.swerve / (last.length - 2);
  return Belief(static_cast<std::int32_t>(static_cast<double>(over_frames) * steadiness));
}

Step first_step(const Domain& domain, Kind kind, const Sighting& sighting) {
  const SensorModel& sensor = domain.sensor(sighting.sensor);
  Step step{sighting, kind};
  step.first_frame = sighting.point.frame;
  step.belief_sum = sighting.belief.value;
  step.evidence = sensor.birth + domain.support(kind, sighting);
  step.motion = domain.motion().start(sensor.variance);
  return step;
}

bool may_follow(const Domain& domain, const Step* before, const Step& last, const Sighting& sighting) {
  const int frames = (sighting.point.frame - last.frame()).value;
  const auto spanned = [&](Reporter sensor) {
    return static_cast<int>(domain.sensor(sensor).after_misses.size());
  };
  if (frames < 1 || frames > std::max(spanned(sighting.sensor), spanned(last.sighting.sensor))) return false;
  const double range =
      domain.world().max_speed * frames + domain.slack(last.sighting.sensor, sighting.sensor);
  if (static_cast<double>(squared_distance(last.place(), sighting.point.place)) > range * range) return false;
  if (before == nullptr) return true;
  const Deviation deviation = deviation_of(domain, *before, last, sighting);
  return deviation.distance <= domain.world().max_acceleration * deviation.lever + deviation.slack;
}

Step next_step(const Domain& domain, const Step* before, const Step& last, const Sighting& sighting) {
  const SensorModel& sensor = domain.sensor(sighting.sensor);
  const Move move{static_cast<double>(sighting.point.place.x) - last.place().x,
                  static_cast<double>(sighting.point.place.y) - last.place().y,
                  (sighting.point.frame - last.frame()).value, sensor.variance};
  const Motion motion = before == nullptr ? domain.motion().depart(last.motion, move)
                                          : domain.motion().advance(last.motion, move);

  // The misses are put down to whichever of the two sensors explains them better.
  const auto misses = [&](const SensorModel& model) {
    const auto missed = static_cast<std::size_t>(move.frames - 1);
    return missed < model.after_misses.size() ? model.after_misses[missed] : nats(-12);
  };
  // Only a received track can hold a wild point, and its sender had reasons that may be lacking here.
  const Evidence fit = std::max(nats(portable::log(motion.density / sensor.background)), nats(-12));

  Step step{sighting, last.kind};
  step.first_frame = last.first_frame;
  step.length = last.length + 1;
  step.swerve = last.swerve;
  if (before != nullptr && domain.world().max_acceleration > 0) {
    const Deviation deviation = deviation_of(domain, *before, last, sighting);
    const double acceleration = (deviation.distance - deviation.slack / 2) / deviation.lever;
    step.swerve += static_cast<float>(std::clamp(acceleration / domain.world().max_acceleration, 0.0, 1.0));
  }
  step.belief_sum = last.belief_sum + sighting.belief.value;
  step.evidence = last.evidence + fit +
                  std::max(misses(sensor), misses(domain.sensor(last.sighting.sensor))) +
                  domain.support(last.kind, sighting);
  step.was_evident = last.was_evident || step.evidence > Evidence(0);
  step.motion = motion.state;
  return step;
}

}  // namespace dvmt
