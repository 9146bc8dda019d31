// The nodes' views, sorted into frames. This is all of a picture's making that needs no earlier picture.
#pragma once

#include <vector>

#include "base/parallel.hpp"
#include "blackboard/domain.hpp"
#include "evaluation/by_frame.hpp"
#include "evaluation/harvest.hpp"
#include "evaluation/live/identities.hpp"
#include "evaluation/place_table.hpp"

namespace dvmt {

struct FrameViews {
  /// By node. They have no identities yet.
  std::vector<NamedView> views;
  /// The new origins of each view in turn.
  std::vector<std::uint64_t> origins;
  /// The views' indexes, the best view first.
  std::vector<std::uint32_t> ranking;
  /// Each view's position in the ranking, to be found within a frame's travel of its place.
  PlaceTable<std::uint32_t> ranks;
};

ByFrame<FrameViews> read_views(const Domain& domain, Packets packets, Threads threads);

}  // namespace dvmt
