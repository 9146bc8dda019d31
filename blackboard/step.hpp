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
  StepId parent;
  /// The track's second step, whose parent is its first. None in those two steps themselves.
  StepId second;
  /// The next step at the same site, of any kind.
  StepId next_at_site;
  /// The best track that goes on from here, as far as a few steps ahead.
  StepId heir;
  /// The hypothesis that brought this step, which may end later.
  HypothesisId hypothesis;
  /// When a rival put the track out, as a count of the node's drops; 0 while it stands.
  std::uint32_t dropped = 0;
  Frame first_frame;
  std::int32_t length = 1;
  /// The sum over the steps of their acceleration, as a share of the greatest, less what noise explains.
  float swerve = 0;
  std::int64_t belief_sum = 0;
  Evidence evidence;
  /// The greatest evidence of the track or of any track that it extends, and at least 0.
  Evidence peak;
  MotionState motion;

  Frame frame() const { return sighting.point.frame; }
  Place place() const { return sighting.point.place; }
  FrameSpan span() const { return {first_frame, frame()}; }
  bool stands() const { return dropped == 0; }
  /// Whether a vehicle is now the likelier explanation. Only such tracks are sent, built on or answered with.
  bool confirmed() const { return length > 1 && peak > Evidence(0); }
};

/// The mean of a track's points, lessened as it swerves or skips frames.
Belief track_belief(std::int64_t belief_sum, std::int32_t length, double swerve, FrameSpan span);
inline Belief track_belief(const Step& last) {
  return track_belief(last.belief_sum, last.length, last.swerve, last.span());
}

/// A track of one point.
Step first_step(const Domain& domain, Kind kind, SiteId site, const Sighting& sighting);

/// Whether the limits of motion and the sensors' misses allow the point after `last`, which `before`
/// precedes.
bool may_follow(const Domain& domain, const Step* before, const Step& last, const Sighting& sighting);

/// The track `last`, named `last_id`, with one more point.
Step next_step(const Domain& domain, const Step* before, const Step& last, StepId last_id, SiteId site,
               const Sighting& sighting);

}  // namespace dvmt
