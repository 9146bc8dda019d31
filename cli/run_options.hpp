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

/// Where and how to run.
std::vector<Option> run_options();
/// From now on an interrupt ends the run, and not the process.
RunRequest request_from(const Arguments& arguments, const Environment& environment, RunClock clock);
/// Reads --processes. Without it the processes stay as they are, or if there are none each machine gets one.
void apply_process_count(const Arguments& arguments, const Environment& environment,
                         Distribution& distribution);

/// --run, which may be left out if the database holds just one.
Option run_id_option();
std::int64_t chosen_run(const Store& store, const Arguments& arguments);

}  // namespace dvmt
