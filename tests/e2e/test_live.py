"""The live pictures: what they show, that they see time, and that taking them changes nothing."""
import json
import random
import subprocess

import pytest
from conftest import SHARED
from runs import E1, NOISY_GRID
from studied import study  # noqa: F401

SCORER = SHARED / "tools" / "score_tracks.py"
AIR = SHARED / "data" / "air"
HIERARCHY = ["organization.kind=hierarchical", "scoring.viewpoint=top"]

# Exact sensors side by side. The car is in the first alone to frame 4, in both at 5 and 6, and then in the second.
ROAD = """
world: {area: [0, 0, 1200, 200], frames: 10, frame_interval: 100, max_speed: 150, max_acceleration: 20}
vehicles: [{path: %s}]
sensors: {list: [{id: 1, area: [0, 0, 650, 200]}, {id: 2, area: [450, 0, 1200, 200]}]}
stop: {when: quiescent}
scoring: {cutoff: 30}
""" % [[100 * frame, 100] for frame in range(1, 11)]


@pytest.fixture
def road(study, tmp_path):  # noqa: F811
    (tmp_path / "road.yaml").write_text(ROAD)
    return lambda *settings, trace="none": study(*settings, environment="road.yaml", trace=trace)


@pytest.fixture
def grid(study, tmp_path):  # noqa: F811
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    return lambda *settings: study("world.frame_interval=100", *settings, environment="grid.yaml", trace="none")


def pictures(run):
    return run.rows("SELECT frame, track, x, y FROM picture_points")


def on_the_road(frames, track=1):
    return [(frame, track, 100 * frame, 100) for frame in frames]


def test_a_track_is_shown_once_it_is_confirmed_and_keeps_its_identity_when_handed_over(road):
    run = road()
    assert pictures(run) == on_the_road(range(2, 11))
    assert run.rows("SELECT frame, gospa, missed, false_tracks FROM frame_scores WHERE gospa > 0") == [(1, 15, 1, 0)]
    assert (run.pictures, run.live_gospa, run.live_idf1) == (10, 1.5, 18 / 19)
    assert (run.live_missed, run.live_false, run.switches, run.latency) == (0.1, 0, 0, 200)


def test_without_messages_nothing_joins_two_tracks_but_their_duplicates_are_dropped(road):
    run = road("organization.kind=none")
    # The first node still predicts frame 7.
    assert pictures(run) == on_the_road(range(2, 8)) + on_the_road(range(8, 11), track=2)
    assert (run.switches, run.live_false, run.points_sent) == (1, 0, 0)


def test_a_track_that_starts_under_two_sensors_has_one_identity(road):
    path = [[480 + 30 * step, 100] for step in range(10)]
    settings = [f"vehicles=[{{path: {path}}}]", "sensors.position_error=2"]
    for seed in (1, 2, 3, 4):
        assert {track for _, track, _, _ in pictures(road(*settings, f"seed={seed}"))} == {1}


def test_a_picture_has_the_ksis_that_have_ended_by_its_deadline(road):
    ends = min(e["end"] for e in road(trace="full").of("invoke") if e["ks"].endswith(":vl:vt")) - 100
    assert pictures(road(f"scoring.deadline={ends}")) == on_the_road(range(2, 11))
    assert pictures(road(f"scoring.deadline={ends - 1}")) == on_the_road(range(3, 11))


def test_a_deadline_of_0_shows_predictions_and_a_long_one_all_that_came_to_be_known(road):
    early, late = road("scoring.deadline=0"), road("scoring.deadline=5000")
    assert (pictures(early), early.latency) == (on_the_road(range(3, 11)), 200)
    assert [frame for frame, *_ in pictures(late)] == list(range(1, 11)) and late.latency == 5000
    assert late.live_gospa == 0


def test_a_track_leaves_the_picture_when_its_news_stops(road):
    run = road("world.frames=30", "vehicles[0].path=[[100, 100], [200, 100], [300, 100], [400, 100]]")
    assert pictures(run) == on_the_road(range(2, 6))


def test_a_late_copy_does_not_bring_back_a_track_that_has_ended(road):
    run = road("organization.kind=hierarchical", "network.delay=300", "world.frames=30")
    assert max(frame for frame, *_ in pictures(run)) == 11


def test_a_node_learns_how_long_its_tracks_go_without_news(road, tmp_path):
    seen = "".join(f"{frame},{100 + 10 * frame},100\n" for frame in (1, 2, 3, 4, 7, 10, 13))
    (tmp_path / "seen.csv").write_text("frame,x,y\n" + seen)
    run = road("vehicles=null", "detections={file: seen.csv}", "world.frames=30", "sensors.detection_rate=0.7")
    # It gives up in the first silence of two frames, and bears with the later ones.
    assert [frame for frame, *_ in pictures(run)] == [2, 3, 4, 5, *range(7, 16)]


def test_a_track_is_predicted_between_scans(road):
    path = [[100 + 10 * step, 100] for step in range(22)]
    run = road(f"vehicles=[{{path: {path}}}]", "world.frames=40", "sensors.period=3")
    assert [(frame, track) for frame, track, _, _ in pictures(run)] == [(frame, 1) for frame in range(4, 26)]


def test_a_root_predicts_across_a_steady_delay(road):
    assert pictures(road(*HIERARCHY, "network.delay=300")) == on_the_road(range(5, 11))


def test_a_viewpoint_is_what_its_nodes_know(dvmt, road, tmp_path):
    second = road("organization.kind=none", "scoring.viewpoint=2")
    assert pictures(second) == on_the_road(range(6, 11))
    assert second.rows("SELECT first_frame, last_frame FROM tracks") == [(5, 10)]
    assert pictures(road("scoring.viewpoint=top")) == pictures(road("scoring.viewpoint=[1, 2]")) == pictures(road())
    assert "3" in dvmt("validate", "road.yaml", "--set", "scoring.viewpoint=3", status=2).stderr
    assert "scoring.viewpoint" in dvmt("validate", "road.yaml", "--set", "scoring.viewpoint=[]", status=2).stderr


def test_the_top_has_the_tracks_that_it_was_sent_and_outlasts_explain(dvmt, study, road, tmp_path):  # noqa: F811
    settings = [*HIERARCHY, "network.delay=300"]
    top = road(*settings)
    assert top.rows("SELECT first_frame, last_frame FROM tracks") == [(1, 10)]
    explained = dvmt("validate", "road.yaml", "--explain", *(f"--set={setting}" for setting in settings))
    (tmp_path / "custom.yaml").write_text(explained.stdout)
    assert pictures(study(environment="custom.yaml", trace="none")) == pictures(top)


def test_a_node_that_is_down_shows_nothing(road):
    run = road(*HIERARCHY, "failures=[{node: 3, at: 390, until: 410}]")
    assert pictures(run) == on_the_road([2, 3, 5, 6, 7, 8, 9, 10])


@pytest.mark.parametrize("outage, tracks", [("at: 470, until: 480", 1), ("at: 480", 0)])
def test_a_node_counts_in_the_answer_if_it_is_up_at_the_time_limit(road, outage, tracks):
    run = road(*HIERARCHY, "stop.max_time=490", f"failures=[{{node: 3, {outage}}}]")
    assert run.end_time < 470 and run.one("SELECT count(DISTINCT track) FROM track_points") == tracks


def test_a_node_that_fails_after_the_last_work_but_before_the_last_frame_adds_nothing_to_the_answer(road):
    run = road("world.frames=20", "organization.kind=none", "failures=[{node: 2, at: 1500}]")
    assert run.end_time < 1500 and run.one("SELECT max(frame) FROM track_points") == 6


def test_the_summary_says_what_an_early_stop_has_left_out(dvmt, road):
    summary = dvmt("run", "road.yaml", "--set", "stop.max_time=500").stdout
    assert "up to frame 4" in summary and " over all frames\n" in summary
    assert "over all frames" not in dvmt("run", "road.yaml").stdout
    late = "--set", "world.frames=20", "--set", "vehicles[0].first_frame=10"
    assert "before the first deadline" in dvmt("run", "road.yaml", *late, "--set", "stop.max_time=50").stdout
    assert "first picture with a vehicle" in dvmt("run", "road.yaml", *late, "--set", "stop.max_time=500").stdout


def test_a_run_that_stops_early_has_the_first_pictures_of_one_that_goes_on(road):
    assert pictures(road("stop.max_time=500")) == on_the_road(range(2, 5))
    solved = road("stop={when: solved, coverage: 0.5}")
    assert solved.pictures == 4 and pictures(solved) == on_the_road(range(2, 5))
    none = road("stop.max_time=50")
    assert (none.pictures, none.live_gospa, none.latency) == (0, None, None)


def test_points_sent_are_the_sizes_of_the_messages(road):
    run = road(trace="full")
    sizes = [hypothesis["span"][1] - hypothesis["span"][0] + 1 for hypothesis in run.sent_hypotheses()]
    assert run.points_sent == sum(sizes) > run.messages


@pytest.mark.parametrize("settings", [[], HIERARCHY, ["world.frame_interval=15", "scoring.deadline=9"]])
def test_later_detections_do_not_change_a_picture(grid, tmp_path, settings):
    draw = random.Random(3)
    rows = [(frame, draw.randint(0, 3000), draw.randint(0, 3000)) for frame in range(1, 15) for _ in range(4)]
    for _ in range(10):
        x, y, dx, dy = *(draw.randint(1100, 1900) for _ in "xy"), *(draw.randint(-70, 70) for _ in "xy")
        rows += [(frame, x + dx * frame + draw.randint(-6, 6), y + dy * frame + draw.randint(-6, 6))
                 for frame in range(1, 15) if draw.random() < 0.9]

    def pictures_from_frames_to(last):
        seen = "".join("%d,%d,%d\n" % row for row in rows if row[0] <= last)
        (tmp_path / "seen.csv").write_text("frame,x,y\n" + seen)
        return pictures(grid("traffic=null", "detections={file: seen.csv}", *settings))

    whole = pictures_from_frames_to(14)
    for last in (5, 9):
        cut = pictures_from_frames_to(last)
        assert [point for point in cut if point[0] <= last] == [point for point in whole if point[0] <= last] != []
        assert cut != whole


@pytest.mark.parametrize("handicap, spares_the_network", [
    ("roles=[{nodes: all, speed: 0.05}]", False),
    ("network.delay=250", True),
    ("network.loss=0.6", True),
    ("failures=[{node: 10, at: 600}]", True),
])
def test_a_handicap_makes_the_picture_worse_where_it_should(grid, handicap, spares_the_network):
    top, worse = grid(*HIERARCHY), grid(*HIERARCHY, handicap)
    assert worse.live_gospa > 1.3 * top.live_gospa and worse.live_idf1 < top.live_idf1 - 0.05
    # The sensing nodes know where their vehicles are, whatever becomes of their messages.
    network = grid(*HIERARCHY, handicap, "scoring.viewpoint=network")
    assert (network.live_gospa < 1.3 * top.live_gospa) == spares_the_network


def test_pictures_change_no_event(dvmt, study):  # noqa: F811
    taken, not_taken = study("scoring.deadline=30"), study("scoring.live=false")
    assert taken.events == not_taken.events and taken.digest == not_taken.digest and taken.gospa == not_taken.gospa
    assert pictures(taken) and not pictures(not_taken) and not_taken.pictures is not_taken.live_gospa is None
    assert "scoring.live" in dvmt("answer", not_taken.folder, "--live", status=2).stderr


@pytest.mark.parametrize("stop", ["{when: quiescent}", "{max_time: 170}", "{when: solved, coverage: 0.3}"])
def test_pictures_are_equal_on_every_placement_and_protocol(dvmt, tmp_path, stop):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    seen = set()
    for out, (processes, protocol) in enumerate([(1, "updates"), (4, "updates"), (3, "lockstep")]):
        settings = ["--set", f"stop={stop}", "--set", "traffic={count: 4, frames: [14, 14], speed: [30, 60]}"]
        options = ["-n", processes, "--sync", protocol, "--trace", "none", "-o", out, "--json"]
        row = json.loads(dvmt("run", "grid.yaml", *settings, *options).stdout)
        assert (row["pictures"] == 14) == ("quiescent" in stop) and row["live_idf1"] > 0
        seen.add((row["live_gospa"], row["switches"], row["latency"], dvmt("answer", out, "--live").stdout))
    assert len(seen) == 1


def test_the_export_holds_the_pictures(dvmt, road):
    run = road("world.origin={latitude: 0, longitude: 0}")
    assert dvmt("answer", run.folder, "--live").stdout == "id,frame,x,y\n" + "".join(
        f"1,{frame},{100 * frame},100\n" for frame in range(2, 11))
    [feature] = json.loads(dvmt("answer", run.folder, "--live", "--format", "geojson").stdout)["features"]
    assert feature["properties"] == {"id": 1, "frames": list(range(2, 11))}


def test_a_node_that_recovers_after_the_last_work_is_in_the_answer(road):
    def answer(*settings):
        return road("organization.kind=none", *settings).rows("SELECT first_frame, last_frame FROM tracks")

    # At tick 300 the node is idle, and at 301 it has frame 4 to work on when it is back.
    assert answer("failures=[{node: 1, at: 300, until: 5000}]") == [(1, 3), (5, 10)]
    assert answer("failures=[{node: 1, at: 301, until: 5000}]") == [(1, 4), (5, 10)]
    assert answer("failures=[{node: 1, at: 300}]") == [(5, 10)]
    assert answer("failures=[{node: 1, at: 300, until: 5000}]", "stop.max_time=4000") == [(5, 10)]


def test_a_failure_that_never_comes_changes_nothing(study, grid):  # noqa: F811
    late = "failures=[{node: 1, at: 1000000}]"
    assert study(late, environment=E1, trace="none").digest == study(environment=E1, trace="none").digest
    crowded = ["traffic.count=40", "network.loss=0.3"]
    assert grid(*crowded, late).digest == grid(*crowded).digest


@pytest.mark.slow
@pytest.mark.skipif(not AIR.exists(), reason="the air data is not here; DVMT_SHARED names its folder")
def test_peers_keep_a_good_picture_of_the_air_traffic(dvmt, study, tmp_path):  # noqa: F811
    run = study("world.frame_interval=2000", environment=AIR / "air.yaml", trace="none")
    assert run.live_gospa <= 8000 and run.live_idf1 >= 0.91
    dvmt("answer", run.folder, "--live", "-o", "live.csv")
    scorer = ["/usr/bin/python3", SCORER, AIR / "truth.csv", tmp_path / "live.csv", "1000"]
    theirs = subprocess.check_output(scorer, text=True)
    assert theirs == f"gospa {run.live_gospa:.1f} idf1 {run.live_idf1:.4f}\n"
