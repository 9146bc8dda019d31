"""The node's cycle, seen in whole runs."""
import copy

import pytest
from audit import broken_rules
from conftest import ENVIRONMENTS
from runs import E2, NOISY_GRID
from studied import WEAK, study, when_weak_data_is_worked_on  # noqa: F401

TRUCK = [[frame, 2 * frame + 4, 2 * frame] for frame in range(1, 19)]
GHOST = [[frame, 2 * frame + 2, 2 * frame + 2] for frame in range(1, 19)]


@pytest.mark.parametrize("name", ["four_nodes", "e1", "e2", "convoy"])
def test_the_audit_finds_no_broken_rule(study, name):
    assert broken_rules(study(environment=ENVIRONMENTS / f"{name}.yaml").events) == []


@pytest.mark.parametrize(
    "settings",
    [
        ["organization.communication=mixed", "organization.direction=external", "network.loss=0.2"],
        ["organization.kind=central", "timing={receive: 0, send: 0}"],
        ["organization.send_policy=first_and_last", "network.capacity=2", "failures=[{node: 5, at: 60, until: 130}]"],
        ["world.frames=60", "traffic={count: 4, frames: [50, 60], speed: [5, 20]}", "organization.kind=hierarchical"],
    ],
)
def test_the_audit_finds_no_broken_rule_in_noise(study, tmp_path, settings):
    (tmp_path / "noisy.yaml").write_text(NOISY_GRID)
    assert broken_rules(study(*settings, environment="noisy.yaml").events) == []


def test_the_audit_can_fail(study):
    events = study(environment=ENVIRONMENTS / "four_nodes.yaml").events

    def rules_after(event, choose, **changes):
        spoilt = copy.deepcopy(events)
        [e for e in spoilt if e["event"] == event and choose(e)][3].update(changes)
        return {rule for rule, _ in broken_rules(spoilt)}

    assert "a message is taken in after it arrives" in rules_after("invoke", lambda e: e["processor"] == "receive", start=0)
    assert "one thing at a time" in rules_after("invoke", lambda e: e["processor"] == "send", end=10**6)
    assert "the best rated KSI runs" in rules_after("instantiate", lambda e: e["ks"] == "s:sl:gl", rating=10000)


def test_e1_goes_through_every_kind_of_knowledge_source(study):
    run = study()
    linking = {f"{verb}:vl:vt" for verb in ("ff", "fb", "ef", "eb")} | {"mf:vt:vt", "mb:vt:vt"}
    assert run.sources() == {"s:sl:gl", "s:gl:vl", "s:vt:pt", "hyp-send", "hyp-receive"} | linking
    made = {e["id"]: e for e in run.of("hypothesis")}
    assert all(made[e["hypothesis"]]["points"] == TRUCK for e in run.of("solution"))
    contents = [(e["node"], e["level"], e["class"], str(e["points"])) for e in made.values()]
    assert len(contents) == len(set(contents))


def test_in_e1_mixed_tracks_form_and_the_true_one_outranks_them(study):
    tracks = study("stop.when=quiescent").of("hypothesis", level="vt")
    mixed = [e for e in tracks if any(p in TRUCK for p in e["points"]) and any(p in GHOST for p in e["points"])]
    true = [e for e in tracks if e["points"] == TRUCK]
    assert len(mixed) > 10 and not any(e["consistent"] for e in mixed)
    assert min(e["evidence"] for e in true) > max(e["evidence"] for e in mixed)
    assert {e["belief"] for e in true} == {(12 * 9688 + 6 * 2000) // 18}


def test_partial_support_earns_under_a_quarter(study):
    beliefs = {(e["class"], e["belief"]) for e in study().of("hypothesis", level="vl", points=[GHOST[4]])}
    assert beliefs == {(1, 3973), (2, 331)}


def test_nodes_do_the_same_whether_a_track_is_the_truth_or_a_ghost(study):
    def track(points, strength):
        return {"path": [point[1:] for point in points], "strength": strength}

    truck, echo = track(TRUCK, [2000 if point in WEAK else 9688 for point in TRUCK]), track(GHOST, 3973)

    def doings(vehicle, ghost):
        run = study("stop.when=quiescent", f"vehicles={[vehicle]}", f"ghosts={[ghost]}")
        events = [{k: v for k, v in e.items() if k != "consistent"} for e in run.events[1:-1] if e["event"] != "solution"]
        return events, run.rows("SELECT * FROM track_points")

    assert doings(truck, echo) == doings(echo, truck)


def test_a_lateral_node_relays_nothing_unchanged(study):
    run = study()
    received = {e["ksi"] for e in run.of("invoke", processor="receive")}
    assert run.sent_hypotheses() and not [e for e in run.sent_hypotheses() if e["ksi"] in received]


def test_an_empty_frame_wakes_no_node(study):
    run = study("organization.kind=none", "ghosts=null")
    assert {e["node"] for e in run.of("execute")} == {2, 4, 5, 7, 8, 9, 10}
    assert run.of("execute", node=2)[0]["time"] == (15 - 1) * 4


def test_a_long_track_makes_a_trace_that_grows_linearly(study, tmp_path):
    def size(frames):
        (tmp_path / "parked.yaml").write_text(f"""
            world: {{area: [0, 0, 100, 100], frames: {frames}, frame_interval: 30, max_speed: 10, max_acceleration: 3}}
            vehicles: [{{path: {[[50, 50]] * frames}}}]
            sensors: {{grid: {{columns: 2, rows: 1, overlap: 40}}, position_error: 1, detection_rate: 0.9}}
            stop: {{when: quiescent}}""")
        run = study(environment="parked.yaml")
        assert run.idf1 > 0.99
        return (run.folder / "trace.jsonl").stat().st_size

    assert size(400) < 4.4 * size(100)


def test_the_thesis_findings_stand_as_the_manual_gives_them(study):
    """docs/thesis.md quotes these figures."""
    e1, e2 = study(), study(environment=E2)
    assert [(run.solution_time, run.one("SELECT sum(busy_time) FROM node_stats")) for run in (e1, e2)] == [(166, 1266), (110, 668)]
    assert [round(when_weak_data_is_worked_on(run)) for run in (e1, e2)] == [74, 60]
    idlest = "SELECT node, 100 * idle_time / (busy_time + idle_time) FROM node_stats ORDER BY 2 DESC, 1 LIMIT 3"
    assert (e1.rows(idlest), e2.rows(idlest)) == ([(1, 42), (6, 42), (3, 36)], [(1, 87), (3, 87), (6, 87)])
    assert e1.of("solution")[0]["node"] == 7
