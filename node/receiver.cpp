#include "node/receiver.hpp"

#include "node/outages.hpp"
#include "planner/interests.hpp"
#include "planner/rating.hpp"

namespace dvmt {
namespace {

bool taken_after(const Message& a, const Message& b) {
  return taken_before(b, a);
}

SourceId receiving_source(MessageKind kind) {
  return source_of(kind == MessageKind::hypothesis ? Errand::hyp_receive
                   : kind == MessageKind::goal     ? Errand::goal_receive
                                                   : Errand::request_receive);
}

}  // namespace

void Receiver::deliver(Message message) {
  const bool first = inbox_.empty() || taken_before(message, inbox_.front());
  inbox_.push_back(std::move(message));
  std::push_heap(inbox_.begin(), inbox_.end(), taken_after);
  if (first) plan_next();
}

void Receiver::prefetch(Round round) const {
  if (inbox_.empty()) return;
  if (round == Round::arrays) {
    prefetch_tail(inbox_, 4);
    prefetch_tail(channels_, 8);
    return;
  }
  prefetch_bytes(inbox_.front().payload.get(), 64);
  for (const Channel& channel : std::span(channels_).first(std::min<std::size_t>(channels_.size(), 8))) {
    if (channel.sender == inbox_.front().from) channel.points.prefetch(Round::items, 2);
  }
}

Tick Receiver::start_of(const Message& message) const {
  return up_from(mind_.workspace.spec.outages, std::max(message.arrival, clock_));
}

void Receiver::plan_next() {
  next_end_ = never;
  if (inbox_.empty()) return;
  ByteReader in(*inbox_.front().payload);
  const Heading heading = get_heading(in);
  next_end_ = std::min(
      never, start_of(inbox_.front()) + mind_.duration(receiving_source(heading.message), heading.size));
}

void Receiver::take_in(Tick now, Outbox& outbox) {
  for (; next_end_ <= now; plan_next()) {
    std::pop_heap(inbox_.begin(), inbox_.end(), taken_after);
    receive(inbox_.back(), now, outbox);
    inbox_.pop_back();
    clock_ = next_end_;
  }
}

void Receiver::receive(const Message& message, Tick now, Outbox& outbox) {
  Commons& commons = mind_.workspace.commons;
  ByteReader in(*message.payload);
  const Heading heading = get_heading(in);
  const bool is_hypothesis = heading.message == MessageKind::hypothesis;
  const SourceId source = receiving_source(heading.message);
  const KsiId ksi = mind_.workspace.next_ksi();
  commons.recorder.instantiate({Processor::receive,
                                ksi,
                                commons.name_of(source),
                                {},
                                {},
                                is_hypothesis ? Rating(0) : heading.belief,
                                is_hypothesis ? heading.belief : Belief(0),
                                heading.belief});
  mind_.invoke(Processor::receive, ksi, source, start_of(message), next_end_, heading.belief);
  commons.recorder.receive(MessageId(message.count), commons.environment.nodes[message.from.value].id,
                           message.arrival, heading.message);
  if (is_hypothesis) {
    receive_hypothesis(heading, in,
                       {ksi, now + Tick(1), commons.registry[source].resolving_power, message.from}, outbox);
  } else {
    receive_goal(heading, in, message.from);
  }
}

void Receiver::receive_hypothesis(const Heading& heading, ByteReader& in, Provenance provenance,
                                  Outbox& outbox) {
  Workspace& workspace = mind_.workspace;
  Commons& commons = workspace.commons;
  Pool<Delivered>& delivered = delivered_by(*provenance.sender);
  auto last = in.get<Handle<Delivered>>();
  if (last >= delivered.next()) throw DecodeError("damaged data: a track goes on from no point");
  commons.points.clear();
  if (exists(last)) commons.points.push_back(delivered[last].sighting.point);
  while (!in.done()) {
    last = delivered.add({get_sighting(in), last});
    commons.points.push_back(delivered[last].sighting.point);
  }
  const Weight credibility =
      interest_in(workspace.interests->receive_hypotheses, heading.kind, heading.belief,
                  std::span<const Point>(commons.points), provenance.sender)
          .value_or(Weight(0));
  if (credibility == Weight(0)) return;

  // The points that are not on the blackboard yet, the latest first.
  std::vector<Sighting>& fresh = commons.sightings;
  fresh.clear();
  Handle<Delivered> known = last;
  for (; exists(known) && !exists(delivered[known].step); known = delivered[known].earlier)
    fresh.push_back(delivered[known].sighting);
  if (fresh.empty()) return;
  commons.drafts.start(heading.kind, exists(known) ? delivered[known].step : StepId(), Claim::defer);
  for (auto point = fresh.rbegin(); point != fresh.rend(); ++point) {
    point->belief = weighted(point->belief, credibility);
    commons.drafts.add({*point});
  }
  provenance.received_belief = weighted(heading.belief, credibility);
  mind_.post(provenance, outbox);

  if (!is_track(heading.kind.level)) return;
  StepId step = commons.postings.front().last;
  for (Handle<Delivered> point = last; point != known; point = delivered[point].earlier) {
    delivered[point].step = step;
    step = workspace.data.tracks()[step].parent;
  }
}

void Receiver::receive_goal(const Heading& heading, ByteReader& in, UnitIndex sender) {
  Workspace& workspace = mind_.workspace;
  StandingGoal goal = get_goal(in);
  const Weight authority =
      interest_in(workspace.interests->receive_goals, heading.kind, heading.belief, goal.region, sender)
          .value_or(Weight(0));
  if (authority == Weight(0)) return;
  const bool is_request = heading.message == MessageKind::request;
  goal.goal = workspace.raise(
      {Aim::received, heading.kind, weighted(heading.belief, authority), {}, true},
      {.span = goal.region.frames, .from = workspace.commons.environment.nodes[sender.value].id});
  goal.asker = sender;
  if (goal.ceiling > Belief(0)) mind_.planner.focus(goal);
  if (is_request) mind_.correspondence.answer(goal);
}

Pool<Receiver::Delivered>& Receiver::delivered_by(UnitIndex sender) {
  auto at = std::partition_point(channels_.begin(), channels_.end(),
                                 [sender](const Channel& channel) { return channel.sender < sender; });
  if (at == channels_.end() || at->sender != sender) at = channels_.insert(at, {sender, {}});
  return at->points;
}

}  // namespace dvmt
