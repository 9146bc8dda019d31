#include "experiments/store/schema.hpp"

#include <fmt/format.h>

#include <array>

#include "base/error.hpp"

namespace dvmt {
namespace {

/// "DVMT", in the file's header.
constexpr std::int64_t application_id = 0x44564D54;

// Only runs.id, runs.processes, runs.wall_seconds and the tables named process_* depend on the distribution.
constexpr std::string_view schema_version_1 = R"sql(
CREATE TABLE runs (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, seed INTEGER NOT NULL, outcome TEXT NOT NULL,
  solution_time INTEGER, end_time INTEGER, executions INTEGER, hypotheses INTEGER, messages INTEGER,
  gospa REAL, idf1 REAL, digest TEXT, processes INTEGER NOT NULL, wall_seconds REAL NOT NULL,
  version TEXT NOT NULL, environment TEXT NOT NULL,
  nodes INTEGER, vehicles INTEGER, found INTEGER, tracks INTEGER, lost INTEGER,
  fingerprint TEXT NOT NULL, error TEXT);
CREATE INDEX runs_by_fingerprint ON runs (fingerprint);

CREATE TABLE parameters (
  run_id INTEGER REFERENCES runs, key TEXT, value TEXT NOT NULL,
  PRIMARY KEY (run_id, key)) WITHOUT ROWID;
CREATE TABLE inputs (hash TEXT PRIMARY KEY NOT NULL, content BLOB NOT NULL);
CREATE TABLE run_inputs (
  run_id INTEGER REFERENCES runs, name TEXT, hash TEXT NOT NULL REFERENCES inputs,
  PRIMARY KEY (run_id, name)) WITHOUT ROWID;

CREATE TABLE node_stats (
  run_id INTEGER REFERENCES runs, node INTEGER, executions INTEGER, hypotheses INTEGER, goals INTEGER,
  sent INTEGER, received INTEGER, busy_time INTEGER, idle_time INTEGER,
  true_work INTEGER, false_work INTEGER, repeated INTEGER, useful INTEGER, dropped INTEGER,
  max_queue INTEGER, mean_queue REAL,
  PRIMARY KEY (run_id, node)) WITHOUT ROWID;
CREATE TABLE node_loads (
  run_id INTEGER REFERENCES runs, node INTEGER, slice INTEGER, executions INTEGER,
  PRIMARY KEY (run_id, node, slice)) WITHOUT ROWID;
CREATE TABLE ks_stats (
  run_id INTEGER REFERENCES runs, node INTEGER, ks TEXT, invocations INTEGER,
  PRIMARY KEY (run_id, node, ks)) WITHOUT ROWID;
CREATE TABLE link_stats (
  run_id INTEGER REFERENCES runs, sender INTEGER, receiver INTEGER, messages INTEGER, lost INTEGER,
  PRIMARY KEY (run_id, sender, receiver)) WITHOUT ROWID;
CREATE TABLE solutions (
  run_id INTEGER NOT NULL REFERENCES runs, vehicle TEXT, node INTEGER, time INTEGER, belief INTEGER);
CREATE INDEX solutions_by_run ON solutions (run_id);
CREATE TABLE progress (
  run_id INTEGER REFERENCES runs, time INTEGER, points INTEGER, longest INTEGER, share REAL,
  PRIMARY KEY (run_id, time)) WITHOUT ROWID;
CREATE TABLE tracks (
  run_id INTEGER REFERENCES runs, track INTEGER, class INTEGER, first_frame INTEGER, last_frame INTEGER,
  PRIMARY KEY (run_id, track)) WITHOUT ROWID;
CREATE TABLE track_points (
  run_id INTEGER REFERENCES runs, track INTEGER, frame INTEGER, x INTEGER, y INTEGER,
  PRIMARY KEY (run_id, track, frame)) WITHOUT ROWID;

CREATE TABLE process_summary (
  run_id INTEGER PRIMARY KEY REFERENCES runs, machines INTEGER, protocol TEXT, max_lead INTEGER, trace TEXT,
  setup_seconds REAL, simulate_seconds REAL, merge_seconds REAL, concurrency REAL);
CREATE TABLE process_stats (
  run_id INTEGER REFERENCES runs, process TEXT, machine TEXT,
  cpu_seconds REAL, blocked_seconds REAL, peak_memory_kb INTEGER, busy_seconds REAL,
  executions INTEGER, trimmed INTEGER,
  messages INTEGER, bundles INTEGER, updates INTEGER, bytes INTEGER,
  remote_messages INTEGER, remote_bundles INTEGER, remote_updates INTEGER, remote_bytes INTEGER,
  PRIMARY KEY (run_id, process)) WITHOUT ROWID;
CREATE TABLE process_spans (
  run_id INTEGER REFERENCES runs, process TEXT, span INTEGER,
  start_seconds REAL, end_seconds REAL, busy_seconds REAL,
  PRIMARY KEY (run_id, process, span)) WITHOUT ROWID;
CREATE TABLE process_nodes (
  run_id INTEGER REFERENCES runs, node INTEGER, process TEXT,
  PRIMARY KEY (run_id, node)) WITHOUT ROWID;

CREATE VIEW run_measures AS
SELECT r.id AS run_id, r.name, r.seed, r.outcome, r.outcome = 'solved' AS solved,
  r.solution_time, r.end_time, r.executions, r.hypotheses, r.messages, r.lost, r.gospa, r.idf1,
  1.0 * r.found / r.vehicles AS found_share,
  sum(n.busy_time) AS busy_time, sum(n.true_work) AS true_work, sum(n.false_work) AS false_work,
  sum(n.repeated) AS repeated, 1.0 * sum(n.useful) / sum(n.received) AS useful_share,
  avg(1.0 * n.busy_time / r.end_time) AS utilization,
  max(n.max_queue) AS max_queue, sum(n.mean_queue * n.executions) / r.executions AS mean_queue
FROM runs r LEFT JOIN node_stats n ON n.run_id = r.id GROUP BY r.id;

CREATE VIEW varied_parameters AS
SELECT run_id, key, value FROM parameters WHERE key IN (
  SELECT key FROM parameters WHERE key <> 'seed' GROUP BY key
  HAVING min(value) <> max(value) OR count(*) < (SELECT count(*) FROM runs));

CREATE VIEW setting_results AS
SELECT key, value, count(*) AS runs, avg(solved) AS solved_share,
  avg(CASE WHEN outcome <> 'interrupted' THEN solution_time END) AS solution_time,
  avg(CASE WHEN outcome <> 'interrupted' THEN executions END) AS executions,
  avg(CASE WHEN outcome <> 'interrupted' THEN messages END) AS messages, avg(gospa) AS gospa, avg(idf1) AS idf1
FROM varied_parameters JOIN run_measures USING (run_id)
GROUP BY key, value ORDER BY key, CAST(value AS REAL), value;

CREATE VIEW node_measures AS
SELECT run_id, node, executions, 1.0 * busy_time / (busy_time + idle_time) AS utilization,
  1.0 * true_work / (true_work + false_work) AS true_share, 1.0 * useful / received AS useful_share,
  repeated, mean_queue
FROM node_stats;

CREATE VIEW ks_totals AS
SELECT run_id, ks, sum(invocations) AS invocations, count(*) AS nodes FROM ks_stats GROUP BY run_id, ks;

CREATE VIEW first_solutions AS
SELECT run_id, vehicle, node, time, belief FROM (
  SELECT *, row_number() OVER (PARTITION BY run_id, vehicle ORDER BY time, node) AS place FROM solutions)
WHERE place = 1;

CREATE VIEW process_speed AS
SELECT r.id AS run_id, r.name, r.processes, s.machines, s.protocol, s.trace, r.wall_seconds,
  r.executions / r.wall_seconds AS executions_per_second, s.concurrency,
  sum(p.cpu_seconds) AS cpu_seconds, sum(p.blocked_seconds) AS blocked_seconds,
  max(p.peak_memory_kb) AS peak_memory_kb
FROM runs r JOIN process_summary s ON s.run_id = r.id JOIN process_stats p ON p.run_id = r.id GROUP BY r.id;
)sql";

// The live picture, traffic in points, shed work and the figures of strategies. Earlier runs have nulls
// there.
constexpr std::string_view schema_version_2 = R"sql(
ALTER TABLE runs ADD COLUMN pictures INTEGER;
ALTER TABLE runs ADD COLUMN live_gospa REAL;
ALTER TABLE runs ADD COLUMN live_idf1 REAL;
ALTER TABLE runs ADD COLUMN live_missed REAL;
ALTER TABLE runs ADD COLUMN live_false REAL;
ALTER TABLE runs ADD COLUMN switches INTEGER;
ALTER TABLE runs ADD COLUMN latency REAL;
ALTER TABLE runs ADD COLUMN points_sent INTEGER;
ALTER TABLE runs ADD COLUMN shed INTEGER;
ALTER TABLE node_stats ADD COLUMN points_sent INTEGER;
ALTER TABLE node_stats ADD COLUMN shed INTEGER;
ALTER TABLE process_summary ADD COLUMN serial_seconds REAL;

CREATE TABLE frame_scores (
  run_id INTEGER REFERENCES runs, frame INTEGER, gospa REAL, missed INTEGER, false_tracks INTEGER,
  PRIMARY KEY (run_id, frame)) WITHOUT ROWID;
CREATE TABLE picture_points (
  run_id INTEGER REFERENCES runs, frame INTEGER, track INTEGER, x INTEGER, y INTEGER,
  PRIMARY KEY (run_id, frame, track)) WITHOUT ROWID;
CREATE TABLE strategy_stats (
  run_id INTEGER REFERENCES runs, node INTEGER, name TEXT, value REAL,
  PRIMARY KEY (run_id, node, name)) WITHOUT ROWID;

DROP VIEW IF EXISTS run_measures;
CREATE VIEW run_measures AS
SELECT r.id AS run_id, r.name, r.seed, r.outcome, r.outcome = 'solved' AS solved,
  r.solution_time, r.end_time, r.executions, r.hypotheses, r.messages, r.lost, r.gospa, r.idf1,
  1.0 * r.found / r.vehicles AS found_share,
  sum(n.busy_time) AS busy_time, sum(n.true_work) AS true_work, sum(n.false_work) AS false_work,
  sum(n.repeated) AS repeated, 1.0 * sum(n.useful) / sum(n.received) AS useful_share,
  avg(1.0 * n.busy_time / r.end_time) AS utilization,
  max(n.max_queue) AS max_queue, sum(n.mean_queue * n.executions) / r.executions AS mean_queue,
  r.live_gospa, r.live_idf1, r.live_missed, r.live_false, r.switches, r.latency, r.points_sent, r.shed
FROM runs r LEFT JOIN node_stats n ON n.run_id = r.id GROUP BY r.id;

DROP VIEW IF EXISTS setting_results;
CREATE VIEW setting_results AS
SELECT key, value, count(*) AS runs, avg(solved) AS solved_share,
  avg(CASE WHEN outcome <> 'interrupted' THEN solution_time END) AS solution_time,
  avg(CASE WHEN outcome <> 'interrupted' THEN executions END) AS executions,
  avg(CASE WHEN outcome <> 'interrupted' THEN messages END) AS messages, avg(gospa) AS gospa, avg(idf1) AS idf1,
  avg(live_gospa) AS live_gospa, avg(live_idf1) AS live_idf1,
  avg(CASE WHEN outcome <> 'interrupted' THEN points_sent END) AS points_sent
FROM varied_parameters JOIN run_measures USING (run_id)
GROUP BY key, value ORDER BY key, CAST(value AS REAL), value;
)sql";

constexpr std::array schema_scripts{schema_version_1, schema_version_2};

}  // namespace

Migrations schema_migrations() {
  return schema_scripts;
}

std::size_t schema_version(const Database& database, Migrations migrations) {
  // One statement, so that another program cannot make the tables between two looks.
  Statement header = database.prepare(
      "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) "
      "FROM pragma_application_id, pragma_user_version");
  header.next();
  const std::int64_t version = header.integer(1);
  if (header.integer(0) == 0 && version == 0 && header.integer(2) == 0) return 0;
  if (header.integer(0) != application_id || version < 1) {
    throw InputError(fmt::format("{}: not a dvmt database, but another program's", database.file()));
  }
  if (version > std::ssize(migrations)) {
    throw InputError(fmt::format("{}: a newer dvmt wrote this database (version {}; this one reads up to {})",
                                 database.file(), version, migrations.size()));
  }
  return static_cast<std::size_t>(version);
}

void migrate(Database& database, Migrations migrations) {
  Transaction transaction(database);
  const std::size_t version = schema_version(database, migrations);
  if (version == migrations.size()) return;
  for (const std::string_view script : migrations.subspan(version)) database.execute(std::string(script));
  database.execute(
      fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", application_id, migrations.size()));
  transaction.commit();
}

}  // namespace dvmt
