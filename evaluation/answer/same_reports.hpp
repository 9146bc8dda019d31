// Which of the points that the nodes put forward are reports of one thing.
#pragma once

#include <span>

#include "base/parallel.hpp"
#include "evaluation/answer/track_run.hpp"

namespace dvmt {

struct ClassedPoint {
  CandidatePoint* point = nullptr;
  /// Of its track.
  ClassId vehicle_class;
};

/// Sets each point's `thing`, counting up from `first` in the order of the frames. Returns the next number.
std::uint32_t number_things(const Domain& domain, std::span<const ClassedPoint> points, std::uint32_t first,
                            Threads threads);

}  // namespace dvmt
