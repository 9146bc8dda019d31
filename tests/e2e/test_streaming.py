"""With a horizon, the answer, the pictures and their scores are made while the run goes on."""
import json
import math
import random
import subprocess

import pytest
from conftest import SHARED
from runs import NOISY_GRID, one, results, rows
from studied import study  # noqa: F401

SCORER = SHARED / "tools" / "score_tracks.py"
AIR = SHARED / "data" / "air" / "air.yaml"
LONG_GRID = ["world.frames=70", "world.frame_interval=40", "traffic.count=16", "traffic.frames=[15, 40]",
             "planner.horizon=6"]
TOP = ["organization.kind=hierarchical", "scoring.viewpoint=top"]


def options_of(settings):
    return [f"--set={setting}" for setting in settings]


@pytest.mark.parametrize("settings", [
    [],
    *(pytest.param(settings, marks=pytest.mark.slow) for settings in [
        ["stop={when: solved, coverage: 0.3}", "traffic.count=3"],
        ["stop.max_time=1777", "scoring.deadline=150"],
        ["failures=[{node: 5, at: 900}, {node: 2, at: 300, until: 1200}]"],
        ["sensors.period=2", "planner.horizon=9"],
        ["timing.local=9"],
        TOP,
    ])], ids=str)
def test_every_table_is_the_same_on_any_placement(dvmt, tmp_path, settings):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    (tmp_path / "machines.yaml").write_text("machines: {a: {}, b: {}}")
    run = ["run", "grid.yaml", *options_of(LONG_GRID + settings), "--trace", "none", "--force", "-o"]
    dvmt(*run, "alone")
    expected = results(tmp_path / "alone")
    assert all(expected[table] for table in ("track_points", "picture_points", "frame_scores", "progress"))
    for placement in (["-n", 4, "--max-lead", 10**9], ["-n", 2, "--sync", "lockstep"],
                      ["-d", "machines.yaml", "-n", 3]):
        dvmt(*run, "spread", *placement)
        assert results(tmp_path / "spread") == expected


@pytest.mark.slow
@pytest.mark.skipif(not SCORER.exists(), reason="the independent scorer is not here; DVMT_SHARED names its folder")
@pytest.mark.parametrize("processes, settings", [(1, []), (3, ["organization.kind=none"]), (2, TOP)], ids=str)
def test_scores_agree_with_the_independent_scorer(dvmt, tmp_path, processes, settings):
    """There are enough vehicles for the scorers to forget some, and a few that come back after a long absence."""
    draw = random.Random(5)
    truth = "id,frame,x,y\n"
    for vehicle in range(600):
        first = draw.randint(3, 280)
        for start in [first, first + 100] if vehicle % 20 == 0 and first < 180 else [first]:
            x, y, dx, dy = (draw.randint(*limits) for limits in [(900, 2100)] * 2 + [(-60, 60)] * 2)
            truth += "".join(f"{vehicle},{start + i},{x + dx * i},{y + dy * i}\n" for i in range(draw.randint(5, 15)))
    (tmp_path / "truth.csv").write_text(truth)
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    settings = ["world.frames=300", "world.frame_interval=400", "traffic=null", "vehicles={file: truth.csv}",
                "planner.horizon=8", "scoring.cutoff=150", *settings]
    output = dvmt("run", "grid.yaml", *options_of(settings), "-n", processes, "--trace", "none", "-o", "out", "--json")
    row = json.loads(output.stdout)
    for prefix, flags in [("", []), ("live_", ["--live"])]:
        dvmt("answer", "out", *flags, "-o", f"{prefix}tracks.csv")
        theirs = subprocess.check_output(["/usr/bin/python3", SCORER, "truth.csv", f"{prefix}tracks.csv", "150"],
                                         cwd=tmp_path, text=True)
        assert theirs == f"gospa {row[prefix + 'gospa']:.1f} idf1 {row[prefix + 'idf1']:.4f}\n"
        assert 0.4 < row[prefix + "idf1"] < 1
    assert one(tmp_path / "out", "SELECT avg(gospa) FROM frame_scores") == pytest.approx(row["live_gospa"])


@pytest.fixture
def ring_road(study, tmp_path):  # noqa: F811
    """One vehicle drives twice round a ring through eight nodes, and stays about 12 frames with each."""
    path = [[round(1500 + 1200 * math.cos(i / 16)), round(1500 + 1200 * math.sin(i / 16))] for i in range(200)]
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    return lambda *settings: study("world.frames=200", "world.frame_interval=40", "traffic=null", "sensors.clutter=0",
                                   f"vehicles=[{{path: {path}}}]", "planner.horizon=6", *settings,
                                   environment="grid.yaml", trace="none")


@pytest.mark.parametrize("settings", [[], TOP, ["organization.kind=hierarchical"], ["failures=[{node: 5, at: 100}]"]],
                         ids=str)
def test_a_vehicle_that_crosses_many_nodes_for_far_longer_than_the_horizon_is_one_track(ring_road, settings):
    run = ring_road(*settings)
    [(first, last)] = run.rows("SELECT first_frame, last_frame FROM tracks")
    assert first <= 2 and last >= 199 and run.one("SELECT count(*) FROM track_points") == last - first + 1
    assert run.idf1 > 0.99 and run.switches == 0


@pytest.mark.parametrize("policy", ["complete", "first_and_last"])
def test_a_track_that_is_held_back_loses_no_points_to_the_horizon(ring_road, policy):
    run = ring_road(*TOP, f"organization.send_policy={policy}", "planner.horizon=10")
    assert run.tracks == 1 and run.idf1 > 0.99
    assert run.messages < ring_road(*TOP, "planner.horizon=10").messages / 2


def test_a_horizon_that_covers_the_run_changes_nothing_though_tracks_are_handed_over(ring_road):
    assert ring_road("planner.horizon=200").digest == ring_road("planner.horizon=unlimited").digest


def test_the_answer_joins_only_what_nodes_have_joined(ring_road):
    assert ring_road("organization.kind=none").tracks >= 15


def test_a_failed_node_s_final_frames_stay_in_the_answer(ring_road):
    failure = "failures=[{node: %d, at: 4000}]"
    kept = ring_road("sensors.grid={columns: 1, rows: 1}", failure % 1)
    [(first, last)] = kept.rows("SELECT first_frame, last_frame FROM tracks")
    assert first <= 2 and 100 - 6 - 3 <= last <= 100 - 6


def test_shed_work_is_counted_and_told(dvmt, tmp_path):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    run = ["run", "grid.yaml", "--trace", "none", "--set", "timing.local=30"]
    summary = dvmt(*run, "--set", "planner.horizon=4", "-o", "short").stdout
    shed = one(tmp_path / "short", "SELECT shed FROM runs")
    assert f"Shed     {shed:,} KSIs" in summary and shed == one(tmp_path / "short", "SELECT sum(shed) FROM node_stats")
    assert "Shed" not in dvmt(*run, "-o", "all").stdout and rows(tmp_path / "all", "SELECT shed FROM runs") == [(0,)]


@pytest.mark.slow
@pytest.mark.skipif(not AIR.exists(), reason="the air data is not here; DVMT_SHARED names its folder")
def test_a_generous_horizon_tracks_real_aircraft_about_as_well_as_none(study):  # noqa: F811
    whole, streamed = (study("world.frame_interval=2000", f"planner.horizon={horizon}", environment=AIR, trace="none")
                       for horizon in ("unlimited", 30))
    assert streamed.idf1 > whole.idf1 - 0.01 and streamed.gospa < 1.05 * whole.gospa
    assert streamed.live_idf1 > whole.live_idf1 - 0.01 and streamed.live_gospa < 1.05 * whole.live_gospa


def test_the_serial_time_includes_the_setup_but_not_the_nodes(dvmt, tmp_path):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    dvmt("run", "grid.yaml", *options_of([*LONG_GRID, "timing.sleep_ms=0.5"]), "--trace", "none", "-o", "out")
    times = "SELECT setup_seconds, serial_seconds, wall_seconds FROM runs, process_summary"
    [(setup, serial, wall)] = rows(tmp_path / "out", times)
    [(sleeps,)] = rows(tmp_path / "out", "SELECT sum(invocations) FROM ks_stats WHERE ks NOT GLOB '*-send' AND "
                                         "ks NOT GLOB '*-receive' AND ks NOT GLOB '*-reply'")
    assert sleeps > 100 and setup < serial < wall - 0.0005 * sleeps
