#include "experiments/run/recorded_run.hpp"

#include <fmt/format.h>

#include "base/error.hpp"

#include "traces/merge.hpp"
#include "traces/writer.hpp"

namespace dvmt {
namespace {

RunChoices choices_in(const RunRequest& request) {
  RunChoices choices{.trace = request.trace,
                     .compress_traces = request.settings.compress_traces,
                     .log_messages = request.settings.log_messages,
                     .plan = request.checkpoints->plan};
  if (request.folder.database) choices.database = absolute(*request.folder.database);
  return choices;
}

/// What a stopped run had stored gives way to what it stores when it has been resumed.
void remove_attempts(Store& store, const std::string& fingerprint) {
  std::vector<std::int64_t> attempts;
  Statement unfinished =
      store.database().prepare("SELECT id FROM runs WHERE fingerprint = ? AND digest IS NULL");
  for (unfinished.with(fingerprint); unfinished.next();) attempts.push_back(unfinished.integer(0));
  for (const std::int64_t attempt : attempts) store.remove(attempt);
}

/// Whether runs have been added to a folder's database with --db. A crash may have left it unreadable.
bool holds_other_runs(const std::filesystem::path& file, const std::string& fingerprint) {
  try {
    const Store store(file, Access::write);
    Statement others = store.database().prepare("SELECT 1 FROM runs WHERE fingerprint != ?");
    return others.with(fingerprint).next();
  } catch (const InputError&) {
    return false;
  }
}

TraceEnd trace_end_of(const RunRecord& record, const Ending& ending) {
  TraceEnd end{.outcome = std::string(name_of(record.outcome)),
               .solution_time = record.findings.solution_time,
               .end_time = record.findings.end_time,
               .digest = record.digest.value_or("")};
  if (record.outcome == Outcome::interrupted) end.until = ending.committed_before;
  return end;
}

}  // namespace

RecordedRun::RecordedRun(const Scenario& scenario, const RunRequest& request)
    : clock_(request.clock),
      settings_(request.settings),
      simulation_(scenario, request.distribution, request.trace, clock_),
      folder_(request.folder, scenario.environment.name, scenario.bundle,
              files_of_run(simulation_.distribution(), request.trace, settings_.compress_traces,
                           request.checkpoints.has_value())) {
  if (request.checkpoints) check_can_be_saved(scenario.environment);
  const std::optional<std::filesystem::path>& database = request.folder.database;
  if (database) shared_store_.emplace(*database, Access::write);
  folder_.open();
  if (!shares_own_database(request)) own_store_.emplace(Store::fresh(folder() / results_name));
  if (!simulation_.distribution().in_process()) settings_.folder = folder() / processes_folder_name;
  if (!request.checkpoints) return;
  checkpointed_.emplace(
      simulation_, folder_, *request.checkpoints,
      Checkpoint{.fingerprint = fingerprint_of(scenario.bundle), .choices = choices_in(request)}, clock_);
}

RecordedRun::RecordedRun(StoppedRun& stopped, const RunRequest& request)
    : clock_(stopped.checkpoint.wall_seconds + request.clock.now()),
      settings_(request.settings),
      simulation_(stopped.scenario, request.distribution, request.trace, clock_),
      folder_(std::move(stopped.folder)),
      resumed_(true) {
  folder_.add_files(files_of_run(simulation_.distribution(), request.trace, settings_.compress_traces, true));
  if (request.folder.database) shared_store_.emplace(*request.folder.database, Access::write);
  if (shares_own_database(request)) {
    remove_attempts(*shared_store_, stopped.checkpoint.fingerprint);
  } else {
    reopen_own_store(stopped.checkpoint.fingerprint);
  }
  RunChoices choices = choices_in(request);
  // That tells of the checkpoint's distribution, which stays until the new one has worked.
  choices.plan.on_slurm_hosts = stopped.checkpoint.choices.plan.on_slurm_hosts;
  stopped.checkpoint.choices = std::move(choices);
  checkpointed_.emplace(simulation_, folder_, request.checkpoints.value(), std::move(stopped.checkpoint),
                        clock_);
}

bool RecordedRun::shares_own_database(const RunRequest& request) const {
  std::error_code ignored;
  return request.folder.database && equivalent(*request.folder.database, folder() / results_name, ignored);
}

void RecordedRun::reopen_own_store(const std::string& fingerprint) {
  const std::filesystem::path file = folder() / results_name;
  if (holds_other_runs(file, fingerprint))
    return remove_attempts(own_store_.emplace(file, Access::write), fingerprint);
  std::filesystem::remove(file.string() + "-journal");
  std::filesystem::remove(file);
  own_store_.emplace(Store::fresh(file));
}

std::optional<std::string> RecordedRun::how_to_resume() const {
  if (!checkpointed_ || ran_to_its_end(record_.outcome)) return std::nullopt;
  const std::optional<Tick> tick = checkpointed_->published_tick();
  if (!tick) return std::nullopt;
  return fmt::format("has a checkpoint at tick {}. To go on from there: dvmt resume {}", tick->value,
                     shell_quoted(folder().string(), true));
}

const RunRecord& RecordedRun::run(const Driver& drive) {
  try {
    if (checkpointed_) {
      simulate([this](const Job&, const Distribution&, const RunSettings& settings) {
        return checkpointed_->run(settings);
      });
    } else {
      simulate(drive);
    }
  } catch (const std::exception& error) {
    record_failure(cause_of(error));
  }
  // The checkpoint is needed until the results are on the disk. A run that is resumed after it has gone into
  // a shared database would be there twice, so that comes last.
  const bool has_ended = checkpointed_ && ran_to_its_end(record_.outcome);
  if (has_ended) folder_.make_outputs_durable();
  if (shared_store_ && own_store_) add_to_shared_store();
  if (has_ended) checkpointed_->discard();
  return record_;
}

void RecordedRun::add_to_shared_store() {
  try {
    if (resumed_) remove_attempts(*shared_store_, record_.fingerprint);
    id_ = shared_store_->add(record_);
  } catch (const std::exception& error) {
    std::string message =
        fmt::format("{}\nThe run is kept in {}.", cause_of(error), own_store_->database().file());
    if (record_.outcome == Outcome::failed)
      message = fmt::format("the run failed: {}\n{}", record_.error, message);
    if (const auto advice = how_to_resume()) message += "\nIt " + *advice;
    throw RunError(message);
  }
}

void RecordedRun::simulate(const Driver& drive) {
  const Distribution& distribution = simulation_.distribution();
  OutputPlan output{checkpointed_ ? OutputPlace{CheckpointFolder(folder()).path(), true}
                                  : OutputPlace{folder()}};
  if (own_store_) output.grown = [this](const Output& finished) { entry().add_finished(finished); };
  JobResult result =
      drive(simulation_.job(), distribution,
            simulation_.start(settings_, folder() / whole_trace_name(settings_.compress_traces), output));
  const Ending ending = result.ending;
  record_ = simulation_.conclude(std::move(result));
  if (checkpointed_) checkpointed_->complete(record_.effort);
  // The rows of lost work are good only if that work has been done again.
  if (checkpointed_ && checkpointed_->has_gone_back() && !ran_to_its_end(record_.outcome)) entry_.reset();
  finish_traces(trace_end_of(record_, ending));
  // With no database of its own, it goes into the shared one here. See `run`.
  if (checkpointed_ && !own_store_) folder_.make_outputs_durable();
  store_record();
}

void RecordedRun::finish_traces(const TraceEnd& end) {
  const TracePlan& traces = simulation_.traces();
  if (traces.detail == TraceDetail::none || traces.whole_file.empty()) return;
  const auto end_one = [&](const std::filesystem::path& file, std::size_t process) {
    TraceEnd own = end;
    if (!exists(file) || file_size(file) == 0) {
      // Its process died before it wrote anything.
      TraceWriter(file, traces.header(simulation_.environment(), process)).close();
      own.until = Tick(0);
    }
    end_trace(file, own);
  };
  if (traces.parts.empty()) return end_one(traces.whole_file, 0);

  std::vector<std::filesystem::path> parts;
  for (const std::string& name :
       traces_written(simulation_.distribution(), traces.detail, settings_.compress_traces)) {
    parts.push_back(folder() / name);
    end_one(parts.back(), parts.size() - 1);
  }
  const RunClock merging;
  merge_traces(parts, traces.whole_file);
  record_.effort.merge_seconds = merging.now();
}

void RecordedRun::record_failure(std::string cause) {
  simulation_.abandon();
  entry_.reset();
  record_ = simulation_.failure(std::move(cause));
  if (checkpointed_) checkpointed_->complete(record_.effort);
  // What ended the run, such as a full disk, may stop these too. It is the first cause that the user needs.
  try {
    if (!checkpointed_ || !checkpointed_->end_traces_as_failed())
      finish_traces({.outcome = std::string(name_of(Outcome::failed))});
  } catch (const std::exception& error) {
    if (record_.error != cause_of(error))
      record_.error += fmt::format("\nThe trace is incomplete: {}", cause_of(error));
  }
  try {
    store_record();
  } catch (const std::exception& error) {
    if (record_.error == cause_of(error)) throw RunError(record_.error);
    throw RunError(fmt::format("{}\nThe failure could not be recorded: {}", record_.error, cause_of(error)));
  }
}

RunEntry& RecordedRun::entry() {
  return entry_ ? *entry_ : entry_.emplace(own_store_ ? *own_store_ : *shared_store_);
}

void RecordedRun::store_record() {
  id_ = entry().finish(record_, [&] { record_.effort.wall_seconds = clock_.now(); });
  entry_.reset();
}

}  // namespace dvmt
