#include "node/node.hpp"

#include <chrono>
#include <thread>

#include "planner/plans/plans.hpp"
#include "scenario/outages.hpp"
#include "scenario/pace.hpp"

namespace dvmt {

Node::Node(ProcessContext& context, const ConsistencyBlackboard& truth, SignalSource& signals,
           UnitIndex index, std::span<const LinkSpec> links, const TraceSink& sink)
    : commits_can_wait_(!context.recorder.writes_lines()),
      index_(index),
      state_(context, truth, index, links, sink),
      sensor_feed_(state_, signals),
      receiver_(state_),
      sender_(state_, links),
      viewer_(context.environment, index, state_.workspace.data),
      horizon_(context.environment) {
  state_.strategy.attach(sensor_feed_);
  find_next_change();
}

Tick Node::next_time() const {
  if (failure_) return never;
  const Plans* plans = state_.planner.plans();
  const Tick wake = !state_.planner.queue().empty() || (plans != nullptr && plans->have_to_send())
                        ? free_from_
                        : std::min({sensor_feed_.next_due(), receiver_.next_end(), sender_.next_start(),
                                    state_.strategy.next_wake(), next_waking_period_});
  const Tick time = std::max(wake, free_from_);
  return state_.workspace.context.nodes_can_fail ? up_from(state_.workspace.spec.outages, time) : time;
}

void Node::execute(Tick now, Outbox& outbox) {
  enter_commits();
  viewer_.view_before(now);
  ++uncommitted_;
  state_.workspace.context.recorder.begin(state_.workspace.spec.id, now);
  state_.strategy.begin(now);
  try {
    act(now, outbox);
  } catch (const StrategyError& error) {
    failure_ = std::make_unique<StrategyError>(error);
    state_.journal.close(now, 0);
  }
}

void Node::move_horizon(Tick now) {
  Workspace& workspace = state_.workspace;
  const Environment& environment = workspace.context.environment;
  check_room_for_ids(workspace.spec.id,
                     {workspace.last_ksi.value, workspace.goals.goals.size(), workspace.data.size(),
                      workspace.data.tracks().size(), workspace.data.tracks().changes().size(),
                      sender_.last_message().value});
  const NodeExtent past =
      horizon_.move(environment, now,
                    {workspace.data.extent(), workspace.goals.goals.extent(), sender_.deliveries().extent()});
  const Frame floor = environment.floor_at(now);
  if (floor == workspace.data.floor()) return;
  viewer_.retire_before(floor);
  state_.retire(floor, past.data, past.goals);
  sender_.deliveries().release_before(past.data.track_nodes, past.deliveries);
  receiver_.retire();
  horizon_.release(workspace.data);
  state_.strategy.horizon_moved();
}

// Thesis §4.2.3: receive, choose, transmit, execute. What the local KSI makes can be sent only in a later
// execution.
void Node::act(Tick now, Outbox& outbox) {
  StrategyHost& strategy = state_.strategy;
  if (now >= horizon_.next_move()) move_horizon(now);
  if (now >= next_period_from_) adopt_interests(now);
  sensor_feed_.take_in(now, outbox);
  receiver_.take_in(now, outbox);
  strategy.fire_timers();

  const std::size_t pending = state_.planner.queue().size();
  std::optional<LocalKsi> ksi;
  Plans* plans = state_.planner.plans();
  if (strategy.charged() == Tick(0)) {
    if (plans != nullptr && plans->want_round(now) && plan(now, outbox))
      return state_.journal.close(now, pending);
    ksi = state_.planner.choose(now);
    if (!ksi) strategy.idle();
    if (plans != nullptr) {
      for (const Dispatch& track : plans->release_tracks(now)) queue(track);
    }
  }
  if (strategy.charged() > Tick(0)) {
    const Tick ticks = time_taken(strategy.take_charged(), state_.workspace.spec);
    deliberate(thinking, now, now + std::max(ticks, Tick(1)));
  } else {
    free_from_ = now + (ksi ? duration_of(*ksi) : Tick(1));
    sender_.transmit(now, free_from_, outbox);
    if (ksi) run_local(*ksi, now, free_from_, outbox);
  }
  state_.journal.close(now, pending);
}

bool Node::plan(Tick now, Outbox& outbox) {
  const SourceId planning = state_.workspace.context.registry.planning();
  const Tick end = now + state_.duration(planning, 0);
  if (end > now) {
    sender_.transmit(now, end, outbox);
    deliberate(planning, now, end);
  }
  queue(state_.planner.plans()->hold_round(end));
  return end > now;
}

void Node::queue(const Dispatch& dispatch) {
  for (const std::uint32_t link : dispatch.links) state_.sends.address(LinkIndex(link));
  if (exists(dispatch.track)) {
    state_.sends.add_hypothesis(CommunicationKs::hyp_send, dispatch.track, dispatch.rating);
  } else {
    state_.sends.add_content(CommunicationKs::plan_send, dispatch.content, dispatch.size, dispatch.rating);
  }
}

void Node::deliberate(SourceId source, Tick now, Tick end) {
  local_clock_ = free_from_ = end;
  state_.invoke(Processor::local, state_.workspace.next_ksi(), source, now, end, certain);
  state_.journal.worked(end - now, Yield::nothing);
}

void Node::commit() {
  ++waiting_commits_;
  if (!commits_can_wait_) enter_commits();
  if (--uncommitted_ == 0 && failure_) throw StrategyError(*failure_);
}

void Node::enter_commits() {
  for (; waiting_commits_ > 0; --waiting_commits_) state_.journal.commit();
}

void Node::harvest(Harvester& harvester, Step end) {
  if (end <= harvested_) return;
  enter_commits();
  const Committed committed = state_.journal.committed();
  viewer_.view_before(harvester.steps().time_of(end - Step(1)));
  harvester.add_views(index_, viewer_.views());
  harvester.add_observations(index_, state_.observer.observations(), committed);
  allow_release(harvester.add_tracks(index_, state_.workspace.data, committed.board, harvested_, end));
  harvested_ = end;
}

void Node::report(Harvester& harvester) {
  harvest(harvester, harvester.steps().last() + Step(1));
  harvester.add_totals(index_, state_.journal.totals());
}

std::span<const Solution> Node::solutions() {
  enter_commits();
  return state_.observer.observations().solutions.up_to(state_.journal.committed().solutions);
}

void Node::adopt_interests(Tick now) {
  const std::vector<InterestPeriod>& periods = state_.workspace.spec.periods;
  while (next_period_ < periods.size() && periods[next_period_].from <= now) ++next_period_;
  state_.workspace.interests = &periods[next_period_ - 1].interests;
  find_next_change();
  state_.strategy.interests_changed();
}

void Node::find_next_change() {
  const NodeSpec& spec = state_.workspace.spec;
  const auto coming = std::span(spec.periods).subspan(next_period_);
  const auto waking = std::find_if(coming.begin(), coming.end(), [&](const InterestPeriod& period) {
    return state_.strategy.wakes_for(period.interests);
  });
  next_period_from_ = coming.empty() ? never : coming.front().from;
  next_waking_period_ = waking == coming.end() ? never : waking->from;
}

Tick Node::duration_of(const LocalKsi& ksi) {
  ProcessContext& context = state_.workspace.context;
  const DataBlackboard& data = state_.workspace.data;
  const Source& source = context.registry[ksi.proposal.source];
  std::int64_t points = 0;
  if (source.cost_per_point > 0) {
    context.inputs.clear();
    source.family->inputs(ksi.proposal, data, context.inputs);
    for (const HypothesisId input : context.inputs) points += data.size_of(data[input]);
  }
  return std::max(state_.duration(ksi.proposal.source, points, ksi.proposal.weighed), Tick(1));
}

void Node::run_local(const LocalKsi& ksi, Tick now, Tick end, Outbox& outbox) {
  ProcessContext& context = state_.workspace.context;
  const Source& source = context.registry[ksi.proposal.source];
  viewer_.view_before(end);
  local_clock_ = end;
  state_.strategy.worked();
  state_.invoke(Processor::local, ksi.id, ksi.proposal.source, now, end, ksi.rating);
  source.family->act(ksi.proposal, state_.workspace.data, context.drafts);
  state_.planner.begin(ksi, end - now);
  const Yield yield = state_.post({ksi.id, end, source.resolving_power}, outbox);
  state_.planner.end(ksi, now, yield != Yield::nothing);
  state_.journal.worked(end - now, yield);
  if (const double sleep = context.environment.timing.sleep_ms; sleep > 0) {
    std::this_thread::sleep_for(std::chrono::duration<double, std::milli>(sleep));
  }
}

}  // namespace dvmt
