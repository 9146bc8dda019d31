// What the built-in strategies need of rectangles, and of frames.
#pragma once

#include <algorithm>

#include "dvmt/strategy.hpp"

namespace dvmt::strategy {

inline constexpr std::int32_t farthest = 1'000'000'000;
inline constexpr Area anywhere{-farthest, -farthest, farthest, farthest};

/// The area with all the places that lie within `margin` of it on both axes.
inline Area grown(const Area& area, double margin) {
  const auto whole = static_cast<std::int64_t>(std::min(margin, 2.0 * farthest));
  const auto held = [](std::int64_t value) {
    return static_cast<std::int32_t>(std::clamp<std::int64_t>(value, -farthest, farthest));
  };
  return {held(area.x0 - whole), held(area.y0 - whole), held(area.x1 + whole), held(area.y1 + whole)};
}

inline bool is_track_level(Level level) {
  return static_cast<int>(level) % 2 == 1;
}

/// The latest frame that has reached the nodes.
inline std::int32_t frame_now(const Node& node) {
  const World& world = node.world();
  if (world.frame_interval == 0) return world.frames;
  return static_cast<std::int32_t>(std::min<Tick>(node.now() / world.frame_interval + 1, world.frames));
}

/// For how many frames a track may be held back. Under a horizon that is half of it, which leaves the other
/// half for the way and for the addressee's work.
inline std::int32_t longest_hold(const World& world) {
  return world.horizon && *world.horizon < world.frames ? *world.horizon / 2 : world.frames;
}

}  // namespace dvmt::strategy
