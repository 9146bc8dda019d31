#include "cli/run.hpp"

#include <fmt/format.h>

#include "base/notice.hpp"
#include "cli/commands.hpp"
#include "cli/leave.hpp"
#include "experiments/run/summary.hpp"

namespace dvmt {
namespace {

ExitStatus run_environment_file(const Arguments& arguments) {
  const RunClock clock;
  run_and_report(scenario_from(arguments), arguments, clock);
}

}  // namespace

ExitStatus report_run(const RecordedRun& run, const RunRecord& record, const Arguments& arguments) {
  const bool failed = record.outcome == Outcome::failed;
  if (failed) {
    print_notice("dvmt: the run failed: {}\nWhat there is of it is in {}.\n", record.error,
                 run.folder().string());
  }
  if (arguments.has("--json")) {
    fmt::print("{}\n", run_as_json(run.store(), run.id()));
  } else if (!failed) {
    fmt::print("{}  Folder   {}\n", summary_of(record), run.folder().string());
    if (run.has_shared_store())
      fmt::print("  Stored   as run {} of {}\n", run.id(), run.store().database().file());
  }
  if (const auto advice = run.how_to_resume()) print_notice("dvmt: the run {}\n", *advice);
  if (record.outcome == Outcome::interrupted) return ExitStatus::interrupted;
  return failed ? ExitStatus::failed : ExitStatus::done;
}

ExitStatus run_and_report(const Scenario& scenario, const Arguments& arguments, RunClock clock) {
  RunRequest request = request_from(arguments, scenario.environment, clock);
  apply_checkpoint_options(arguments, request);
  RecordedRun run(scenario, request);
  leave_at_once(report_run(run, run.run(), arguments));
}

Command run_command() {
  return {.name = "run",
          .summary = "Run one environment",
          .description =
              "Prints a summary, and writes the trace, the resolved environment and the results to the run's "
              "folder. The trace and the results are the same however the run is distributed.",
          .positionals = {{.name = "ENV", .help = "An environment file"}},
          .options = setting_options() + run_options() + checkpoint_options(),
          .examples = {"dvmt run environments/e1.yaml -n 2",
                       "dvmt run environments/e1.yaml --set network.delay=8 --seed 3 --db study.sqlite",
                       "dvmt run environments/e2.yaml -d environments/distributions/2.4.yaml -o out"},
          .handler = run_environment_file};
}

}  // namespace dvmt
