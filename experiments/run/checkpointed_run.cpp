#include "experiments/run/checkpointed_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <utility>

#include "distributor/layout.hpp"
#include "distributor/process/posix.hpp"
#include "experiments/checkpoint/joined_stats.hpp"
#include "experiments/checkpoint/saved_traces.hpp"
#include "experiments/run/run_files.hpp"
#include "traces/merge.hpp"

namespace dvmt {
namespace {

constexpr double seconds_between_looks_at_disk = 0.01;

std::size_t count_moved(const Graph& graph, const Distribution& from, const Distribution& to) {
  const Layout before = lay_out(graph, from);
  const Layout after = lay_out(graph, to);
  std::size_t moved = 0;
  for (std::size_t node = 0; node < graph.units; ++node) {
    if (before.name_of(before.owners[node]) != after.name_of(after.owners[node])) ++moved;
  }
  return moved;
}

}  // namespace

CheckpointedRun::CheckpointedRun(Simulation& simulation, RunFolder& folder, CheckpointRequest request,
                                 Checkpoint origin, RunClock clock)
    : simulation_(simulation),
      folder_(folder),
      checkpoints_(folder.path()),
      request_(std::move(request)),
      clock_(clock),
      latest_(std::move(origin)) {
  if (request_.machines_are_proven) recovery_.trust_machines();
  latest_is_published_ = latest_.number > 0;
  if (latest_is_published_) published_tick_ = latest_.cut.tick;
  checkpoints_.create();
}

JobResult CheckpointedRun::run(const RunSettings& settings) {
  if (request_.plan.rebalance) rebalancer_.emplace(simulation_.job().graph);
  if (latest_.number == 0) {
    latest_.setup_seconds = latest_.wall_seconds = clock_.now();
    latest_.number = 1;
    checkpoints_.save_collector(*simulation_.job().collector, latest_);
    note_distribution(latest_);
    folder_.make_inputs_durable();
    publish();
  }
  while (true) {
    try {
      if (std::optional<JobResult> result = run_processes(settings)) return std::move(*result);
    } catch (const MemberLost& loss) {
      recover(loss, settings);
    }
  }
}

std::optional<JobResult> CheckpointedRun::run_processes(RunSettings settings) {
  const RunClock starting;
  await_saving();
  // First, since the collector may be writing to its files until then.
  checkpoints_.restore_collector(*simulation_.job().collector, latest_);
  prepare_files();
  Job job = simulation_.job();
  job.origin = latest_.cut;
  settings.folder = simulation_.distribution().in_process() ? "" : folder_.path() / processes_folder_name;
  start_seconds_ = clock_.now() - latest_.setup_seconds;
  earlier_processes_ = latest_.processes;

  OngoingRun run(job, simulation_.distribution(), settings);
  // Not sooner, since a process is best forked while there is no other thread.
  begin_publishing();
  if (!run.advance(job.origin.tick)) run.halt();
  recovery_.trust_machines();
  starting_seconds_ = starting.now();

  while (!run.is_over() && !interrupted(settings) && run.tick() < request_.stop_at) {
    std::optional<Distribution> better = run_to_next_cut(run, settings);
    if (run.is_over()) break;
    save(run);
    if (better && !interrupted(settings) && run.tick() < request_.stop_at) {
      const std::size_t moved = count_moved(job.graph, simulation_.distribution(), *better);
      request_.tell(fmt::format("the load has shifted: moving {} of {} nodes at tick {}", moved,
                                job.graph.units, run.tick().value));
      run.await_collector();
      simulation_.redistribute(std::move(*better));
      note_distribution(latest_);
      return std::nullopt;
    }
    begin_publishing();
  }
  if (!run.is_over()) {
    save(run);
    publish_beside(run);
  }
  JobResult result = run.finish();
  if (publishing_.valid()) publishing_.wait();
  result.processes = joined_stats(earlier_processes_, std::move(result.processes), start_seconds_);
  return result;
}

void CheckpointedRun::prepare_files() {
  const RunChoices& choices = latest_.choices;
  const Distribution& distribution = simulation_.distribution();
  folder_.add_files(files_of_run(distribution, choices.trace, choices.compress_traces, true));
  set_logs_aside(folder_);
  const std::vector<std::string> traces =
      traces_written(distribution, choices.trace, choices.compress_traces);
  if (latest_.cut.tick > Tick{0} && traces != latest_.trace_files) {
    std::vector<TraceHeader> headers;
    while (headers.size() < traces.size())
      headers.push_back(simulation_.traces().header(simulation_.environment(), headers.size()));
    publish();
    latest_ = with_trace_files(checkpoints_, latest_, traces, headers);
    latest_is_published_ = false;
    publish();
  }
  remove_traces_but(folder_, latest_.trace_files);
  rewind_traces(checkpoints_, latest_);
  checkpoints_.rewind_appended_files(latest_);
}

std::optional<Distribution> CheckpointedRun::run_to_next_cut(OngoingRun& run, const RunSettings& settings) {
  // However short the period, at least half of the time goes to the run.
  const double saving = saving_seconds_ + collector_seconds_;
  const double due = clock_.now() + std::max(request_.plan.seconds, saving);
  const bool may_move = rebalancer_ && simulation_.distribution().processes.size() > 1;
  if (may_move) rebalancer_->set_move_seconds(starting_seconds_ + (saving > 0 ? saving : starting_seconds_));
  std::optional<Distribution> better;
  for (double looked_at = clock_.now();;) {
    const double next_look = may_move ? looked_at + rebalancer_->seconds_between_looks() : no_deadline;
    double seconds = better ? 0 : std::max(0.0, std::min(due, next_look) - clock_.now());
    // The run goes on until the last checkpoint is on the disk. If that fails, it should soon be known.
    if (publishing_.valid()) seconds = std::clamp(seconds, seconds_between_looks_at_disk, 0.1);
    if (run.advance(request_.stop_at, seconds)) return std::nullopt;
    if (publishing_.valid() && !is_publishing_after(0)) publish();
    if (const double now = clock_.now(); !better && now >= next_look)
      better = rebalancer_->consider(simulation_.distribution(), run.take_loads(),
                                     now - std::exchange(looked_at, now));
    if (interrupted(settings) || (!publishing_.valid() && (better || clock_.now() >= due))) break;
  }
  run.halt();
  return better;
}

void CheckpointedRun::save(OngoingRun& run) {
  if (run.tick() == latest_.cut.tick) return;
  publish_beside(run);
  const RunClock saving;
  Checkpoint next{.number = latest_.number + 1,
                  .fingerprint = latest_.fingerprint,
                  .choices = latest_.choices,
                  .appended_files = latest_.appended_files,
                  .setup_seconds = latest_.setup_seconds};
  note_distribution(next);
  OngoingRun::Saved saved = run.save(checkpoints_.path(), CheckpointFolder::states_prefix(next));
  next.cut = std::move(saved.cut);
  next.trace_files = traces_written(next.distribution, next.choices.trace, next.choices.compress_traces);
  next.processes = joined_stats(earlier_processes_, std::move(saved.processes), start_seconds_);
  next.wall_seconds = clock_.now();
  complete_trace_marks(checkpoints_, next);
  latest_ = std::move(next);
  latest_is_published_ = false;
  collector_saved_ = run.after_harvests([this] {
    const RunClock collecting;
    checkpoints_.save_collector(*simulation_.job().collector, latest_);
    collector_seconds_ = collecting.now();
  });
  saving_seconds_ = saving.now();
}

void CheckpointedRun::recover(const MemberLost& loss, const RunSettings& settings) {
  has_gone_back_ = true;
  publish();
  const Tick tick = latest_.cut.tick;
  const std::optional<std::size_t> machine =
      recovery_.machine_to_drop(loss, simulation_.distribution(), tick);
  std::string where;
  if (machine) {
    where = ", without machine " + simulation_.distribution().machines[*machine].name;
    simulation_.redistribute(
        without_machine(simulation_.distribution(), *machine, simulation_.job().graph.units));
    note_distribution(latest_);
    latest_is_published_ = false;
    if (simulation_.distribution().in_process())
      where += "; no other is left, so the run goes on in this process";
  }
  request_.tell(fmt::format("{}\n{} the checkpoint at tick {}{}", loss.what(),
                            interrupted(settings) ? "Stopping at" : "Going back to", tick.value, where));
}

void CheckpointedRun::note_distribution(Checkpoint& checkpoint) const {
  checkpoint.distribution = simulation_.distribution();
  checkpoint.choices.plan.on_slurm_hosts = request_.plan.on_slurm_hosts;
}

void CheckpointedRun::begin_publishing() {
  if (latest_is_published_ || publishing_.valid()) return;
  const TerminationBlock block;
  publishing_ = std::async(std::launch::async | std::launch::deferred, [this] { complete_and_publish(); });
}

void CheckpointedRun::complete_and_publish() {
  await_saving();
  checkpoints_.publish(latest_);
}

void CheckpointedRun::await_saving() {
  if (collector_saved_.valid()) collector_saved_.get();
}

bool CheckpointedRun::is_publishing_after(double seconds) const {
  return publishing_.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::timeout;
}

void CheckpointedRun::publish_beside(OngoingRun& run) {
  if (latest_is_published_) return;
  begin_publishing();
  run.await_collector();
  while (is_publishing_after(seconds_between_looks_at_disk)) run.keep_in_touch();
  publish();
}

void CheckpointedRun::publish() {
  if (latest_is_published_) return;
  publishing_.valid() ? publishing_.get() : complete_and_publish();
  latest_is_published_ = true;
  published_tick_ = latest_.cut.tick;
}

void CheckpointedRun::complete(Effort& effort) const {
  effort.simulate_seconds += effort.setup_seconds - latest_.setup_seconds;
  effort.setup_seconds = latest_.setup_seconds;
  effort.placement.resize(effort.processes.size());
}

bool CheckpointedRun::end_traces_as_failed() {
  if (publishing_.valid()) publishing_.wait();
  if (!checkpoints_.has_checkpoint()) return false;
  // This also frees the room that an unfinished checkpoint took.
  latest_ = checkpoints_.load();
  published_tick_ = latest_.cut.tick;
  if (latest_.trace_files.empty()) return false;
  const auto files = end_traces_at_cut(checkpoints_, latest_, std::string(name_of(Outcome::failed)));
  const std::string whole = whole_trace_name(latest_.choices.compress_traces);
  if (latest_.trace_files.front() != whole) merge_traces(files, folder_.path() / whole);
  return true;
}

}  // namespace dvmt
