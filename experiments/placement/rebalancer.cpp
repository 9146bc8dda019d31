#include "experiments/placement/rebalancer.hpp"

#include <algorithm>
#include <numeric>

#include "experiments/placement/plan.hpp"
#include "experiments/placement/way_ahead.hpp"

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
  for (std::size_t process = 0; process < distribution.processes.size(); ++process) {
    double own = 0;
    for (const UnitIndex unit : distribution.processes[process].units) own += loads[unit.value];
    const double own_speed = distribution.speed_of(process);
    work += own;
    speed += own_speed;
    longest = std::max(longest, own / own_speed);
  }
  return longest > 0 ? work / speed / longest : 1;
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
// out are the past, the present, and two guesses at the future: the nearer and the farther half of the nodes
// just ahead. The links that lead towards those count for more, so that the network is cut along the load's
// way, and not across it. Beyond them the cut is carried straight on.
Distribution Rebalancer::placed_anew(const Distribution& distribution) const {
  static_assert(load_slices == 4);
  Demand demand{.loads = std::vector<Load>(graph_.units)};
  const double past_weight = (1 - slow_fading) / (1 - quick_fading);
  for (std::size_t node = 0; node < graph_.units; ++node)
    demand.loads[node] = {past_weight * earlier_[node], recent_[node]};
  const WayAhead way(graph_, recent_, peak_);
  const std::span<const UnitIndex> near = way.near_nodes();
  // A guess weighs as much as the present only where it is of as many nodes.
  const double guess = std::accumulate(recent_.begin(), recent_.end(), 0.0) / graph_.units;
  for (std::size_t rank = 0; rank < near.size(); ++rank)
    demand.loads[near[rank].value][rank < near.size() / 2 ? 2 : 3] = guess;
  for (const UnitLink& link : graph_.links)
    demand.flows.push_back({link.from, link.to, way.leads_ahead(link) ? weight_of_way_ahead : 1});

  Distribution carried = distribution;
  place_nodes(carried, way.without_far_nodes(demand));
  const double balance = way.carry_on(carried) ? balance_of(carried, recent_) : 0;
  if (balance >= even_enough) return carried;
  // The far nodes have much of the load, or are needed to make up for a node that has.
  Distribution whole = distribution;
  place_nodes(whole, demand);
  return balance_of(whole, recent_) > balance ? whole : carried;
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
  Distribution better = placed_anew(distribution);
  if (balance_of(better, recent_) < least_gain * balance) {
    patience_ *= 2;
    return std::nullopt;
  }
  patience_ = least_patience;
  return better;
}

}  // namespace dvmt
