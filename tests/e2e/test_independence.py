"""Distribution changes only the speed: the trace and every statistic are those of one process."""
import json

import pytest
import yaml
from conftest import BUILD, ENVIRONMENTS
from e2e.runs import E1, E2, NOISY_GRID, assert_same_run, one, rows

TABLES = [f"1.{row}" for row in range(1, 12)] + [f"2.{row}" for row in range(1, 13)]
SYNC = [["--sync", protocol, "--max-lead", lead] for protocol in ("updates", "lockstep") for lead in (0, 10**12)]


def check_distributions(dvmt, tmp_path, environment, distributions):
    dvmt("run", environment, "-o", "alone")
    for number, options in enumerate(distributions):
        dvmt("run", environment, *options, "-o", f"out{number}")
        assert_same_run(tmp_path / f"out{number}", tmp_path / "alone")


@pytest.mark.parametrize("row", [row if row in ("1.3", "2.5") else pytest.param(row, marks=pytest.mark.slow) for row in TABLES])
def test_the_assignments_of_the_thesis_s_tables(dvmt, tmp_path, row):
    file = ENVIRONMENTS / "distributions" / f"{row}.yaml"
    check_distributions(dvmt, tmp_path, E1 if row[0] == "1" else E2, [["-d", file, *sync] for sync in [[], *SYNC]])
    assert one(tmp_path / "out0", "SELECT processes FROM runs") == len(yaml.safe_load(file.read_text())["processes"])


@pytest.mark.parametrize("environment, nodes", [(E1, 10), (E2, 11)])
def test_one_process_for_each_node(dvmt, tmp_path, environment, nodes):
    check_distributions(dvmt, tmp_path, environment, [["-n", nodes, *sync] for sync in SYNC])
    assert one(tmp_path / "out0", "SELECT count(DISTINCT process) FROM process_nodes") == nodes


def test_a_process_with_no_nodes(dvmt, tmp_path):
    (tmp_path / "odd.yaml").write_text("processes: [{name: idle, nodes: []}, {name: all, nodes: [1-10]}]")
    check_distributions(dvmt, tmp_path, E1, [["-d", "odd.yaml"]])


# Each is laid over the noisy grid.
VARIANTS = yaml.safe_load("""
noisy:
  sensors: {confusion: 0.05}
  reflections: {rate: 0.05}
  grammar: {groups: {1: [1, 2], 2: [3]}, vehicles: {1: [1, 2]}}
  planner: {rivals: 2, goal_share: 0.5, weights: {gl: 0.2, vl: 0.3, vt: 0.4, pt: 0}}
  stop: {when: solved, coverage: 0.4, min_belief: 100, tolerance: 25}
lossy:
  organization: {reach: 400, send_policy: first_and_last}
  network: {delay: 3, loss: 0.2, capacity: 2, links: [{from: 5, to: all, delay: 9, loss: 0.5, capacity: 0.5}, {from: 1, to: 2, delay: 1}]}
radars:
  sensors:
    list:
      - {id: 1, position: [0, 0], range: 2600, sector: [0, 90], period: 2}
      - {id: 2, position: [3000, 0], range: 2600, period: 2, phase: 1}
      - {id: 3, path: [[1500, 2900], [1500, 2800], [1500, 2700]], range: 1200}
      - {id: 4, area: [0, 2700, 200, 3000]}
    range_error: 2
    bearing_error: 0.5
    miss_run: 3
  organization: {neighbour_gap: 200}
  stop: {max_time: 250}
failing:
  failures: [{node: 5, at: 60, until: 150}, {node: 9, at: 100}, {from: 2, to: all, at: 30, until: 200}]
  stop: {max_time: 270}
standing_in:
  organization: {strategy: {name: takeover, period: 10}}
  roles: [{nodes: all, standby_sensors: neighbours}, {nodes: 1, strategy: dead_reckoning}]
  network: {topology: [{from: 1, to: 9}]}
  failures: [{node: 5, at: 60, until: 150}]
planning:
  planner: {kind: partial_global, meta_organization: ring, time_cushion: 3, goal_processing: true}
  timing: {plan: 2, per_candidate: 0.1}
  network: {window: 4, plan_loss: 0.2}
forgetting:
  planner: {horizon: 4}
requested:
  organization: {communication: requested, direction: external}
  planner: {subgoal_weight: 0.7}
mixed:
  organization: {communication: mixed, direction: local, send_policy: complete}
  timing: {local: 3, send: 0, receive: 2, sleep_ms: 0.001, costs: [{source: "e*", ticks: 1, per_point: 0.5}]}
tree:
  organization: {kind: hierarchical, fan_out: 3, communication: mixed, direction: external}
  roles: [{nodes: [10-13], speed: 4}]
central:
  organization: {kind: central}
  timing: {preset: network_cycle}
alone:
  organization: {kind: none}
  planner: {resolving_power: [{source: "s:*", power: 0.5}]}
custom:
  organization: {kind: custom}
  nodes:
    - {id: 1, sensors: [1-3], speed: 2}
    - {id: 2, sensors: [4-6], knowledge_sources: ["s:*", "f*", "ef:*"]}
    - {id: 3, sensors: [7-9], interests: {request: [{levels: [vt], from: [1, 2]}]}}
    - {id: 4}
  roles:
    - nodes: [1-3]
      knowledge_sources: ["*"]
      interests:
        local: [{levels: [gl, vl], weight: 0.2}, {levels: [vt], classes: [1], area: own, reach: 500, frames: [1, 13]}]
        send_hypotheses: [{levels: [vt], to: 4, threshold: 3000, policy: first_and_last, relay: true}]
        send_goals: [{levels: [vt], to: neighbours, area: theirs, reach: 150}]
        receive_goals: [{from: [1, 3], weight: 3}]
    - {nodes: 4, interests: {receive_hypotheses: [{from: 1, weight: 0.5}, {from: [2, 3]}]}}
  changes:
    - {at: 120, nodes: [1, 2], interests: {send_hypotheses: [{levels: [vl, vt], to: all}]}}
""")
VARIANTS["plugged"] = {
    "plugins": [str(BUILD / "libshortcut.so")],
    "planner": {"weights": {"vl": 0.2, "vt": 0.5}, "rating_policy": "oldest-first"},
}


@pytest.mark.parametrize("name", VARIANTS)
def test_every_kind_of_setting(dvmt, tmp_path, name):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    (tmp_path / "variant.yaml").write_text(yaml.safe_dump({"extends": "grid.yaml", **VARIANTS[name]}))
    (tmp_path / "machines.yaml").write_text("machines: {a: {}, b: {}}")
    distributions = [["-n", 4, "--max-lead", 10**9], ["-n", 2, "--sync", "lockstep"], ["-d", "machines.yaml", "-n", 3]]
    check_distributions(dvmt, tmp_path, "variant.yaml", distributions)
    crossings = one(tmp_path / "out2", "SELECT sum(messages), sum(remote_messages) FROM process_stats")
    assert all(crossings) or name == "alone"
    assert rows(tmp_path / "alone", "SELECT * FROM track_points")


@pytest.mark.parametrize("stop", ["quiescent", "solved"])
def test_a_network_large_enough_to_run_in_waves(dvmt, tmp_path, stop):
    (tmp_path / "large.yaml").write_text(f"""
world: {{area: [0, 0, 12000, 2400], frames: 12, frame_interval: 12, max_speed: 150, max_acceleration: 40}}
traffic: {{count: 40, frames: [6, 12], speed: [40, 100], turn: 10}}
sensors: {{grid: {{columns: 30, rows: 6, overlap: 80}}, position_error: 3, clutter: 0.2}}
network: {{delay: 2}}
stop: {{when: {stop}, coverage: 0.5}}
""")
    # With no lead there are no waves.
    check_distributions(dvmt, tmp_path, "large.yaml", [["--max-lead", 0], ["-n", 2]])
    assert one(tmp_path / "alone", "SELECT outcome FROM runs") == stop


def keys_in(value, inside=None):
    """Of a document, or with `inside` of a JSON Schema."""
    parts = list(value.values()) if isinstance(value, dict) else value if isinstance(value, list) else []
    own = (value.get(inside, {}) if inside else value) if isinstance(value, dict) else {}
    return set(own).union(*(keys_in(part, inside) for part in parts))


def test_the_variants_draw_on_every_key_of_organization(dvmt):
    settings = json.loads(dvmt("generate", "schema").stdout)["definitions"]["environment"]["properties"]
    for topic in ("organization", "network", "timing", "planner", "failures", "stop"):
        used = keys_in([variant.get(topic) for variant in VARIANTS.values()])
        assert keys_in(settings[topic], "properties") - used == set(), topic
    duties = ("nodes", "roles", "changes")
    used = keys_in([variant.get(topic) for variant in VARIANTS.values() for topic in duties])
    assert keys_in([settings[topic] for topic in duties], "properties") - used == set()
