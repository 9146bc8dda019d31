"""What a report holds and refuses. tests/system/test_report_page.py looks at it in a browser."""
import json
import shutil

import pytest
from conftest import ENVIRONMENTS
from report_data import data_of, points
from small_study import ENVIRONMENT, HOSTILE_NAMES, write_sweep


def test_a_report_has_the_traces_hypotheses_and_says_what_it_lacks(dvmt, tmp_path):
    write_sweep(tmp_path, {}, 1, name=HOSTILE_NAMES[0])
    left_out = {}
    for detail in ["full", "executions", "none"]:
        run = json.loads(dvmt("run", "small.yaml", "--trace", detail, "-o", detail, "--json").stdout)
        dvmt("report", detail, "-o", "page.html")
        data = data_of(tmp_path / "page.html")
        assert data["run"]["rows"][0][0] == HOSTILE_NAMES[0] and data["answer"] and data["world"]["signals"]
        assert sum(len(node["hypotheses"]) for node in data["trace"]["nodes"]) == run["hypotheses"] * (detail == "full")
        assert any(node["ksis"] for node in data["trace"]["nodes"]) == (detail != "none")
        left_out[detail] = " ".join(data["left_out"])
    assert left_out["full"] == "" and "only executions" in left_out["executions"] and "timeline" in left_out["none"]

    assert "only those of nodes 2 " in dvmt("report", "full", "--node", 2, "-o", "page.html").stderr
    assert [node["id"] for node in data_of(tmp_path / "page.html")["trace"]["nodes"]] == [2]


def test_a_report_refuses_a_wrong_or_cut_trace_and_never_replaces_a_result(dvmt, tmp_path):
    write_sweep(tmp_path, {}, 1)
    dvmt("run", "small.yaml", "-o", "run")
    for source, out in [("run", "run/trace.jsonl"), ("run", "run/environment.yaml"), ("run/results.sqlite",) * 2]:
        assert "is an input" in dvmt("report", source, "-o", out, status=2).stderr
    trace = tmp_path / "run/trace.jsonl"
    trace.write_bytes(trace.read_bytes()[:-300])
    assert "cut short" in dvmt("report", "run", "-o", "page.html", status=2).stderr
    dvmt("run", ENVIRONMENTS / "four_nodes.yaml", "-o", "other")
    shutil.copy(tmp_path / "other/trace.jsonl", trace)
    assert "is not the trace of run 1" in dvmt("report", "run", "-o", "page.html", status=2).stderr
    assert not (tmp_path / "page.html").exists()


def test_a_databases_report_charts_what_compare_prints(dvmt, tmp_path):
    write_sweep(tmp_path, {"organization.kind": ["lateral", "central"], "sensors.position_error": [1, 2]}, 3)
    dvmt("sweep", "sweep.yaml", "--db", "db")
    dvmt("report", "db", "-o", "page.html")
    data = data_of(tmp_path / "page.html")
    errors, kinds = data["factors"]
    assert (errors["key"], errors["unit"], kinds["key"]) == ("sensors.position_error", "world units", "organization.kind")
    column = [measure["name"] for measure in data["measures"] if measure["constant"] is None].index("executions")
    [groups] = [grouping["groups"] for grouping in data["groupings"] if len(grouping["keys"]) == 2]
    charted = [(errors["values"][group["values"][0]], kinds["values"][group["values"][1]], *group["estimates"][column][2:5])
               for group in groups]
    rows = json.loads(dvmt("compare", "db", "--by", kinds["key"], "--by", errors["key"], "--format", "json").stdout)
    assert charted == [(row[errors["key"]], row[kinds["key"]], row["mean"], row["low"], row["high"])
                       for row in rows if row["measure"] == "executions"] != []


def test_a_databases_report_has_no_measure_that_does_not_apply(dvmt, tmp_path):
    write_sweep(tmp_path, {"sensors.clutter": [1, 2]}, 1, vehicles=[])
    dvmt("sweep", "sweep.yaml", "--db", "db")
    dvmt("report", "db", "-o", "page.html")
    constants = {measure["name"]: measure["constant"] for measure in data_of(tmp_path / "page.html")["measures"]}
    assert not {"solved", "solution_time", "gospa", "idf1", "found_share", "true_work", "false_work"} & set(constants)
    assert (constants["lost"], constants["executions"]) == (0, None)


def test_the_maps_ghosts_are_where_the_sensors_reported_what_is_not_there(dvmt, tmp_path):
    write_sweep(tmp_path, {}, 1, sensors={"list": [{"id": 1, "area": [-99, -99, 199, 199]}]}, traffic={"count": 1},
                ghosts=[{"name": "echo", "first_frame": 5, "path": [[10, 5], [20, 5], [30, 5]]}], reflections={"rate": 0.4},
                stop={"max_time": 1})
    dvmt("run", "small.yaml", "-o", "run")
    dvmt("report", "run", "-o", "page.html")
    world = data_of(tmp_path / "page.html")["world"]
    assert {name for name, _ in world["ghosts"]} == {"echo", ""}
    assert set().union(*(points(path) for _, path in world["ghosts"] + world["vehicles"])) == points(world["signals"])


@pytest.mark.slow
def test_a_map_that_cannot_hold_every_path_is_complete_around_its_middle(dvmt, tmp_path):
    rows = "".join(f"v{v},{frame},{10 * v},{frame}\n" for v in range(520) for frame in range(1, 501))
    (tmp_path / "truth.csv").write_text("id,frame,x,y\n" + rows)
    write_sweep(tmp_path, {}, 1, world={**ENVIRONMENT["world"], "area": [0, 0, 5200, 500], "frames": 500},
                vehicles={"file": "truth.csv"}, sensors={"list": [{"id": 1, "area": [2594, 0, 2596, 2]}]})
    dvmt("run", "small.yaml", "-o", "run")
    left_out = dvmt("report", "run", "-o", "page.html").stderr
    assert "20 of the 520 true vehicles, on the map. It has all that come nearer than 2505 to (2595, 1)" in left_out
    assert [name for name, _ in data_of(tmp_path / "page.html")["world"]["vehicles"]] == [f"v{v}" for v in range(10, 510)]


@pytest.mark.parametrize("strategies, factors", [
    ([{"name": "dead_reckoning", "threshold": 1}, {"name": "dead_reckoning", "threshold": 2}], [".threshold"]),
    ([{"name": "interest_areas"}, *({"name": "dead_reckoning", "threshold": t} for t in (1, 2))], [".threshold", ".name"]),
    ([{"name": name, key: value} for name, key in [("dead_reckoning", "threshold"), ("takeover", "period")]
      for value in (1, 2)], [""]),
])
def test_strategies_are_charted_by_their_one_parameter_or_else_whole(dvmt, tmp_path, strategies, factors):
    write_sweep(tmp_path, {"organization.strategy": strategies}, 1, stop={"max_time": 1},
                roles=[{"nodes": "all", "standby_sensors": "neighbours"}])
    dvmt("sweep", "sweep.yaml", "--db", "db")
    dvmt("report", "db", "-o", "page.html")
    data = data_of(tmp_path / "page.html")
    assert [factor["key"] for factor in data["factors"]] == ["organization.strategy" + part for part in factors]
    assert data["warnings"] == []
