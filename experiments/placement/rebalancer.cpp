#include "experiments/placement/rebalancer.hpp"

#include <algorithm>
#include <numeric>

#include "experiments/placement/plan.hpp"
#include "scheduler/adjacency.hpp"

namespace dvmt {
namespace {

constexpr double least_patience = 1.5;
/// A placement as even as this loses nothing that a move could win.
constexpr double even_enough = 0.9;
/// The speed-up that a new placement must promise.
constexpr double least_gain = 1.1;
constexpr double weight_of_way_ahead = 8;
/// What is left of a load after each look.
constexpr double quick_fading = 0.5;
constexpr double slow_fading = 0.9;

/// The time that the loads would take if they were spread perfectly, over the time that they do take.
template <class Loads>
double balance_of(const Distribution& distribution, const Loads& loads) {
  double work = 0;
  double speed = 0;
  double longest = 0;
  for (const ProcessPlan& process : distribution.processes) {
    double own = 0;
    for (const UnitIndex unit : process.units) own += loads[unit.value];
    const double own_speed = distribution.machines.empty() ? 1 : distribution.machines[process.machine].speed;
    work += own;
    speed += own_speed;
    longest = std::max(longest, own / own_speed);
  }
  return longest > 0 ? work / speed / longest : 1;
}

/// Where the load may go next.
struct WayAhead {
  /// The nodes that have never been busy, those nearest to a busy one first.
  std::vector<UnitIndex> nodes;
  /// By node: for those, how many links they lie from a busy one, and for the others 0.
  std::vector<std::uint32_t> distances;
};

WayAhead way_ahead(const Graph& graph, std::span<const double> recent, std::span<const double> peak) {
  // The load of the node that an average execution is on, which idle nodes do not water down.
  const double usual = std::inner_product(recent.begin(), recent.end(), recent.begin(), 0.0) /
                       std::accumulate(recent.begin(), recent.end(), 0.0);
  const double busy = usual / 4;
  const Adjacency neighbours(graph, Adjacency::Ways::both, [](const UnitLink&) { return true; });
  WayAhead way{.distances = std::vector<std::uint32_t>(graph.units)};
  for (UnitIndex node; node.value < graph.units; ++node) {
    if (recent[node.value] >= busy) way.nodes.push_back(node);
  }
  const auto busy_nodes = std::ssize(way.nodes);
  for (std::size_t next = 0; next < way.nodes.size(); ++next) {
    const UnitIndex from = way.nodes[next];
    for (const auto& neighbour : neighbours.of(from)) {
      std::uint32_t& distance = way.distances[neighbour.unit.value];
      if (distance > 0 || peak[neighbour.unit.value] >= busy) continue;
      distance = way.distances[from.value] + 1;
      way.nodes.push_back(neighbour.unit);
    }
  }
  way.nodes.erase(way.nodes.begin(), way.nodes.begin() + busy_nodes);
  return way;
}

}  // namespace

Rebalancer::Rebalancer(const Graph& graph)
    : graph_(graph),
      recent_(graph.units),
      earlier_(graph.units),
      peak_(graph.units),
      patience_(least_patience) {}

double Rebalancer::seconds_between_looks() const {
  return std::max(0.05, move_seconds_ / 2);
}

// Load that moves should find its next nodes shared out too. So the slices of time that the placement evens
// out are the past, the present, and two guesses at the future: the nearer and the farther of the nodes that
// the load has yet to reach. The links that lead towards those count for more, so that the network is cut
// along the load's way, and not across it.
Demand Rebalancer::expected_demand() const {
  static_assert(load_slices == 4);
  Demand demand{.loads = std::vector<Load>(graph_.units)};
  const double past_weight = (1 - slow_fading) / (1 - quick_fading);
  for (std::size_t node = 0; node < graph_.units; ++node)
    demand.loads[node] = {past_weight * earlier_[node], recent_[node]};
  const auto [ahead, distances] = way_ahead(graph_, recent_, peak_);
  // A guess weighs as much as the present only where it is of as many nodes.
  const double guess = std::accumulate(recent_.begin(), recent_.end(), 0.0) / graph_.units;
  for (std::size_t rank = 0; rank < ahead.size(); ++rank)
    demand.loads[ahead[rank].value][rank < ahead.size() / 3 ? 2 : 3] = guess;
  demand.flows.reserve(graph_.links.size());
  for (const UnitLink& link : graph_.links) {
    const bool leads_ahead = distances[link.from.value] != distances[link.to.value];
    demand.flows.push_back({link.from, link.to, leads_ahead ? weight_of_way_ahead : 1});
  }
  return demand;
}

std::optional<Distribution> Rebalancer::consider(const Distribution& distribution,
                                                 std::span<const std::uint32_t> executions, double seconds) {
  for (std::size_t node = 0; node < executions.size(); ++node) {
    recent_[node] = quick_fading * recent_[node] + executions[node];
    earlier_[node] = slow_fading * earlier_[node] + executions[node];
    peak_[node] = std::max(peak_[node], recent_[node]);
  }
  const double balance = balance_of(distribution, recent_);
  lost_seconds_ = std::max(0.0, lost_seconds_ + seconds * (1 - balance / even_enough));
  if (balance >= even_enough || lost_seconds_ < patience_ * move_seconds_ ||
      distribution.processes.size() > graph_.units)
    return std::nullopt;

  lost_seconds_ = 0;
  Distribution better = distribution;
  place_nodes(better, expected_demand());
  if (balance_of(better, recent_) < least_gain * balance) {
    patience_ *= 2;
    return std::nullopt;
  }
  patience_ = least_patience;
  return better;
}

}  // namespace dvmt
