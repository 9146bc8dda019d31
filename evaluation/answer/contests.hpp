// Splits the choice of the answer into parts that cannot affect each other. Two candidates bear on each other
// only if they have a thing or an origin in common, or follow one track of the answer. So a part is about one
// vehicle, or a few that came close, and the answer is the same however the parts are shared out.
#pragma once

#include <span>
#include <vector>

#include "evaluation/answer/district.hpp"

namespace dvmt {

/// Some candidates with all that bear on them, in the order in which they win ties.
using Contest = std::vector<Candidate*>;

/// `tracks` is how many there are to follow. Small parts are put together, to be worth a task each.
std::vector<Contest> find_contests(std::span<Candidate* const> candidates, Things things, std::size_t tracks,
                                   Threads threads);

}  // namespace dvmt
