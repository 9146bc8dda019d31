#include "node/receiver.hpp"

#include "planner/interests.hpp"
#include "planner/plans/plans.hpp"
#include "planner/rating.hpp"
#include "scenario/outages.hpp"

namespace dvmt {
namespace {

bool taken_after(const Message& a, const Message& b) {
  return taken_before(b, a);
}

SourceId receiving_source(MessageKind kind) {
  constexpr std::array sources{CommunicationKs::hyp_receive, CommunicationKs::goal_receive,
                               CommunicationKs::request_receive, CommunicationKs::strategy_receive,
                               CommunicationKs::plan_receive};
  return source_of(sources.at(static_cast<std::size_t>(kind)));
}

/// For a message that arrived before the floor was due. Tracks and node plans tell only of frames that had
/// come.
bool is_outdated(const MessageHeader& header, std::string_view in, Frame floor) {
  if (header.message == MessageKind::goal || header.message == MessageKind::request)
    return get_part<WireGoal>(in).region.frames.last < floor;
  return header.message != MessageKind::strategy;
}

}  // namespace

void Receiver::deliver(Message message) {
  const bool first = inbox_.empty() || taken_before(message, inbox_.front());
  inbox_.push_back(std::move(message));
  std::push_heap(inbox_.begin(), inbox_.end(), taken_after);
  if (first) plan_next();
}

Tick Receiver::start_of(const Message& message) const {
  return up_from(state_.workspace.spec.outages, std::max(message.arrival, clock_));
}

void Receiver::plan_next() {
  next_end_ = never;
  if (inbox_.empty()) return;
  std::string_view in = *inbox_.front().payload;
  const auto header = get_part<MessageHeader>(in);
  next_end_ = std::min(
      never, start_of(inbox_.front()) + state_.duration(receiving_source(header.message), header.size));
}

void Receiver::take_in(Tick now, Outbox& outbox) {
  for (; next_end_ <= now; plan_next()) {
    std::pop_heap(inbox_.begin(), inbox_.end(), taken_after);
    receive(inbox_.back(), now, outbox);
    inbox_.pop_back();
    clock_ = next_end_;
  }
}

void Receiver::retire() {
  Workspace& workspace = state_.workspace;
  const Tick too_early = workspace.context.domain.world().due(workspace.data.floor());
  for (; !inbox_.empty() && inbox_.front().arrival < too_early; plan_next()) {
    std::string_view in = *inbox_.front().payload;
    const auto header = get_part<MessageHeader>(in);
    if (!is_outdated(header, in, workspace.data.floor())) return;
    workspace.shed_ksi(instantiate(header));
    if (header.message == MessageKind::hypothesis) unpack(header, in, channel_from(inbox_.front().from));
    std::pop_heap(inbox_.begin(), inbox_.end(), taken_after);
    inbox_.pop_back();
  }
}

KsiId Receiver::instantiate(const MessageHeader& header) {
  ProcessContext& context = state_.workspace.context;
  const bool is_hypothesis = header.message == MessageKind::hypothesis;
  const KsiId ksi = state_.workspace.next_ksi();
  context.recorder.instantiate({Processor::receive,
                                ksi,
                                context.name_of(receiving_source(header.message)),
                                {},
                                {},
                                is_hypothesis ? Rating(0) : header.belief,
                                is_hypothesis ? header.belief : Belief(0),
                                header.belief});
  return ksi;
}

void Receiver::receive(const Message& message, Tick now, Outbox& outbox) {
  ProcessContext& context = state_.workspace.context;
  std::string_view in = *message.payload;
  const auto header = get_part<MessageHeader>(in);
  const bool is_hypothesis = header.message == MessageKind::hypothesis;
  const SourceId source = receiving_source(header.message);
  const KsiId ksi = instantiate(header);
  state_.invoke(Processor::receive, ksi, source, start_of(message), next_end_, header.belief);
  context.recorder.receive(MessageId(message.count), context.node_ids[message.from.value], message.arrival,
                           header.message);
  if (is_hypothesis) {
    receive_hypothesis(header, in,
                       {ksi, now + Tick(1), context.registry[source].resolving_power, message.from}, outbox);
  } else if (header.message == MessageKind::strategy) {
    state_.strategy.received_content(message.from, in);
  } else if (header.message == MessageKind::plan) {
    if (Plans* plans = state_.planner.plans()) plans->receive(in, now);
  } else {
    receive_goal(header, in, message.from);
  }
}

Receiver::Arrival Receiver::unpack(const MessageHeader& header, std::string_view in, Channel& channel) {
  ProcessContext& context = state_.workspace.context;
  Pool<Delivered>& delivered = channel.points;
  while (channel.first < delivered.next() && !is_within_horizon(channel, channel.first)) ++channel.first;
  delivered.release_before(channel.first);

  Arrival arrival{.last = get_part<Handle<Delivered>>(in)};
  if (arrival.last >= delivered.next()) throw DecodeError("damaged data: a track goes on from no point");
  context.points.clear();
  context.reports.clear();
  if (is_within_horizon(channel, arrival.last))
    context.points.push_back(delivered[arrival.last].detection.point);
  const bool hands_over = context.environment.planner.horizon && is_track(header.kind.level) && !in.empty();
  if (hands_over) arrival.handover = get_part<Handover>(in);
  while (!in.empty()) {
    const auto [detection, further_reports, agreements] = get_part<WirePoint>(in);
    arrival.last = delivered.add({detection, arrival.last});
    for (std::uint32_t i = 0; i < further_reports; ++i) context.reports.push_back(get_part<SensorReport>(in));
    if (!exists(arrival.first)) arrival.agreements = in.substr(0, agreements * sizeof(Agreement));
    in = in.substr(agreements * sizeof(Agreement));
    if (hands_over && !exists(arrival.first) && arrival.handover->state.frame() < detection.point.frame) {
      // Points that have become final on the way are filtered, and not kept.
      Handover& handover = *arrival.handover;
      const TrackState before = handover.state;
      handover.state = extend_track(context.domain, nullptr, before, detection,
                                    context.domain.fix_of(detection.point, detection.sensor));
      handover.gain = handover.state.evidence - before.evidence;
    }
    if (detection.point.frame < state_.workspace.data.floor()) continue;
    if (!exists(arrival.first)) arrival.first = arrival.last;
    context.points.push_back(detection.point);
  }
  return arrival;
}

void Receiver::receive_hypothesis(const MessageHeader& header, std::string_view in, Provenance provenance,
                                  Outbox& outbox) {
  Workspace& workspace = state_.workspace;
  ProcessContext& context = workspace.context;
  Channel& channel = channel_from(*provenance.sender);
  Pool<Delivered>& delivered = channel.points;
  Arrival arrival = unpack(header, in, channel);
  const Handle<Delivered> last = arrival.last;
  if (!is_within_horizon(channel, last)) {
    ++workspace.shed;
    return;
  }
  const Weight credibility = interest_in(workspace.interests->receive_hypotheses, header.kind, header.belief,
                                         std::span<const Point>(context.points), provenance.sender)
                                 .value_or(Weight(0));
  if (credibility == Weight(0)) return;

  // The points that are not on the blackboard yet, the latest first.
  std::vector<Detection>& fresh = context.detections;
  fresh.clear();
  Handle<Delivered> known = last;
  for (; is_within_horizon(channel, known) && !exists(delivered[known].track_node);
       known = delivered[known].earlier)
    fresh.push_back(delivered[known].detection);
  const bool has_prefix = is_within_horizon(channel, known);
  // A track that comes from beyond the horizon is taken over at the point for which the message has its
  // state.
  const bool is_handed_over =
      !has_prefix &&
      (exists(known) || (arrival.handover && arrival.handover->state.first_frame < fresh.back().point.frame));
  if (is_handed_over) {
    if (!exists(arrival.first)) return;
    fresh.resize((last - arrival.first).value + 1);
  }
  if (fresh.empty()) return;
  context.drafts.start(header.kind, has_prefix ? delivered[known].track_node : TrackNodeId(), Claim::defer);
  if (is_handed_over && arrival.handover) {
    std::int64_t& beliefs = arrival.handover->state.belief_sum;
    beliefs = std::min(beliefs * credibility.value / full_weight.value,
                       std::int64_t{certain.value} * arrival.handover->state.length);
    context.drafts.hand_over(*arrival.handover);
    std::vector<Agreement>& inherited = state_.observer.marks().inherited();
    for (inherited.clear(); !arrival.agreements.empty();)
      inherited.push_back(get_part<Agreement>(arrival.agreements));
  }
  for (auto point = fresh.rbegin(); point != fresh.rend(); ++point) {
    point->belief = weighted(point->belief, credibility);
    context.drafts.add({*point});
  }
  context.drafts.add_reports(context.reports);
  provenance.received_belief = weighted(header.belief, credibility);
  state_.post(provenance, outbox);

  if (!is_track(header.kind.level)) return;
  TrackNodeId track_node = context.postings.front().last;
  Handle<Delivered> point = last;
  for (std::size_t left = fresh.size(); left > 0; --left, point = delivered[point].earlier) {
    delivered[point].track_node = track_node;
    track_node = workspace.data.tracks()[track_node].parent;
  }
}

void Receiver::receive_goal(const MessageHeader& header, std::string_view in, UnitIndex sender) {
  Workspace& workspace = state_.workspace;
  const auto [region, ceiling] = get_part<WireGoal>(in);
  StandingGoal goal{{}, region, ceiling};
  const Weight authority =
      interest_in(workspace.interests->receive_goals, header.kind, header.belief, goal.region, sender)
          .value_or(Weight(0));
  if (authority == Weight(0)) return;
  const bool is_request = header.message == MessageKind::request;
  goal.goal = state_.planner.adopt({Aim::received, header.kind, weighted(header.belief, authority), {}, true},
                                   goal.region, sender);
  goal.asker = sender;
  if (goal.ceiling > Belief(0)) state_.planner.focus(goal);
  state_.strategy.received_goal(goal, is_request);
}

Receiver::Channel& Receiver::channel_from(UnitIndex sender) {
  auto at = std::partition_point(channels_.begin(), channels_.end(),
                                 [sender](const Channel& channel) { return channel.sender < sender; });
  if (at == channels_.end() || at->sender != sender) at = channels_.insert(at, {sender, {}});
  return *at;
}

}  // namespace dvmt
