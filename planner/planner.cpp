#include "planner/planner.hpp"

#include "knowledge_sources/merging.hpp"
#include "planner/goal_states.hpp"

#include "planner/plans/plans.hpp"
#include "planner/rating.hpp"

namespace dvmt {

Planner::Planner(Workspace& workspace, std::span<const LinkSpec> links)
    : workspace_(workspace),
      context_(workspace.context),
      repertoire_(context_.registry.repertoire_of(workspace.spec)) {
  const PlannerSpec& spec = context_.environment.planner;
  if (spec.goal_processing) processor_ = std::make_unique<GoalProcessor>(workspace);
  if (spec.kind != PlannerKind::reactive) plans_ = std::make_unique<Plans>(workspace, queue_, links);
}

Planner::~Planner() = default;

std::span<const Extension> Planner::notice(const Posting& posting) {
  Hypothesis& hypothesis = workspace_.data[posting.hypothesis];
  const Kind kind = hypothesis.kind;
  const FrameSpan span = workspace_.data.span_of(hypothesis);
  extension_count_ = 0;
  if (processor_) processor_->settle(posting);
  if (plans_) plans_->notice(posting);

  bool ripe = true;
  if (is_track(kind.level)) {
    const TrackNode& last = workspace_.data.tracks()[hypothesis.track_node];
    ripe = last.confirmed() && workspace_.data.tracks().stands(hypothesis.track_node);
    if (last.kind == kind) {
      pursue_extension(Direction::forward, posting);
      pursue_extension(Direction::backward, posting);
    }
  } else {
    weakest_data_ = std::min(weakest_data_, hypothesis.belief);
    if (hypothesis.belief < highest_ceiling_) {
      workspace_.goals.waiting.covering(
          workspace_.data.measurements()[hypothesis.measurement].point,
          [&](const StandingGoal& goal) { want(hypothesis.measurement, goal); });
    }
    if (exists(hypothesis.track_node)) {
      hypothesis.goal = pursue(Aim::form, {tracks_of(kind.level), kind.class_id}, posting, span);
    }
  }
  if (ripe) pursue_wholes(posting);
  for (const Trigger& trigger : context_.registry.triggers()) {
    if (trigger.input != kind.level || !repertoire_[trigger.source.value]) continue;
    const Source& source = context_.registry[trigger.source];
    pursue(Aim::plug_in, {source.output, any_class}, posting, span, source.family);
  }
  return std::span(extensions_).first(extension_count_);
}

void Planner::pursue_wholes(const Posting& posting) {
  const Hypothesis& hypothesis = workspace_.data[posting.hypothesis];
  if (is_pattern(hypothesis.kind.level)) return;
  for (const Whole& whole : context_.domain.grammar().wholes_of(hypothesis.kind)) {
    pursue(Aim::synthesize, {level_above(hypothesis.kind.level), whole.class_id}, posting,
           workspace_.data.span_of(hypothesis));
  }
}

GoalId Planner::raise_at(const Goal& goal, const GoalEvent& event, MeasurementId measurement) {
  return processor_ ? processor_->raise(goal, event, measurement)
                    : workspace_.raise_at(goal, event, measurement);
}

GoalId Planner::pursue(Aim aim, Kind kind, const Posting& posting, FrameSpan frames, Family* family) {
  const Hypothesis& stimulus = workspace_.data[posting.hypothesis];
  const Point point = workspace_.data.measurements()[stimulus.measurement].point;
  const auto weight = weight_for(kind, stimulus.belief, point);
  const GoalId sponsor = weight ? GoalId() : sponsor_of(kind, point);
  if (!weight && !exists(sponsor)) return {};
  if (!weight) workspace_.credit(workspace_.goals.goals[sponsor].unused_import);
  const Goal goal{aim, kind,
                  weight ? weighted(stimulus.belief, *weight) : workspace_.goals.goals[sponsor].rating,
                  posting.hypothesis};
  const GoalEvent event{.span = frames, .parent = sponsor};
  const GoalId id = processor_ ? processor_->raise(goal, event, measurement_of(workspace_.data, goal))
                               : workspace_.raise(goal, event);
  context_.proposals.clear();
  if (family == nullptr) family = &context_.registry.family_for(goal);
  std::span<const TrackNodeId> free_ends;
  if (aim == Aim::extend_forward) free_ends = posting.free_ends;
  if (aim == Aim::extend_backward) free_ends = posting.free_starts;
  family->precondition({workspace_.data, repertoire_, goal, free_ends}, context_.proposals);
  for (const Proposal& proposal : context_.proposals) instantiate(proposal, id);
  return id;
}

void Planner::pursue_extension(Direction direction, const Posting& posting) {
  Hypothesis& hypothesis = workspace_.data[posting.hypothesis];
  const Tracks& tracks = workspace_.data.tracks();
  const TrackNode& last = tracks[posting.last];
  const bool forward = direction == Direction::forward;
  const bool new_end =
      last.confirmed() && (forward || !exists(posting.kept) || !tracks[posting.kept].confirmed());
  const auto frames =
      new_end && tracks.stands(posting.last) ? frames_beyond(workspace_.data, last, direction) : std::nullopt;
  // With no end to extend, the goal is for the gaps within the track and the free ends that it left to
  // others.
  if (!frames && (forward ? posting.free_ends : posting.free_starts).empty()) return;
  const GoalId goal = pursue(forward ? Aim::extend_forward : Aim::extend_backward, hypothesis.kind, posting,
                             frames.value_or(last.span()));
  if (forward) hypothesis.goal = goal;
  if (!exists(goal) || !frames) return;

  extensions_[extension_count_++] = {goal, direction, *frames};
  if (hypothesis.belief > weakest_data_ && context_.environment.planner.subgoal_weight > Weight(0)) {
    focus({goal, region_beyond(workspace_.data, posting.last, direction, *frames), hypothesis.belief});
  }
}

void Planner::instantiate(const Proposal& proposal, GoalId goal) {
  Goals& goals = workspace_.goals.goals;
  Family* family = context_.registry[proposal.source].family;
  for (QueueSlot slot = queue_.at(proposal.task.measurement).pending; slot != QueueSlot();
       slot = queue_[slot].next_at_measurement) {
    const Proposal& pending = queue_[slot].proposal;
    if (pending.task == proposal.task && context_.registry[pending.source].family == family) {
      raise_rating(slot, goal, proposal.estimate);
      return;
    }
  }

  std::array<GoalId, 3> served{goal};
  std::size_t count = 1;
  Rating goal_rating = goals[goal].rating;
  const auto also_serves = [&](GoalId other) {
    if (!exists(other) || other == goal) return;
    served[count++] = other;
    goal_rating = std::max(goal_rating, goals[other].rating);
  };
  also_serves(proposal.other_goal);
  also_serves(subgoal_for(proposal, goal_rating));

  LocalKsi ksi{workspace_.next_ksi(), {}, goal_rating, goal, proposal};
  ksi.directed =
      plans_ && std::any_of(served.begin(), served.begin() + static_cast<std::ptrdiff_t>(count),
                            [&](GoalId id) { return goals[id].rating == goal_rating && is_directed(id); });
  ksi.rating = rate(proposal, goal_rating, ksi.directed);
  queue_.add(ksi);
  if (plans_) plans_->notice(proposal.task.measurement, context_.registry[proposal.source].output);
  context_.inputs.clear();
  family->inputs(proposal, workspace_.data, context_.inputs);
  context_.recorder.instantiate({Processor::local, ksi.id, context_.name_of(proposal.source),
                                 std::span(served).first(count), context_.inputs, goal_rating,
                                 proposal.estimate, ksi.rating});
}

void Planner::raise_rating(QueueSlot slot, GoalId goal, Belief estimate) {
  LocalKsi& ksi = queue_[slot];
  if (const Rating offered = workspace_.goals.goals[goal].rating; offered > ksi.goal_rating) {
    ksi.goal_rating = offered;
    ksi.directed = plans_ && is_directed(goal);
  }
  ksi.proposal.estimate = std::max(ksi.proposal.estimate, estimate);
  const Rating rating = rate(ksi.proposal, ksi.goal_rating, ksi.directed);
  if (rating <= ksi.rating) return;
  queue_.rerate(slot, rating);
  context_.recorder.rerate(ksi.id, std::span(&goal, 1), rating);
}

GoalId Planner::adopt(const Goal& goal, const Region& region, std::optional<UnitIndex> sender) {
  const GoalId equal = processor_ ? processor_->merge(goal, region) : GoalId();
  if (exists(equal)) return equal;
  if (!sender) return workspace_.raise(goal, {}, region);
  const GoalId id = workspace_.raise(goal, {.from = context_.node_ids[sender->value]}, region);
  workspace_.goals.goals[workspace_.goals.goals[id].scope].sender = *sender;
  return id;
}

void Planner::focus(const StandingGoal& goal) {
  workspace_.goals.waiting.add(goal);
  highest_ceiling_ = std::max(highest_ceiling_, goal.ceiling);
  const bool sponsors = processor_ && is_external(workspace_.goals.goals[goal.goal].aim);
  if (sponsors) {
    has_sponsors_ = true;
    processor_->close(goal.goal, state_of(workspace_, goal.goal));
  } else if (goal.ceiling <= weakest_data_) {
    return;
  }
  workspace_.data.measurements().index().within(goal.region, [&](MeasurementId measurement) {
    want(measurement, goal);
    if (sponsors) start_work(measurement);
  });
}

GoalId Planner::sponsor_of(Kind kind, Point point) const {
  GoalId best;
  if (!has_sponsors_) return best;
  const Goals& goals = workspace_.goals.goals;
  workspace_.goals.waiting.covering(point, [&](const StandingGoal& standing) {
    const Goal& goal = goals[standing.goal];
    if (!is_external(goal.aim) || goal.state != GoalState::open) return;
    if (exists(best) && goal.rating <= goals[best].rating) return;
    if (is_wanted(goal.kind, kind) || is_on_route(kind.level, goal.kind.level)) best = standing.goal;
  });
  return best;
}

// The way to a goal's level is the node's own, if it has one, and otherwise through the locations.
bool Planner::is_on_route(Level level, Level goal) const {
  const auto fills = [&](Level some) {
    return std::ranges::any_of(workspace_.interests->local,
                               [some](const InterestArea& area) { return area.levels.contains(some); });
  };
  if (level >= goal) return false;
  if (fills(Level::st) || fills(Level::gt) || (goal == Level::pt && level >= Level::vt))
    return fills(level) || level == Level::vt;
  return !is_track(level);
}

// Goals for which the node has an interest were raised when the data came, and have their KSIs.
void Planner::start_work(MeasurementId measurement) {
  DataBlackboard& data = workspace_.data;
  const Point point = data.measurements()[measurement].point;
  Posting posting;
  for (HypothesisId id = data.measurements()[measurement].locations; exists(id);
       id = data[id].next_at_measurement) {
    if (!data.stands(id)) continue;
    posting.hypothesis = id;
    const auto is_sponsored = [&](Kind kind) {
      return !weight_for(kind, data[id].belief, point) && exists(sponsor_of(kind, point));
    };
    const Kind kind = data[id].kind;
    const FrameSpan frame{point.frame, point.frame};
    if (const Kind track{tracks_of(kind.level), kind.class_id}; is_sponsored(track)) {
      Merger(data).open_to_tracks(id);
      data[id].goal = pursue(Aim::form, track, posting, frame);
    }
    if (is_pattern(kind.level)) continue;
    for (const Whole& whole : context_.domain.grammar().wholes_of(kind)) {
      if (const Kind above{level_above(kind.level), whole.class_id}; is_sponsored(above))
        pursue(Aim::synthesize, above, posting, frame);
    }
  }
}

void Planner::want(MeasurementId measurement, const StandingGoal& goal) {
  MeasurementWork& work = queue_.at(measurement);
  const Goals& goals = workspace_.goals.goals;
  if (goals[goal.goal].state != GoalState::open) return;
  // A goal that is here already may have gained by a merge.
  const bool again = processor_ && work.wanted_by == goal.goal;
  if (goals.holds(work.wanted_by) && !again && goals[work.wanted_by].state == GoalState::open &&
      goals[goal.goal].rating <= goals[work.wanted_by].rating) {
    return;
  }
  work.wanted_by = goal.goal;
  work.ceiling = goal.ceiling;
  for (QueueSlot slot = work.pending; slot != QueueSlot(); slot = queue_[slot].next_at_measurement) {
    const GoalId subgoal = subgoal_for(queue_[slot].proposal, queue_[slot].goal_rating);
    if (exists(subgoal)) raise_rating(slot, subgoal, {});
  }
}

GoalId Planner::subgoal_for(const Proposal& proposal, Rating least) {
  const MeasurementWork work = queue_.at(proposal.task.measurement);
  if (!exists(work.wanted_by) || !workspace_.goals.goals.holds(work.wanted_by)) return {};
  Goal& parent = workspace_.goals.goals[work.wanted_by];
  const Level level = context_.registry[proposal.source].output;
  // Below the parent's level the class is not known yet. At that level, the node's own goals already count.
  const bool same_level = level == parent.kind.level;
  if (parent.state != GoalState::open || level > parent.kind.level || proposal.estimate >= work.ceiling)
    return {};
  if (same_level && (!is_external(parent.aim) || proposal.task.class_id != parent.kind.class_id)) return {};
  const Kind kind{level, same_level ? parent.kind.class_id : any_class};
  const Rating rating =
      same_level ? parent.rating : weighted(parent.rating, context_.environment.planner.subgoal_weight);
  if (rating <= least) return {};
  workspace_.credit(parent.unused_import);
  return raise_at({Aim::subgoal, kind, rating}, {.parent = work.wanted_by}, proposal.task.measurement);
}

bool Planner::is_directed(GoalId goal) const {
  const GoalBlackboard& goals = workspace_.goals;
  const GoalId parent = goals.parent_of(goals.goals[goal]);
  return goals.goals.holds(parent) && is_external(goals.goals[parent].aim);
}

// The upper half of the scale is kept for what the plans call for, and for what others ask of the node.
Rating Planner::rate(const Proposal& proposal, Rating goal_rating, bool directed) const {
  const Rating rating = policy_rating(proposal, goal_rating);
  return plans_ && !directed ? unplanned(rating) : rating;
}

Rating Planner::policy_rating(const Proposal& proposal, Rating goal_rating) const {
  const Rating usual = ksi_rating(goal_rating, proposal.estimate, context_.environment.planner.goal_share);
  const plugin::RatingPolicy* policy = context_.registry.rating_policy();
  if (policy == nullptr) return usual;
  const Source& source = context_.registry[proposal.source];
  const Point point = workspace_.data.measurements()[proposal.task.measurement].point;
  const Rating rating(policy->rate({source.name,
                                    static_cast<plugin::Level>(source.output),
                                    {point.frame.value, point.place.x, point.place.y},
                                    goal_rating.value,
                                    proposal.estimate.value,
                                    usual.value}));
  return std::clamp(rating, Rating(0), certain);
}

void Planner::follow_plans(Tick now) {
  const std::optional<PlannedKsi> next = plans_->choose(now);
  if (!next || planned(next->rating) <= queue_[next->slot].rating) return;
  const GoalId goal = raise_at({Aim::planned, {Level::vt, any_class}, next->rating}, {},
                               queue_[next->slot].proposal.task.measurement);
  queue_.rerate(next->slot, planned(next->rating));
  context_.recorder.rerate(queue_[next->slot].id, std::span(&goal, 1), planned(next->rating));
}

void Planner::spend(const LocalKsi& ksi, Tick ticks) {
  plans_->spend(ksi.proposal.task.measurement, ticks);
}

void Planner::review(const LocalKsi& ksi, Tick now, bool made) {
  if (plans_) plans_->review(now);
  if (!processor_ || !made) return;
  // Whatever such a source makes is what its goal was for, wherever it lies.
  const bool unforeseen = workspace_.goals.goals[ksi.goal].aim == Aim::plug_in ||
                          is_pattern(context_.registry[ksi.proposal.source].output);
  if (unforeseen) processor_->close(ksi.goal, GoalState::satisfied);
}

std::optional<LocalKsi> Planner::choose(Tick now) {
  for (;;) {
    if (plans_) follow_plans(now);
    if (plans_ && queue_.empty()) plans_->review(now);
    if (queue_.empty()) return std::nullopt;
    const LocalKsi ksi = queue_.take();
    Family& family = *context_.registry[ksi.proposal.source].family;
    if (!family.obviated(ksi.proposal, workspace_.data)) return ksi;
    context_.recorder.drop(ksi.id, DropReason::obviated);
    ++workspace_.obviated;
    context_.proposals.clear();
    family.reconsider(ksi.proposal, {workspace_.data, repertoire_, workspace_.goals.goals[ksi.goal]},
                      context_.proposals);
    for (const Proposal& proposal : context_.proposals) instantiate(proposal, ksi.goal);
  }
}

void Planner::retire() {
  const DataBlackboard& data = workspace_.data;
  queue_.shed(data.retired().measurements, [&](const LocalKsi& ksi) {
    const Task& task = ksi.proposal.task;
    if (data.holds(task.measurement) && (!exists(task.track) || data.holds(task.track)) &&
        workspace_.goals.goals.holds(ksi.goal))
      return false;
    workspace_.shed_ksi(ksi.id);
    return true;
  });
  if (processor_) processor_->retire();
  if (plans_) plans_->retire();
}

void Planner::set_rating(QueueSlot slot, Rating rating) {
  queue_[slot].rated_by_strategy = true;
  if (rating == queue_[slot].rating) return;
  queue_.rerate(slot, rating);
  context_.recorder.rerate(queue_[slot].id, {}, rating);
}

void Planner::cancel(QueueSlot slot) {
  const LocalKsi ksi = queue_.remove(slot);
  context_.recorder.drop(ksi.id, DropReason::cancelled);
}

}  // namespace dvmt
