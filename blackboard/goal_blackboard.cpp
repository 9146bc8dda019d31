#include "blackboard/goal_blackboard.hpp"

namespace dvmt {

std::size_t Goals::place_of(GoalId id) const {
  return std::ranges::lower_bound(outliving_, id, {}, &std::pair<GoalId, Goal>::first) - outliving_.begin();
}

void Goals::retire(Frame floor, const GoalExtent& extent) {
  // Only a goal with a scope can outlive its frame, and most nodes raise none.
  for (GoalId id = retired_.goals; extent.scopes > retired_.scopes && id < extent.goals; ++id) {
    if (exists(pool_[id].scope)) outliving_.emplace_back(id, pool_[id]);
  }
  std::erase_if(outliving_,
                [&](const auto& entry) { return scopes_[entry.second.scope].region.frames.last < floor; });
  for (auto& [id, goal] : outliving_) {
    if (goal.scope < extent.scopes) goal.scope = scopes_.add(scopes_[goal.scope]);
  }
  retired_ = extent;
  pool_.release_before(extent.goals);
  scopes_.release_before(extent.scopes);
}

void StandingGoals::add(const StandingGoal& goal) {
  if ((goal.region.frames.last - goal.region.frames.first).value >= longest_) {
    lasting_.push_back(goal);
    return;
  }
  widest_ = std::max(widest_, goal.region.radius());
  index_.add({goal.region.frames.first, goal.region.centre()}, goal);
}

void StandingGoals::retire(Frame floor, const Goals& goals) {
  if (empty()) return;
  const auto is_spent = [&](const StandingGoal& goal) {
    return goal.region.frames.last < floor || !goals.holds(goal.goal);
  };
  std::erase_if(lasting_, is_spent);
  index_.erase_if(is_spent);
}

}  // namespace dvmt
