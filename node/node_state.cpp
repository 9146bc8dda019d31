#include "node/node_state.hpp"

#include "evaluation/resolving_power.hpp"
#include "node/hypothesis_trace.hpp"
#include "scenario/pace.hpp"

namespace dvmt {

Yield NodeState::post(const Provenance& provenance, Outbox& outbox) {
  ProcessContext& context = workspace.context;
  const bool made_here = provenance.ksi != KsiId() && !provenance.sender;
  Yield yield = Yield::nothing;
  const std::size_t count = context.drafts.size();
  if (context.postings.size() < count) context.postings.resize(count);
  const auto postings = std::span(context.postings).first(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Draft draft = context.drafts[i];
    Posting& posting = postings[i];
    posting.clear();
    if (!draft.points.empty() && draft.points.front().detection.point.frame < workspace.data.floor()) {
      ++workspace.shed;
    } else if (!made_here || wanted(draft)) {
      merger_.post(draft, posting);
    }
    if (!exists(posting.hypothesis)) continue;
    yield = std::max(yield, admit(posting, draft, provenance, outbox) ? Yield::truth : Yield::falsehood);
    for (const HypothesisId id : posting.dropped) {
      context.recorder.drop(
          id, is_track(workspace.data[id].kind.level) ? DropReason::outranked : DropReason::superseded);
    }
  }
  context.drafts.clear();

  for (const Posting& posting : postings) {
    if (!exists(posting.hypothesis)) continue;
    const std::span<const Extension> extensions = planner.notice(posting);
    if (provenance.sender) strategy.came_from(*provenance.sender, posting.hypothesis);
    strategy.notice(posting, provenance.sender);
    for (const Extension& extension : extensions) strategy.notice(extension);
  }
  return yield;
}

void NodeState::retire(Frame floor, const Extent& data, const GoalExtent& goals) {
  observer.marks().catch_up();
  workspace.data.retire(floor, data);
  workspace.goals.retire(floor, goals);
  observer.retire();
  planner.retire();
  sends.retire();
}

bool NodeState::wanted(const Draft& draft) const {
  // Only the synthesis of locations makes classes that no goal asked for.
  return is_track(draft.kind.level) || planner.wants(draft.kind, draft.points.front().detection.point);
}

bool NodeState::admit(Posting& posting, const Draft& draft, const Provenance& provenance, Outbox& outbox) {
  DataBlackboard& data = workspace.data;
  const HypothesisId id = posting.hypothesis;
  if (posting.restored) {
    workspace.context.recorder.restore(id);
    return !observer.agreements_of(data[id]).empty();
  }
  Hypothesis& hypothesis = data[id];
  if (provenance.sender) {
    hypothesis.belief = provenance.received_belief;
    hypothesis.received = hypothesis.unused_import = true;
  }
  // Every vehicle track makes a pattern, which says nothing of a message's worth.
  if (!draft.points.empty()) {
    for (const HypothesisId support : draft.supports) workspace.credit(data[support].unused_import);
  } else {
    hypothesis.belief = data[draft.supports.front()].belief;
  }
  const bool consistent = evaluate(id, draft.supports, provenance, outbox);

  const Kind kind = hypothesis.kind;
  if (is_track(kind.level)) {
    if (!data.stands(id)) posting.dropped.push_back(id);
  } else if (planner.wants({tracks_of(kind.level), kind.class_id},
                           data.measurements()[hypothesis.measurement].point)) {
    merger_.open_to_tracks(id);
  }
  return consistent;
}

bool NodeState::evaluate(HypothesisId id, std::span<const HypothesisId> supports,
                         const Provenance& provenance, Outbox& outbox) {
  Hypothesis& hypothesis = workspace.data[id];
  const std::span<const Agreement> agreements = observer.agreements_of(hypothesis);
  const bool consistent = !agreements.empty();
  if (provenance.resolving_power > 0)
    hypothesis.belief = resolved(hypothesis.belief, consistent, provenance.resolving_power);
  trace_hypothesis(workspace, id, supports, provenance.ksi, consistent);
  for (const Solution& solution : observer.observe(hypothesis, agreements, provenance.time)) {
    const VehicleIndex vehicle(solution.vehicle);
    workspace.context.recorder.solution(observer.truth().name_of(vehicle), id, solution.time);
    if (workspace.context.environment.stop.when_solved)
      outbox.found(observer.truth().target_of(vehicle), solution.time);
  }
  return consistent;
}

Tick NodeState::duration(SourceId source, std::int64_t points, std::int32_t weighed) const {
  const Source& costs = workspace.context.registry[source];
  const double more = costs.cost_per_point * static_cast<double>(points) +
                      workspace.context.environment.timing.per_candidate * weighed;
  return time_taken(costs.cost + Tick(static_cast<std::int64_t>(more)), workspace.spec);
}

void NodeState::invoke(Processor processor, KsiId ksi, SourceId source, Tick start, Tick end, Rating rating) {
  workspace.context.recorder.invoke({processor, ksi, workspace.context.name_of(source), start, end, rating});
  journal.invoked(source, end);
}

}  // namespace dvmt
