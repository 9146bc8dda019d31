#include "experiments/store/run_rows.hpp"

#include <fmt/format.h>

#include <algorithm>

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
                  "false_work, repeated, useful, dropped, max_queue, mean_queue, points_sent, shed",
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
              node.repeated, node.useful, node.dropped, node.max_queue, node.mean_queue, node.points_sent,
              node.shed);
    for (std::size_t slice = 0; slice < node.load.size(); ++slice) {
      loads.add(node.node, slice + 1, node.load[slice]);
    }
    for (const KsStats& source : node.sources) sources.add(node.node, source.ks, source.invocations);
    for (const LinkStats& link : node.links) links.add(node.node, link.receiver, link.messages, link.lost);
    for (const Figure& figure : node.figures) figures.add(node.node, figure.name, figure.value);
  }
}

/// Adds a table's row for each row of the output from `position` on.
template <class Row, class Add>
void copy_rows(Database& database, std::int64_t run, std::string_view table, std::string_view columns,
               const Output& output, Output::Position& position, Add&& add) {
  for (std::vector<Row> batch; output.read(position, batch);) {
    RowWriter rows(database, run, table, columns, batch.size());
    for (const Row& row : batch) add(rows, row);
  }
}

void insert_progress(Database& database, std::int64_t run, const Findings& findings) {
  Output::Position position = 0;
  copy_rows<Progress>(database, run, "progress", "time, points, longest, share", *findings.output, position,
                      [&](RowWriter& rows, const Progress& made) {
                        rows.add(made.time, made.points, made.longest, findings.share_of(made));
                      });
}

void insert_answer(Database& database, std::int64_t run, const std::vector<AnswerPart>& parts) {
  RowWriter tracks(database, run, "tracks", "track, class, first_frame, last_frame",
                   std::ranges::count(parts, true, &AnswerPart::is_last));
  RowWriter points(database, run, "track_points", "track, frame, x, y",
                   count_parts(parts, &AnswerPart::points));
  for (const AnswerPart& part : parts) {
    if (part.is_last) tracks.add(part.track, part.vehicle_class, part.first_frame, part.points.back().frame);
    for (const Point& point : part.points) points.add(part.track, point.frame, point.place.x, point.place.y);
  }
}

void insert_live_scores(Database& database, std::int64_t run, const LiveScores& live, const Output& output) {
  database
      .prepare(
          "UPDATE runs SET live_gospa = ?, live_idf1 = ?, live_missed = ?, live_false = ?, switches = ?, "
          "latency = ? WHERE id = ?")
      .with(live.gospa, live.idf1, live.missed, live.false_tracks, live.switches, live.latency, run)
      .run();
  Output::Position position = 0;
  copy_rows<FrameScore>(database, run, "frame_scores", "frame, gospa, missed, false_tracks", output, position,
                        [](RowWriter& rows, const FrameScore& score) {
                          rows.add(score.frame, score.gospa, score.missed, score.false_tracks);
                        });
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

void insert_summary(Database& database, std::int64_t run, const RunRecord& record) {
  const Findings& findings = record.findings;
  const Effort& effort = record.effort;
  const bool failed = record.outcome == Outcome::failed;
  const auto measured = [failed](auto value) { return null_unless(!failed, value); };
  const Scores scores = findings.scores.value_or(Scores{});
  database
      .prepare(
          "INSERT INTO runs (id, name, seed, outcome, solution_time, end_time, executions, hypotheses, "
          "messages, gospa, idf1, digest, processes, wall_seconds, version, environment, nodes, vehicles, "
          "found, tracks, lost, fingerprint, error, pictures, points_sent, shed) "
          "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")
      .with(run, record.name, record.seed, name_of(record.outcome), findings.solution_time,
            measured(findings.end_time), measured(record.total(&NodeStats::executions)),
            measured(record.total(&NodeStats::hypotheses)), measured(record.total(&NodeStats::sent)),
            null_unless(findings.scores.has_value(), scores.gospa),
            null_unless(findings.scores.has_value(), scores.idf1), record.digest, effort.process_count,
            effort.wall_seconds, version(), record.bundle.yaml, measured(findings.nodes.size()),
            measured(findings.targets), measured(findings.found), measured(findings.tracks),
            measured(record.lost_messages()), record.fingerprint, null_unless(failed, record.error),
            findings.pictures ? std::optional(findings.pictures->last) : std::nullopt,
            measured(record.total(&NodeStats::points_sent)), measured(record.total(&NodeStats::shed)))
      .run();
  if (scores.live) insert_live_scores(database, run, *scores.live, *findings.output);
  RowWriter(
      database, run, "process_summary",
      "machines, protocol, max_lead, trace, setup_seconds, simulate_seconds, merge_seconds, concurrency, "
      "serial_seconds",
      1)
      .add(effort.machine_count, protocol_name(effort.sync.protocol), effort.sync.max_lead,
           trace_detail_names.at(static_cast<std::size_t>(effort.trace)), effort.setup_seconds,
           effort.simulate_seconds, effort.merge_seconds, concurrency_of(effort.processes),
           measured(effort.serial_seconds()));
}

}  // namespace

void RunRows::add_finished(const Output& output) {
  for (std::vector<AnswerPart> parts; output.read(answer_, parts);) insert_answer(database_, run_, parts);
  copy_rows<PicturePoint>(database_, run_, "picture_points", "frame, track, x, y", output, pictures_,
                          [](RowWriter& rows, const PicturePoint& shown) {
                            rows.add(shown.point.frame, shown.track, shown.point.place.x,
                                     shown.point.place.y);
                          });
  copy_rows<NamedSolution>(database_, run_, "solutions", "vehicle, node, time, belief", output, solutions_,
                           [](RowWriter& rows, const NamedSolution& found) {
                             rows.add(found.vehicle, found.node, found.time, found.belief);
                           });
}

void RunRows::add_rest(const RunRecord& record, const std::function<void()>& complete) {
  insert_settings(database_, run_, record);
  if (record.outcome != Outcome::failed) {
    add_finished(*record.findings.output);
    insert_progress(database_, run_, record.findings);
    insert_nodes(database_, run_, record.findings);
    insert_processes(database_, run_, record);
  }
  if (complete) complete();
  insert_summary(database_, run_, record);
}

}  // namespace dvmt
