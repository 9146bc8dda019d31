#include "node/node.hpp"

#include <chrono>
#include <thread>

#include "node/outages.hpp"

namespace dvmt {

Node::Node(Commons& commons, const ConsistencyBlackboard& truth, const World& world, UnitIndex index,
           std::span<const LinkSpec> links, const TraceSink& sink)
    : commits_can_wait_(!commons.recorder.writes_lines()),
      mind_(commons, truth, index, links, sink),
      senses_(mind_, world),
      receiver_(mind_),
      sender_(mind_, links) {
  find_next_change();
}

Tick Node::next_time() const {
  const Tick wake = !mind_.planner.queue().empty()
                        ? free_from_
                        : std::min({senses_.next_due(), receiver_.next_end(), sender_.next_start(),
                                    mind_.correspondence.next_release(), next_standing_requests_});
  const Tick time = std::max(wake, free_from_);
  return mind_.workspace.commons.nodes_can_fail ? up_from(mind_.workspace.spec.outages, time) : time;
}

// Thesis §4.2.3: receive, choose, transmit, execute. What the local KSI makes can be sent only in a later
// execution.
void Node::execute(Tick now, Outbox& outbox) {
  enter_commits();
  mind_.workspace.commons.recorder.begin(mind_.workspace.spec.id, now);
  if (now >= next_period_from_) adopt_interests(now);
  senses_.take_in(now, outbox);
  receiver_.take_in(now, outbox);

  const std::size_t pending = mind_.planner.queue().size();
  const std::optional<LocalKsi> ksi = mind_.planner.choose();
  if (!ksi) mind_.correspondence.release(now);
  free_from_ = now + (ksi ? duration_of(*ksi) : Tick(1));

  sender_.transmit(now, free_from_, outbox);
  if (ksi) run_local(*ksi, now, free_from_, outbox);
  mind_.journal.close(now, pending);
}

void Node::commit() {
  ++waiting_commits_;
  if (!commits_can_wait_) enter_commits();
}

void Node::enter_commits() {
  for (; waiting_commits_ > 0; --waiting_commits_) mind_.journal.commit();
}

const Journal& Node::journal() {
  enter_commits();
  return mind_.journal;
}

void Node::prefetch(Round round) const {
  if (round == Round::object) return prefetch_bytes(this, sizeof(Node));
  mind_.prefetch(round);
  receiver_.prefetch(round);
  if (round == Round::arrays) sender_.prefetch();
}

void Node::adopt_interests(Tick now) {
  const std::vector<InterestPeriod>& periods = mind_.workspace.spec.periods;
  while (next_period_ < periods.size() && periods[next_period_].from <= now) ++next_period_;
  mind_.workspace.interests = &periods[next_period_ - 1].interests;
  mind_.correspondence.make_standing_requests();
  find_next_change();
}

void Node::find_next_change() {
  const NodeSpec& spec = mind_.workspace.spec;
  const auto coming = std::span(spec.periods).subspan(next_period_);
  const auto asking = std::find_if(coming.begin(), coming.end(), [&](const InterestPeriod& period) {
    return Correspondence::has_standing_requests(spec, period.interests);
  });
  next_period_from_ = coming.empty() ? never : coming.front().from;
  next_standing_requests_ = asking == coming.end() ? never : asking->from;
}

Tick Node::duration_of(const LocalKsi& ksi) {
  Commons& commons = mind_.workspace.commons;
  const DataBlackboard& data = mind_.workspace.data;
  const Source& source = commons.registry[ksi.proposal.source];
  std::int64_t points = 0;
  if (source.cost_per_point > 0) {
    commons.inputs.clear();
    source.family->inputs(ksi.proposal, data, commons.inputs);
    for (const HypothesisId input : commons.inputs) points += data.length_of(data[input]);
  }
  return std::max(mind_.duration(ksi.proposal.source, points), Tick(1));
}

void Node::run_local(const LocalKsi& ksi, Tick now, Tick end, Outbox& outbox) {
  Commons& commons = mind_.workspace.commons;
  const Source& source = commons.registry[ksi.proposal.source];
  local_clock_ = end;
  mind_.invoke(Processor::local, ksi.id, ksi.proposal.source, now, end, ksi.rating);
  source.family->act(ksi.proposal, mind_.workspace.data, commons.drafts);
  mind_.journal.worked(end - now, mind_.post({ksi.id, end, source.resolving_power}, outbox));
  if (const double sleep = commons.environment.timing.sleep_ms; sleep > 0) {
    std::this_thread::sleep_for(std::chrono::duration<double, std::milli>(sleep));
  }
}

}  // namespace dvmt
