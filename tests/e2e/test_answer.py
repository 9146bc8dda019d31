"""The answer's export, and its scores."""
import json
import random
import subprocess

import pytest
from conftest import SHARED
from e2e.runs import E1, NOISY_GRID, rows

SCORER = SHARED / "tools" / "score_tracks.py"


def test_csv_holds_the_track_points(dvmt, tmp_path):
    dvmt("run", E1, "-o", "out", "--db", "all.sqlite")
    points = rows(tmp_path / "out", "SELECT track, frame, x, y FROM track_points")
    expected = "id,frame,x,y\n" + "".join("%d,%d,%d,%d\n" % point for point in points)
    assert dvmt("answer", "out").stdout == expected and len(points) >= 18
    dvmt("run", E1, "--set", "organization.kind=none", "--db", "all.sqlite")
    dvmt("answer", "all.sqlite", "--run", 1, "-o", "tracks.csv")
    assert (tmp_path / "tracks.csv").read_text() == expected
    assert "--run" in dvmt("answer", "all.sqlite", status=2).stderr
    assert "no run 3" in dvmt("answer", "all.sqlite", "--run", 3, status=2).stderr
    assert "world.origin" in dvmt("answer", "out", "-o", "tracks.geojson", status=2).stderr
    assert not (tmp_path / "tracks.geojson").exists()
    dvmt("answer", "all.sqlite", "--run", 1, "-o", "all.sqlite", status=2)


def test_the_answer_does_not_replace_the_recording_that_it_came_from(dvmt, tmp_path):
    recording = "id,frame,x,y\na,1,10,10\na,2,12,10\n"
    (tmp_path / "tracks.csv").write_text(recording)
    dvmt("run", E1, "--set", "vehicles={file: tracks.csv}", "-o", "out")
    for name in ["tracks.csv", "out/tracks.csv"]:
        assert "a file that a run read" in dvmt("answer", "out", "-o", name, status=2).stderr
        dvmt("report", "out", "-o", name, status=2)
        assert (tmp_path / name).read_text() == recording
    (tmp_path / "other.csv").write_text(recording.upper())
    dvmt("answer", "out", "-o", "other.csv")


def ship_sailing_east(dvmt, tmp_path, longitude):
    (tmp_path / "ship.yaml").write_text(f"""
world: {{area: [-3000, -1000, 3000, 1000], frames: 4, max_speed: 1200, max_acceleration: 100,
        origin: {{latitude: 0, longitude: {longitude}}}, start_time: 86400, frame_seconds: 90.5}}
vehicles: [{{path: [[-1500, 0], [-500, 0], [500, 0], [1500, 0]]}}]
sensors: {{grid: {{columns: 1, rows: 1}}}}
""")
    dvmt("run", "ship.yaml", "-o", "out")
    dvmt("answer", "out", "-o", "ship.geojson")
    [feature] = json.loads((tmp_path / "ship.geojson").read_text())["features"]
    return feature


def test_geojson(dvmt, tmp_path):
    feature = ship_sailing_east(dvmt, tmp_path, 10)
    assert feature["geometry"]["type"] == "LineString"
    metres_a_degree = 111_319.49
    for position, x in zip(feature["geometry"]["coordinates"], (-1500, -500, 500, 1500), strict=True):
        assert position == pytest.approx([10 + x / metres_a_degree, 0], abs=1e-6)
    assert feature["properties"]["frames"] == [1, 2, 3, 4]
    assert feature["properties"]["times"][:2] == ["1970-01-02T00:00:00Z", "1970-01-02T00:01:30.500Z"]


def test_geojson_is_cut_at_the_antimeridian(dvmt, tmp_path):
    west, east = ship_sailing_east(dvmt, tmp_path, 180)["geometry"]["coordinates"]
    assert (west[-1], east[0]) == ([180, 0], [-180, 0]) and len(west) == len(east) == 3


@pytest.mark.skipif(not SCORER.exists(), reason="the independent scorer is not here; DVMT_SHARED names its folder")
@pytest.mark.parametrize("cutoff, kind", [(6.5, "lateral"), (50, "none"), (900, "lateral")])
def test_scores_agree_with_the_independent_scorer(dvmt, tmp_path, cutoff, kind):
    draw = random.Random(5)
    truth = "id,frame,x,y\n"
    for vehicle in range(25):
        x, y, dx, dy = draw.randint(1000, 2000), draw.randint(1000, 2000), draw.randint(-90, 90), draw.randint(-90, 90)
        truth += "".join(f"{vehicle},{frame},{x + dx * frame},{y + dy * frame}\n" for frame in range(draw.randint(3, 6), 12))
    (tmp_path / "truth.csv").write_text(truth)
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    settings = ["traffic=null", "vehicles={file: truth.csv}", "sensors.clutter=3", f"scoring.cutoff={cutoff}", f"organization.kind={kind}"]
    row = json.loads(dvmt("run", "grid.yaml", *(f"--set={s}" for s in settings), "--trace", "none", "-o", "out", "--json").stdout)
    dvmt("answer", "out", "-o", "tracks.csv")
    theirs = subprocess.check_output(["/usr/bin/python3", SCORER, "truth.csv", "tracks.csv", str(cutoff)], cwd=tmp_path, text=True)
    assert theirs == f"gospa {row['gospa']:.1f} idf1 {row['idf1']:.4f}\n" and 0 < row["idf1"] < 1
