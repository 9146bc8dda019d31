// Following the plans: which KSI comes next, and what results do to them. rounds.cpp makes the plans.
#include "planner/plans/plans.hpp"

namespace dvmt {

Plans::Plans(Workspace& workspace, const LocalQueue& queue, std::span<const LinkSpec> links)
    : workspace_(workspace),
      queue_(queue),
      links_(links),
      global_(workspace.context.environment.planner.kind == PlannerKind::partial_global),
      outlook_(workspace, links),
      paths_(workspace.context.domain, outlook_.period()),
      timetable_(paths_, outlook_),
      exchange_(workspace.context.environment, outlook_.self(), links) {}

void Plans::notice(MeasurementId measurement, Level output) {
  if (is_pattern(output)) return;
  const ClusterId id = paths_.at(measurement);
  if (exists(id) && paths_[id].is_open()) return;
  if (exists(id) && is_track(output)) {
    paths_[paths_[id].plan].joins.emplace(paths_[id].point.frame, id);
    paths_.touch(paths_[id].plan);
  } else if (!exists(id) || paths_[id].state != StepState::done) {
    if (unclustered_.empty() || unclustered_.back() != measurement) unclustered_.push_back(measurement);
  }
}

namespace {

void note_class(Cluster& cluster, ClassId class_id, Belief belief) {
  if (cluster.vehicle_class && belief <= cluster.class_belief) return;
  cluster.vehicle_class = class_id;
  cluster.class_belief = belief;
}

}  // namespace

void Plans::notice(const Posting& posting) {
  const Hypothesis& hypothesis = workspace_.data[posting.hypothesis];
  if (hypothesis.kind.level == Level::vt) return notice_track(posting);
  const ClusterId id = paths_.at(hypothesis.measurement);
  if (hypothesis.kind.level == Level::vl && exists(id))
    note_class(paths_[id], hypothesis.kind.class_id, hypothesis.belief);
}

void Plans::notice_track(const Posting& posting) {
  const Tracks& tracks = workspace_.data.tracks();
  const bool confirmed = tracks[posting.last].confirmed();
  // The clusters of the new points, and of the two before them, the latest first.
  std::vector<ClusterId> clusters;
  int old = 0;
  for (TrackNodeId node = posting.last; exists(node) && old < 2; node = tracks.parent_of(node)) {
    const Detection& detection = tracks[node].detection;
    if (old > 0 || (node == posting.kept && tracks[node].confirmed())) ++old;
    const ClusterId id = clusters.emplace_back(paths_.cluster(tracks[node].measurement, detection.point));
    Cluster& cluster = paths_[id];
    paths_.believe(id, detection.belief);
    note_class(cluster, tracks[node].kind.class_id, detection.belief);
    // A track of a class that only a few of the signals support is not the one that the plan is after.
    if (!confirmed || cluster.state == StepState::done || 2 * detection.belief.value < cluster.belief.value)
      continue;
    if (cluster.state == StepState::own && id == current_) outlook_.count_step(spent_);
    if (cluster.is_open()) paths_[cluster.plan].joins.emplace(cluster.point.frame, id);
    if (id != current_ && cluster.state != StepState::worked && cluster.holder == outlook_.self())
      cluster.holder.reset();
    paths_.set_state(id, StepState::done);
  }
  if (!confirmed) return;
  for (std::size_t i = 1; clusters.size() > 2 && i < clusters.size(); ++i) {
    if (paths_[clusters[i]].after != clusters[i - 1])
      paths_.follow(clusters[i], clusters[i - 1], clusters[i + 1 < clusters.size() ? i + 1 : i - 2]);
  }
  for (const ClusterId end : {clusters.back(), clusters.front()}) {
    if (!paths_[end].sensed && (!exists(paths_[end].before) || !exists(paths_[end].after)))
      paths_.attach(end);
  }
}

std::optional<PlannedKsi> Plans::choose(Tick now) {
  just_planned_ = false;
  for (rate_changed(now); !ranked_.empty(); rate_changed(now)) {
    Plan& plan = paths_[ranked_.begin()->slot];
    const ClusterId id = next_step(plan);
    if (!exists(id)) {
      ranked_.erase(ranked_.begin());
      continue;
    }
    const QueueSlot slot = expected_ksi(paths_[id]);
    if (slot == QueueSlot()) {
      finish(id);
      continue;
    }
    if (std::exchange(current_, id) != id) spent_ = {};
    return PlannedKsi{slot, plan.rating};
  }
  current_ = {};
  return std::nullopt;
}

void Plans::spend(MeasurementId measurement, Tick ticks) {
  if (exists(current_) && paths_[current_].measurement == measurement) spent_ += ticks;
}

void Plans::review(Tick now) {
  if (is_in_step() && expected_ksi(paths_[current_]) == QueueSlot()) finish(current_);
  if (queue_.empty()) {
    for (const Wait& wait : waits_) {
      paths_[wait.cluster].due = {};
      if (paths_[wait.cluster].is_open()) paths_.set_state(wait.cluster, StepState::worked);
    }
    waits_.clear();
    choose(now);
  }
  rate_changed(now);
}

// Joins come last: a piece that is still growing would have to be joined again.
ClusterId Plans::next_step(Plan& plan) {
  const auto is_own = [&](ClusterId id) {
    return paths_.holds(id) && paths_[id].state == StepState::own && &paths_[paths_[id].plan] == &plan;
  };
  if (is_own(current_)) return current_;
  // The KSI that pairs two points waits at the later one.
  if (const ClusterId after = exists(current_) ? paths_[current_].after : ClusterId();
      exists(after) && paths_[after].state == StepState::worked && &paths_[paths_[after].plan] == &plan &&
      plan.joins.contains(paths_[after].point.frame)) {
    return after;
  }
  while (!plan.order.empty() && !is_own(plan.order.back())) plan.order.pop_back();
  if (!plan.order.empty()) return plan.order.back();
  for (const auto& [frame, id] : plan.open) {
    if (is_own(id)) return id;
  }
  return plan.joins.empty() ? ClusterId() : plan.joins.begin()->second;
}

QueueSlot Plans::expected_ksi(const Cluster& cluster) const {
  QueueSlot best;
  queue_.each_at(cluster.measurement, [&](QueueSlot slot, const LocalKsi& ksi) {
    if (ksi.rated_by_strategy || !is_expected(cluster, ksi.proposal)) return;
    // The newest comes first, and the oldest wins among equals.
    if (best == QueueSlot() || ksi.rating >= queue_[best].rating) best = slot;
  });
  return best;
}

bool Plans::is_expected(const Cluster& cluster, const Proposal& proposal) const {
  const Level output = workspace_.context.registry[proposal.source].output;
  if (is_pattern(output)) return false;
  if (!is_track(output) || !exists(proposal.task.track)) return cluster.state == StepState::own;
  if (output != Level::vt) return cluster.state != StepState::done;
  if (cluster.vehicle_class && cluster.vehicle_class != proposal.task.class_id) return false;

  const ClusterId from = paths_.at(workspace_.data.tracks()[proposal.task.track].measurement);
  if (!exists(from) || from == cluster.before || &paths_[from] == &cluster || cluster.failed) return true;
  // Where the paths are in doubt, the tracker knows better.
  if (paths_[from].plan != cluster.plan)
    return !paths_.is_firm(paths_.at(cluster.measurement)) && !paths_.is_firm(paths_[from].after);
  // A step goes on from whatever the node has. But a join waits for the pieces between, which would otherwise
  // have to be fitted into the track point by point.
  if (cluster.state == StepState::own) return true;
  for (ClusterId id = cluster.before; id != from; id = paths_[id].before) {
    if (paths_[id].is_ahead()) return false;
  }
  return true;
}

bool Plans::has_failed(const Cluster& cluster) const {
  if (cluster.state == StepState::done || !exists(cluster.before)) return false;
  const StepState before = paths_[cluster.before].state;
  return before == StepState::worked || before == StepState::done;
}

void Plans::finish(ClusterId id) {
  Cluster& cluster = paths_[id];
  if (!cluster.failed && has_failed(cluster)) {
    cluster.failed = true;
    if (expected_ksi(cluster) != QueueSlot()) return;
  }
  paths_[cluster.plan].joins.erase(cluster.point.frame);
  if (cluster.state != StepState::own) return;
  if (id == current_) outlook_.count_step(spent_);
  paths_.set_state(id, StepState::worked);

  // Only confirmed tracks are sent, so a piece that is too short for that would be lost to the others.
  const auto is = [&](ClusterId next, StepState state) {
    return exists(next) && paths_[next].state == state;
  };
  for (const StepState state : {StepState::own, StepState::worked}) {
    if (is(cluster.after, state) || is(cluster.before, state)) return;
  }
  for (const ClusterId next : {cluster.after, cluster.before}) {
    if (!is(next, StepState::left)) continue;
    paths_[next].reclaimed = true;
    paths_[next].holder = outlook_.self();
    return paths_.set_state(next, StepState::own);
  }
}

std::vector<const Plan*> Plans::under_way() const {
  std::vector<const Plan*> plans;
  for (const Plan& plan : paths_.plans()) {
    if (plan.number != 0 && !plan.open.empty()) plans.push_back(&plan);
  }
  std::ranges::sort(plans, {},
                    [](const Plan* plan) { return std::pair(certain - plan->rating, plan->number); });
  return plans;
}

}  // namespace dvmt
