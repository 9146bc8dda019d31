// A run with all that it leaves behind: its folder, its trace and its rows in the database.
#pragma once

#include <functional>
#include <optional>

#include "experiments/run/checkpointed_run.hpp"
#include "experiments/run/run_files.hpp"
#include "experiments/run/simulation.hpp"
#include "experiments/run/stopped_run.hpp"
#include "experiments/store/store.hpp"

namespace dvmt {

struct RunRequest {
  Distribution distribution;
  TraceDetail trace = TraceDetail::full;
  FolderRequest folder;
  /// Its folder and traces are filled in.
  RunSettings settings;
  /// Counts from the start of the command.
  RunClock clock{0};
  std::optional<CheckpointRequest> checkpoints;
};

class RecordedRun {
 public:
  /// Checks the request, and only then makes the folder and opens the databases. Throws InputError, or
  /// RunError for a full disk or a locked database. The scenario must outlive this.
  RecordedRun(const Scenario& scenario, const RunRequest& request);

  /// Goes on with a stopped run, which must outlive this and gives up its folder. The request needs
  /// `checkpoints`, and the run's own trace detail and compression.
  RecordedRun(StoppedRun& stopped, const RunRequest& request);

  using Driver = std::function<JobResult(const Job&, const Distribution&, const RunSettings&)>;

  /// Has `drive` do the job, then ends the trace and stores the run, also one that failed or was interrupted.
  /// Throws RunError if a database cannot be written. Once only. A run with checkpoints drives itself.
  const RunRecord& run(const Driver& drive = run_job);

  const std::filesystem::path& folder() const { return folder_.path(); }
  /// After `run`: the database that was asked for, or else the folder's, and the run's id there.
  const Store& store() const { return shared_store_ ? *shared_store_ : *own_store_; }
  std::int64_t id() const { return id_; }
  bool has_shared_store() const { return shared_store_.has_value(); }
  /// After `run`: words that follow "the run", if it has not ended and has a checkpoint.
  std::optional<std::string> how_to_resume() const;

 private:
  bool shares_own_database(const RunRequest& request) const;
  void reopen_own_store(const std::string& fingerprint);
  void add_to_shared_store();
  void simulate(const Driver& drive);
  void finish_traces(const TraceEnd& end);
  void record_failure(std::string cause);
  void store_record();
  RunEntry& entry();

  RunClock clock_;
  RunSettings settings_;
  Simulation simulation_;
  RunFolder folder_;
  std::optional<CheckpointedRun> checkpointed_;
  bool resumed_ = false;
  std::optional<Store> shared_store_;
  /// None if the folder's database is the shared one.
  std::optional<Store> own_store_;
  /// In the folder's own database it is begun while the run goes on. A shared one would be locked all that
  /// time.
  std::optional<RunEntry> entry_;
  RunRecord record_;
  std::int64_t id_ = 0;
};

}  // namespace dvmt
