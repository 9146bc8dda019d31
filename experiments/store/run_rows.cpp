#include "experiments/store/run_rows.hpp"

#include <fmt/format.h>

#include "base/version.hpp"

namespace dvmt {
namespace {

/// Adds a known number of rows to a table, many to a statement: SQLite spends longer starting a statement
/// than adding a row.
class RowWriter {
 public:
  /// `columns` leaves out run_id.
  RowWriter(Database& database, std::int64_t run, std::string_view table, std::string_view columns,
            std::size_t rows)
      // OR FAIL spares SQLite a journal for each statement; the transaction undoes a failure.
      : database_(database),
        head_(fmt::format("INSERT OR FAIL INTO {} (run_id, {}) VALUES ", table, columns)),
        row_(fmt::format("({}, ?", run)),
        unplanned_(rows) {
    for (const char letter : columns) row_ += letter == ',' ? ", ?" : "";
    row_ += ")";
  }

  template <class... Value>
  void add(const Value&... values) {
    if (room_ == 0) start_batch();
    statement_->bind_more(values...);
    if (--room_ == 0) statement_->run();
  }

 private:
  /// A long statement takes long to prepare, so only many rows repay it.
  static constexpr std::size_t batch = 50;
  static constexpr std::size_t many = 10 * batch;

  void start_batch() {
    room_ = unplanned_ >= (size_ == batch ? batch : many) ? batch : 1;
    unplanned_ -= room_;
    if (room_ != size_) {
      size_ = room_;
      std::string sql = head_ + row_;
      for (std::size_t row = 1; row < size_; ++row) sql += "," + row_;
      statement_ = database_.prepare(sql);
    }
    statement_->with();
  }

  Database& database_;
  std::string head_;
  std::string row_;
  std::size_t unplanned_;
  std::optional<Statement> statement_;
  /// How many rows the statement takes, and how many it still lacks.
  std::size_t size_ = 0;
  std::size_t room_ = 0;
};

template <class Item, class Part>
std::size_t count_parts(const std::vector<Item>& items, std::vector<Part> Item::* parts) {
  std::size_t count = 0;
  for (const Item& item : items) count += (item.*parts).size();
  return count;
}

template <class Value>
std::optional<Value> null_unless(bool known, Value value) {
  return known ? std::optional(std::move(value)) : std::nullopt;
}

void insert_settings(Database& database, std::int64_t run, const RunRecord& record) {
  RowWriter parameters(database, run, "parameters", "key, value", record.parameters.size());
  for (const Parameter& parameter : record.parameters) parameters.add(parameter.key, parameter.value);

  RowWriter names(database, run, "run_inputs", "name, hash", record.bundle.files.size());
  for (const InputFile& file : record.bundle.files) {
    const std::string hash = content_hash(*file.bytes);
    names.add(file.name, hash);
    if (database.prepare("SELECT 1 FROM inputs WHERE hash = ?").with(hash).next()) continue;
    database.prepare("INSERT INTO inputs (hash, content) VALUES (?, zeroblob(?))")
        .with(hash, file.bytes->view().size())
        .run();
    database.fill_blob("inputs", "content", *file.bytes);
  }
}

void insert_nodes(Database& database, std::int64_t run, const Findings& findings) {
  const std::vector<NodeStats>& nodes = findings.nodes;
  RowWriter stats(database, run, "node_stats",
                  "node, executions, hypotheses, goals, sent, received, busy_time, idle_time, true_work, "
                  "false_work, repeated, useful, dropped, max_queue, mean_queue, points_sent",
                  nodes.size());
  RowWriter loads(database, run, "node_loads", "node, slice, executions",
                  count_parts(nodes, &NodeStats::load));
  RowWriter sources(database, run, "ks_stats", "node, ks, invocations",
                    count_parts(nodes, &NodeStats::sources));
  RowWriter links(database, run, "link_stats", "sender, receiver, messages, lost",
                  count_parts(nodes, &NodeStats::links));
  RowWriter figures(database, run, "strategy_stats", "node, name, value",
                    count_parts(nodes, &NodeStats::figures));
  for (const NodeStats& node : nodes) {
    stats.add(node.node, node.executions, node.hypotheses, node.goals, node.sent, node.received,
              node.busy_time, findings.end_time - node.busy_time, node.true_work, node.false_work,
              node.repeated, node.useful, node.dropped, node.max_queue, node.mean_queue, node.points_sent);
    for (std::size_t slice = 0; slice < node.load.size(); ++slice) {
      loads.add(node.node, slice + 1, node.load[slice]);
    }
    for (const KsStats& source : node.sources) sources.add(node.node, source.ks, source.invocations);
    for (const LinkStats& link : node.links) links.add(node.node, link.receiver, link.messages, link.lost);
    for (const Figure& figure : node.figures) figures.add(node.node, figure.name, figure.value);
  }
}

void insert_solutions(Database& database, std::int64_t run, const RunRecord& record) {
  const Findings& findings = record.findings;
  RowWriter solutions(database, run, "solutions", "vehicle, node, time, belief", findings.solutions.size());
  for (const Solution& solution : findings.solutions) {
    solutions.add(record.vehicles[solution.vehicle], solution.node, solution.time, solution.belief);
  }
  RowWriter progress(database, run, "progress", "time, points, longest, share", findings.progress.size());
  for (const Progress& step : findings.progress)
    progress.add(step.time, step.points, step.longest, step.share);
}

void insert_answer(Database& database, std::int64_t run, const std::vector<AnswerTrack>& answer) {
  RowWriter tracks(database, run, "tracks", "track, class, first_frame, last_frame", answer.size());
  RowWriter points(database, run, "track_points", "track, frame, x, y",
                   count_parts(answer, &AnswerTrack::points));
  std::int64_t number = 0;
  for (const AnswerTrack& track : answer) {
    tracks.add(++number, track.vehicle_class, track.points.front().frame, track.points.back().frame);
    for (const Point& point : track.points) points.add(number, point.frame, point.place.x, point.place.y);
  }
}

void insert_pictures(Database& database, std::int64_t run, const Pictures& pictures) {
  RowWriter points(database, run, "picture_points", "frame, track, x, y", pictures.points.size());
  for (const auto& [point, track] : pictures.points)
    points.add(point.frame, track, point.place.x, point.place.y);
}

void insert_live_scores(Database& database, std::int64_t run, const LiveScores& live) {
  database
      .prepare(
          "UPDATE runs SET live_gospa = ?, live_idf1 = ?, live_missed = ?, live_false = ?, switches = ?, "
          "latency = ? WHERE id = ?")
      .with(live.gospa, live.idf1, live.missed, live.false_tracks, live.switches, live.latency, run)
      .run();
  RowWriter frames(database, run, "frame_scores", "frame, gospa, missed, false_tracks", live.frames.size());
  for (const FrameScore& score : live.frames)
    frames.add(score.frame, score.gospa, score.missed, score.false_tracks);
}

void insert_processes(Database& database, std::int64_t run, const RunRecord& record) {
  const std::vector<ProcessStats>& processes = record.effort.processes;
  RowWriter stats(
      database, run, "process_stats",
      "process, machine, cpu_seconds, blocked_seconds, peak_memory_kb, busy_seconds, executions, "
      "trimmed, messages, bundles, updates, bytes, remote_messages, remote_bundles, remote_updates, "
      "remote_bytes",
      processes.size());
  RowWriter spans(database, run, "process_spans", "process, span, start_seconds, end_seconds, busy_seconds",
                  count_parts(processes, &ProcessStats::spans));
  RowWriter nodes(database, run, "process_nodes", "node, process", record.findings.nodes.size());
  for (std::size_t index = 0; index < processes.size(); ++index) {
    const ProcessStats& process = processes[index];
    const Crossings& all = process.to_processes;
    const Crossings& remote = process.to_machines;
    stats.add(process.process, process.machine.empty() ? "local" : process.machine, process.cpu_seconds,
              process.blocked_seconds, process.peak_memory_kb, process.busy_seconds, process.executions,
              process.trimmed, all.messages, all.bundles, all.updates, all.bytes, remote.messages,
              remote.bundles, remote.updates, remote.bytes);
    std::int64_t number = 0;
    for (const BusySpan& span : process.spans)
      spans.add(process.process, ++number, span.start, span.end, span.busy);
    for (const NodeId node : record.effort.placement.at(index)) nodes.add(node, process.process);
  }
}

}  // namespace

void insert_details(Database& database, std::int64_t run, const RunRecord& record) {
  insert_settings(database, run, record);
  if (record.outcome == Outcome::failed) return;
  insert_nodes(database, run, record.findings);
  insert_solutions(database, run, record);
  insert_answer(database, run, record.findings.answer);
  if (record.findings.pictures) insert_pictures(database, run, *record.findings.pictures);
  insert_processes(database, run, record);
}

void insert_summary(Database& database, std::int64_t run, const RunRecord& record) {
  const Findings& findings = record.findings;
  const Effort& effort = record.effort;
  const bool failed = record.outcome == Outcome::failed;
  const auto measured = [failed](auto value) { return null_unless(!failed, value); };
  const Scores scores = record.scores.value_or(Scores{});
  database
      .prepare(
          "INSERT INTO runs (id, name, seed, outcome, solution_time, end_time, executions, hypotheses, "
          "messages, gospa, idf1, digest, processes, wall_seconds, version, environment, nodes, vehicles, "
          "found, tracks, lost, fingerprint, error, pictures, points_sent) "
          "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")
      .with(run, record.name, record.seed, name_of(record.outcome), findings.solution_time,
            measured(findings.end_time), measured(record.total(&NodeStats::executions)),
            measured(record.total(&NodeStats::hypotheses)), measured(record.total(&NodeStats::sent)),
            null_unless(record.scores.has_value(), scores.gospa),
            null_unless(record.scores.has_value(), scores.idf1), record.digest, effort.process_count,
            effort.wall_seconds, version(), record.bundle.yaml, measured(findings.nodes.size()),
            measured(record.targets), measured(record.found_vehicles()), measured(findings.answer.size()),
            measured(record.lost_messages()), record.fingerprint, null_unless(failed, record.error),
            findings.pictures ? std::optional(findings.pictures->last) : std::nullopt,
            measured(record.total(&NodeStats::points_sent)))
      .run();
  if (scores.live) insert_live_scores(database, run, *scores.live);
  RowWriter(
      database, run, "process_summary",
      "machines, protocol, max_lead, trace, setup_seconds, simulate_seconds, merge_seconds, concurrency", 1)
      .add(effort.machine_count, protocol_name(effort.sync.protocol), effort.sync.max_lead,
           trace_detail_names.at(static_cast<std::size_t>(effort.trace)), effort.setup_seconds,
           effort.simulate_seconds, effort.merge_seconds, concurrency_of(effort.processes));
}

}  // namespace dvmt
