#include "node/sender.hpp"

#include "base/random.hpp"
#include "base/rounding.hpp"
#include "node/outages.hpp"

namespace dvmt {

void Sender::transmit(Tick now, Tick limit, Outbox& outbox) {
  while (!mind_.correspondence.queue().empty()) {
    const Tick start = up_from(mind_.workspace.spec.outages, std::max(now, clock_));
    if (start >= limit) return;
    run(mind_.correspondence.take(mind_.workspace.commons.addressees), start, outbox);
  }
}

void Sender::run(const SendKsi& ksi, Tick start, Outbox& outbox) {
  const std::vector<UnitIndex>& addressees = mind_.workspace.commons.addressees;
  const Heading heading = heading_of(ksi);
  // The messages go out together, so the narrowest channel sets the time.
  Tick on_air;
  for (const UnitIndex addressee : addressees) {
    const double capacity = links_[link_to(addressee)].capacity;
    if (capacity > 0) on_air = std::max(on_air, Tick(rounded_up(heading.size / capacity)));
  }
  const SourceId source = source_of(ksi.errand);
  clock_ = start + mind_.duration(source, heading.size) + on_air;
  mind_.invoke(Processor::send, ksi.id, source, start, clock_, ksi.rating);
  for (const UnitIndex addressee : addressees) send(ksi, heading, link_to(addressee), outbox);
}

void Sender::send(const SendKsi& ksi, const Heading& heading, std::size_t link, Outbox& outbox) {
  Commons& commons = mind_.workspace.commons;
  const LinkSpec& spec = links_[link];
  const Tick arrival = clock_ + spec.delay;
  const bool lost = is_lost(link, arrival);
  ++channels_[link].messages;
  ++last_message_;
  commons.recorder.send({last_message_, commons.environment.nodes[spec.to.value].id, arrival, lost,
                         heading.message, ksi.hypothesis, ksi.goal.goal});
  mind_.journal.sent(link, lost);
  if (lost) return;

  ByteWriter& out = commons.message;
  out.clear();
  put(out, heading);
  if (exists(ksi.hypothesis)) {
    put_hypothesis(out, mind_.workspace.data[ksi.hypothesis], link);
  } else {
    put(out, ksi.goal);
  }
  outbox.send(spec.to, {arrival, spec.from, last_message_.value, std::make_shared<const Bytes>(out.view())});
}

Heading Sender::heading_of(const SendKsi& ksi) const {
  const Workspace& workspace = mind_.workspace;
  if (exists(ksi.hypothesis)) {
    const Hypothesis& hypothesis = workspace.data[ksi.hypothesis];
    return {MessageKind::hypothesis, workspace.data.length_of(hypothesis), hypothesis.kind,
            hypothesis.belief};
  }
  const Goal& goal = workspace.goals.goals[ksi.goal.goal];
  return {ksi.errand == Errand::goal_send ? MessageKind::goal : MessageKind::request, 1, goal.kind,
          goal.rating};
}

bool Sender::is_lost(std::size_t link, Tick arrival) const {
  const Commons& commons = mind_.workspace.commons;
  const LinkSpec& spec = links_[link];
  const NodeSpec& addressee = commons.environment.nodes[spec.to.value];
  if (is_down(spec.outages, clock_) || (commons.nodes_can_fail && is_down(addressee.outages, arrival)))
    return true;
  return spec.loss > 0 && Random(commons.environment.seed, Draw::loss, mind_.workspace.spec.id.value,
                                 addressee.id.value, channels_[link].messages)
                              .chance(spec.loss);
}

void Sender::put_hypothesis(ByteWriter& out, const Hypothesis& hypothesis, std::size_t link) {
  const DataBlackboard& data = mind_.workspace.data;
  std::uint32_t base = 0;
  if (!is_track(hypothesis.kind.level)) {
    out.put(base);
    put(out, data.sighting_of(hypothesis));
    ++channels_[link].delivered;
    return;
  }
  const Route route{static_cast<std::uint32_t>(link),
                    hypothesis.kind.level == Level::pt ? hypothesis.kind.class_id : any_class};
  std::vector<StepId>& fresh = mind_.workspace.commons.steps;
  fresh.clear();
  for (StepId id = hypothesis.step; exists(id); id = data.tracks()[id].parent) {
    base = deliveries_.number_of(id, route);
    if (base != 0) break;
    fresh.push_back(id);
  }
  out.put(base);
  for (auto id = fresh.rbegin(); id != fresh.rend(); ++id) {
    put(out, data.tracks()[*id].sighting);
    deliveries_.add(*id, route, ++channels_[link].delivered);
  }
}

std::size_t Sender::link_to(UnitIndex addressee) const {
  const auto before = [addressee](const LinkSpec& link) { return link.to < addressee; };
  return static_cast<std::size_t>(std::partition_point(links_.begin(), links_.end(), before) -
                                  links_.begin());
}

}  // namespace dvmt
