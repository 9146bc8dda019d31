// Whether a hypothesis or a goal lies in an interest area.
#pragma once

#include <span>

#include "blackboard/goal_blackboard.hpp"
#include "scenario/organization.hpp"

namespace dvmt {

inline bool within_reach(const InterestArea& area, Place place) {
  return static_cast<double>(squared_distance(area.area->nearest_to(place), place)) <=
         area.reach * area.reach;
}

/// Whether the area takes in the kind and the belief or rating, wherever they are.
inline bool admits(const InterestArea& area, Kind kind, Belief belief) {
  return area.levels.contains(kind.level) && belief >= area.threshold &&
         (area.classes.empty() || kind.class_id == any_class ||
          std::ranges::count(area.classes, kind.class_id) > 0);
}

/// Whether the point, or any of the points, is in the area's place and frames.
inline bool covers(const InterestArea& area, Point point) {
  return (!area.frames || area.frames->contains(point.frame)) &&
         (!area.area || within_reach(area, point.place));
}
inline bool covers(const InterestArea& area, std::span<const Point> points) {
  return std::ranges::any_of(points, [&](Point point) { return covers(area, point); });
}
bool covers(const InterestArea& area, const Region& region);
/// The box around all that the area covers.
Region bounds_of(const InterestArea& area, const WorldSpec& world);

/// The greatest weight among the areas that take in something at `where`, which is a point, points or a
/// region. If it was received, `sender` is given.
template <class Where>
std::optional<Weight> interest_in(std::span<const InterestArea> areas, Kind kind, Belief belief,
                                  const Where& where, std::optional<UnitIndex> sender = std::nullopt) {
  std::optional<Weight> weight;
  for (const InterestArea& area : areas) {
    if (!admits(area, kind, belief) || !covers(area, where)) continue;
    if (sender && !area.peers.empty() && !std::binary_search(area.peers.begin(), area.peers.end(), *sender))
      continue;
    weight = std::max(weight.value_or(Weight(0)), area.weight);
  }
  return weight;
}

}  // namespace dvmt
