#include "node/sender.hpp"

#include "base/random.hpp"
#include "base/rounding.hpp"
#include "scenario/outages.hpp"

#include "scheduler/graph.hpp"

namespace dvmt {
namespace {

/// A track that is handed over brings this many points before those that are news: enough for the addressee
/// to weigh its latest associations again.
constexpr std::size_t points_before_the_news = 3;

void put_point(ByteWriter& out, const Detection& detection, const Measurements& measurements,
               MeasurementId id, std::span<const Agreement> agreements) {
  put_part(out, WirePoint{detection, measurements[id].reports - 1U,
                          static_cast<std::uint32_t>(agreements.size())});
  measurements.each_further(id, [&](const SensorReport& report) { put_part(out, report); });
  for (const Agreement& agreement : agreements) put_part(out, agreement);
}

}  // namespace

void Sender::transmit(Tick now, Tick limit, Outbox& outbox) {
  while (!state_.sends.ksis().empty()) {
    const Tick start = up_from(state_.workspace.spec.outages, std::max(now, clock_));
    if (start >= limit) return;
    run(state_.sends.take(), start, outbox);
    state_.sends.tidy();
  }
}

void Sender::run(const SendKsi& ksi, Tick start, Outbox& outbox) {
  const std::span<const LinkIndex> links = state_.sends.links_of(ksi);
  const MessageHeader header = header_of(ksi);
  // The messages go out together, so the narrowest channel sets the time.
  Tick on_air;
  for (const LinkIndex link : links) {
    const double capacity = links_[link.value].capacity;
    if (capacity > 0) on_air = std::max(on_air, Tick(rounded_up(header.size / capacity)));
  }
  const SourceId source = source_of(ksi.source);
  clock_ = start + state_.duration(source, header.size) + on_air;
  state_.invoke(Processor::send, ksi.id, source, start, clock_, ksi.rating);
  for (const LinkIndex link : links) send(ksi, header, link.value, outbox);
}

void Sender::send(const SendKsi& ksi, const MessageHeader& header, std::size_t link, Outbox& outbox) {
  ProcessContext& context = state_.workspace.context;
  const LinkSpec& spec = links_[link];
  const Tick arrival = end_of_window(clock_ + spec.delay, context.environment.network_window);
  const bool lost = is_lost(link, arrival, header.message);
  ++channels_[link].messages;
  ++last_message_;
  const auto content =
      has_free_content(header.message) ? std::optional(state_.sends.content_of(ksi)) : std::nullopt;
  context.recorder.send({last_message_, context.node_ids[spec.to.value], arrival, lost, header.message,
                         ksi.hypothesis, ksi.goal.goal, content, header.size});
  state_.journal.sent(link, header.size, lost);
  if (lost) return;

  ByteWriter& out = context.message;
  out.clear();
  put_part(out, header);
  if (exists(ksi.hypothesis)) {
    put_hypothesis(out, ksi, link);
  } else if (content) {
    out.append(*content);
  } else {
    put_part(out, WireGoal{ksi.goal.region, ksi.goal.ceiling});
  }
  outbox.send(spec.to, {arrival, spec.from, last_message_.value, std::make_shared<const Bytes>(out.view())});
}

MessageHeader Sender::header_of(const SendKsi& ksi) const {
  const Workspace& workspace = state_.workspace;
  if (exists(ksi.hypothesis)) {
    const Hypothesis& hypothesis = workspace.data[ksi.hypothesis];
    return {MessageKind::hypothesis, workspace.data.size_of(hypothesis), hypothesis.kind, hypothesis.belief};
  }
  if (ksi.source == CommunicationKs::strategy_send) return {MessageKind::strategy, ksi.size, {}, ksi.rating};
  if (ksi.source == CommunicationKs::plan_send) return {MessageKind::plan, ksi.size, {}, ksi.rating};
  const Goal& goal = workspace.goals.goals[ksi.goal.goal];
  return {ksi.source == CommunicationKs::goal_send ? MessageKind::goal : MessageKind::request, 1, goal.kind,
          goal.rating};
}

bool Sender::is_lost(std::size_t link, Tick arrival, MessageKind kind) const {
  const ProcessContext& context = state_.workspace.context;
  const LinkSpec& spec = links_[link];
  const NodeSpec& addressee = context.environment.nodes[spec.to.value];
  if (is_down(spec.outages, clock_) || (context.nodes_can_fail && is_down(addressee.outages, arrival)))
    return true;
  const double more = kind == MessageKind::plan ? context.environment.planner.plan_loss : 0;
  const double loss = spec.loss + (1 - spec.loss) * more;
  return loss > 0 && Random(context.environment.seed, Draw::loss, state_.workspace.spec.id.value,
                            addressee.id.value, channels_[link].messages)
                         .chance(loss);
}

void Sender::put_hypothesis(ByteWriter& out, const SendKsi& ksi, std::size_t link) {
  const DataBlackboard& data = state_.workspace.data;
  const Hypothesis& hypothesis = data[ksi.hypothesis];
  std::uint32_t base = 0;
  if (!is_track(hypothesis.kind.level)) {
    put_part(out, base);
    put_point(out, data.detection_of(hypothesis), data.measurements(), hypothesis.measurement, {});
    ++channels_[link].delivered;
    return;
  }
  const Route route{static_cast<std::uint32_t>(link),
                    hypothesis.kind.level == Level::pt ? hypothesis.kind.class_id : any_class};
  std::vector<TrackNodeId>& fresh = state_.workspace.context.track_nodes;
  fresh.clear();
  for (TrackNodeId id = hypothesis.track_node; exists(id); id = data.tracks().parent_of(id)) {
    base = deliveries_.number_of(id, route);
    if (base != 0) break;
    fresh.push_back(id);
  }
  put_part(out, base);
  const Environment& environment = state_.workspace.context.environment;
  const bool hands_over = environment.planner.horizon && !fresh.empty();
  if (hands_over) {
    // On a link that loses messages, older points may be news too.
    if (base == 0 && links_[link].loss == 0 && environment.planner.horizon < environment.world.frames)
      fresh.resize(std::min(fresh.size(), static_cast<std::size_t>(ksi.news) + points_before_the_news));
    const TrackNode& first = data.tracks()[fresh.back()];
    put_part(out, Handover{static_cast<const TrackState&>(first), first.gain(), first.origin});
  }
  for (auto id = fresh.rbegin(); id != fresh.rend(); ++id) {
    const TrackNode& node = data.tracks()[*id];
    put_point(out, node.detection, data.measurements(), node.measurement,
              hands_over ? state_.observer.marks().of(*id) : std::span<const Agreement>());
    deliveries_.add(*id, route, ++channels_[link].delivered);
  }
}

}  // namespace dvmt
