#include "experiments/run/summary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "experiments/query/table.hpp"
#include "traces/json_line.hpp"
#include "traces/text.hpp"

namespace dvmt {
namespace {

std::string with_commas(std::int64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits;
}

std::string counted(std::int64_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", with_commas(count), count == 1 ? one : many);
}

std::string headline_of(const RunRecord& record) {
  const Findings& findings = record.findings;
  if (record.outcome == Outcome::solved) {
    return fmt::format("solved at tick {}",
                       with_commas(findings.solution_time.value_or(findings.end_time).value));
  }
  return fmt::format(
      "{} at tick {}",
      record.outcome == Outcome::time_limit ? "stopped by the time limit" : name_of(record.outcome),
      with_commas(findings.end_time.value));
}

std::string found_line(const RunRecord& record) {
  if (record.findings.targets == 0) return {};
  std::string line = fmt::format("  Found    {} of {}", with_commas(record.findings.found),
                                 counted(record.findings.targets, "vehicle", "vehicles"));
  const Findings& findings = record.findings;
  if (record.findings.targets == 1 && findings.first_solution) {
    const Solution& first = *findings.first_solution;
    line += fmt::format(", first by node {} at tick {}", first.node.value, with_commas(first.time.value));
  } else if (findings.solution_time) {
    line += fmt::format(", the last at tick {}", with_commas(findings.solution_time->value));
  } else if (findings.progress.points > 0) {
    line += fmt::format("; the longest true tracks hold {:.0f}% of the sensed points",
                        std::floor(100 * findings.share_of(findings.progress)));
  }
  return line + "\n";
}

std::string accuracy(double gospa, double idf1) {
  return fmt::format("GOSPA {:.{}f}, IDF1 {:.3f}", gospa, gospa < 100 ? 2 : 1, idf1);
}

std::string live_line(const RunRecord& record) {
  if (!record.findings.scores || !record.findings.pictures) return {};
  const std::optional<LiveScores>& live = record.findings.scores->live;
  if (!live) {
    return fmt::format("  Live     no scores: the run stopped before the first {}\n",
                       record.findings.pictures->last == Frame(0) ? "deadline" : "picture with a vehicle");
  }
  return fmt::format(
      "  Live     {}{}; {:.1f} missed and {:.1f} false in a frame, {}{}\n", accuracy(live->gospa, live->idf1),
      record.findings.pictures->cut_short
          ? fmt::format(" up to frame {}", with_commas(record.findings.pictures->last.value))
          : "",
      live->missed, live->false_tracks, counted(live->switches, "switch", "switches"),
      live->latency ? ", latency " + counted(std::llround(*live->latency), "tick", "ticks") : "");
}

std::string answer_line(const RunRecord& record) {
  const std::string line = "  Answer   " + counted(record.findings.tracks, "track", "tracks");
  if (!record.findings.scores) return line + "\n";
  const bool cut_short = record.findings.pictures && record.findings.pictures->cut_short;
  return fmt::format("{}; {}{}\n", line,
                     accuracy(record.findings.scores->gospa, record.findings.scores->idf1),
                     cut_short ? " over all frames" : "");
}

std::string work_line(const RunRecord& record) {
  const std::int64_t lost = record.lost_messages();
  const std::int64_t points = record.total(&NodeStats::points_sent);
  return fmt::format("  Work     {}, {}, {}, {}{}{}\n",
                     counted(std::ssize(record.findings.nodes), "node", "nodes"),
                     counted(record.total(&NodeStats::executions), "execution", "executions"),
                     counted(record.total(&NodeStats::hypotheses), "hypothesis", "hypotheses"),
                     counted(record.total(&NodeStats::sent), "message", "messages"),
                     points > 0 ? " of " + counted(points, "point", "points") : "",
                     lost > 0 ? fmt::format(" ({} lost)", counted(lost, "message", "messages")) : "");
}

std::string shed_line(const RunRecord& record) {
  const std::int64_t shed = record.total(&NodeStats::shed);
  if (shed == 0) return {};
  return fmt::format("  Shed     {} still waiting when the horizon passed\n",
                     counted(shed, "KSI, message or signal", "KSIs, messages and signals"));
}

std::string speed_line(const RunRecord& record) {
  const Effort& effort = record.effort;
  const double rate = static_cast<double>(record.total(&NodeStats::executions)) / effort.wall_seconds;
  std::string line =
      fmt::format("  Speed    {:.{}f} s in {}", effort.wall_seconds, effort.wall_seconds < 1 ? 3 : 2,
                  counted(static_cast<std::int64_t>(effort.process_count), "process", "processes"));
  if (effort.machine_count > 1) line += fmt::format(" on {} machines", effort.machine_count);
  line += fmt::format(", {} executions a second", with_commas(std::llround(rate)));
  const std::optional<double> concurrency = concurrency_of(effort.processes);
  if (effort.process_count > 1 && concurrency) line += fmt::format(", concurrency {:.2f}", *concurrency);
  return line + "\n";
}

}  // namespace

std::string summary_of(const RunRecord& record) {
  return fmt::format("{}, seed {}: {}\n{}{}{}{}{}{}{}", printable(record.name), record.seed,
                     headline_of(record), found_line(record), live_line(record), answer_line(record),
                     work_line(record), shed_line(record), speed_line(record),
                     record.digest ? fmt::format("  Digest   {}\n", *record.digest) : "");
}

std::string run_as_json(const Store& store, std::int64_t run) {
  Statement row = store.database().prepare("SELECT * FROM runs WHERE id = ?");
  row.with(run).next();
  std::string fields;
  for (int column = 0; column < row.columns(); ++column) {
    const std::string name = row.column_name(column);
    if (name == "environment") continue;
    fields +=
        fmt::format("{}{}:{}", fields.empty() ? "" : ",", json_string(name), json_value(row.value(column)));
  }
  return "{" + fields + "}";
}

}  // namespace dvmt
