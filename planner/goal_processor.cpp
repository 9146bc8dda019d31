#include "planner/goal_processor.hpp"

#include "planner/goal_states.hpp"

namespace dvmt {

GoalId GoalProcessor::raise(const Goal& goal, const GoalEvent& event, MeasurementId measurement) {
  const DataBlackboard& data = workspace_.data;
  const GoalBlackboard& goals = workspace_.goals;
  // The locations at a measurement are worked on together, so it does not matter which raised a goal.
  const bool of_a_place =
      goal.aim != Aim::plug_in && (!exists(goal.stimulus) || !is_track(data[goal.stimulus].kind.level));
  GoalId& first = first_[measurement];
  for (GoalId id = first; exists(id); id = next_[id]) {
    const Goal& old = goals.goals[id];
    if (old.state != GoalState::open || old.aim != goal.aim || old.kind != goal.kind ||
        goals.parent_of(old) != event.parent || (!of_a_place && old.stimulus != goal.stimulus)) {
      continue;
    }
    merge_into(id, goal);
    return id;
  }
  const GoalId id = workspace_.raise_at(goal, event, measurement);

  next_[id] = std::exchange(first, id);
  return id;
}

GoalId GoalProcessor::merge(const Goal& goal, const Region& region) {
  GoalId equal;
  workspace_.goals.waiting.covering(
      {region.frames.first, region.centre()}, [&](const StandingGoal& standing) {
        const Goal& old = workspace_.goals.goals[standing.goal];
        if (old.state == GoalState::open && old.aim == goal.aim && old.kind == goal.kind &&
            standing.region.area == region.area && standing.region.frames == region.frames) {
          equal = standing.goal;
        }
      });
  if (exists(equal)) merge_into(equal, goal);
  return equal;
}

void GoalProcessor::merge_into(GoalId id, const Goal& goal) {
  Goal& old = workspace_.goals.goals[id];
  old.stimulus = goal.stimulus;
  if (goal.rating <= old.rating) return;
  old.rating = goal.rating;
  workspace_.context.recorder.update(id, old.rating, old.state);
}

void GoalProcessor::settle(const Posting& posting) {
  const DataBlackboard& data = workspace_.data;
  const Hypothesis& hypothesis = data[posting.hypothesis];
  if (!is_track(hypothesis.kind.level)) return settle(hypothesis.measurement);
  for (TrackNodeId id = posting.last; exists(id); id = data.tracks().parent_of(id)) {
    settle(data.tracks()[id].measurement);
    if (id == posting.kept) break;
  }
  for (const HypothesisId dropped : posting.dropped) settle(data[dropped].measurement);
}

void GoalProcessor::settle(MeasurementId measurement) {
  workspace_.goals.waiting.covering(
      workspace_.data.measurements()[measurement].point,
      [&](const StandingGoal& goal) { close(goal.goal, state_of(workspace_, goal.goal)); });
  for (GoalId* link = &first_[measurement]; exists(*link);) {
    const GoalState state = state_of(workspace_, *link);
    close(*link, state);
    if (state == GoalState::open) {
      link = &next_[*link];
    } else {
      *link = next_[*link];
    }
  }
}

void GoalProcessor::close(GoalId id, GoalState state) {
  Goal& goal = workspace_.goals.goals[id];
  if (state == GoalState::open || goal.state != GoalState::open) return;
  goal.state = state;
  workspace_.context.recorder.update(id, goal.rating, state);
}

}  // namespace dvmt
