// A run that can be resumed, as its folder holds it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "experiments/checkpoint/checkpoint.hpp"
#include "experiments/run/run_folder.hpp"
#include "scenario/load.hpp"

namespace dvmt {

struct StoppedRun {
  RunFolder folder;
  Checkpoint checkpoint;
  Scenario scenario;
};

/// The id, in the folder's database, of the folder's own run, if that ran to its end.
std::optional<std::int64_t> ended_run_in(const std::filesystem::path& folder);

/// Locks the folder, and checks all that the run would go on from. Returns nothing if the run has ended.
/// Throws InputError, which names the file at fault and the command that starts the run over, or RunError for
/// a full disk.
std::optional<StoppedRun> open_stopped_run(const std::filesystem::path& folder);

}  // namespace dvmt
