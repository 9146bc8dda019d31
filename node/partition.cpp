#include "node/partition.hpp"

#include "node/inspection.hpp"
#include "node/strategy/catalogue.hpp"

namespace dvmt {

void check_names(const Environment& environment) {
  const Registry registry(environment);
  for (const NodeSpec& node : environment.nodes) registry.repertoire_of(node);
  check_strategies(environment, registry);
}

void check_can_be_saved(const Environment& environment) {
  check_strategies_can_be_saved(environment, Registry(environment));
}

Tick least_send_cost(const Environment& environment) {
  const Registry registry(environment);
  Tick least = never;
  for (SourceId id; id < source_of(CommunicationKs::hyp_receive); ++id)
    least = std::min(least, registry[id].cost);
  return least;
}

struct Partition::Parts {
  Parts(const Truth& whole, std::span<const UnitIndex> own, TraceDetail detail, TraceSink trace)
      : context(whole.environment(), detail),
        signals(whole, sensors_of(whole.environment(), own)),
        truth(whole, signals.bounds()),
        sink(std::move(trace)),
        harvester(whole.environment()) {}

  ProcessContext context;
  SignalSource signals;
  ConsistencyBlackboard truth;
  TraceSink sink;
  Harvester harvester;
  /// The steps before this one have been harvested.
  Step harvested;
  /// By UnitIndex; null for the nodes of other partitions.
  std::vector<std::unique_ptr<Node>> nodes;
};

Partition::Partition(const Truth& truth, std::span<const UnitIndex> nodes, TraceDetail detail, TraceSink sink)
    : parts_(std::make_unique<Parts>(truth, nodes, detail, std::move(sink))) {
  const Environment& environment = truth.environment();
  const std::vector<LinkSpec>& links = environment.links;
  parts_->nodes.resize(environment.nodes.size());
  for (const UnitIndex index : nodes) {
    const auto first = std::partition_point(links.begin(), links.end(),
                                            [index](const LinkSpec& link) { return link.from < index; });
    const auto last = std::partition_point(first, links.end(),
                                           [index](const LinkSpec& link) { return link.from == index; });
    parts_->nodes[index.value] = std::make_unique<Node>(parts_->context, parts_->truth, parts_->signals,
                                                        index, std::span(first, last), parts_->sink);
  }
}

Partition::~Partition() = default;

Unit& Partition::unit(UnitIndex node) {
  return *parts_->nodes[node.value];
}

Bytes Partition::harvest(Tick committed_before) {
  const Environment& environment = parts_->context.environment;
  parts_->signals.forget_before(environment.world.latest_at(committed_before));
  parts_->truth.forget_before(environment.floor_at(committed_before));
  const Step end = parts_->harvester.steps().final_at(committed_before);
  if (std::exchange(parts_->harvested, end) == end) return {};
  for (const std::unique_ptr<Node>& node : parts_->nodes) {
    if (node) node->harvest(parts_->harvester, end);
  }
  return parts_->harvester.take(end);
}

Bytes Partition::report() {
  for (const std::unique_ptr<Node>& node : parts_->nodes) {
    if (node) node->report(parts_->harvester);
  }
  return parts_->harvester.take(parts_->harvester.steps().last());
}

std::vector<VehicleIndex> Partition::found() const {
  std::vector<VehicleIndex> vehicles = parts_->harvester.found();
  for (const std::unique_ptr<Node>& node : parts_->nodes) {
    if (!node) continue;
    for (const Solution& solution : node->solutions()) vehicles.emplace_back(solution.vehicle);
  }
  return vehicles;
}

std::string Partition::inspect(UnitIndex node, std::string_view topic) const {
  return describe(*parts_->nodes[node.value], topic);
}

}  // namespace dvmt
