"""How well the nodes track, through noise and on traffic that was not made for them."""
import math
import random

import pytest
from conftest import ENVIRONMENTS, SHARED
from studied import study  # noqa: F401

AIR = SHARED / "data/air/air.yaml"
needs_air = pytest.mark.skipif(not AIR.exists(), reason=f"the air traffic data is not at {AIR.parent}")


def world_of(tmp_path, paths, error, clutter=1, rate=0.9):
    """Four overlapping sensors over these paths, which start in frame 1."""
    vehicles = [{"path": [[round(x), round(y)] for x, y in path]} for path in paths]
    (tmp_path / "world.yaml").write_text(f"""
        world: {{area: [0, 0, 6000, 6000], frames: {len(paths[0])}, frame_interval: 150, max_speed: 200, max_acceleration: 40}}
        vehicles: {vehicles}
        sensors: {{grid: {{columns: 2, rows: 2, overlap: 400}}, position_error: {error}, clutter: {clutter}, detection_rate: {rate}}}
        stop: {{when: quiescent}}
        scoring: {{cutoff: {5 * error}}}""")
    return tmp_path / "world.yaml"


def answer(run):
    return run.rows("SELECT track, frame, x, y FROM track_points ORDER BY 1, 2")


@needs_air
@pytest.mark.slow
def test_sixteen_peers_track_real_aircraft_as_well_as_a_central_tracker(study):
    run = study(environment=AIR, trace="none")
    assert run.gospa < 4701 and run.idf1 > 0.945
    assert answer(study("vehicles=null", environment=AIR, trace="none")) == answer(run)
    assert study("organization.kind=none", environment=AIR, trace="none").idf1 < run.idf1 - 0.15
    for kind in "hierarchical", "central":
        assert study(f"organization.kind={kind}", environment=AIR, trace="none").idf1 > 0.94


@pytest.mark.parametrize("name,least", [("crossing", 0.99), ("convoy", 0.99), pytest.param("heavy_clutter", 0.95, marks=pytest.mark.slow)])
def test_the_examples_are_tracked(study, name, least):
    assert study(environment=ENVIRONMENTS / f"{name}.yaml", trace="none").idf1 >= least


def test_a_convoy_becomes_one_pattern_track(study):
    patterns = study(environment=ENVIRONMENTS / "convoy.yaml").of("hypothesis", level="pt", **{"class": 3})
    longest = max(patterns, key=lambda e: len(e["points"]))
    assert len(longest["points"]) >= 25 and longest["consistent"]


def test_parked_vehicles_keep_their_tracks(study, tmp_path):
    places = random.Random(1)
    paths = [[(2800 + 130 * (i % 4) + places.uniform(-20, 20), 2900 + 130 * (i // 4))] * 40 for i in range(8)]
    run = study(environment=world_of(tmp_path, paths, error=15), trace="none")
    assert run.tracks == 8 and run.idf1 > 0.98


@pytest.mark.parametrize("kind", ["lateral", "hierarchical", "central"])
def test_vehicles_side_by_side_keep_apart_through_a_bend_and_from_node_to_node(study, tmp_path, kind):
    bend = [(600 + 4000 * math.sin(step / 36), 4800 - 4000 * math.cos(step / 36)) for step in range(50)]
    paths = [[(x - 50 * lane, y + 50 * lane) for x, y in bend] for lane in range(3)]
    run = study(f"organization.kind={kind}", environment=world_of(tmp_path, paths, error=8), trace="none")
    assert run.tracks == 3 and run.idf1 > 0.95


def test_tracks_keep_their_identity_where_paths_cross(study, tmp_path):
    angles = [math.radians(degrees) for degrees in (0, 35, 70, 200)]
    paths = [[(3000 + 120 * step * math.cos(a), 3000 + 120 * step * math.sin(a)) for step in range(-15, 16)] for a in angles]
    run = study(environment=world_of(tmp_path, paths, error=5), trace="none")
    assert run.tracks == 4 and run.idf1 > 0.97


def test_a_track_bridges_missed_frames_and_the_answer_fills_them(study, tmp_path):
    paths = [[(200 + 100 * step, 500) for step in range(25)]]
    run = study(environment=world_of(tmp_path, paths, error=5, clutter=0, rate=0.6))
    sensed = max(len(e["points"]) for e in run.of("hypothesis", level="vt"))
    frames = [frame for _, frame, _, _ in answer(run)]
    assert run.tracks == 1 and frames == list(range(frames[0], frames[-1] + 1)) and len(frames) >= sensed + 4


def test_clutter_alone_makes_next_to_no_answer(study, tmp_path):
    run = study("vehicles=null", environment=world_of(tmp_path, [[(0, 0)] * 60], error=5, clutter=8), trace="none")
    assert run.hypotheses > 5000 and len(answer(run)) < 20


def plain_world(tmp_path, vehicles, more=""):
    """One sensor that misses nothing."""
    (tmp_path / "plain.yaml").write_text(f"""
        world: {{area: [0, 0, 900, 300], frames: 12, max_speed: 80, max_acceleration: 20}}
        vehicles: {vehicles}
        sensors: {{grid: {{columns: 1, rows: 1}}}}
        {more}""")
    return tmp_path / "plain.yaml"


@pytest.mark.parametrize("speed", [0, 60])
def test_tracks_do_not_slip_sideways_along_an_even_row(study, tmp_path, speed):
    row = plain_world(tmp_path, [{"path": [[50 + speed * step, 20 + 30 * lane] for step in range(12)]} for lane in range(6)])
    for seed in range(1, 6):
        run = study("sensors.position_error=1", f"seed={seed}", environment=row, trace="none")
        assert (run.outcome, run.tracks, run.idf1) == ("solved", 6, 1)


def test_two_vehicles_that_meet_exactly_both_keep_the_point(study, tmp_path):
    vehicles = [{"path": [[100 + 60 * step, 100 + slope * (step - 5)] for step in range(12)]} for slope in (-15, 15)]
    for kind in "none", "central":
        run = study(f"organization.kind={kind}", environment=plain_world(tmp_path, vehicles), trace="none")
        assert (run.outcome, run.tracks, run.gospa) == ("solved", 2, 0)


def test_vehicles_with_no_signal_in_common_can_share_a_path(study, tmp_path):
    vehicles = [{"class": number, "path": [[100 + 60 * step, 100] for step in range(12)]} for number in (1, 2)]
    run = study(environment=plain_world(tmp_path, vehicles, "grammar: {groups: {1: [1], 2: [2]}}"), trace="none")
    assert run.rows("SELECT class, first_frame, last_frame FROM tracks") == [(1, 1, 12), (2, 1, 12)]


def test_no_vehicle_is_placed_where_only_a_pattern_lies(study, tmp_path):
    """The pattern is within the sensors' error of its vehicle, and a slow neighbour reports after it is made."""
    world = world_of(tmp_path, [[(3000, 500 + 100 * step) for step in range(20)]], error=5, clutter=0, rate=1)
    run = study("grammar.patterns={1: [{vehicle: 1, offset: [7, 0]}]}", "network.delay=400", environment=world)
    places = lambda level: {tuple(point) for e in run.of("hypothesis", level=level) for point in e["points"]}
    assert places("vt") <= places("sl") and places("pt") - places("sl")


def test_peers_in_heavy_noise_stop_revising_one_anothers_tracks(study):
    noise = "sensors.detection_rate=0.9", "sensors.position_error=1", "sensors.clutter=0.5", "stop.when=quiescent"
    assert study(*noise, trace="none").executions < 5 * study("stop.when=quiescent", trace="none").executions


@pytest.mark.parametrize("timing", ["{local: 1, receive: 4}", "{local: 3, send: 4}"])
def test_a_central_node_completes_tracks_whose_signals_trickle_in(study, timing):
    run = study("organization.kind=central", f"timing={timing}", "world.frame_interval=40", "stop.when=quiescent", trace="none")
    assert run.one("SELECT count(*) FROM tracks WHERE first_frame = 1 AND last_frame = 18") == 2 and run.found == 1
