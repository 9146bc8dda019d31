// What every node knows beforehand: the grammar, the limits of motion and the sensors' figures, with the odds
// that follow from them. Nothing here comes from the truth.
#pragma once

#include <vector>

#include "blackboard/grammar.hpp"
#include "blackboard/motion.hpp"

namespace dvmt {

/// A log-likelihood ratio in hundredths of a natural unit: how much better a vehicle explains some points
/// than clutter and unrelated vehicles do.
using Evidence = Quantity<struct EvidenceTag, std::int64_t>;

constexpr Evidence nats(double amount) {
  return Evidence(static_cast<std::int64_t>(amount * 100));
}

struct SensorModel {
  double deviation = 0;
  /// Per axis, with what rounding to whole coordinates adds.
  double variance = 0;
  /// Signals per unit of area and frame that continue no track: clutter and new vehicles.
  double background = 0;
  /// Of a track's first point.
  Evidence birth;
  /// Of a track's first two points, as a rule.
  Evidence pair;
  /// The most frames across which two lone points are likelier a pair than not, and at least 1.
  int longest_pair = 1;
  /// Of each signal that a class should emit and that was not sensed.
  Evidence missing_signal;
  /// Of coming after so many frames with no point. Its size is how many frames a step may span.
  std::vector<Evidence> after_misses;
};

class Domain {
 public:
  explicit Domain(const Environment& environment);

  const WorldSpec& world() const { return world_; }
  const GrammarIndex& grammar() const { return grammar_; }
  const MotionModel& motion() const { return motion_; }
  const SensorModel& sensor(Reporter index) const { return models_[model_of_[index.sensor()]]; }
  int rivals() const { return rivals_; }
  /// Whether the signals of one vehicle, from one sensor, may lie apart.
  bool signals_scatter() const { return signals_scatter_; }

  /// The most frames from one point of a track to the next: 1 where sensors miss nothing.
  int longest_step() const { return longest_step_; }
  /// How far apart two reports of one place may lie.
  double slack(Reporter a, Reporter b) const;
  double widest_slack() const { return widest_slack_; }
  /// How far apart two points of a track may lie.
  double range(int frames) const { return world_.max_speed * frames + widest_slack_; }
  /// What the signals found and missed at a place add to a point's evidence.
  Evidence support(Kind kind, const Sighting& sighting) const;

 private:
  WorldSpec world_;
  GrammarIndex grammar_;
  MotionModel motion_;
  /// Neighbours in the list share a model if their figures are equal, which keeps a large grid's in cache.
  std::vector<SensorModel> models_;
  std::vector<std::uint32_t> model_of_;
  int rivals_;
  bool signals_scatter_;
  int longest_step_ = 1;
  double widest_slack_ = 0;
};

}  // namespace dvmt
