// Where the next point of a track, or the one before its first, may lie.
#pragma once

#include "blackboard/data_blackboard.hpp"
#include "blackboard/goal_blackboard.hpp"

namespace dvmt {

enum class Direction : std::uint8_t { forward, backward };

/// The frames in which it may lie. None if the track has reached the run's last frame, or the first within
/// the horizon.
std::optional<FrameSpan> frames_beyond(const DataBlackboard& board, const TrackNode& last,
                                       Direction direction);

/// The box in which it most likely lies in those frames.
Region region_beyond(const DataBlackboard& board, TrackNodeId last, Direction direction, FrameSpan frames);

}  // namespace dvmt
