// The files that a run writes in its folder, by their names there.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "distributor/distribution.hpp"
#include "experiments/run/run_folder.hpp"
#include "traces/detail.hpp"

namespace dvmt {

std::string whole_trace_name(bool compressed);
/// The trace in a run's folder, compressed or not.
std::optional<std::filesystem::path> trace_in(const std::filesystem::path& folder);

/// The trace of each process, or the whole trace if the run stays in one.
std::vector<std::string> traces_written(const Distribution& distribution, TraceDetail trace, bool compressed);
/// All but the environment and its inputs.
std::vector<std::string> files_of_run(const Distribution& distribution, TraceDetail trace, bool compressed,
                                      bool checkpoints);

/// These two are for a run whose processes start anew. The first moves the logs there are to the end of one
/// file, so that a process's log always starts with its own pid.
void set_logs_aside(const RunFolder& folder);
void remove_traces_but(const RunFolder& folder, std::span<const std::string> kept);

}  // namespace dvmt
