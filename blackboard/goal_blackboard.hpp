// One node's goals: the hypotheses that it would like to have.
#pragma once

#include "base/goal_state.hpp"
#include "blackboard/domain.hpp"
#include "blackboard/place_index.hpp"

namespace dvmt {

enum class Aim : std::uint8_t {
  /// Make the stimulus part of a hypothesis at the level above.
  synthesize,
  /// Make the stimulus, a location, part of a track.
  form,
  extend_forward,
  extend_backward,
  /// Whatever a plug-in's knowledge source makes of the stimulus.
  plug_in,
  /// Work on lower-level data that another goal needs.
  subgoal,
  /// A plan's intermediate goal: take its track through one more point.
  planned,
  /// Another node's goal or request.
  received,
  /// What a strategy wishes for, such as a request that stands for a whole interest area.
  strategy,
};

/// Whether a goal comes from beyond the node's own problem solving.
constexpr bool is_external(Aim aim) {
  return aim == Aim::received || aim == Aim::strategy;
}

/// What a goal has that does not follow from a stimulus.
struct GoalScope {
  Region region;
  /// The goal that it is a subgoal of, if any.
  GoalId parent;
  /// Of a received goal.
  UnitIndex sender;
};

struct Goal {
  Aim aim{};
  /// Of the hypothesis that is wanted.
  Kind kind;
  Rating rating;
  HypothesisId stimulus;
  /// It came in a message, and has led to nothing yet.
  bool unused_import = false;
  /// It stays `open` unless goals are processed. planner/goal_states.hpp tells how any goal stands.
  GoalState state = GoalState::open;
  Handle<GoalScope> scope;
};

/// In a request: hypotheses of every class.
inline constexpr ClassId any_class{-1};

constexpr bool is_wanted(Kind wanted, Kind kind) {
  return wanted.level == kind.level && (wanted.class_id == any_class || wanted.class_id == kind.class_id);
}

/// Whether it spans more frames than a gap in a track can.
inline bool is_lasting(const Region& region, const Domain& domain) {
  return (region.frames.last - region.frames.first).value >= domain.longest_gap();
}

/// A goal that waits for data, or a request that waits for hypotheses, in a region.
struct StandingGoal {
  GoalId goal;
  Region region;
  /// The goal raises work on data that is weaker than this. Stronger data gets its turn anyway.
  Belief ceiling;
  /// For a request, who asked.
  UnitIndex asker;
};

/// Standing goals by where they look.
class StandingGoals {
 public:
  explicit StandingGoals(const Domain& domain)
      : longest_(domain.longest_gap()), index_(2 * domain.range(1)) {}

  void add(const StandingGoal& goal);
  bool empty() const { return goals_.size() == 0; }

  template <class Visit>
  void covering(Point point, Visit&& visit) const {
    const auto consider = [&](Handle<StandingGoal> id, std::int64_t = 0) {
      if (goals_[id].region.contains(point)) visit(goals_[id]);
    };
    for (const Handle<StandingGoal> id : lasting_) consider(id);
    for (int back = 0; back < longest_; ++back)
      index_.near({point.frame - Frame(back), point.place}, widest_, consider);
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(widest_, goals_, index_, lasting_);
  }

 private:
  int longest_;
  double widest_ = 0;
  Pool<StandingGoal> goals_;
  /// By first frame and centre, but for the few that span more frames than a gap in a track can.
  PlaceIndex<Handle<StandingGoal>> index_;
  std::vector<Handle<StandingGoal>> lasting_;
};

struct GoalBlackboard {
  explicit GoalBlackboard(const Domain& domain) : waiting(domain), requests(domain) {}

  /// Null if it has none.
  const GoalScope* scope_of(const Goal& goal) const {
    return exists(goal.scope) ? &scopes[goal.scope] : nullptr;
  }
  GoalId parent_of(const Goal& goal) const {
    return exists(goal.scope) ? scopes[goal.scope].parent : GoalId();
  }

  Pool<Goal> goals;
  Pool<GoalScope> scopes;
  StandingGoals waiting;
  StandingGoals requests;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(goals, scopes, waiting, requests);
  }
};

}  // namespace dvmt
