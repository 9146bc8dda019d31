#include "evaluation/live/frame_views.hpp"

#include <tuple>

#include "evaluation/sorting.hpp"

namespace dvmt {
namespace {

void rank_views(const Domain& domain, FrameViews& frame) {
  const std::span<const NamedView> views = frame.views;
  // The latest first, then those at first hand, then those with the most evidence.
  frame.ranking = order_by(views, [](const NamedView& view) {
    return std::tuple(view.age, view.second_hand, -view.evidence.value, view.node.value, view.label);
  });
  std::vector<Placed<std::uint32_t>> places(views.size());
  for (std::uint32_t rank = 0; rank < views.size(); ++rank)
    places[rank] = {views[frame.ranking[rank]].point.place, rank};
  frame.ranks = {places, domain.range(1)};
}

}  // namespace

ByFrame<FrameViews> read_views(const Domain& domain, Packets packets, Threads threads) {
  ByFrame<FrameViews> frames;
  std::vector<std::uint64_t> origins;
  for (auto& [node, in] : packets) {
    for (TrackView view; !in.done();) {
      get(in, view, origins);
      FrameViews& frame = frames[view.point.frame];
      frame.views.push_back({view, node});
      frame.origins.insert(frame.origins.end(), origins.begin(), origins.end());
    }
  }
  in_parallel(threads, frames.items().size(),
              [&](std::size_t task) { rank_views(domain, frames.items()[task].value); });
  return frames;
}

}  // namespace dvmt
