#include <fmt/format.h>

#include "base/version.hpp"
#include "cli/commands.hpp"
#include "cli/leave.hpp"
#include "cli/run.hpp"

namespace dvmt {
namespace {

struct StoredRun {
  Bundle bundle;
  /// Empty if it failed.
  std::string digest;
  std::string version;
};

StoredRun read_stored_run(const Arguments& arguments) {
  const Store store(arguments.text("DB"), Access::read);
  const std::int64_t id = arguments.has("ID")
                              ? arguments.integer("ID", 1, INT64_MAX)
                              : store.database().integer("SELECT ifnull(max(id), 1) FROM runs");
  Bundle bundle = store.bundle_of(id);
  Statement row = store.database().prepare("SELECT digest, version FROM runs WHERE id = ?");
  row.with(id).next();
  return {std::move(bundle), row.text(0), row.text(1)};
}

ExitStatus rerun_handler(const Arguments& arguments) {
  const RunClock clock;
  const StoredRun stored = read_stored_run(arguments);
  const Scenario scenario = load_scenario(stored.bundle);
  RunRequest request = request_from(arguments, scenario.environment, clock);
  apply_checkpoint_options(arguments, request);
  RecordedRun run(scenario, request);
  const RunRecord& record = run.run();
  const ExitStatus status = report_run(run, record, arguments);
  if (!record.digest || stored.digest.empty() || record.digest == stored.digest) leave_at_once(status);
  fmt::print(
      stderr,
      "dvmt: this run differs from the stored one, which dvmt {} made with digest {}; this is dvmt {}\n",
      stored.version, stored.digest, version());
  leave_at_once(ExitStatus::different);
}

}  // namespace

Command rerun_command() {
  return {
      .name = "rerun",
      .summary = "Make one of a database's runs again, with its trace",
      .description =
          "It needs nothing but the database, and exits with 1 if the new digest is not the stored one. "
          "If the run had plug-ins, their stored code is run.",
      .positionals = {{.name = "DB", .help = "A database, or a run's folder"},
                      {.name = "ID", .help = "The run's id (default: the last run)", .required = false}},
      .options = run_options() + checkpoint_options(),
      .examples = {"dvmt rerun delay.sqlite 17 -o runs/17"},
      .handler = rerun_handler,
  };
}

}  // namespace dvmt
