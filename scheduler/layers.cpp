#include "scheduler/layers.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "scheduler/adjacency.hpp"

namespace dvmt {
namespace {

/// The engine looks at every layer in every step, so thin ones are joined until there are about this many.
constexpr std::size_t most_layers = 128;
/// Layers that no other process reaches serve only to keep a few units in cache, and so need not be thinner.
constexpr std::size_t least_apart = 32;

/// Spreads through a process's units, ring by ring, and gathers the rings into layers.
class LayerMaker {
 public:
  LayerMaker(const Graph& graph, std::span<const ProcessIndex> owners, ProcessIndex self)
      : graph_(graph),
        owners_(owners),
        self_(self),
        neighbours_(graph, Adjacency::Ways::both, [this](const UnitLink& link) { return is_inner(link); }),
        layer_of_(graph.units, unreached) {}

  std::vector<Layer> make() {
    const auto thickness = static_cast<std::size_t>(std::ranges::count(owners_, self_)) / most_layers;
    reach_the_boundary();
    sizes_.push_back(0);
    spread(thickness);
    if (sizes_.back() > 0) sizes_.push_back(0);
    for (UnitIndex unit{0}; unit.value < graph_.units; ++unit) {
      reach(unit);
      spread(std::max(thickness, least_apart));
    }

    std::vector<Layer> layers(sizes_.size(), Layer{{}, graph_.common_delay});
    for (UnitIndex unit{0}; unit.value < graph_.units; ++unit) {
      if (is_own(unit)) layers[layer_of_[unit.value]].units.push_back(unit);
    }
    for (const UnitLink& link : graph_.links) {
      if (!is_inner(link)) continue;
      Tick& delay_in = layers[layer_of_[link.to.value]].delay_in;
      delay_in = std::min(delay_in, link.delay);
    }
    return layers;
  }

 private:
  static constexpr std::size_t unreached = SIZE_MAX;

  bool is_own(UnitIndex unit) const { return owners_[unit.value] == self_; }
  bool is_inner(const UnitLink& link) const { return is_own(link.from) && is_own(link.to); }

  /// Puts the unit in the last layer, unless it has one.
  void reach(UnitIndex unit) {
    if (!is_own(unit) || layer_of_[unit.value] != unreached) return;
    layer_of_[unit.value] = sizes_.size() - 1;
    ++sizes_.back();
    ring_.push_back(unit);
  }

  void reach_the_boundary() {
    for (UnitIndex unit{0}; graph_.common_delay != never && unit.value < graph_.units; ++unit) reach(unit);
    for (const UnitLink& link : graph_.links) {
      if (is_inner(link)) continue;
      reach(link.from);
      reach(link.to);
    }
  }

  /// Reaches all that is linked to the ring. A layer takes rings until it has more than `thickness` units.
  void spread(std::size_t thickness) {
    while (!ring_.empty()) {
      if (sizes_.back() > thickness) sizes_.push_back(0);
      for (const UnitIndex unit : std::exchange(ring_, {})) {
        for (const auto& neighbour : neighbours_.of(unit)) reach(neighbour.unit);
      }
    }
  }

  const Graph& graph_;
  std::span<const ProcessIndex> owners_;
  ProcessIndex self_;
  Adjacency neighbours_;
  /// By unit.
  std::vector<std::size_t> layer_of_;
  /// By layer.
  std::vector<std::size_t> sizes_{0};
  /// The units reached last.
  std::vector<UnitIndex> ring_;
};

}  // namespace

std::vector<Layer> find_layers(const Graph& graph, std::span<const ProcessIndex> owners, ProcessIndex self) {
  return LayerMaker(graph, owners, self).make();
}

}  // namespace dvmt
