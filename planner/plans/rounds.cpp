// Making the plans: what a round of planning does, and when one is needed. plans.cpp follows them.
#include "planner/plans/plans.hpp"

namespace dvmt {
namespace {

/// A round predicts the times of this many of the best plans. Others are taken to come after all other work.
constexpr std::size_t plans_foreseen = 8;

}  // namespace

bool Plans::want_round(Tick now) {
  if (exchange_.has_outgoing() && queue_.empty()) return true;
  if (just_planned_ || queue_.empty() || is_in_step()) return false;
  reclaim_overdue(now);
  rate_changed(now);
  return !unclustered_.empty() || exchange_.has_outgoing() ||
         (!ranked_.empty() && paths_[ranked_.begin()->slot].stale);
}

Dispatch Plans::hold_round(Tick now) {
  just_planned_ = true;

  cluster_new_data();
  rate_changed(now);
  if (!ranked_.empty() && !paths_[ranked_.begin()->slot].open.empty()) {
    for (const ClusterId id : timetable_.choose_window(paths_[ranked_.begin()->slot])) paths_.mend_beside(id);
    rate_changed(now);
  }

  // A coordinator tells each node how long the whole track is.
  for (NodePlan& relayed : exchange_.coordinates() ? exchange_.outgoing() : std::span<NodePlan>())
    relayed.span = paths_.span_of(paths_[paths_[paths_.cluster(relayed.steps.front().point)].plan]);

  Tick start = now;
  std::size_t seen = 0;
  for (auto plan = ranked_.begin(); plan != ranked_.end() && seen < plans_foreseen; ++plan, ++seen)
    start = work_out(plan->slot, now, start);
  start = std::max(start, now + Tick(paths_.open_steps() * outlook_.pace().value));
  for (const PlanSlot slot : std::exchange(stale_, {})) {
    if (paths_[slot].stale) work_out(slot, now, start);
  }
  for (NodePlan& plan : exchange_.outgoing()) {
    if (plan.author == outlook_.self()) plan.expires = start + outlook_.patience();
  }
  return exchange_.take_message();
}

void Plans::cluster_new_data() {
  const auto& measurements = workspace_.data.measurements();
  // All are clustered before any is linked, so that each sees its rivals.
  std::vector<ClusterId> fresh;
  for (const MeasurementId measurement : std::exchange(unclustered_, {})) {
    const ClusterId id = paths_.cluster(measurement, measurements[measurement].point);
    Cluster& cluster = paths_[id];
    paths_.believe(id, outlook_.promise_of(measurement));
    if (!std::exchange(cluster.sensed, true)) fresh.push_back(id);
    if (cluster.state == StepState::done || cluster.is_open()) continue;
    paths_.set_state(id, StepState::own);
    paths_[cluster.plan].stale = true;
  }
  paths_.attach(fresh);
}

void Plans::receive(std::string_view content, Tick now) {
  for (ByteReader in(content); !in.done();) {
    NodePlan plan = get_node_plan(in);
    drop_steps_before(workspace_.data.floor(), plan);
    if (plan.author == outlook_.self() || plan.steps.empty()) continue;
    const bool passes_on = exchange_.passes_on(plan, now);
    if (exchange_.concerns(outlook_.self(), plan) || (passes_on && exchange_.coordinates())) take_in(plan);
    if (passes_on) exchange_.add(std::move(plan));
  }
}

void Plans::retire() {
  const DataBlackboard& data = workspace_.data;
  paths_.retire_before(data.floor());
  exchange_.retire_before(data.floor());
  if (!paths_.holds(current_)) current_ = {};
  std::erase_if(unclustered_, [&](MeasurementId id) { return !data.holds(id); });
  std::erase_if(waits_, [&](const Wait& wait) { return !paths_.holds(wait.cluster); });
  std::make_heap(waits_.begin(), waits_.end());
  workspace_.shed += static_cast<std::uint32_t>(
      std::erase_if(withheld_, [&](const Withheld& held) { return !data.holds(held.track); }));
  // The plans that have ended are traced with their clusters, before those go.
  rate_changed(workspace_.context.environment.final_from(data.floor() - Frame(1)));
  paths_.release(data.retired().measurements);
}

void Plans::take_in(const NodePlan& plan) {
  const bool divides = plan.shares_results && outlook_.shares_results();
  std::vector<ClusterId> clusters;
  clusters.reserve(plan.steps.size());
  for (const NodePlan::Step& step : plan.steps) {
    const ClusterId id = clusters.emplace_back(paths_.cluster(step.point));
    paths_.believe(id, step.belief);
    if (!divides) continue;
    Intention& intention = paths_.intention(id, plan.author);
    intention.free_from = plan.free_from;
    intention.pace = plan.pace;
    intention.time = step.time;
  }
  for (const ClusterId id : clusters) {
    if (!exists(paths_[id].before) || !exists(paths_[id].after)) paths_.attach(id);
  }
  // The author's path may have been linked otherwise here. Its length counts only for a path that has most
  // of it.
  const PlanSlot middle = paths_[clusters[clusters.size() / 2]].plan;
  const auto on_it = std::ranges::count_if(clusters, [&](ClusterId id) { return paths_[id].plan == middle; });
  if (2 * on_it > std::ssize(clusters)) paths_[middle].heard = joined(plan.span, paths_[middle].heard);
  for (const ClusterId id : clusters) {
    paths_[paths_[id].plan].stale = true;
    paths_.touch(paths_[id].plan);
  }
}

void Plans::await_left_steps(const Plan& plan) {
  for (const ClusterId id : timetable_.window()) {
    Cluster& cluster = paths_[id];
    if (cluster.state != StepState::left) continue;
    // Only the holder's own word puts the end of a wait off, or a node that has failed would be trusted anew
    // in every round.
    bool promised = false;
    paths_.each_intention(cluster, [&](const Intention& intention) {
      promised = promised || (intention.node == cluster.holder && intention.time != never);
    });
    const bool waiting = cluster.due != Tick();
    if (waiting && (!promised || cluster.time + outlook_.patience() <= cluster.due)) continue;
    cluster.due = plan.done_by + outlook_.patience();
    if (waiting) continue;
    waits_.push_back({cluster.due, id});
    std::push_heap(waits_.begin(), waits_.end());
  }
}

void Plans::reclaim_overdue(Tick now) {
  while (!waits_.empty() && waits_.front().due < now) {
    std::pop_heap(waits_.begin(), waits_.end());
    const ClusterId id = waits_.back().cluster;
    Cluster& cluster = paths_[id];
    if (cluster.state == StepState::left && cluster.due >= now) {
      waits_.back().due = cluster.due;
      std::push_heap(waits_.begin(), waits_.end());
      continue;
    }
    waits_.pop_back();
    cluster.due = {};
    if (cluster.state != StepState::left) continue;
    // In a hierarchy the result goes to the parent, and the holder's word is all that this node will get.
    bool went_elsewhere = false;
    paths_.each_intention(cluster, [&](const Intention& intention) {
      went_elsewhere = went_elsewhere || (intention.time < now && !outlook_.shares_results(intention.node));
    });
    cluster.reclaimed = !went_elsewhere;
    paths_.set_state(id, went_elsewhere ? StepState::done : StepState::own);
    if (!went_elsewhere) paths_[cluster.plan].stale = true;
    paths_.touch(cluster.plan);
  }
}

void Plans::rate_changed(Tick now) {
  if (const std::int64_t interval = workspace_.context.domain.world().frame_interval.value;
      now >= next_frame_) {
    next_frame_ = interval > 0 ? Tick((now.value / interval + 1) * interval) : never;
    for (const PlanSlot slot : live_) {
      if (paths_[slot].length > 0) paths_.touch(slot);
    }
    live_.clear();
  }
  paths_.take_changes([&](PlanSlot slot) {
    Plan& plan = paths_[slot];
    ranked_.erase({plan.rating, slot});
    if (plan.open.empty()) {
      plan.stale = false;
      if (plan.number != 0) record(plan, {});
    }
    if (plan.open.empty() && plan.joins.empty()) return;
    plan.rating = outlook_.rating_of(paths_, plan, now);
    ranked_.insert({plan.rating, slot});
    if (plan.stale) stale_.push_back(slot);
    if (outlook_.is_live(paths_[plan.last], now)) live_.push_back(slot);
  });
}

Tick Plans::work_out(PlanSlot slot, Tick now, Tick start) {
  Plan& plan = paths_[slot];
  if (plan.open.empty()) return start;
  const bool was_stale = plan.stale;
  const Tick end = timetable_.draw_up(plan, now, start);
  await_left_steps(plan);
  const bool news = timetable_.has_news(plan, workspace_.context.environment.planner.time_cushion);
  if (news || was_stale) record(plan, timetable_.window());
  if (!news) return end;
  NodePlan told = timetable_.node_plan(plan, start);
  // A lone cluster is most often clutter.
  if (global_ && plan.length > 1) exchange_.add(std::move(told));
  return end;
}

void Plans::record(Plan& plan, std::span<const ClusterId> steps) {
  const Environment& environment = workspace_.context.environment;
  recorded_steps_.clear();
  for (const ClusterId id : steps) {
    const Cluster& cluster = paths_[id];
    if (cluster.holder && cluster.is_ahead())
      recorded_steps_.push_back({cluster.point, environment.nodes[cluster.holder->value].id, cluster.time});
  }
  if (plan.number == 0) plan.number = ++last_number_;
  workspace_.context.recorder.plan({plan.number, plan.rating, paths_.span_of(plan), recorded_steps_});
  if (steps.empty()) plan.number = 0;
}

}  // namespace dvmt
