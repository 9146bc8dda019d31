-- A database of version 1, as release 1.0.0 wrote it. Every later release must read it: never change it.
PRAGMA application_id = 1146506580;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE inputs (hash TEXT PRIMARY KEY NOT NULL, content BLOB NOT NULL);
INSERT INTO "inputs" VALUES('cd22cf5b4ec67585d098373c66154949',X'69642C6672616D652C782C790A6361722C312C322C350A6361722C322C342C350A6361722C332C362C350A6361722C342C382C350A');
CREATE TABLE ks_stats (
  run_id INTEGER REFERENCES runs, node INTEGER, ks TEXT, invocations INTEGER,
  PRIMARY KEY (run_id, node, ks)) WITHOUT ROWID;
INSERT INTO "ks_stats" VALUES(1,1,'ef:vl:vt',1);
INSERT INTO "ks_stats" VALUES(1,1,'fb:vl:vt',1);
INSERT INTO "ks_stats" VALUES(1,1,'hyp-receive',2);
INSERT INTO "ks_stats" VALUES(1,1,'hyp-send',2);
INSERT INTO "ks_stats" VALUES(1,1,'s:gl:vl',3);
INSERT INTO "ks_stats" VALUES(1,1,'s:sl:gl',3);
INSERT INTO "ks_stats" VALUES(1,1,'s:vt:pt',2);
INSERT INTO "ks_stats" VALUES(1,2,'ef:vl:vt',2);
INSERT INTO "ks_stats" VALUES(1,2,'fb:vl:vt',1);
INSERT INTO "ks_stats" VALUES(1,2,'hyp-receive',2);
INSERT INTO "ks_stats" VALUES(1,2,'hyp-send',2);
INSERT INTO "ks_stats" VALUES(1,2,'s:gl:vl',3);
INSERT INTO "ks_stats" VALUES(1,2,'s:sl:gl',3);
INSERT INTO "ks_stats" VALUES(1,2,'s:vt:pt',3);
CREATE TABLE link_stats (
  run_id INTEGER REFERENCES runs, sender INTEGER, receiver INTEGER, messages INTEGER, lost INTEGER,
  PRIMARY KEY (run_id, sender, receiver)) WITHOUT ROWID;
INSERT INTO "link_stats" VALUES(1,1,2,2,0);
INSERT INTO "link_stats" VALUES(1,2,1,2,0);
CREATE TABLE node_loads (
  run_id INTEGER REFERENCES runs, node INTEGER, slice INTEGER, executions INTEGER,
  PRIMARY KEY (run_id, node, slice)) WITHOUT ROWID;
INSERT INTO "node_loads" VALUES(1,1,1,2);
INSERT INTO "node_loads" VALUES(1,1,2,2);
INSERT INTO "node_loads" VALUES(1,1,3,2);
INSERT INTO "node_loads" VALUES(1,1,4,5);
INSERT INTO "node_loads" VALUES(1,2,1,0);
INSERT INTO "node_loads" VALUES(1,2,2,2);
INSERT INTO "node_loads" VALUES(1,2,3,2);
INSERT INTO "node_loads" VALUES(1,2,4,8);
CREATE TABLE node_stats (
  run_id INTEGER REFERENCES runs, node INTEGER, executions INTEGER, hypotheses INTEGER, goals INTEGER,
  sent INTEGER, received INTEGER, busy_time INTEGER, idle_time INTEGER,
  true_work INTEGER, false_work INTEGER, repeated INTEGER, useful INTEGER, dropped INTEGER,
  max_queue INTEGER, mean_queue REAL,
  PRIMARY KEY (run_id, node)) WITHOUT ROWID;
INSERT INTO "node_stats" VALUES(1,1,11,14,14,2,2,20,8,20,0,0,0,0,2,1.09090909090909082834e+00);
INSERT INTO "node_stats" VALUES(1,2,12,16,20,2,2,24,4,24,0,3,1,0,4,1.66666666666666674068e+00);
CREATE TABLE parameters (
  run_id INTEGER REFERENCES runs, key TEXT, value TEXT NOT NULL,
  PRIMARY KEY (run_id, key)) WITHOUT ROWID;
INSERT INTO "parameters" VALUES(1,'changes','[]');
INSERT INTO "parameters" VALUES(1,'dvmt','1');
INSERT INTO "parameters" VALUES(1,'failures','[]');
INSERT INTO "parameters" VALUES(1,'ghosts','[]');
INSERT INTO "parameters" VALUES(1,'grammar.groups.1','[1]');
INSERT INTO "parameters" VALUES(1,'grammar.patterns.1','[{vehicle: 1}]');
INSERT INTO "parameters" VALUES(1,'grammar.vehicles.1','[1]');
INSERT INTO "parameters" VALUES(1,'name','car');
INSERT INTO "parameters" VALUES(1,'network.capacity','unlimited');
INSERT INTO "parameters" VALUES(1,'network.delay','2');
INSERT INTO "parameters" VALUES(1,'network.links','[]');
INSERT INTO "parameters" VALUES(1,'network.loss','0');
INSERT INTO "parameters" VALUES(1,'organization.communication','voluntary');
INSERT INTO "parameters" VALUES(1,'organization.direction','local');
INSERT INTO "parameters" VALUES(1,'organization.kind','lateral');
INSERT INTO "parameters" VALUES(1,'organization.reach','3');
INSERT INTO "parameters" VALUES(1,'organization.send_policy','all');
INSERT INTO "parameters" VALUES(1,'planner.goal_share','0.8');
INSERT INTO "parameters" VALUES(1,'planner.resolving_power','[]');
INSERT INTO "parameters" VALUES(1,'planner.rivals','3');
INSERT INTO "parameters" VALUES(1,'planner.subgoal_weight','1');
INSERT INTO "parameters" VALUES(1,'planner.weights.gl','0.1');
INSERT INTO "parameters" VALUES(1,'planner.weights.pt','1');
INSERT INTO "parameters" VALUES(1,'planner.weights.vl','0.2');
INSERT INTO "parameters" VALUES(1,'planner.weights.vt','0.5');
INSERT INTO "parameters" VALUES(1,'plugins','[]');
INSERT INTO "parameters" VALUES(1,'roles','[]');
INSERT INTO "parameters" VALUES(1,'scoring.cutoff','3');
INSERT INTO "parameters" VALUES(1,'seed','1');
INSERT INTO "parameters" VALUES(1,'sensors.clutter','0');
INSERT INTO "parameters" VALUES(1,'sensors.confusion','0');
INSERT INTO "parameters" VALUES(1,'sensors.detection_rate','1');
INSERT INTO "parameters" VALUES(1,'sensors.grid.columns','2');
INSERT INTO "parameters" VALUES(1,'sensors.grid.overlap','2');
INSERT INTO "parameters" VALUES(1,'sensors.grid.rows','1');
INSERT INTO "parameters" VALUES(1,'sensors.position_error','0');
INSERT INTO "parameters" VALUES(1,'stop.coverage','1');
INSERT INTO "parameters" VALUES(1,'stop.min_belief','1');
INSERT INTO "parameters" VALUES(1,'stop.tolerance','0');
INSERT INTO "parameters" VALUES(1,'stop.when','solved');
INSERT INTO "parameters" VALUES(1,'timing.costs','[]');
INSERT INTO "parameters" VALUES(1,'timing.local','2');
INSERT INTO "parameters" VALUES(1,'timing.preset','none');
INSERT INTO "parameters" VALUES(1,'timing.receive','1');
INSERT INTO "parameters" VALUES(1,'timing.send','1');
INSERT INTO "parameters" VALUES(1,'timing.sleep_ms','0');
INSERT INTO "parameters" VALUES(1,'vehicles.file','truth.csv');
INSERT INTO "parameters" VALUES(1,'world.area','[0, 0, 10, 10]');
INSERT INTO "parameters" VALUES(1,'world.frame_interval','4');
INSERT INTO "parameters" VALUES(1,'world.frames','4');
INSERT INTO "parameters" VALUES(1,'world.max_acceleration','1');
INSERT INTO "parameters" VALUES(1,'world.max_speed','3');
CREATE TABLE process_nodes (
  run_id INTEGER REFERENCES runs, node INTEGER, process TEXT,
  PRIMARY KEY (run_id, node)) WITHOUT ROWID;
INSERT INTO "process_nodes" VALUES(1,1,'main');
INSERT INTO "process_nodes" VALUES(1,2,'main');
CREATE TABLE process_spans (
  run_id INTEGER REFERENCES runs, process TEXT, span INTEGER,
  start_seconds REAL, end_seconds REAL, busy_seconds REAL,
  PRIMARY KEY (run_id, process, span)) WITHOUT ROWID;
INSERT INTO "process_spans" VALUES(1,'main',1,1.23330000860732980072e-05,2.99872000141476746648e-04,2.87539000055403448641e-04);
INSERT INTO "process_spans" VALUES(1,'main',2,3.00282999887713231146e-04,3.38956000177859095856e-04,3.86730002901458647102e-05);
CREATE TABLE process_stats (
  run_id INTEGER REFERENCES runs, process TEXT, machine TEXT,
  cpu_seconds REAL, blocked_seconds REAL, peak_memory_kb INTEGER, busy_seconds REAL,
  executions INTEGER, trimmed INTEGER,
  messages INTEGER, bundles INTEGER, updates INTEGER, bytes INTEGER,
  remote_messages INTEGER, remote_bundles INTEGER, remote_updates INTEGER, remote_bytes INTEGER,
  PRIMARY KEY (run_id, process)) WITHOUT ROWID;
INSERT INTO "process_stats" VALUES(1,'main','local',3.29246999999999526154e-04,4.10999746236484497785e-07,10544,3.26212000345549313351e-04,23,0,0,0,0,0,0,0,0,0);
CREATE TABLE process_summary (
  run_id INTEGER PRIMARY KEY REFERENCES runs, machines INTEGER, protocol TEXT, max_lead INTEGER, trace TEXT,
  setup_seconds REAL, simulate_seconds REAL, merge_seconds REAL, concurrency REAL);
INSERT INTO "process_summary" VALUES(1,1,'updates',NULL,'full',2.58812710003439860884e-02,4.43913399976736400276e-03,0.0,0.998741669306445);
CREATE TABLE progress (
  run_id INTEGER REFERENCES runs, time INTEGER, points INTEGER, longest INTEGER, share REAL,
  PRIMARY KEY (run_id, time)) WITHOUT ROWID;
INSERT INTO "progress" VALUES(1,10,2,2,0.5);
INSERT INTO "progress" VALUES(1,18,3,3,0.75);
INSERT INTO "progress" VALUES(1,28,4,4,1.0);
CREATE TABLE run_inputs (
  run_id INTEGER REFERENCES runs, name TEXT, hash TEXT NOT NULL REFERENCES inputs,
  PRIMARY KEY (run_id, name)) WITHOUT ROWID;
INSERT INTO "run_inputs" VALUES(1,'truth.csv','cd22cf5b4ec67585d098373c66154949');
CREATE TABLE runs (
  id INTEGER PRIMARY KEY, name TEXT NOT NULL, seed INTEGER NOT NULL, outcome TEXT NOT NULL,
  solution_time INTEGER, end_time INTEGER, executions INTEGER, hypotheses INTEGER, messages INTEGER,
  gospa REAL, idf1 REAL, digest TEXT, processes INTEGER NOT NULL, wall_seconds REAL NOT NULL,
  version TEXT NOT NULL, environment TEXT NOT NULL,
  nodes INTEGER, vehicles INTEGER, found INTEGER, tracks INTEGER, lost INTEGER,
  fingerprint TEXT NOT NULL, error TEXT);
INSERT INTO "runs" VALUES(1,'car',1,'solved',28,28,23,30,4,0.0,1.0,'5c89f1aa8acd90e6',1,3.12607280002339393831e-02,'1.0.0','dvmt: 1
name: car
seed: 1
world: {area: [0, 0, 10, 10], frames: 4, frame_interval: 4, max_speed: 3, max_acceleration: 1}
grammar: {groups: {1: [1]}, vehicles: {1: [1]}, patterns: {1: [{vehicle: 1}]}}
vehicles: {file: truth.csv}
ghosts: []
sensors:
  grid: {columns: 2, rows: 1, overlap: 2}
  detection_rate: 1
  position_error: 0
  clutter: 0
  confusion: 0
organization: {kind: lateral, reach: 3, communication: voluntary, direction: local, send_policy: all}
roles: []
changes: []
network: {delay: 2, loss: 0, capacity: unlimited, links: []}
timing: {preset: none, local: 2, send: 1, receive: 1, costs: [], sleep_ms: 0}
planner:
  weights: {gl: 0.1, vl: 0.2, vt: 0.5, pt: 1}
  goal_share: 0.8
  subgoal_weight: 1
  rivals: 3
  resolving_power: []
failures: []
stop: {when: solved, min_belief: 1, coverage: 1, tolerance: 0}
scoring: {cutoff: 3}
plugins: []
',2,1,1,1,0,'29e46cc37c5f73da2634465dd901b143',NULL);
CREATE TABLE solutions (
  run_id INTEGER NOT NULL REFERENCES runs, vehicle TEXT, node INTEGER, time INTEGER, belief INTEGER);
INSERT INTO "solutions" VALUES(1,'car',2,28,9000);
CREATE TABLE track_points (
  run_id INTEGER REFERENCES runs, track INTEGER, frame INTEGER, x INTEGER, y INTEGER,
  PRIMARY KEY (run_id, track, frame)) WITHOUT ROWID;
INSERT INTO "track_points" VALUES(1,1,1,2,5);
INSERT INTO "track_points" VALUES(1,1,2,4,5);
INSERT INTO "track_points" VALUES(1,1,3,6,5);
INSERT INTO "track_points" VALUES(1,1,4,8,5);
CREATE TABLE tracks (
  run_id INTEGER REFERENCES runs, track INTEGER, class INTEGER, first_frame INTEGER, last_frame INTEGER,
  PRIMARY KEY (run_id, track)) WITHOUT ROWID;
INSERT INTO "tracks" VALUES(1,1,1,1,4);
CREATE INDEX runs_by_fingerprint ON runs (fingerprint);
CREATE INDEX solutions_by_run ON solutions (run_id);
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
COMMIT;
