#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "scheduler/graph.hpp"

namespace dvmt {

/// Some of a graph's listed links, found by the unit at one end.
class Adjacency {
 public:
  struct Neighbour {
    UnitIndex unit;
    Tick delay;
    friend auto operator<=>(const Neighbour&, const Neighbour&) = default;
  };
  enum class Ways : std::uint8_t { forward, both };

  template <class Filter>
  Adjacency(const Graph& graph, Ways ways, Filter wanted) : first_(graph.units + 1) {
    const auto each_end = [&](auto visit) {
      for (const UnitLink& link : graph.links) {
        if (!wanted(link)) continue;
        visit(link.from, Neighbour{link.to, link.delay});
        if (ways == Ways::both) visit(link.to, Neighbour{link.from, link.delay});
      }
    };
    each_end([&](UnitIndex unit, Neighbour) { ++first_[unit.value]; });
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    neighbours_.resize(first_.back());
    each_end([&](UnitIndex unit, Neighbour other) { neighbours_[--first_[unit.value]] = other; });
    for (std::uint32_t unit = 0; unit < graph.units; ++unit) {
      std::sort(neighbours_.data() + first_[unit], neighbours_.data() + first_[unit + 1]);
    }
  }

  /// In rising order.
  std::span<const Neighbour> of(UnitIndex unit) const {
    return {neighbours_.data() + first_[unit.value], neighbours_.data() + first_[unit.value + 1]};
  }
  /// `never` if there is no such link.
  Tick delay(UnitIndex from, UnitIndex to) const {
    const auto all = of(from);
    const auto found = std::lower_bound(all.begin(), all.end(), Neighbour{to, Tick{0}});
    return found != all.end() && found->unit == to ? found->delay : never;
  }

 private:
  std::vector<std::size_t> first_;
  std::vector<Neighbour> neighbours_;
};

}  // namespace dvmt
