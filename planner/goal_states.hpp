// Where a goal looks, and whether it has what it wants. Most goals are raised by a hypothesis, and both
// follow from that, so they are worked out when asked for and cost nothing to keep.
#pragma once

#include "planner/workspace.hpp"

namespace dvmt {

/// The workspace must hold the goal.
Region region_of(const Workspace& workspace, GoalId id);
/// As the data blackboard now stands, unless the goal has been closed. One that has been retired is obsolete.
GoalState state_of(const Workspace& workspace, GoalId id);
/// The measurement at which the hypothesis that a goal wants would appear, if a hypothesis raised it.
MeasurementId measurement_of(const DataBlackboard& data, const Goal& goal);

}  // namespace dvmt
