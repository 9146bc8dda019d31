// Which of the points that the nodes put forward are reports of one thing.
#pragma once

#include <span>

#include "base/parallel.hpp"
#include "evaluation/answer/track_run.hpp"
#include "evaluation/by_frame.hpp"

namespace dvmt {

struct ClassedPoint {
  CandidatePoint* point = nullptr;
  /// Of its track.
  ClassId vehicle_class;
};

using ClassedPoints = ByFrame<std::vector<ClassedPoint>>;

/// Sets the `thing` of each point in the lists, counting up from `first` in the order of the frames. Returns
/// the next number.
std::uint32_t number_things(const Domain& domain, std::span<ClassedPoints> lists, std::uint32_t first,
                            Threads threads);

}  // namespace dvmt
