#include "planner/reach.hpp"

namespace dvmt {

std::optional<FrameSpan> frames_beyond(const DataBlackboard& board, const TrackNode& last,
                                       Direction direction) {
  if (direction == Direction::backward && !board.tracks().has_start(last)) return std::nullopt;
  const Domain& domain = board.domain();
  const Frame longest(domain.longest_gap());
  const FrameSpan frames =
      direction == Direction::forward
          ? FrameSpan{last.frame() + Frame(1), std::min(last.frame() + longest, domain.world().frames)}
          : FrameSpan{std::max(last.first_frame - longest, board.floor()), last.first_frame - Frame(1)};
  return frames.first <= frames.last ? std::optional(frames) : std::nullopt;
}

Region region_beyond(const DataBlackboard& board, TrackNodeId last, Direction direction, FrameSpan frames) {
  const Tracks& tracks = board.tracks();
  const bool forward = direction == Direction::forward;
  const Point end = tracks[forward ? last : tracks[last].first].detection.point;
  const MotionState& motion = tracks[last].motion;
  const Point inner = forward && tracks.is_anchor(tracks[last])
                          ? Point{end.frame - Frame(1), place_near(end.place.x - double{motion.vx},
                                                                   end.place.y - double{motion.vy})}
                          : tracks[forward ? tracks[last].parent : tracks.second_of(last)].detection.point;
  const auto straight_on = [&](Frame frame) {
    const double ratio = static_cast<double>((frame - end.frame).value) / (end.frame - inner.frame).value;
    const auto along = [ratio](double from, double to) {
      return nearest_coordinate(to + (to - from) * ratio);
    };
    return Place{along(inner.place.x, end.place.x), along(inner.place.y, end.place.y)};
  };
  const Place a = straight_on(frames.first);
  const Place b = straight_on(frames.last);
  const Area path{{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
  return {widened(path, board.domain().world().max_acceleration + 2 * board.domain().widest_gate()), frames};
}

}  // namespace dvmt
