#include "node/mind.hpp"

#include "node/pace.hpp"

namespace dvmt {

Yield Mind::post(const Provenance& provenance, Outbox& outbox) {
  Commons& commons = workspace.commons;
  const bool made_here = provenance.ksi != KsiId() && !provenance.sender;
  Yield yield = Yield::nothing;
  const std::size_t count = commons.drafts.size();
  if (commons.postings.size() < count) commons.postings.resize(count);
  const auto postings = std::span(commons.postings).first(count);
  for (std::size_t i = 0; i < count; ++i) {
    const Draft draft = commons.drafts[i];
    Posting& posting = postings[i];
    posting.clear();
    if (!made_here || wanted(draft)) workspace.data.post(draft, posting);
    if (!exists(posting.hypothesis)) continue;
    yield = std::max(yield, welcome(posting, draft, provenance, outbox) ? Yield::truth : Yield::falsehood);
    for (const HypothesisId id : posting.dropped) {
      commons.recorder.drop(
          id, is_track(workspace.data[id].kind.level) ? DropReason::outranked : DropReason::superseded);
    }
  }
  commons.drafts.clear();

  for (const Posting& posting : postings) {
    if (!exists(posting.hypothesis)) continue;
    const std::span<const Extension> extensions = planner.notice(posting);
    correspondence.notice(posting, provenance.sender);
    for (const Extension& extension : extensions) correspondence.notice(extension);
  }
  return yield;
}

void Mind::prefetch(Round round) const {
  workspace.data.prefetch(round);
  workspace.goals.goals.prefetch(round, 8);
  if (round == Round::items) {
    prefetch_tail(workspace.interests->local, 4);
    prefetch_tail(workspace.interests->send_hypotheses, 8);
    return;
  }
  prefetch_bytes(&workspace.spec, sizeof(NodeSpec));
  prefetch_bytes(workspace.interests, sizeof(Interests));
  planner.prefetch();
  correspondence.prefetch();
  journal.prefetch();
  observer_.prefetch();
}

bool Mind::wanted(const Draft& draft) const {
  // Only the synthesis of locations makes classes that no goal asked for.
  return is_track(draft.kind.level) || planner.wants(draft.kind, draft.points.front().sighting.point);
}

bool Mind::welcome(Posting& posting, const Draft& draft, const Provenance& provenance, Outbox& outbox) {
  DataBlackboard& data = workspace.data;
  const HypothesisId id = posting.hypothesis;
  if (posting.restored) return observer_.observe_return(id);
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
  const bool consistent = observer_.observe(id, draft.supports, provenance, outbox);

  const Kind kind = hypothesis.kind;
  if (is_track(kind.level)) {
    if (!data.stands(id)) posting.dropped.push_back(id);
  } else if (planner.wants({tracks_of(kind.level), kind.class_id}, data.sites()[hypothesis.site].point)) {
    data.open_to_tracks(id);
  }
  return consistent;
}

Tick Mind::duration(SourceId source, std::int64_t points) const {
  const Source& costs = workspace.commons.registry[source];
  const Tick cost =
      costs.cost + Tick(static_cast<std::int64_t>(costs.cost_per_point * static_cast<double>(points)));
  return time_taken(cost, workspace.spec);
}

void Mind::invoke(Processor processor, KsiId ksi, SourceId source, Tick start, Tick end, Rating rating) {
  workspace.commons.recorder.invoke({processor, ksi, workspace.commons.name_of(source), start, end, rating});
  journal.invoked(source, end);
}

}  // namespace dvmt
