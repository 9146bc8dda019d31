// Which of the points that the nodes put forward are reports of one thing.
#pragma once

#include <span>

#include "base/parallel.hpp"
#include "evaluation/answer/track_run.hpp"
#include "evaluation/by_frame.hpp"

namespace dvmt {

/// The numbers of the things in some frames. They count on for ever, and may wrap around.
struct Things {
  std::uint32_t first = 0;
  std::uint32_t end = 0;

  std::uint32_t count() const { return end - first; }
  std::uint32_t index_of(const CandidatePoint& point) const { return point.thing - first; }
};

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
