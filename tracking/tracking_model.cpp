#include "tracking/tracking_model.hpp"

#include <cmath>

#include "base/math.hpp"

namespace dvmt {
namespace {

/// Two reports of one place differ by more than this many deviations once in 25,000 times.
constexpr double gate_deviations = 4.5;
/// What rounding to whole coordinates adds to a variance.
constexpr double rounding_variance = 1.0 / 12;
/// The chance, each scan, that a new vehicle appears within one scan's range of a given place.
constexpr double birth_chance = 2e-4;
/// How many scans a vehicle is taken to last. That is the ratio of vehicles to new ones.
constexpr double usual_lifetime = 50;
/// Vehicles are counted within this many of one scan's ranges.
constexpr double neighbourhood_ranges = 3;
/// Chance alone does not explain a run of misses that is rarer than this.
constexpr double rarest_gap = 2e-5;
constexpr int most_usual_misses = 12;
/// No real sensor misses just as it is said to. So this share of its misses is taken to come in longer runs:
/// of `unstated_run` scans, or so many times the stated run. If runs are stated, as many again are
/// independent.
constexpr double other_sort_share = 0.1;
constexpr double unstated_run = 8;
constexpr double longer_run = 4;
/// A track is bridged over this many mean runs of misses, which all but one run in 150 stay within.
constexpr double most_runs = 5;
constexpr double most_bridged_scans = 250;
constexpr int most_blind_frames = 50;
/// As a share of the greatest.
constexpr double usual_acceleration = 0.15;
/// Each further signal at the very same place is far likelier from a vehicle than from clutter.
constexpr Evidence coincidence = nats(3);

/// How far a vehicle's next report may be from its last.
double scan_range(const SensorModel& model, const WorldSpec& world) {
  return world.max_speed * model.period + 2 * std::sqrt(2 * model.variance);
}

/// The most scans in a gap in whose middle a vehicle's place is known within a few of the sensor's
/// deviations.
int longest_clear_gap(const SensorModel& model, const WorldSpec& world, int most) {
  const double acceleration = usual_acceleration * world.max_acceleration;
  for (int scans = 0; scans < most; ++scans) {
    const double frames = (scans + 2.0) * model.period;
    // The variance halfway along a path with random accelerations, whose two ends are known.
    if (acceleration * acceleration * frames * frames * frames / 192 > 9 * model.variance) return scans;
  }
  return most;
}

void add_miss_odds(const SensorSpec& sensor, const WorldSpec& world, SensorModel& model) {
  const double miss = std::min(1 - sensor.detection_rate * (1 - sensor.confusion), 0.99);
  model.missing_signal = nats(portable::log(std::max(miss, rarest_gap)));
  for (double run = miss; run >= rarest_gap && model.usual_misses < most_usual_misses; run *= miss)
    ++model.usual_misses;

  // The chance that the next report comes after so many misses, if they come in runs of this mean length.
  const auto in_runs = [miss](double mean, int misses) {
    const double run = std::max(mean, miss / (1 - miss));
    const double begins = std::min(miss / ((1 - miss) * run), 1.0);
    double chance = misses == 0 ? 1 - begins : begins / run;
    for (int i = 1; i < misses; ++i) chance *= 1 - 1 / run;
    return chance;
  };
  const auto most_of = [](double run) {
    return static_cast<int>(std::min(most_runs * run, most_bridged_scans));
  };
  const double long_run =
      std::max(sensor.miss_run ? longer_run * *sensor.miss_run : unstated_run, miss / (1 - miss));
  const int longest =
      std::max(longest_clear_gap(model, world, most_of(long_run)), most_of(sensor.miss_run.value_or(0)));
  const double stated_share = sensor.miss_run ? 1 - 2 * other_sort_share : 0;
  double independent = 1 - miss;
  for (int misses = 0; misses <= std::max(sensor.detection_rate < 1 ? longest : 0, model.usual_misses);
       ++misses) {
    const double chance = (1 - other_sort_share - stated_share) * independent +
                          other_sort_share * in_runs(long_run, misses) +
                          stated_share * in_runs(sensor.miss_run.value_or(1), misses);
    model.after_misses.push_back(nats(portable::log(std::max(chance, 1e-30))));
    independent *= miss;
  }
}

SensorModel model_of(const SensorSpec& sensor, const WorldSpec& world) {
  SensorModel model;
  model.deviation = sensor.greatest_error();
  model.variance = model.deviation * model.deviation + rounding_variance;
  model.has_round_error = sensor.has_round_error();
  model.period = sensor.period;
  const double range = scan_range(model, world);
  model.births = birth_chance / (portable::pi * range * range);
  model.background = model.births + sensor.clutter / sensor.field_size();
  model.birth = nats(portable::log(model.births / model.background));
  model.pair = model.birth + model.birth - nats(portable::log(birth_chance));

  add_miss_odds(sensor, world, model);
  model.longest_pair = sensor.period;
  for (int misses = 1; misses <= model.usual_misses; ++misses) {
    const Evidence spread = nats(2 * portable::log(misses + 1));
    if (model.pair - model.birth - spread + model.after_misses[misses] <= Evidence(0)) break;
    model.longest_pair += sensor.period;
  }
  return model;
}

}  // namespace

TrackingModel::TrackingModel(const Environment& environment)
    : world_(environment.world),
      motion_(environment.world),
      coverage_(std::make_shared<const Coverage>(environment)) {
  for (const SensorSpec& sensor : environment.sensors) {
    SensorModel model = model_of(sensor, world_);
    // A vehicle may leave one sensor's view just before a scan, and enter the next one's just after one.
    const int handover = model.period - 1;
    longest_gap_ = std::max(longest_gap_, (model.usual_misses + 1) * model.period + handover);
    longest_bridge_ =
        std::max(longest_bridge_, static_cast<int>(model.after_misses.size()) * model.period + handover);
    widest_gate_ =
        std::max(widest_gate_, gate_deviations * std::sqrt(2 * model.variance) * (model.deviation > 0));
    if (models_.empty() || models_.back() != model) models_.push_back(std::move(model));
    model_of_.push_back(static_cast<std::uint32_t>(models_.size() - 1));
  }
  if (coverage_->has_blind_ground())
    longest_bridge_ = std::max(longest_bridge_, longest_gap_ + most_blind_frames);
}

PositionFix TrackingModel::radar_fix(Point point, Reporter reporter) const {
  const SensorSpec& spec = coverage_->sensor(reporter);
  Vector2 sight = offset_between(spec.place_in(point.frame), point.place);
  if (dot(sight, sight) == 0) sight.y = 1;
  const double squared_range = dot(sight, sight);
  const double angle = portable::radians(spec.bearing_error) * portable::radians(spec.bearing_error);
  const double in_range = spec.range_error * spec.range_error;
  const double across = (squared_range + in_range) * angle;
  // An error of bearing lies on an arc, whose ends bend towards the sensor.
  const double along = in_range + 0.75 * across * angle;
  const double round = spec.position_error * spec.position_error + rounding_variance;
  return {
      0, 0,
      Covariance(Matrix2::diagonal(round + across) + (along - across) / squared_range * outer(sight, sight))};
}

bool TrackingModel::could_coincide(double squared_deviations) {
  return squared_deviations <= gate_deviations * gate_deviations;
}

double TrackingModel::neighbourhood(Reporter reporter) const {
  return neighbourhood_ranges * scan_range(sensor(reporter), world_);
}

Evidence TrackingModel::crowding(Reporter reporter, int neighbours) const {
  if (neighbours == 0) return {};
  const double radius = neighbourhood(reporter);
  const double births = neighbours / (portable::pi * radius * radius * usual_lifetime);
  return nats(portable::log(1 + births / sensor(reporter).births));
}

double TrackingModel::gate(Reporter a, Reporter b) const {
  if (models_.size() == 1) return widest_gate_;
  const SensorModel& first = sensor(a);
  const SensorModel& second = sensor(b);
  if (first.deviation == 0 && second.deviation == 0) return 0;
  return gate_deviations * std::sqrt(first.variance + second.variance);
}

Evidence TrackingModel::signal_evidence(const Detection& detection, SignalCount emitted) const {
  const SensorModel& model = sensor(detection.sensor);
  const int missing = std::max(0, emitted - detection.signals);
  const Evidence odds((detection.signals - 1) * coincidence.value + missing * model.missing_signal.value);
  // Once clutter is ruled out, more signals say no more for this track than for a new vehicle.
  return std::min(odds, Evidence(0) - model.birth);
}

}  // namespace dvmt
