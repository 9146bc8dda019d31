#include "blackboard/goal_blackboard.hpp"

namespace dvmt {

void StandingGoals::add(const StandingGoal& goal) {
  const Handle<StandingGoal> id = goals_.add(goal);
  if ((goal.region.frames.last - goal.region.frames.first).value >= longest_) {
    lasting_.push_back(id);
    return;
  }
  widest_ = std::max(widest_, goal.region.radius());
  index_.add({goal.region.frames.first, goal.region.centre()}, id);
}

}  // namespace dvmt
