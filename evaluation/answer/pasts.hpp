// Under a horizon no node has the whole of a long track: one that is handed over comes without its past. That
// past is put back here, from the candidate of the node that had it. So each candidate is again all that the
// nodes' own work has joined.
#pragma once

#include "evaluation/answer/contests.hpp"

namespace dvmt {

/// The window begins at `first`. No track goes on after more than `longest_wait` frames without a point.
void restore_pasts(const Contest& candidates, Things things, Frame first, Frame longest_wait);

}  // namespace dvmt
