// Drives a simulation's job with checkpoints. Resuming, recovering and moving nodes are one thing here: the
// processes are started anew, perhaps in other places, from the last checkpoint.
#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <optional>
#include <string>
#include <vector>

#include "experiments/checkpoint/checkpoint_folder.hpp"
#include "experiments/checkpoint/recovery.hpp"
#include "experiments/placement/rebalancer.hpp"
#include "experiments/run/run_folder.hpp"
#include "experiments/run/simulation.hpp"

namespace dvmt {

struct CheckpointRequest {
  CheckpointPlan plan;
  /// The run stops, as if interrupted, once it has made the executions before this tick.
  Tick stop_at = never;
  /// Whether the machines have worked before, in an earlier command.
  bool machines_are_proven = false;
  /// Tells the user of a recovery or a move.
  std::function<void(const std::string& news)> tell = [](const std::string&) {};
};

class CheckpointedRun {
 public:
  /// `origin` is a resumed run's checkpoint, or a new one with only the fingerprint and the choices. The
  /// simulation and the folder must outlive this.
  CheckpointedRun(Simulation& simulation, RunFolder& folder, CheckpointRequest request, Checkpoint origin,
                  RunClock clock);

  /// As `run_job`, with the settings that Simulation::start gave. If the run ends as interrupted, it has a
  /// checkpoint there. The simulation is left with the distribution that it ended on.
  JobResult run(const RunSettings& settings);

  /// Makes the times in the run's record count from its first start.
  void complete(Effort& effort) const;
  /// After a failure: takes the traces back to the last good checkpoint, and ends and merges them there.
  /// False if they have not begun, as far as that knows.
  bool end_traces_as_failed();
  /// Of the checkpoint that the run can be resumed from.
  std::optional<Tick> published_tick() const { return published_tick_; }
  /// Whether work has been lost, of which the collector may have had results.
  bool has_gone_back() const { return has_gone_back_; }
  /// Once the run has ended and is stored.
  void discard() const { checkpoints_.remove(); }

 private:
  /// Returns nothing if nodes are to move.
  std::optional<JobResult> run_processes(RunSettings settings);
  void prepare_files();
  /// Returns the new distribution if the cut is for a move.
  std::optional<Distribution> run_to_next_cut(OngoingRun& run, const RunSettings& settings);
  void save(OngoingRun& run);
  void recover(const MemberLost& loss, const RunSettings& settings);
  void note_distribution(Checkpoint& checkpoint) const;
  void begin_publishing();
  bool is_publishing_after(double seconds) const;
  /// Both wait until `latest_` is on the disk. While there are processes it must be the second, which keeps
  /// in touch with them.
  void publish();
  void publish_beside(OngoingRun& run);
  void complete_and_publish();
  void await_saving();

  Simulation& simulation_;
  RunFolder& folder_;
  CheckpointFolder checkpoints_;
  CheckpointRequest request_;
  RunClock clock_;
  Recovery recovery_;
  bool has_gone_back_ = false;
  std::optional<Rebalancer> rebalancer_;
  /// When the present processes were started, on the clock of their spans, and what earlier ones had cost.
  double start_seconds_ = 0;
  std::vector<ProcessStats> earlier_processes_;
  /// How long the last start took, and the last saving of the nodes and of the collector.
  double starting_seconds_ = 0;
  double saving_seconds_ = 0;
  std::atomic<double> collector_seconds_ = 0;

  Checkpoint latest_;
  bool latest_is_published_ = false;
  std::optional<Tick> published_tick_;
  /// The nodes go on while the collector catches up with the cut, and adds its part to `latest_`.
  std::shared_future<void> collector_saved_;
  /// It has `latest_` until it is awaited, so it comes last and goes first.
  std::future<void> publishing_;
};

}  // namespace dvmt
