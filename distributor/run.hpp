// Runs a job as a distribution says. The caller is the master: unless the run stays inside it, it holds no
// units, but starts, watches and ends the processes that do.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <future>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "distributor/distribution.hpp"
#include "distributor/job.hpp"
#include "distributor/stats.hpp"

namespace dvmt {

struct RunSettings {
  /// An existing folder for NAME.log, NAME.trace.jsonl and buffer-MACHINE.log. If empty, nothing is written.
  /// A run inside the calling process never writes: its factory knows where the trace should go.
  std::string folder;
  /// Whether each process gets a trace file.
  bool traces = false;
  /// Whether those are compressed, and named NAME.trace.jsonl.zst.
  bool compress_traces = false;
  /// Whether buffer processes log every message and update that they forward.
  bool log_messages = false;
  /// Setting it, from a signal handler or a thread, ends the run as `interrupted`. Child processes ignore
  /// SIGINT.
  const std::atomic<bool>* interrupt = nullptr;
  /// Whether to keep a progress line on stderr; for terminals.
  bool progress = false;
  /// Is asked often. Once it says so, which it then always does, the run ends as for `interrupt`.
  std::function<bool()> out_of_time;
};

inline bool interrupted(const RunSettings& settings) {
  return (settings.interrupt != nullptr && settings.interrupt->load(std::memory_order_relaxed)) ||
         (settings.out_of_time && settings.out_of_time());
}

/// A process died or fell silent. Unlike an error that a process reports, that need not happen again.
struct MemberLost : RunError {
  /// `machine` if its buffer process could not be started, or is silent; `buffer` if that has ended, or lost
  /// touch with another. `worker` also if machines gave up on the master, since none of them is at fault.
  enum class Kind : std::uint8_t { worker, buffer, machine };

  MemberLost(const std::string& cause, Kind lost, std::size_t place = 0)
      : RunError(cause), kind(lost), machine(place) {}

  Kind kind;
  /// An index into Distribution::machines, unless it was a worker.
  std::size_t machine;
};

struct JobResult {
  Ending ending;
  /// From Share::finish, in the order of the distribution's processes, as are the stats.
  std::vector<Bytes> results;
  std::vector<ProcessStats> processes;
};

/// Throws RunError, naming the process or machine, if the run fails; no process outlives the call. A run
/// inside the calling process uses no thread, file or global state, and lets its share's exceptions through.
JobResult run_job(const Job& job, const Distribution& distribution, const RunSettings& settings = {});

/// A run that moves only when told to, with the same result. No unit ever runs past its stop, so what
/// `inspect` shows is the same on every distribution. The job must outlive it.
class SteppedRun {
 public:
  struct Position {
    /// The time of the next execution, or `never` once the run is over.
    Tick next = never;
    /// How many targets have been found.
    std::uint32_t found = 0;
  };

  SteppedRun(const Job& job, const Distribution& distribution, const RunSettings& settings = {});
  /// Ends the processes.
  ~SteppedRun();

  Position position() const;
  /// Makes and commits every execution before `until`, and no other. RunSettings::interrupt makes it return
  /// early, at some tick between; the run can go on once the flag is cleared.
  Position advance(Tick until);
  /// Asks the unit's share, wherever it is; also after `finish`.
  std::string inspect(UnitIndex unit, std::string_view question);
  /// Collects the results; once only. A run that is not over ends where it stands, as `interrupted`.
  JobResult finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

inline constexpr double no_deadline = std::numeric_limits<double>::infinity();

/// A run at full speed that can be cut and saved. The job must outlive it. Any call may throw as `run_job`
/// does, and then it can only be destroyed.
class OngoingRun {
 public:
  struct Saved {
    Cut cut;
    /// Since this run's processes were started.
    std::vector<ProcessStats> processes;
  };

  OngoingRun(const Job& job, const Distribution& distribution, const RunSettings& settings);
  /// Ends the processes. None of them writes to a file afterwards.
  ~OngoingRun();

  /// Makes every execution before `until`, and says whether the run now stands at a cut, or at its end. If
  /// `seconds` pass first or it is interrupted, it is still under way: call this again with the same tick, or
  /// `halt`.
  bool advance(Tick until, double seconds = no_deadline);
  /// Brings a run that is under way to the nearest cut.
  void halt();
  /// How many executions of each unit were committed since the last call. The run need not stand.
  std::vector<std::uint32_t> take_loads();

  /// Has the task done when the collector has taken the harvests so far, and no later one. That may be on
  /// another thread, while the run goes on. If the run is destroyed before, the future throws.
  std::future<void> after_harvests(std::function<void()> task);
  /// Returns once such tasks are done.
  void await_collector();
  /// Gives and takes signs of life. A caller that waits for something else must do so often, or the machines
  /// will take it for dead.
  void keep_in_touch();

  /// The rest is for a run that stands.
  bool is_over() const;
  Tick tick() const;
  /// Harvests the processes, and writes a file PREFIX-N into the folder for each. They may not have reached
  /// the disk yet.
  Saved save(const std::string& folder, const std::string& prefix);
  /// Once only. A run that is not over ends as `interrupted`.
  JobResult finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Finds the factory for a Job::model, or returns null.
using ModelFinder = std::function<ShareFactory(std::string_view model)>;

/// The whole of `dvmt buffer`, which launchers start on other machines. Returns the exit status.
int serve_as_buffer(const ModelFinder& find_model);

}  // namespace dvmt
