#include "scheduler/layers.hpp"

#include <algorithm>

#include "scheduler/adjacency.hpp"

namespace dvmt {

std::vector<Layer> find_layers(const Graph& graph, std::span<const ProcessIndex> owners, ProcessIndex self) {
  // The engine looks at every layer in every step, so all that lies deeper joins the last.
  constexpr std::size_t deepest = 31;
  const auto own = [&](UnitIndex unit) { return owners[unit.value] == self; };
  const auto inner = [&](const UnitLink& link) { return own(link.from) && own(link.to); };

  std::vector<std::size_t> depth(graph.units, deepest);
  std::vector<UnitIndex> reached;
  const auto reach = [&](UnitIndex unit, std::size_t at) {
    if (!own(unit) || at >= depth[unit.value]) return;
    depth[unit.value] = at;
    reached.push_back(unit);
  };
  for (std::uint32_t unit = 0; graph.common_delay != never && unit < graph.units; ++unit) {
    reach(UnitIndex{unit}, 0);
  }
  for (const UnitLink& link : graph.links) {
    if (inner(link)) continue;
    reach(link.from, 0);
    reach(link.to, 0);
  }
  if (!reached.empty()) {
    const Adjacency neighbours(graph, Adjacency::Ways::both, inner);
    for (std::size_t next = 0; next < reached.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows
      const UnitIndex unit = reached[next];
      for (const auto& neighbour : neighbours.of(unit)) reach(neighbour.unit, depth[unit.value] + 1);
    }
  }

  const std::size_t last = reached.empty() ? 1 : depth[reached.back().value] + 1;
  std::vector<Layer> layers(last + 1, Layer{{}, graph.common_delay});
  const auto layer_of = [&](UnitIndex unit) -> Layer& { return layers[std::min(depth[unit.value], last)]; };
  for (UnitIndex unit{0}; unit.value < graph.units; ++unit) {
    if (own(unit)) layer_of(unit).units.push_back(unit);
  }
  for (const UnitLink& link : graph.links) {
    if (inner(link)) layer_of(link.to).delay_in = std::min(layer_of(link.to).delay_in, link.delay);
  }
  return layers;
}

}  // namespace dvmt
