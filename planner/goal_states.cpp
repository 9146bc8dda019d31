#include "planner/goal_states.hpp"

#include "planner/reach.hpp"

namespace dvmt {
namespace {

/// Whether a location of the kind is at the measurement, or a track of the kind goes through it.
bool has_kind_at(const DataBlackboard& data, MeasurementId measurement, Kind kind) {
  bool found = false;
  if (is_track(kind.level)) {
    data.tracks().standing(measurement, [&](TrackNodeId, const TrackNode& node) {
      found = found || (is_wanted(kind, node.kind) && (node.length > 1 || exists(node.first_child)));
    });
    return found;
  }
  for (HypothesisId id = data.measurements()[measurement].locations; exists(id);
       id = data[id].next_at_measurement)
    found = found || is_wanted(kind, data[id].kind);
  return found;
}

/// A goal for a region does not say which data it means, so all of it must have been worked up. One for more
/// frames than a gap in a track can span is a lasting interest, and stays open.
bool is_region_satisfied(const DataBlackboard& data, const Region& region, Kind kind) {
  if (is_lasting(region, data.domain())) return false;
  bool any = false;
  bool all = true;
  data.measurements().index().within(region, [&](MeasurementId measurement) {
    any = true;
    all = all && has_kind_at(data, measurement, kind);
  });
  return any && all;
}

bool is_stimulus_satisfied(const DataBlackboard& data, const Goal& goal) {
  const Tracks& tracks = data.tracks();
  const Hypothesis& stimulus = data[goal.stimulus];
  if (goal.aim == Aim::plug_in) return false;
  if (goal.aim != Aim::extend_forward && goal.aim != Aim::extend_backward)
    return (goal.kind.level == Level::pt && stimulus.has_pattern) ||
           has_kind_at(data, stimulus.measurement, goal.kind);
  const bool forward = goal.aim == Aim::extend_forward;
  const TrackNode& last = tracks[stimulus.track_node];
  if (forward && exists(last.first_child)) return true;
  if (!forward && !tracks.has_start(last)) return false;
  // A longer track may have other nodes at the same measurements.
  const TrackNodeId assigned = tracks.slot_of(forward ? last : tracks[last.first]).assigned;
  return exists(assigned) && (forward ? exists(tracks[assigned].successor) : tracks[assigned].length > 1);
}

}  // namespace

MeasurementId measurement_of(const DataBlackboard& data, const Goal& goal) {
  const Hypothesis& stimulus = data[goal.stimulus];
  if (goal.aim != Aim::extend_backward) return stimulus.measurement;
  return data.tracks()[data.tracks().earliest_of(stimulus.track_node)].measurement;
}

Region region_of(const Workspace& workspace, GoalId id) {
  const DataBlackboard& data = workspace.data;
  const Goal& goal = workspace.goals.goals[id];
  if (const GoalScope* scope = workspace.goals.scope_of(goal)) return scope->region;
  if (goal.aim == Aim::extend_forward || goal.aim == Aim::extend_backward) {
    const Direction direction = goal.aim == Aim::extend_forward ? Direction::forward : Direction::backward;
    const TrackNodeId last = data[goal.stimulus].track_node;
    if (const auto frames = frames_beyond(data, data.tracks()[last], direction))
      return region_beyond(data, last, direction, *frames);
  }
  return region_at(data.measurements()[measurement_of(data, goal)].point);
}

GoalState state_of(const Workspace& workspace, GoalId id) {
  const DataBlackboard& data = workspace.data;
  if (!workspace.holds(id)) return GoalState::obsolete;
  const Goal& goal = workspace.goals.goals[id];
  if (goal.state != GoalState::open) return goal.state;
  if (exists(goal.stimulus) ? is_stimulus_satisfied(data, goal)
                            : is_region_satisfied(data, region_of(workspace, id), goal.kind)) {
    return GoalState::satisfied;
  }
  const GoalId parent = workspace.goals.parent_of(goal);
  const bool obsolete = (exists(goal.stimulus) && !data.stands(goal.stimulus)) ||
                        (exists(parent) && state_of(workspace, parent) != GoalState::open);
  return obsolete ? GoalState::obsolete : GoalState::open;
}

}  // namespace dvmt
