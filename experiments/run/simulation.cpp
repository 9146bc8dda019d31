#include "experiments/run/simulation.hpp"

#include <algorithm>

#include "evaluation/steps.hpp"
#include "experiments/placement/plan.hpp"
#include "scenario/pace.hpp"

namespace dvmt {
namespace {

Outcome outcome_of(Ending::Cause cause) {
  switch (cause) {
    case Ending::Cause::all_found:
      return Outcome::solved;
    case Ending::Cause::time_limit:
      return Outcome::time_limit;
    case Ending::Cause::quiescent:
      return Outcome::quiescent;
    case Ending::Cause::interrupted:
      break;
  }
  return Outcome::interrupted;
}

std::vector<std::vector<NodeId>> placement_of(const Distribution& distribution,
                                              const Environment& environment) {
  std::vector<std::vector<NodeId>> placement(std::max<std::size_t>(distribution.processes.size(), 1));
  if (distribution.processes.empty()) {
    for (const NodeSpec& node : environment.nodes) placement[0].push_back(node.id);
  }
  for (std::size_t process = 0; process < distribution.processes.size(); ++process) {
    for (const UnitIndex unit : distribution.processes[process].units) {
      placement[process].push_back(environment.nodes[unit.value].id);
    }
  }
  return placement;
}

}  // namespace

Simulation::Simulation(const Scenario& scenario, Distribution distribution, TraceDetail detail,
                       RunClock clock)
    : scenario_(scenario), distribution_(std::move(distribution)), clock_(clock) {
  check_names(environment());
  try {
    prepare(detail);
  } catch (const std::bad_alloc&) {
    truth_.reset();
    job_ = {};
    out_of_memory_ = true;
  }
}

void Simulation::prepare(TraceDetail detail) {
  truth_.emplace(environment());
  traces_.detail = detail;
  make_job();
  distribute();
}

void Simulation::redistribute(Distribution distribution) {
  distribution_ = std::move(distribution);
  distribute();
}

void Simulation::distribute() {
  const auto unplaced = [](const ProcessPlan& process) { return process.units.empty(); };
  if (std::ranges::all_of(distribution_.processes, unplaced)) {
    if (distribution_.in_process()) {
      distribution_.processes.clear();
    } else {
      place_nodes(distribution_, estimated_demand(environment()));
    }
  }
  plan_traces();
  make_factory();
}

Threads Simulation::threads() const {
  return Threads(std::clamp<std::size_t>(distribution_.processes.size(), 1, usable_cores()));
}

void Simulation::plan_traces() {
  traces_.parts.clear();
  if (distribution_.in_process()) return;
  traces_.run = hash_bytes(fingerprint_of(scenario_.bundle));
  for (const ProcessPlan& process : distribution_.processes) {
    traces_.parts.push_back(process.name);
    traces_.run = hash_bytes(process.name, traces_.run);
    for (const UnitIndex unit : process.units) traces_.run = hash_with(traces_.run, unit.value);
  }
}

void Simulation::make_job() {
  job_.graph.units = static_cast<std::uint32_t>(environment().nodes.size());
  job_.graph.links.reserve(environment().links.size());
  // A message leaves only when its send ends, which adds to the lookahead. But the kernel spreads the news of
  // solutions at the delays that it is given, so a run that stops on them must give the links' own.
  const Tick send = environment().stop.when_solved ? Tick(0) : least_send_cost(environment());
  for (const LinkSpec& link : environment().links) {
    const Tick sending = time_taken(send, environment().nodes[link.from.value]);
    job_.graph.links.push_back({link.from, link.to, link.delay + sending});
  }
  job_.graph.window = environment().network_window;
  job_.stop.max_time = environment().stop.max_time;
  // Harvests do not fall on the steps, so there are two for each.
  if (const Steps steps(environment()); steps.stream())
    job_.harvest_interval = Tick(std::max<std::int64_t>(steps.interval().value / 2, 1));
  if (environment().stop.when_solved) job_.stop.targets = truth_->count_targets();
}

void Simulation::make_factory() {
  if (distribution_.machines.empty()) {
    job_.factory = [this](const ShareOrder& order) {
      return make_node_share(*truth_, traces_, order, &spent_partition_);
    };
  } else {
    job_.factory = node_model();
    job_.model = node_model_name;
    job_.description = node_model_description(scenario_.bundle, traces_);
  }
}

RunSettings Simulation::start(RunSettings settings, const std::filesystem::path& whole_trace,
                              const OutputPlan& output) {
  if (out_of_memory_) throw std::bad_alloc();
  traces_.whole_file = whole_trace;
  settings.traces = traces_.detail != TraceDetail::none;
  job_.collector = &collector_.emplace(*truth_, threads(), output);
  setup_seconds_ = clock_.now();
  return settings;
}

void Simulation::abandon() {
  if (collector_) collector_->evaluator().abandon();
}

RunRecord Simulation::failure(std::string error) const {
  RunRecord record = failed_record(scenario_, std::move(error));
  const double now = clock_.now();
  record.effort = {.process_count = std::max<std::size_t>(distribution_.processes.size(), 1),
                   .machine_count = std::max<std::size_t>(distribution_.machines.size(), 1),
                   .sync = distribution_.sync,
                   .trace = traces_.detail,
                   .wall_seconds = now,
                   .setup_seconds = setup_seconds_,
                   .simulate_seconds = now - setup_seconds_};
  return record;
}

RunRecord Simulation::conclude(JobResult result) {
  RunRecord record = failure({});
  record.effort.processes = std::move(result.processes);
  record.effort.placement = placement_of(distribution_, environment());
  record.outcome = outcome_of(result.ending.cause);
  const Tick halt = record.outcome == Outcome::quiescent
                        ? never
                        : std::min(result.ending.committed_before, environment().stop.max_time);
  record.findings = collector_->evaluator().conclude(std::move(result.results), halt);
  record.effort.conclude_seconds = clock_.now() - record.effort.wall_seconds;
  record.effort.serial_evaluation_seconds = collector_->evaluator().serial_seconds();
  if (ran_to_its_end(record.outcome)) {
    record.digest = digest_of(record.findings, record.outcome);
  } else {
    record.findings.scores.reset();
  }
  return record;
}

RunRecord Simulation::run(const RunSettings& settings) {
  RunRecord record = conclude(run_job(job_, distribution_, start(settings)));
  record.effort.wall_seconds = clock_.now();
  return record;
}

}  // namespace dvmt
