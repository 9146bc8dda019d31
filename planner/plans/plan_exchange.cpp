#include "planner/plans/plan_exchange.hpp"

namespace dvmt {

PlanExchange::PlanExchange(const Environment& environment, UnitIndex self, std::span<const LinkSpec> links)
    : environment_(environment),
      organization_(environment.planner.meta_organization),
      self_(self),
      coordinator_(coordinator_of(environment.nodes)),
      links_(links) {}

bool PlanExchange::concerns(UnitIndex node, const NodePlan& plan) const {
  return std::ranges::any_of(environment_.nodes[node.value].sensors, [&](std::uint32_t sensor) {
    const Area near = widened(environment_.sensors[sensor].area, environment_.world.max_speed);
    return std::ranges::any_of(plan.steps,
                               [&](const NodePlan::Step& step) { return near.contains(step.point.place); });
  });
}

UnitIndex PlanExchange::next_in_ring() const {
  return UnitIndex(static_cast<std::uint32_t>((self_.value + 1) % environment_.nodes.size()));
}

bool PlanExchange::passes_on(const NodePlan& plan, Tick now) const {
  return now <= plan.expires &&
         (coordinates() || (organization_ == MetaOrganization::ring && next_in_ring() != plan.author));
}

bool PlanExchange::goes_on(const LinkSpec& link, const NodePlan& plan) const {
  if (organization_ == MetaOrganization::ring) return link.to == next_in_ring();
  if (organization_ == MetaOrganization::central && !coordinates()) return link.to == coordinator_;
  return link.to != plan.author && concerns(link.to, plan);
}

void PlanExchange::retire_before(Frame floor) {
  for (NodePlan& plan : outgoing_) drop_steps_before(floor, plan);
  std::erase_if(outgoing_, [](const NodePlan& plan) { return plan.steps.empty(); });
}

Dispatch PlanExchange::take_message() {
  Dispatch message;
  ByteWriter content;
  for (const NodePlan& plan : outgoing_) {
    const std::size_t before = message.links.size();
    for (std::uint32_t link = 0; link < links_.size(); ++link) {
      if (goes_on(links_[link], plan)) message.links.push_back(link);
    }
    if (message.links.size() == before) continue;
    put(content, plan);
    message.size += size_in_points(plan);
  }
  message.content = content.view();
  outgoing_.clear();
  return message;
}

}  // namespace dvmt
