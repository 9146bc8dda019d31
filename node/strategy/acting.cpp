// What a strategy can do. Each function checks all that it is given before it changes anything, so a strategy
// may catch the error and go on.
#include <fmt/format.h>

#include <cmath>

#include "knowledge_sources/plugin_loader.hpp"
#include "node/sensor_feed.hpp"
#include "node/strategy/public_values.hpp"
#include "planner/plans/plans.hpp"

namespace dvmt {
namespace {

constexpr std::size_t longest_figure_name = 100;

}  // namespace

StandingGoal StrategyHost::standing(const strategy::Goal& goal) {
  const Region region = checked_region(goal.region, environment().world);
  const GoalId id =
      goal.id != 0 ? checked(goal)
                   : planner_.adopt(
                         {Aim::strategy,
                          {checked_level(goal.level), ClassId(std::max(goal.class_id, strategy::any_class))},
                          checked_rating(goal.rating)},
                         region);
  return {id, region, goal.directs ? certain + Belief(1) : Belief(0)};
}

strategy::Goal StrategyHost::raise_goal(const strategy::Goal& goal) {
  strategy::Goal fresh = goal;
  fresh.id = 0;
  fresh.directs = true;
  const StandingGoal raised = standing(fresh);
  planner_.focus(raised);
  return describe(raised);
}

void StrategyHost::rate(const strategy::Ksi& ksi, strategy::Rating rating) {
  const QueueSlot slot = checked(ksi);
  planner_.set_rating(slot, checked_rating(rating));
}

void StrategyHost::cancel(const strategy::Ksi& ksi) {
  planner_.cancel(checked(ksi));
}

void StrategyHost::set_interests(strategy::Activity activity,
                                 const std::vector<strategy::InterestArea>& areas) {
  const auto member = checked_activity(activity);
  const bool sends = member == &Interests::send_hypotheses || member == &Interests::send_goals ||
                     member == &Interests::request;
  std::vector<InterestArea> typed;
  typed.reserve(areas.size());
  for (const strategy::InterestArea& area : areas) {
    typed.push_back(checked_area(area, environment()));
    if (!sends) continue;
    if (area.peers.empty()) throw RunError("an interest area for sending or asking needs peers");
    check_links(area.peers);
  }
  if (workspace_.interests != own_interests_.get()) {
    own_interests_ = std::make_unique<Interests>(*workspace_.interests);
    workspace_.interests = own_interests_.get();
  }
  (*own_interests_).*member = std::move(typed);
}

void StrategyHost::switch_sensor(strategy::SensorId sensor, bool on) {
  if (feed_->read(SensorId(sensor), on, now_)) workspace_.context.recorder.sensor(SensorId(sensor), on);
}

void StrategyHost::take_up(strategy::SensorId sensor) {
  switch_sensor(sensor, true);
}

void StrategyHost::drop(strategy::SensorId sensor) {
  switch_sensor(sensor, false);
}

void StrategyHost::check_links(const strategy::Nodes& to) const {
  for (const strategy::NodeId peer : to) link_to(peer);
}

void StrategyHost::address(const strategy::Nodes& to) {
  check_links(to);
  for (const strategy::NodeId peer : to) sends_.address(link_to(peer));
}

void StrategyHost::send(std::string_view content, const strategy::Nodes& to, std::int32_t size,
                        strategy::Rating rating) {
  if (size < 1) throw RunError(fmt::format("a message counts as 1 point or more, not {}", size));
  const Rating typed = checked_rating(rating);
  address(to);
  sends_.add_content(CommunicationKs::strategy_send, content, size, typed);
}

void StrategyHost::send_hypothesis(const strategy::Hypothesis& hypothesis, const strategy::Nodes& to,
                                   std::optional<strategy::Rating> rating) {
  const HypothesisId id = checked(hypothesis);
  check_links(to);
  if (!exists(id)) return shed_send(to);
  const Rating typed = rating ? checked_rating(*rating) : workspace_.data[id].belief;
  Plans* const plans = planner_.plans();
  for (const strategy::NodeId peer : to) {
    const LinkIndex link = link_to(peer);
    if (plans != nullptr && plans->withhold(id, link.value, typed)) {
      sends_.note_shared(id, link);
    } else {
      sends_.address(link);
    }
  }
  sends_.add_hypothesis(CommunicationKs::hyp_send, id, typed, hypothesis.news);
}

void StrategyHost::reply(const strategy::Hypothesis& hypothesis,
                         const std::vector<strategy::Goal>& requests) {
  const HypothesisId id = checked(hypothesis);
  strategy::Nodes askers;
  std::vector<GoalId> answered;
  for (const strategy::Goal& request : requests) {
    const GoalId goal = checked(request);
    // A retired request wants nothing that the node still has.
    if (!exists(goal)) continue;
    if (!request.sender || workspace_.goals.goals[goal].aim != Aim::received)
      throw RunError("only a request that was received can be replied to");
    askers.push_back(*request.sender);
    answered.push_back(goal);
  }
  if (!exists(id)) return shed_send(askers);
  address(askers);
  for (const GoalId goal : answered) workspace_.credit(workspace_.goals.goals[goal].unused_import);
  sends_.add_hypothesis(CommunicationKs::hyp_reply, id, workspace_.data[id].belief);
}

void StrategyHost::send_as(CommunicationKs source, const strategy::Goal& goal, const strategy::Nodes& to,
                           std::optional<strategy::Rating> rating) {
  if (to.empty()) return;
  const Rating typed = checked_rating(rating.value_or(goal.rating));
  check_links(to);
  if (goal.id != 0 && !exists(checked(goal))) return shed_send(to);
  const StandingGoal sent = standing(goal);
  address(to);
  sends_.add_goal(source, sent, typed);
}

void StrategyHost::send_goal(const strategy::Goal& goal, const strategy::Nodes& to,
                             std::optional<strategy::Rating> rating) {
  send_as(CommunicationKs::goal_send, goal, to, rating);
}

void StrategyHost::request(const strategy::Goal& goal, const strategy::Nodes& to,
                           std::optional<strategy::Rating> rating) {
  send_as(CommunicationKs::request_send, goal, to, rating);
}

bool StrategyHost::shared_with(const strategy::Hypothesis& hypothesis, strategy::NodeId peer) {
  const HypothesisId id = checked(hypothesis);
  const LinkIndex link = link_to(peer);
  return exists(id) && sends_.is_shared(id, link);
}

void StrategyHost::record(std::string_view name, double value) {
  if (!is_plain_name(name) || name.size() > longest_figure_name) {
    throw RunError(fmt::format("a figure's name has up to {} letters, digits and : - _ . and '{}' is none",
                               longest_figure_name, name));
  }
  if (!std::isfinite(value)) throw RunError(fmt::format("the figure {} must be a finite number", name));
  workspace_.context.recorder.figure(name, value);
  journal_.recorded(name, value);
}

}  // namespace dvmt
