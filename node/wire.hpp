// The contents of a message between nodes.
//
// In the model a message carries a whole track, and its size counts all the points. To keep the cost of a
// message from growing with the track, the simulator leaves out the start if this link has delivered it
// before: both ends number the points of tracks that the link has delivered, and `base` names the last point
// left out.
#pragma once

#include "blackboard/goal_blackboard.hpp"
#include "traces/recorder.hpp"

namespace dvmt {

struct Heading {
  MessageKind message{};
  /// The points of a hypothesis; 1 for a goal or request.
  std::int32_t size = 1;
  Kind kind;
  /// A hypothesis's belief, or a goal's rating.
  Belief belief;
};

inline void put(ByteWriter& out, const Heading& heading) {
  out.put(heading.message, heading.size, heading.kind.level, heading.kind.class_id, heading.belief);
}

inline Heading get_heading(ByteReader& in) {
  Heading heading;
  in.read(heading.message, heading.size, heading.kind.level, heading.kind.class_id, heading.belief);
  return heading;
}

/// After a hypothesis's heading and `base` (0 for none), its other points follow to the end.
inline void put(ByteWriter& out, const Sighting& sighting) {
  out.put(sighting.point.frame, sighting.point.place.x, sighting.point.place.y, sighting.sensor.value,
          sighting.belief, sighting.signals);
}

inline Sighting get_sighting(ByteReader& in) {
  Sighting sighting;
  in.read(sighting.point.frame, sighting.point.place.x, sighting.point.place.y, sighting.sensor.value,
          sighting.belief, sighting.signals);
  return sighting;
}

/// After the heading of a goal or request.
inline void put(ByteWriter& out, const StandingGoal& goal) {
  const auto& [area, frames] = goal.region;
  out.put(area.low.x, area.low.y, area.high.x, area.high.y, frames.first, frames.last, goal.ceiling);
}

inline StandingGoal get_goal(ByteReader& in) {
  StandingGoal goal;
  auto& [area, frames] = goal.region;
  in.read(area.low.x, area.low.y, area.high.x, area.high.y, frames.first, frames.last, goal.ceiling);
  return goal;
}

}  // namespace dvmt
