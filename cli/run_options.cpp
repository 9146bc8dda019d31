#include "cli/run_options.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/notice.hpp"
#include "cli/interrupt.hpp"
#include "distributor/machine/time_limit.hpp"
#include "experiments/placement/plan.hpp"
#include "scenario/distribution_file.hpp"
#include "scenario/limits.hpp"

namespace dvmt {

std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<Option> setting_options() {
  return {{.name = "--set",
           .value = "KEY=VALUE",
           .help = "Override the setting with this dotted path; VALUE is YAML",
           .repeatable = true},
          {.name = "--seed", .value = "N", .help = "The same as --set seed=N"}};
}

Scenario scenario_from(const Arguments& arguments) {
  std::vector<std::string> overrides = arguments.texts("--set");
  if (arguments.has("--seed"))
    overrides.push_back(fmt::format("seed={}", arguments.integer("--seed", 0, INT64_MAX)));
  Scenario scenario = load_scenario(arguments.text("ENV"), overrides);
  for (const std::string& warning : scenario.warnings) print_notice("{}\n", warning);
  return scenario;
}

std::vector<Option> placement_options() {
  return {
      {.name = "--processes",
       .letter = 'n',
       .value = "N",
       .help = "Use N processes, and place the nodes automatically (default: 1 on each machine)"},
      {.name = "--distribution",
       .letter = 'd',
       .value = "FILE",
       .help = "Use the machines and processes that this file lists",
       .completion = Completion::file},
      {.name = "--slurm", .help = "Spread the run over the hosts of the current Slurm allocation"},
      {.name = "--sync",
       .value = "PROTOCOL",
       .help = "How processes keep in step (default: the distribution's, or updates)",
       .choices = {"updates", "lockstep"}},
      {.name = "--max-lead", .value = "TICKS", .help = "How far a node may run ahead of global time"},
  };
}

Option json_option() {
  return {.name = "--json", .help = "Print the run's row of the database as JSON, in place of the summary"};
}

std::vector<Option> run_options() {
  return placement_options() +
         std::vector<Option>{
             {.name = "--out",
              .letter = 'o',
              .value = "DIR",
              .help = "The run's folder (default: a new one under runs/)",
              .completion = Completion::folder},
             {.name = "--force", .help = "Replace an earlier run in that folder; other files are left alone"},
             {.name = "--db",
              .value = "FILE",
              .help = "Also add the run to this database",
              .completion = Completion::file},
             {.name = "--trace",
              .value = "DETAIL",
              .help = "What the trace keeps",
              .choices = {trace_detail_names.begin(), trace_detail_names.end()},
              .fallback = "full"},
             {.name = "--compress", .help = "Compress the trace with zstd, into trace.jsonl.zst"},
             {.name = "--log-messages", .help = "Have buffer processes log each message that they forward"},
             json_option(),
         };
}

std::vector<Option> checkpoint_options() {
  return {{.name = "--checkpoint",
           .value = "SECONDS",
           .help = "Save the run this often and when it is interrupted, and go on from there if a process or "
                   "machine dies"},
          {.name = "--rebalance",
           .help = "With --checkpoint: move nodes between processes when the load has shifted"},
          {.name = "--stop-at",
           .value = "TICK",
           .help = "With --checkpoint: stop before this tick, as if interrupted"}};
}

void apply_checkpoint_options(const Arguments& arguments, RunRequest& request) {
  constexpr double longest_period = 1e9;
  std::optional<CheckpointRequest>& checkpoints = request.checkpoints;
  if (arguments.has("--checkpoint")) {
    if (!checkpoints) checkpoints.emplace();
    checkpoints->plan.seconds = arguments.number("--checkpoint", 0, longest_period);
    if (checkpoints->plan.seconds == 0) throw InputError("--checkpoint needs more than 0 seconds");
  }
  for (const char* option : {"--rebalance", "--stop-at"}) {
    if (arguments.has(option) && !checkpoints)
      throw InputError(fmt::format("{} needs --checkpoint SECONDS", option));
  }
  const auto in_slurm = [](const Machine& machine) { return machine.launcher == Launcher::slurm; };
  if (checkpoints || std::ranges::any_of(request.distribution.machines, in_slurm))
    request.settings.out_of_time = watch_slurm_time_limit(request.distribution.sync.timeout_seconds);
  if (!checkpoints) return;
  if (arguments.has("--rebalance")) checkpoints->plan.rebalance = true;
  if (arguments.has("--slurm")) checkpoints->plan.on_slurm_hosts = true;
  if (arguments.has("--stop-at"))
    checkpoints->stop_at = std::min(Tick(arguments.integer("--stop-at", 0, INT64_MAX)), never);
  checkpoints->tell = [](const std::string& news) {
    // A progress line may be showing.
    print_notice("{}dvmt: {}\n", isatty(STDERR_FILENO) != 0 ? "\r\x1b[K" : "", news);
  };
}

void apply_process_count(const Arguments& arguments, const Environment& environment,
                         Distribution& distribution) {
  const std::size_t nodes = environment.nodes.size();
  if (arguments.has("--processes")) {
    const auto count = static_cast<std::size_t>(arguments.integer("--processes", 1, limits::nodes));
    add_processes(distribution, count, nodes);
    if (count > nodes) print_notice("dvmt: using one process for each node: {}, not {}\n", nodes, count);
  } else if (distribution.processes.empty() && !distribution.machines.empty()) {
    add_processes(distribution, distribution.machines.size(), nodes);
  }
}

Distribution distribution_to_run(const Arguments& arguments, const Environment& environment) {
  const std::string file = arguments.text("--distribution");
  Distribution distribution = file.empty() ? Distribution() : load_distribution(file, environment);
  if (arguments.has("--processes") && !distribution.processes.empty()) {
    throw InputError(fmt::format("{} lists its own processes, so it cannot be used with -n", file));
  }
  if (arguments.has("--slurm")) {
    if (!distribution.machines.empty() || !distribution.processes.empty()) {
      throw InputError(
          fmt::format("{} lists machines or processes, so it cannot be used with --slurm", file));
    }
    distribution.machines = slurm_machines();
  }
  apply_process_count(arguments, environment, distribution);
  apply_sync_options(arguments, distribution.sync);
  return distribution;
}

void apply_sync_options(const Arguments& arguments, SyncSettings& sync) {
  if (arguments.has("--sync")) {
    sync.protocol = arguments.text("--sync") == "lockstep" ? SyncProtocol::lockstep : SyncProtocol::updates;
  }
  if (arguments.has("--max-lead"))
    sync.max_lead = std::min(Tick(arguments.integer("--max-lead", 0, INT64_MAX)), never);
}

RunRequest request_from(const Arguments& arguments, const Environment& environment, RunClock clock) {
  const auto detail =
      std::ranges::find(trace_detail_names, arguments.text("--trace")) - trace_detail_names.begin();
  RunRequest request{.distribution = distribution_to_run(arguments, environment),
                     .trace = static_cast<TraceDetail>(detail),
                     .folder = {.force = arguments.has("--force")},
                     .settings = {.compress_traces = arguments.has("--compress"),
                                  .log_messages = arguments.has("--log-messages"),
                                  .interrupt = &catch_interrupts(),
                                  .progress = isatty(STDERR_FILENO) != 0},
                     .clock = clock};
  if (request.settings.compress_traces && request.trace == TraceDetail::none)
    throw InputError("--compress needs a trace, and --trace none keeps none");
  if (arguments.has("--out")) request.folder.place = arguments.text("--out");
  if (arguments.has("--db")) request.folder.database = arguments.text("--db");
  return request;
}

Option run_id_option() {
  return {.name = "--run", .value = "ID", .help = "Which run, if the database holds several"};
}

std::int64_t chosen_run(const Store& store, const Arguments& arguments) {
  return arguments.has("--run") ? arguments.integer("--run", 1, INT64_MAX) : store.only_run();
}

}  // namespace dvmt
