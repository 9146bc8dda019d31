#include "planner/interests.hpp"

namespace dvmt {

bool covers(const InterestArea& area, const Region& region) {
  if (area.frames && !area.frames->overlaps(region.frames)) return false;
  return !area.area || within_reach(area, region.area.nearest_to(area.area->nearest_to(region.area.low)));
}

Region bounds_of(const InterestArea& area, const WorldSpec& world) {
  return {area.area ? widened(*area.area, area.reach) : everywhere,
          area.frames.value_or(FrameSpan{Frame(1), world.frames})};
}

}  // namespace dvmt
