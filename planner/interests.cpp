#include "planner/interests.hpp"

namespace dvmt {
namespace {

bool within_reach(const InterestArea& area, Place place) {
  return static_cast<double>(squared_distance(area.area->nearest_to(place), place)) <=
         area.reach * area.reach;
}

}  // namespace

bool admits(const InterestArea& area, Kind kind, Belief belief) {
  return area.levels.contains(kind.level) && belief >= area.threshold &&
         (area.classes.empty() || kind.class_id == any_class ||
          std::find(area.classes.begin(), area.classes.end(), kind.class_id) != area.classes.end());
}

bool covers(const InterestArea& area, std::span<const Point> points) {
  return std::any_of(points.begin(), points.end(), [&](Point point) {
    return (!area.frames || area.frames->contains(point.frame)) &&
           (!area.area || within_reach(area, point.place));
  });
}

bool covers(const InterestArea& area, const Region& region) {
  if (area.frames && !area.frames->overlaps(region.frames)) return false;
  return !area.area || within_reach(area, region.area.nearest_to(area.area->nearest_to(region.area.low)));
}

Region bounds_of(const InterestArea& area, const WorldSpec& world) {
  return {area.area ? widened(*area.area, area.reach) : everywhere,
          area.frames.value_or(FrameSpan{Frame(1), world.frames})};
}

}  // namespace dvmt
