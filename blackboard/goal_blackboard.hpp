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

/// How far a goal blackboard had grown at some moment.
struct GoalExtent {
  GoalId goals{1};
  Handle<GoalScope> scopes{1};
};

/// The goals by id, with their scopes. Under a horizon, a goal retires with the frame in which it was raised,
/// unless its region reaches into later ones.
class Goals {
 public:
  GoalId add(const Goal& goal) { return pool_.add(goal); }
  Handle<GoalScope> add(const GoalScope& scope) { return scopes_.add(scope); }
  Goal& operator[](GoalId id) { return id >= retired_.goals ? pool_[id] : outliving_[place_of(id)].second; }
  const Goal& operator[](GoalId id) const {
    return id >= retired_.goals ? pool_[id] : outliving_[place_of(id)].second;
  }
  GoalScope& operator[](Handle<GoalScope> scope) { return scopes_[scope]; }
  const GoalScope& operator[](Handle<GoalScope> scope) const { return scopes_[scope]; }

  /// How many goals there have ever been.
  std::uint32_t size() const { return pool_.size(); }
  /// Whether the goal exists and has not been retired.
  bool holds(GoalId id) const {
    return id >= retired_.goals || (place_of(id) < outliving_.size() && outliving_[place_of(id)].first == id);
  }
  /// Calls `visit(id)` for each of those, the oldest first.
  template <class Visit>
  void each(Visit&& visit) const {
    for (const auto& [id, goal] : outliving_) visit(id);
    for (GoalId id = retired_.goals; id < pool_.next(); ++id) visit(id);
  }

  GoalExtent extent() const { return {pool_.next(), scopes_.next()}; }
  const GoalExtent& retired() const { return retired_; }
  void retire(Frame floor, const GoalExtent& extent);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(pool_, scopes_, outliving_, retired_);
  }

 private:
  std::size_t place_of(GoalId id) const;

  Pool<Goal> pool_;
  Pool<GoalScope> scopes_;
  GoalExtent retired_;
  /// Those before `retired_` whose regions are not past, in the order of their ids.
  std::vector<std::pair<GoalId, Goal>> outliving_;
};

/// Standing goals by where they look.
class StandingGoals {
 public:
  explicit StandingGoals(const Domain& domain)
      : longest_(domain.longest_gap()), index_(2 * domain.range(1)) {}

  void add(const StandingGoal& goal);
  bool empty() const { return lasting_.empty() && index_.empty(); }
  /// Drops those whose regions lie before the floor, or whose goals have been retired.
  void retire(Frame floor, const Goals& goals);

  template <class Visit>
  void covering(Point point, Visit&& visit) const {
    const auto consider = [&](const StandingGoal& goal, std::int64_t = 0) {
      if (goal.region.contains(point)) visit(goal);
    };
    for (const StandingGoal& goal : lasting_) consider(goal);
    for (int back = 0; back < longest_; ++back)
      index_.near({point.frame - Frame(back), point.place}, widest_, consider);
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(widest_, index_, lasting_);
  }

 private:
  int longest_;
  double widest_ = 0;

  /// By first frame and centre, but for the few that span more frames than a gap in a track can.
  PlaceIndex<StandingGoal> index_;
  std::vector<StandingGoal> lasting_;
};

struct GoalBlackboard {
  explicit GoalBlackboard(const Domain& domain) : waiting(domain), requests(domain) {}

  /// Null if it has none.
  const GoalScope* scope_of(const Goal& goal) const {
    return exists(goal.scope) ? &goals[goal.scope] : nullptr;
  }
  void retire(Frame floor, const GoalExtent& extent) {
    goals.retire(floor, extent);
    waiting.retire(floor, goals);
    requests.retire(floor, goals);
  }
  /// It may have been retired.
  GoalId parent_of(const Goal& goal) const {
    return exists(goal.scope) ? goals[goal.scope].parent : GoalId();
  }

  Goals goals;
  StandingGoals waiting;
  StandingGoals requests;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(goals, waiting, requests);
  }
};

}  // namespace dvmt
