// What a tracker knows beforehand: the limits of motion and the sensors' figures, with the odds and the gates
// that follow from them. A gate is the distance beyond which a pairing is not worth weighing.
#pragma once

#include <memory>
#include <vector>

#include "tracking/coverage.hpp"
#include "tracking/evidence.hpp"
#include "tracking/motion.hpp"

namespace dvmt {

struct SensorModel {
  /// Of a report, at the worst place and in the worst direction.
  double deviation = 0;
  /// Its square, with what rounding to whole coordinates adds.
  double variance = 0;
  bool has_round_error = true;
  int period = 1;
  /// Signals per unit of area and scan that continue no track: clutter and new vehicles.
  double background = 0;
  /// The new vehicles among them, where there are few vehicles.
  double births = 0;
  /// Of a track's first point.
  Evidence birth;
  /// Of a track's first two points, as a rule.
  Evidence pair;
  /// The most frames across which two lone points are likelier a pair than not, and at least one scan.
  int longest_pair = 1;
  /// Of each signal that a class should emit and that was not sensed.
  Evidence missing_signal;
  /// Of coming after so many missed scans. No track bridges more than it lists.
  std::vector<Evidence> after_misses;
  /// The most misses in a row that chance alone explains. Only an established track bridges more.
  int usual_misses = 0;

  friend bool operator==(const SensorModel&, const SensorModel&) = default;
};

class TrackingModel {
 public:
  explicit TrackingModel(const Environment& environment);

  const WorldSpec& world() const { return world_; }
  const MotionModel& motion() const { return motion_; }
  const Coverage& coverage() const { return *coverage_; }
  const SensorModel& sensor(Reporter index) const { return models_[model_of_[index.sensor()]]; }

  /// The most frames from one point of a track to the next, as a rule: 1 where sensors scan every frame and
  /// miss nothing.
  int longest_gap() const { return longest_gap_; }
  /// The most frames across which two established tracks may be joined: over blind ground, or a run of
  /// misses.
  int longest_bridge() const { return longest_bridge_; }
  /// One report's error.
  PositionFix fix_of(Point point, Reporter reporter) const {
    const SensorModel& model = sensor(reporter);
    return model.has_round_error ? PositionFix{0, 0, Covariance(Matrix2::diagonal(model.variance))}
                                 : radar_fix(point, reporter);
  }
  /// Whether two fixes that are so many deviations apart, squared, could be of one place.
  static bool could_coincide(double squared_deviations);
  /// How far apart two reports of one place may lie, at the worst.
  double gate(Reporter a, Reporter b) const;
  double widest_gate() const { return widest_gate_; }
  /// How far apart two points of a track may lie.
  double range(int frames) const { return world_.max_speed * frames + widest_gate_; }
  /// What the signals found and missed at a place add to a point's evidence, if the vehicle emits `emitted`.
  Evidence signal_evidence(const Detection& detection, SignalCount emitted) const;

  /// How far around a report other vehicles are counted, for `crowding`.
  double neighbourhood(Reporter sensor) const;
  /// Where there are many vehicles, many begin. This is what so many neighbours add to the evidence for a new
  /// one.
  Evidence crowding(Reporter sensor, int neighbours) const;

 private:
  PositionFix radar_fix(Point point, Reporter reporter) const;

  WorldSpec world_;
  MotionModel motion_;
  std::shared_ptr<const Coverage> coverage_;
  /// Neighbours in the list share a model if their figures are equal, so a large grid has one.
  std::vector<SensorModel> models_;
  std::vector<std::uint32_t> model_of_;
  int longest_gap_ = 1;
  int longest_bridge_ = 1;
  double widest_gate_ = 0;
};

}  // namespace dvmt
