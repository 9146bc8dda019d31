#include "experiments/placement/way_ahead.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace dvmt {

WayAhead::WayAhead(const Graph& graph, std::span<const double> recent, std::span<const double> peak)
    : neighbours_(graph, Adjacency::Ways::both, [](const UnitLink&) { return true; }),
      distances_(graph.units) {
  // The load of the node that an average execution is on, which idle nodes do not water down.
  const double usual = std::inner_product(recent.begin(), recent.end(), recent.begin(), 0.0) /
                       std::accumulate(recent.begin(), recent.end(), 0.0);
  const double busy = usual / 4;
  for (UnitIndex node; node.value < graph.units; ++node) {
    if (recent[node.value] >= busy) nodes_.push_back(node);
  }
  const std::size_t busy_nodes = nodes_.size();
  for (std::size_t next = 0; next < nodes_.size(); ++next) {
    const UnitIndex from = nodes_[next];
    for (const auto& neighbour : neighbours_.of(from)) {
      std::uint32_t& distance = distances_[neighbour.unit.value];
      if (distance > 0 || peak[neighbour.unit.value] >= busy) continue;
      distance = distances_[from.value] + 1;
      nodes_.push_back(neighbour.unit);
    }
  }
  nodes_.erase(nodes_.begin(), nodes_.begin() + static_cast<std::ptrdiff_t>(busy_nodes));
  if (nodes_.empty()) return;
  near_distance_ = distances_[nodes_[std::min(busy_nodes, nodes_.size()) - 1].value];
  near_count_ =
      nodes_.size() - std::ranges::count_if(nodes_, [this](UnitIndex node) { return is_far(node); });
}

std::map<std::size_t, int> WayAhead::owners_behind(UnitIndex node,
                                                   std::span<const std::size_t> owners) const {
  std::map<std::size_t, int> counts;
  for (const auto& neighbour : neighbours_.of(node)) {
    if (distances_[neighbour.unit.value] + 1 == distances_[node.value])
      ++counts[owners[neighbour.unit.value]];
  }
  return counts;
}

void WayAhead::share_out(std::span<const UnitIndex> ring, const Distribution& distribution,
                         std::span<std::size_t> owners) const {
  std::vector<double> shares(distribution.processes.size());
  for (const UnitIndex node : ring) {
    const auto counts = owners_behind(node, owners);
    owners[node.value] =
        std::ranges::max_element(counts, {}, [](const auto& one) { return one.second; })->first;
    ++shares[owners[node.value]];
  }
  // A cut that is off the middle bends back towards it.
  for (const UnitIndex node : ring) {
    std::size_t& owner = owners[node.value];
    for (const auto& [other, count] : owners_behind(node, owners)) {
      if ((shares[other] + 1) / distribution.speed_of(other) >= shares[owner] / distribution.speed_of(owner))
        continue;
      --shares[std::exchange(owner, other)];
      ++shares[other];
    }
  }
}

Demand WayAhead::without_far_nodes(Demand demand) const {
  for (const UnitIndex node : std::span(nodes_).subspan(near_count_)) demand.loads[node.value] = {};
  std::erase_if(demand.flows, [this](const Flow& flow) { return is_far(flow.from) || is_far(flow.to); });
  return demand;
}

bool WayAhead::carry_on(Distribution& distribution) const {
  std::vector<std::size_t> owners(distances_.size());
  for (std::size_t process = 0; process < distribution.processes.size(); ++process) {
    for (const UnitIndex node : distribution.processes[process].units) owners[node.value] = process;
  }
  for (std::span<const UnitIndex> far = std::span(nodes_).subspan(near_count_); !far.empty();) {
    const auto beyond = std::ranges::upper_bound(far, distances_[far.front().value], {},
                                                 [this](UnitIndex node) { return distances_[node.value]; });
    share_out({far.begin(), beyond}, distribution, owners);
    far = {beyond, far.end()};
  }

  std::vector<ProcessPlan>& processes = distribution.processes;
  for (ProcessPlan& process : processes) process.units.clear();
  for (UnitIndex node; node.value < owners.size(); ++node)
    processes[owners[node.value]].units.push_back(node);
  return std::ranges::none_of(processes, [](const ProcessPlan& process) { return process.units.empty(); });
}

}  // namespace dvmt
