// Keeps the goal blackboard tidy, under `planner.goal_processing`: a goal that is equal to an open one merges
// into it, and goals close as hypotheses come. Both look only at the measurements concerned.
#pragma once

#include "base/side_table.hpp"
#include "planner/workspace.hpp"

namespace dvmt {

class GoalProcessor {
 public:
  explicit GoalProcessor(Workspace& workspace) : workspace_(workspace) {}

  /// Raises a goal for a hypothesis at one measurement, or returns the open one that it merges into.
  GoalId raise(const Goal& goal, const GoalEvent& event, MeasurementId measurement);
  /// The open goal that one from another node or from the strategy merges into, if there is one.
  GoalId merge(const Goal& goal, const Region& region);

  /// Closes the goals that a new hypothesis satisfies, and those of the hypotheses that it puts out.
  void settle(const Posting& posting);
  /// Does nothing to a goal that is closed already, or if the state is `open`.
  void close(GoalId id, GoalState state);

  /// Forgets what the blackboards have retired.
  void retire() {
    first_.release_before(workspace_.data.retired().measurements);
    next_.release_before(workspace_.goals.goals.retired().goals);
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(first_, next_);
  }

 private:
  void merge_into(GoalId id, const Goal& goal);
  void settle(MeasurementId measurement);

  Workspace& workspace_;
  /// The lists of the goals that were open when last looked at: their heads by measurement, and links by
  /// goal.
  SideTable<MeasurementId, GoalId> first_;
  SideTable<GoalId, GoalId> next_;
};

}  // namespace dvmt
