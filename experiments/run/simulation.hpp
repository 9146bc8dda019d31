// One scenario on one distribution: from its world and placement, through the job, to its record. It
// touches no file but the trace of a run that stays in this process, and the one where a long run's results
// wait.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "distributor/clock.hpp"
#include "distributor/run.hpp"
#include "experiments/run/node_collector.hpp"
#include "experiments/run/node_model.hpp"
#include "experiments/store/record.hpp"

namespace dvmt {

class Simulation {
 public:
  /// If none of the distribution's processes has nodes, they are placed. The scenario must outlive this, and
  /// `clock` counts from the start of the whole run. Throws InputError. If memory runs out, it is `start`
  /// that throws, so that the failure can be recorded as the run's.
  Simulation(const Scenario& scenario, Distribution distribution, TraceDetail detail,
             RunClock clock = RunClock());
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  const Environment& environment() const { return scenario_.environment; }
  const Distribution& distribution() const { return distribution_; }
  const TracePlan& traces() const { return traces_; }
  const Job& job() const { return job_; }
  /// For the work before and after the job: no more than the run was given processes.
  Threads threads() const;

  /// For a job whose processes start anew. The nodes are placed as they are at first.
  void redistribute(Distribution distribution);

  /// To be called just before the job starts. Adds to the settings what the job needs.
  RunSettings start(RunSettings settings, const std::filesystem::path& whole_trace = {},
                    const OutputPlan& output = {});

  RunRecord conclude(JobResult result);
  /// To be called if the job or `conclude` has thrown: the output then grows no more.
  void abandon();
  RunRecord failure(std::string error) const;

  /// All of the above, with no file.
  RunRecord run(const RunSettings& settings);

 private:
  void prepare(TraceDetail detail);
  void make_job();
  void distribute();
  void plan_traces();
  void make_factory();

  const Scenario& scenario_;
  Distribution distribution_;
  RunClock clock_;
  double setup_seconds_ = 0;
  bool out_of_memory_ = false;
  /// Forked processes share it.
  std::optional<Truth> truth_;
  std::optional<NodeCollector> collector_;
  TracePlan traces_;
  Job job_;
  /// The nodes of a finished run in this process, so that a program about to exit need not free them.
  std::unique_ptr<Partition> spent_partition_;
};

}  // namespace dvmt
