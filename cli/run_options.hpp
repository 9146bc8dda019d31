// Options that several commands have, each beside the function that reads them.
#pragma once

#include <vector>

#include "cli/command.hpp"
#include "experiments/run/recorded_run.hpp"

namespace dvmt {

std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second);

/// --set and --seed.
std::vector<Option> setting_options();
/// Loads ENV, and prints its warnings.
Scenario scenario_from(const Arguments& arguments);

/// Where to run: -n, -d, --slurm, and --sync and --max-lead, which the last function reads too.
std::vector<Option> placement_options();
Distribution distribution_to_run(const Arguments& arguments, const Environment& environment);
void apply_sync_options(const Arguments& arguments, SyncSettings& sync);

Option json_option();

/// All of the above, and what to keep of the run.
std::vector<Option> run_options();
/// From now on an interrupt ends the run, and not the process.
RunRequest request_from(const Arguments& arguments, const Environment& environment, RunClock clock);
/// Reads --processes. Without it the processes stay as they are, or if there are none each machine gets one.
void apply_process_count(const Arguments& arguments, const Environment& environment,
                         Distribution& distribution);

/// --checkpoint, --rebalance and --stop-at.
std::vector<Option> checkpoint_options();
/// It also has a run that needs it stop before Slurm's time limit.
void apply_checkpoint_options(const Arguments& arguments, RunRequest& request);

/// --run, which may be left out if the database holds just one.
Option run_id_option();
std::int64_t chosen_run(const Store& store, const Arguments& arguments);

}  // namespace dvmt
