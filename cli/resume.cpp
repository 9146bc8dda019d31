#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "base/notice.hpp"
#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/leave.hpp"
#include "cli/run.hpp"
#include "experiments/placement/plan.hpp"
#include "experiments/run/summary.hpp"

namespace dvmt {
namespace {

bool gives_placement(const Arguments& arguments) {
  return arguments.has("--processes") || arguments.has("--distribution") || arguments.has("--slurm");
}

Distribution distribution_to_resume(const Arguments& arguments, const StoppedRun& stopped) {
  const Environment& environment = stopped.scenario.environment;
  Distribution distribution = stopped.checkpoint.distribution;
  if (gives_placement(arguments)) {
    const SyncSettings earlier = distribution.sync;
    distribution = distribution_to_run(arguments, environment);
    if (!arguments.has("--distribution")) distribution.sync = earlier;
  } else if (stopped.checkpoint.choices.plan.on_slurm_hosts) {
    try {
      distribution.machines = slurm_machines();
    } catch (const InputError& error) {
      throw InputError(fmt::format(
          "{}\nThe run was started with --slurm. To resume it elsewhere, give -n or -d.", error.what()));
    }
    add_processes(distribution, std::max(distribution.processes.size(), distribution.machines.size()),
                  environment.nodes.size());
  }
  apply_sync_options(arguments, distribution.sync);
  return distribution;
}

RunRequest request_to_resume(const Arguments& arguments, const StoppedRun& stopped, RunClock clock) {
  const RunChoices& choices = stopped.checkpoint.choices;
  RunRequest request{.distribution = distribution_to_resume(arguments, stopped),
                     .trace = choices.trace,
                     .settings = {.compress_traces = choices.compress_traces,
                                  .log_messages = choices.log_messages,
                                  .interrupt = &catch_interrupts(),
                                  .progress = isatty(STDERR_FILENO) != 0},
                     .clock = clock};
  CheckpointRequest& checkpoints = request.checkpoints.emplace();
  checkpoints.plan = choices.plan;
  if (gives_placement(arguments)) checkpoints.plan.on_slurm_hosts = false;
  checkpoints.machines_are_proven = !gives_placement(arguments) && stopped.checkpoint.cut.tick > Tick{0};
  if (choices.database) request.folder.database = *choices.database;
  if (arguments.has("--db")) request.folder.database = arguments.text("--db");
  apply_checkpoint_options(arguments, request);
  return request;
}

ExitStatus resume_handler(const Arguments& arguments) {
  const RunClock clock;
  const std::string folder = arguments.text("RUN_DIR");
  std::optional<StoppedRun> stopped = open_stopped_run(folder);
  if (stopped) {
    RecordedRun run(*stopped, request_to_resume(arguments, *stopped, clock));
    leave_at_once(report_run(run, run.run(), arguments));
  }
  print_notice("dvmt: the run in {} has ended already\n", folder);
  const std::optional<std::int64_t> id = ended_run_in(folder);
  if (id && arguments.has("--json")) fmt::print("{}\n", run_as_json(Store(folder, Access::read), *id));
  return ExitStatus::done;
}

}  // namespace

Command resume_command() {
  const std::vector<Option> own{
      {.name = "--db",
       .value = "FILE",
       .help = "Add the run to this database, in place of the one that it was given",
       .completion = Completion::file},
      json_option()};
  return {
      .name = "resume",
      .summary = "Finish a run that was started with --checkpoint",
      .description =
          "Goes on from the run's last checkpoint, to the trace and the results that it would have had. It "
          "keeps all that the run was given, also its processes and machines unless -n, -d or --slurm names "
          "others.",
      .positionals = {{.name = "RUN_DIR", .help = "The run's folder"}},
      .options = placement_options() + checkpoint_options() + own,
      .examples = {"dvmt resume runs/city-1", "dvmt resume runs/city-1 --slurm -n 32"},
      .handler = resume_handler};
}

}  // namespace dvmt
