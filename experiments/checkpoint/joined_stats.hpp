#pragma once

#include <vector>

#include "distributor/stats.hpp"

namespace dvmt {

/// What a run's processes cost, if they were started anew `start_seconds` into it. Those of one name count as
/// one. Any that were not started again come last. Spans are kept only while the processes stay the same, so
/// that they still show how well those worked side by side.
std::vector<ProcessStats> joined_stats(std::vector<ProcessStats> earlier, std::vector<ProcessStats> later,
                                       double start_seconds);

}  // namespace dvmt
