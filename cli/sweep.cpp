#include "experiments/sweep/sweep.hpp"
#include "base/notice.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "experiments/store/record.hpp"
#include "node/partition.hpp"
#include "scenario/text/faults.hpp"
#include "traces/text.hpp"

namespace dvmt {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

/// One line that changes on a terminal; elsewhere, a new line now and then.
class SweepProgress {
 public:
  explicit SweepProgress(std::size_t total) : total_(total) {}
  ~SweepProgress() { erase(); }

  void show(const SweepTally& tally) {
    const double now = seconds();
    if (now - shown_at_ < (terminal_ ? 0.2 : std::clamp(now / 4, 2.0, 600.0))) return;
    shown_at_ = now;
    std::string line = fmt::format("{} of {} runs ({}%)", tally.all(), total_, 100 * tally.all() / total_);
    if (tally.failed > 0) line += fmt::format(", {} failed", tally.failed);
    // The rate is as of the last news, so that the estimate counts down between one and the next.
    if (tally.all() != done_) {
      done_ = tally.all();
      due_at_ = now * static_cast<double>(total_) / static_cast<double>(done_);
    }
    if (done_ > 0) line += fmt::format(", about {} left", duration_text(std::max(0.0, due_at_ - now)));
    erase();
    print_notice("{}{}", line, terminal_ ? "" : "\n");
  }

  void erase() const {
    if (terminal_) std::fputs("\r\033[K", stderr);
  }

  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::size_t total_;
  bool terminal_ = ::isatty(STDERR_FILENO) == 1;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double shown_at_ = 0;
  std::size_t done_ = 0;
  double due_at_ = 0;
};

void print_sweep_plan(const SweepFile& file, const SweepPlan& plan) {
  std::string keys;
  for (const std::string& key : file.varied_keys()) keys += (keys.empty() ? " of " : ", ") + key;
  const std::size_t combinations = file.size() / file.environment_count() / file.seed_count();
  fmt::print("{}: {} x {}{} x {}\n", count_of(file.size(), "run"),
             count_of(file.environment_count(), "environment"), count_of(combinations, "combination"), keys,
             count_of(file.seed_count(), "seed"));
  if (plan.total != file.size()) fmt::print("{} in this shard\n", plan.total);
  fmt::print("{} in the database already, {} to do\n", plan.total - plan.missing.size(), plan.missing.size());
}

/// The fingerprints tell this sweep's runs from the others in its database.
void print_sweep_as_json(const SweepFile& file, const SweepTally& tally) {
  fmt::print(R"({{"made":{},"failed":{},"fingerprints":[)", tally.made, tally.failed);
  for (std::size_t run = 0; run < file.size(); ++run)
    fmt::print("{}\"{}\"", run == 0 ? "" : ",", fingerprint_of(file.load(run).bundle));
  fmt::print("]}}\n");
}

ExitStatus sweep_handler(const Arguments& arguments) {
  const std::string database = arguments.text("--db");
  if (database.empty() && !arguments.has("--dry-run"))
    throw InputError("sweep needs --db DB, the database for its runs");
  if (arguments.has("--json") && arguments.has("--dry-run"))
    throw InputError("give --json or --dry-run, not both");
  const std::size_t jobs = arguments.has("--jobs") ? arguments.integer("--jobs", 1, 1000) : usable_cores();
  const Shard shard = arguments.has("--shard") ? parse_shard(arguments.text("--shard")) : Shard();
  const SweepFile file(arguments.text("FILE"), arguments.texts("--set"));
  for (std::size_t run = 0; run < file.size(); run += file.seed_count())
    check_names(file.load(run).environment);
  for (const std::string& warning : file.warnings()) print_notice("{}\n", warning);

  const SweepPlan plan = plan_sweep(file, shard, database);
  if (arguments.has("--dry-run")) {
    print_sweep_plan(file, plan);
    return ExitStatus::done;
  }

  const std::atomic<bool>& interrupt = catch_interrupts();
  SweepProgress progress(plan.missing.size());
  const SweepTally tally =
      run_sweep(file, plan.missing, database, jobs, interrupt,
                {.progress = [&](const SweepTally& so_far) { progress.show(so_far); },
                 .failure =
                     [&](std::size_t run, const std::string& error) {
                       progress.erase();
                       print_notice("dvmt: {} failed: {}\n", printable(file.describe(run)), error);
                     }});
  progress.erase();
  if (arguments.has("--json")) {
    print_sweep_as_json(file, tally);
  } else {
    fmt::print("{}: {} made in {}, {} in {} already, {} failed\n", count_of(plan.total, "run"), tally.made,
               duration_text(progress.seconds()), plan.total - plan.missing.size() + tally.skipped, database,
               tally.failed);
  }
  if (const std::size_t left = plan.missing.size() - tally.all(); left > 0) {
    print_notice("dvmt: interrupted; the same command makes the {} runs that are left\n", left);
    return ExitStatus::interrupted;
  }
  return tally.failed > 0 ? ExitStatus::failed : ExitStatus::done;
}

}  // namespace

Command sweep_command() {
  return {
      .name = "sweep",
      .summary = "Run every combination and seed of an experiment into one database",
      .description =
          "The whole file is checked first. Runs that the database has are not made again, so a sweep can be "
          "stopped, resumed and widened. A run that fails is recorded and the rest go on; the exit status is "
          "then 3, and the next sweep tries that run again.",
      .positionals = {{.name = "FILE", .help = "The sweep file"}},
      .options =
          {
              {.name = "--db",
               .value = "DB",
               .help = "The database, which is made if need be",
               .completion = Completion::file},
              {.name = "--jobs",
               .letter = 'j',
               .value = "N",
               .help = "Runs at a time (default: one for each core)"},
              {.name = "--shard",
               .value = "I/N",
               .help = "Make only the I-th of N equal shares of the runs, as in a job array"},
              {.name = "--set",
               .value = "KEY=VALUE",
               .help = "Override a value of the environments",
               .repeatable = true},
              {.name = "--dry-run", .help = "Check and count the runs, and make none"},
              {.name = "--json", .help = "Print the counts, and every run's fingerprint, as JSON"},
          },
      .examples = {"dvmt sweep environments/studies/organization_delay.yaml --db delay.sqlite",
                   "dvmt sweep study.yaml --shard 3/10 --db shard-3.sqlite"},
      .handler = sweep_handler,
  };
}

}  // namespace dvmt
