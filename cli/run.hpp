// What the commands that make a run share.
#pragma once

#include "cli/run_options.hpp"

namespace dvmt {

/// Runs the scenario as `run_options` say, prints the summary and ends the process, which is far quicker than
/// freeing a large run. `clock` counts from the start of the command.
[[noreturn]] ExitStatus run_and_report(const Scenario& scenario, const Arguments& arguments,
                                       RunClock clock = RunClock());

/// Prints the summary, or the cause of a failure.
ExitStatus report_run(const RecordedRun& run, const RunRecord& record, const Arguments& arguments);

}  // namespace dvmt
