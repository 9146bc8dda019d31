#include "experiments/placement/way_ahead.hpp"

#include <algorithm>
#include <map>
#include <numeric>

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

void WayAhead::carry_on(Distribution& distribution) const {
  std::vector<ProcessPlan>& processes = distribution.processes;
  std::vector<std::size_t> owners(distances_.size());
  std::vector<std::size_t> sizes;
  for (const ProcessPlan& process : processes) {
    for (const UnitIndex node : process.units) owners[node.value] = sizes.size();
    sizes.push_back(process.units.size());
  }
  for (const UnitIndex node : std::span(nodes_).subspan(near_count_)) {
    std::size_t& owner = owners[node.value];
    // No process may be left without a node.
    if (sizes[owner] == 1) continue;
    std::map<std::size_t, int> votes;
    for (const auto& neighbour : neighbours_.of(node)) {
      if (distances_[neighbour.unit.value] + 1 == distances_[node.value])
        ++votes[owners[neighbour.unit.value]];
    }
    --sizes[owner];
    owner = std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
    ++sizes[owner];
  }
  for (ProcessPlan& process : processes) process.units.clear();
  for (UnitIndex node; node.value < owners.size(); ++node)
    processes[owners[node.value]].units.push_back(node);
}

}  // namespace dvmt
