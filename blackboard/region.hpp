#pragma once

#include <cmath>

#include "base/geometry.hpp"

namespace dvmt {

inline constexpr Area everywhere{{-max_coordinate, -max_coordinate}, {max_coordinate, max_coordinate}};

constexpr std::int32_t nearest_coordinate(double value) {
  return static_cast<std::int32_t>(
      std::clamp<double>(value + (value < 0 ? -0.5 : 0.5), -max_coordinate, max_coordinate));
}

/// The area with all the places that lie within `margin` of it on both axes.
constexpr Area widened(const Area& area, double margin) {
  const auto whole = static_cast<double>(static_cast<std::int64_t>(std::min(margin, 2.0 * max_coordinate)));
  return {{nearest_coordinate(area.low.x - whole), nearest_coordinate(area.low.y - whole)},
          {nearest_coordinate(area.high.x + whole), nearest_coordinate(area.high.y + whole)}};
}

/// An area during some frames.
struct Region {
  Area area;
  FrameSpan frames;

  bool contains(Point point) const { return frames.contains(point.frame) && area.contains(point.place); }
  Place centre() const { return {area.low.x / 2 + area.high.x / 2, area.low.y / 2 + area.high.y / 2}; }
  /// No place in the area is farther than this from `centre`.
  double radius() const {
    return std::sqrt(static_cast<double>(squared_distance(area.low, area.high))) / 2 + 2;
  }
};

}  // namespace dvmt
