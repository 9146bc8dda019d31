#include <dvmt/run.hpp>

#include "base/error.hpp"
#include "evaluation/output.hpp"
#include "experiments/placement/plan.hpp"
#include "experiments/run/recorded_run.hpp"

namespace dvmt {
namespace {

void add_live(const RunRecord& record, RunResult& result) {
  if (!record.findings.pictures) return;
  record.findings.output->each<PicturePoint>([&](const PicturePoint& shown) {
    const auto& [point, track] = shown;
    if (track > result.live_tracks.size()) result.live_tracks.resize(track);
    result.live_tracks[track - 1].push_back({point.frame.value, point.place.x, point.place.y});
  });
  if (!record.findings.scores || !record.findings.scores->live) return;
  const LiveScores& live = *record.findings.scores->live;
  result.live_gospa = live.gospa;
  result.live_idf1 = live.idf1;
  result.live_missed = live.missed;
  result.live_false = live.false_tracks;
  result.switches = live.switches;
  result.latency = live.latency;
}

RunResult result_of(const RunRecord& record, const Scenario& scenario) {
  if (record.outcome == Outcome::failed) throw RunError(record.error);
  const Findings& findings = record.findings;
  RunResult result{.outcome = std::string(name_of(record.outcome)),
                   .end_time = findings.end_time.value,
                   .executions = record.total(&NodeStats::executions),
                   .hypotheses = record.total(&NodeStats::hypotheses),
                   .messages = record.total(&NodeStats::sent),
                   .digest = record.digest.value_or(""),
                   .warnings = scenario.warnings,
                   .points_sent = record.total(&NodeStats::points_sent)};
  if (findings.solution_time) result.solution_time = findings.solution_time->value;
  if (record.findings.scores) {
    result.gospa = record.findings.scores->gospa;
    result.idf1 = record.findings.scores->idf1;
  }
  result.tracks.resize(findings.tracks);
  findings.output->each<AnswerPart>([&](const AnswerPart& part) {
    auto& [vehicle_class, points] = result.tracks.at(part.track - 1);
    vehicle_class = part.vehicle_class.value;
    for (const Point& point : part.points)
      points.push_back({point.frame.value, point.place.x, point.place.y});
  });
  add_live(record, result);
  return result;
}

}  // namespace

RunResult v1_1::run_environment(const std::filesystem::path& file, const RunOptions& options) {
  try {
    if (options.processes == 0) throw InputError("a run needs at least one process");
    RunRequest request{.folder = {options.folder}};
    const Scenario scenario = load_scenario(file, options.settings);
    if (options.processes > 1)
      add_processes(request.distribution, options.processes, scenario.environment.nodes.size());
    if (options.folder) return result_of(RecordedRun(scenario, request).run(), scenario);
    return result_of(Simulation(scenario, request.distribution, TraceDetail::none).run({}), scenario);
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

/// RunResult as the header of release 1.0 laid it out.
struct RunResultV1 {
  std::string outcome;
  std::optional<std::int64_t> solution_time;
  std::int64_t end_time;
  std::int64_t executions;
  std::int64_t hypotheses;
  std::int64_t messages;
  std::optional<double> gospa;
  std::optional<double> idf1;
  std::string digest;
  std::vector<RunResult::Track> tracks;
  std::vector<std::string> warnings;
};

/// What code compiled with that header links to. A function's symbol does not name its result's type.
RunResultV1 run_environment(const std::filesystem::path& file, const RunOptions& options) {
  RunResult result = v1_1::run_environment(file, options);
  return {std::move(result.outcome),
          result.solution_time,
          result.end_time,
          result.executions,
          result.hypotheses,
          result.messages,
          result.gospa,
          result.idf1,
          std::move(result.digest),
          std::move(result.tracks),
          std::move(result.warnings)};
}

}  // namespace dvmt
