#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "experiments/report/map_data.hpp"
#include "experiments/report/page.hpp"
#include "experiments/report/report.hpp"
#include "experiments/report/seen_world.hpp"
#include "experiments/report/trace_extract.hpp"

namespace dvmt {
namespace {

constexpr std::int64_t most_table_rows = 20'000;
/// A network up to the first size is shown whole if it fits; of a larger one, a block of the second size.
constexpr std::size_t most_detailed_nodes = 40;
constexpr std::size_t detailed_block = 16;

std::string node_ranges(std::vector<NodeId> nodes) {
  std::ranges::sort(nodes);
  std::string text;
  for (std::size_t first = 0, last = 0; first < nodes.size(); first = ++last) {
    while (last + 1 < nodes.size() && nodes[last + 1].value == nodes[last].value + 1) ++last;
    text += fmt::format("{}{}", first > 0 ? ", " : "", nodes[first].value);
    if (last > first) text += fmt::format("-{}", nodes[last].value);
  }
  return text;
}

class RunPage {
 public:
  RunPage(const Store& store, std::int64_t run, const RunReportOptions& options)
      : database_(store.database()),
        run_(run),
        options_(options),
        environment_(load_scenario(store.bundle_of(run)).environment) {}

  ReportPage make(TraceReader* trace) {
    const std::vector<const NodeSpec*> nodes = nodes_by_interest();
    const auto file = trace != nullptr ? std::optional(trace->file()) : std::nullopt;
    const std::string map = map_json(database_, run_, environment_,
                                     world_seen_by(database_, run_, environment_, file), nodes, left_out_);
    const std::string tables = tables_json();
    const std::size_t used = map.size() + tables.size();
    const std::size_t room =
        std::max(options_.most_bytes - std::min(used, options_.most_bytes), options_.most_bytes / 10);

    const std::vector<NodeId> detailed =
        trace != nullptr ? nodes_that_fit(nodes, *trace, room) : std::vector<NodeId>();
    const TraceExtract extract = extract_trace(trace, detailed, room);
    note_trace(trace, detailed, extract);
    return {report_page(PageKind::run, fmt::format(R"({{{},{},"trace":{},"left_out":{}}})", tables, map,
                                                   extract.json, json_texts(left_out_))),
            left_out_};
  }

 private:
  Statement select(std::string_view sql) const { return std::move(database_.prepare(sql).with(run_)); }

  /// Those asked for first, then from the middle of the world outward, in squares.
  std::vector<const NodeSpec*> nodes_by_interest() const {
    std::vector<const NodeSpec*> nodes;
    nodes.reserve(environment_.nodes.size());
    for (const NodeSpec& node : environment_.nodes) nodes.push_back(&node);
    const Area whole = environment_.world.area;
    std::ranges::sort(nodes, {}, [&](const NodeSpec* node) {
      const Area area = node->sensors.empty() ? whole : environment_.sensors[node->sensors.front()].area;
      const std::int64_t dx = std::int64_t{area.low.x} + area.high.x - whole.low.x - whole.high.x;
      const std::int64_t dy = std::int64_t{area.low.y} + area.high.y - whole.low.y - whole.high.y;
      return std::tuple(options_.nodes && !options_.nodes->contains(node->id.value), node->sensors.empty(),
                        std::max(std::abs(dx), std::abs(dy)), node->id);
    });
    return nodes;
  }

  std::vector<NodeId> nodes_that_fit(const std::vector<const NodeSpec*>& nodes, const TraceReader& trace,
                                     std::size_t room) const {
    std::vector<NodeId> chosen;
    if (options_.nodes) {
      for (const NodeSpec* node : nodes) {
        if (options_.nodes->contains(node->id.value)) chosen.push_back(node->id);
      }
      if (chosen.empty()) throw InputError("the run has none of the nodes that --node names");
      return chosen;
    }
    // What an extract takes for each, roughly. If it takes more, it ends early and says so.
    Statement bytes = database_.prepare(
        "SELECT ? * hypotheses + 28 * executions + 45 * (sent + received) FROM node_stats WHERE run_id = ? "
        "AND node = ?");
    const int per_hypothesis = trace.header().detail == TraceDetail::full ? 70 : 0;
    std::size_t needed = 0;
    for (const NodeSpec* node : nodes) {
      if (bytes.with(per_hypothesis, run_, node->id).next()) needed += bytes.integer(0);
      if (!chosen.empty() && needed > room) break;
      if (nodes.size() > most_detailed_nodes && chosen.size() == detailed_block) break;
      chosen.push_back(node->id);
    }
    return chosen;
  }

  void note_trace(const TraceReader* trace, const std::vector<NodeId>& detailed,
                  const TraceExtract& extract) {
    if (trace == nullptr) {
      left_out_.emplace_back(
          "The nodes' hypotheses and the timeline, which need the folder of a run made with --trace full.");
      return;
    }
    Statement digest = select("SELECT digest FROM runs WHERE id = ?");
    if (digest.next() && digest.text(0) != trace->end().digest) {
      throw InputError(
          fmt::format("{} is not the trace of run {} of {}", trace->file().string(), run_, database_.file()));
    }
    if (trace->alteration()) throw InputError(*trace->alteration());
    if (trace->header().detail != TraceDetail::full) {
      left_out_.emplace_back(
          "The nodes' hypotheses: the trace has only executions. Run it with --trace full for them.");
    }
    if (detailed.size() < environment_.nodes.size()) {
      left_out_.push_back(fmt::format(
          "The hypotheses and timelines of {} of the {} nodes: only those of nodes {} are shown. Choose "
          "others with --node.",
          environment_.nodes.size() - detailed.size(), environment_.nodes.size(), node_ranges(detailed)));
    }
    if (extract.until) {
      left_out_.push_back(fmt::format(
          "Hypotheses and KSIs from tick {} on, for want of room. Choose fewer nodes with --node.",
          extract.until->value));
    }
  }

  /// A member of a JSON object. The query puts the rows that matter most first.
  std::string table_json(std::string_view name, std::string_view sql) {
    Statement count = select(fmt::format("SELECT count(*) FROM ({})", sql));
    if (count.next() && count.integer(0) > most_table_rows) {
      left_out_.push_back(
          fmt::format("All but {} of the {} rows of {}.", most_table_rows, count.integer(0), name));
    }
    Statement rows = select(fmt::format("{} LIMIT {}", sql, most_table_rows));
    return json_string(name) + ":" + json_table(rows);
  }

  std::string tables_json() {
    std::string json = table_json(
        "run",
        "SELECT name, printf('%u', seed) AS seed, outcome, solution_time, end_time, executions, hypotheses, "
        "messages, lost, points_sent, vehicles, found, gospa, idf1, live_gospa, live_idf1, live_missed, "
        "live_false, switches, latency, digest, version, error, (SELECT sum(invocations) FROM ks_stats WHERE "
        "run_id = id AND ks = 'strategy-receive') AS strategy_received FROM runs WHERE id = ?");
    const auto add = [&](std::string_view name, std::string_view sql) {
      json += "," + table_json(name, sql);
    };
    add("parameters", "SELECT key, value FROM parameters WHERE run_id = ? ORDER BY key");
    add("nodes",
        "SELECT node, executions, hypotheses, goals, sent, points_sent, received, useful, busy_time, "
        "idle_time, "
        "true_work, false_work, max_queue FROM node_stats WHERE run_id = ? ORDER BY node");
    add("links",
        "SELECT sender, receiver, messages, lost FROM link_stats WHERE run_id = ? AND messages > 0 ORDER BY "
        "messages DESC");
    add("frame_scores",
        "SELECT frame, gospa, missed, false_tracks FROM frame_scores WHERE run_id = ? ORDER BY frame");
    // Combined here, since there may be room for only some of the nodes' values.
    add("figures",
        "SELECT name AS figure, count(value) AS nodes, sum(value) AS sum, avg(value) AS mean, min(value) AS "
        "least, max(value) AS greatest FROM strategy_stats WHERE run_id = ? GROUP BY name ORDER BY name");
    add("node_figures", "SELECT node, name, value FROM strategy_stats WHERE run_id = ? ORDER BY name, node");
    add("sources", "SELECT ks, invocations FROM ks_totals WHERE run_id = ? ORDER BY invocations DESC, ks");
    add("solutions",
        "SELECT vehicle, node, time, belief FROM first_solutions WHERE run_id = ? ORDER BY time, vehicle");
    // A chart has no use for more steps than it has pixels.
    add("progress",
        "SELECT max(time) AS time, share FROM progress WHERE run_id = ?1 "
        "GROUP BY time / (1 + (SELECT max(time) FROM progress WHERE run_id = ?1) / 1000) ORDER BY 1");
    add("processes",
        "SELECT process, machine, cpu_seconds, busy_seconds, blocked_seconds FROM process_stats "
        "WHERE run_id = ? ORDER BY machine, length(process), process");
    add("spans",
        "SELECT process, round(start_seconds, 6) AS start, round(end_seconds, 6) AS \"end\", "
        "round(busy_seconds, 6) AS busy FROM process_spans WHERE run_id = ? ORDER BY start_seconds");
    return json;
  }

  const Database& database_;
  std::int64_t run_;
  const RunReportOptions& options_;
  Environment environment_;
  std::vector<std::string> left_out_;
};

}  // namespace

ReportPage run_report(const Store& store, std::int64_t run, const std::optional<std::filesystem::path>& trace,
                      const RunReportOptions& options) {
  std::optional<TraceReader> reader;
  if (trace) reader.emplace(*trace);
  const bool has_events = reader && reader->header().detail != TraceDetail::none;
  return RunPage(store, run, options).make(has_events ? &*reader : nullptr);
}

}  // namespace dvmt
