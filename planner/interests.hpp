// Whether a hypothesis or a goal lies in an interest area.
#pragma once

#include <span>

#include "blackboard/goal_blackboard.hpp"
#include "scenario/organization.hpp"

namespace dvmt {

/// Whether the area takes in the kind and the belief or rating, wherever they are.
bool admits(const InterestArea& area, Kind kind, Belief belief);
/// Whether any of the points is in the area's place and frames.
bool covers(const InterestArea& area, std::span<const Point> points);
bool covers(const InterestArea& area, const Region& region);
/// The box around all that the area covers.
Region bounds_of(const InterestArea& area, const WorldSpec& world);

/// The greatest weight among the areas that take in something at `where`, which is points or a region. If it
/// was received, `sender` is given.
template <class Where>
std::optional<Weight> interest_in(std::span<const InterestArea> areas, Kind kind, Belief belief,
                                  const Where& where, std::optional<UnitIndex> sender = std::nullopt) {
  std::optional<Weight> weight;
  for (const InterestArea& area : areas) {
    if (!area.levels.contains(kind.level) || !admits(area, kind, belief) || !covers(area, where)) continue;
    if (sender && !area.peers.empty() && !std::binary_search(area.peers.begin(), area.peers.end(), *sender))
      continue;
    weight = std::max(weight.value_or(Weight(0)), area.weight);
  }
  return weight;
}

}  // namespace dvmt
