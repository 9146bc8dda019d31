// A track is its last step: one point, and the track before it. Tracks with a common start share those steps,
// so extending a track costs the same however long it is.
#pragma once

#include <optional>

#include "blackboard/domain.hpp"

namespace dvmt {

struct Step {
  Sighting sighting;
  Kind kind;
  SiteId site;
  Handle<Berth> berth;
  StepId parent;
  /// While the step holds its site: the next of its track.
  StepId successor;
  bool holds = false;
  /// Whether the evidence was ever above 0 at this step or an earlier one, after the first.
  bool was_evident = false;
  /// The track's first step, and, from its third on, its second.
  StepId first;
  StepId second;
  /// The list of the steps that go on from this one, and the one that a hint follows.
  StepId first_child;
  StepId next_sibling;
  StepId hinted_child;
  StepId next_young;
  /// The hypothesis that brought this step, which may end later.
  HypothesisId hypothesis;
  Frame first_frame;
  std::int32_t length = 1;
  /// The sum over the steps of their acceleration, as a share of the greatest, less what noise explains.
  float swerve = 0;
  std::int64_t belief_sum = 0;
  Evidence evidence;
  MotionState motion;

  Frame frame() const { return sighting.point.frame; }
  Place place() const { return sighting.point.place; }
  FrameSpan span() const { return {first_frame, frame()}; }
  /// Whether a vehicle has become the likelier explanation. Only such tracks are sent or built on.
  bool confirmed() const { return was_evident; }
  /// Two points can be a confirmed track, but only a third tests its velocity.
  bool established() const { return was_evident && length > 2; }
};

/// The mean of a track's points, lessened as it swerves or skips frames.
Belief track_belief(const Step& last);

/// Whether the limits of motion and the sensors' misses allow the point after `last`, which `before`
/// precedes.
bool may_follow(const Domain& domain, const Step* before, const Step& last, const Sighting& sighting);

/// A track of one point, and a track with one more. The steps are not tied to any others yet.
Step first_step(const Domain& domain, Kind kind, const Sighting& sighting);
Step next_step(const Domain& domain, const Step* before, const Step& last, const Sighting& sighting);

}  // namespace dvmt
