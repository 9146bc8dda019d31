"""dvmt import on recordings made here, whose true motion is known."""
import csv
import json
import math
import random
from datetime import datetime, timedelta, timezone

import pytest
import yaml

START = datetime(2024, 3, 14, 23, 58, tzinfo=timezone.utc)
# Metres in a degree of latitude and of longitude at 45 degrees north, on WGS 84.
NORTH, EAST = 111132, 78847
# In metres a second.
VELOCITIES = {"fast": (20, 0), "drifting": (0, 2), "moored": (0, 0)}


def position(name, seconds):
    east, north = VELOCITIES[name]
    return 45 + (north * seconds + 500 * len(name)) / NORTH, 10 + east * seconds / EAST


def report(name, seconds, stamp=datetime.isoformat):
    return [name, stamp(START + timedelta(seconds=seconds)), *(f"{d:.7f}" for d in position(name, seconds))]


def regular(stamp=datetime.isoformat):
    return [report(name, seconds, stamp) for seconds in range(0, 301, 10) for name in VELOCITIES]


@pytest.fixture
def bring_in(dvmt, tmp_path):
    """Imports the rows; gives what was printed, the environment, and each vehicle's place by frame."""

    def call(rows, *options, header=("MMSI", "BaseDateTime", "LAT", "LON"), delimiter=",", status=0):
        with open(tmp_path / "log.csv", "w", newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows([header, *rows])
        done = dvmt("import", "log.csv", "--force", *options, status=status)
        if status != 0:
            return done.stderr
        paths = {}
        table = tmp_path / ("log-detections.csv" if "--detections" in options else "log-vehicles.csv")
        for number, row in enumerate(csv.DictReader(table.read_text().splitlines())):
            paths.setdefault(row.get("id", number), {})[int(row["frame"])] = int(row["x"]), int(row["y"])
        return done.stdout + done.stderr, yaml.safe_load((tmp_path / "log.yaml").read_text()), paths

    return call


def test_a_messy_recording_gives_the_true_motion_and_runs(bring_in, dvmt):
    draw = random.Random(1)
    rows = [report(name, seconds + (draw.uniform(-4, 4) if 0 < seconds < 300 else 0))
            for seconds in range(0, 301, 10) for name in VELOCITIES]
    rows += rows[:7]
    rows += [["fast", report("fast", 101)[1], "45.3", "10.2"], ["moored", report("moored", 301)[1], "44.9", "10"],
             ["drifting", report("drifting", 55)[1], "0", "0"], ["drifting", report("drifting", 56)[1], "91", "181"],
             ["drifting", "soon", "45", "10"], ["drifting", "1970-01-01T00:00:00Z", "45", "10"]]
    draw.shuffle(rows)
    text, environment, paths = bring_in(rows)
    for count in "7 rows repeated", "2 rows stray", "2 rows without a position", "1 row unreadable", "1 row with a time":
        assert "dropped  " + count in text
    world = environment["world"]
    assert (world["frames"], world["frame_seconds"], world["start_time"]) == (31, 10, START.timestamp())
    assert 200 <= world["max_speed"] <= 230
    for name, velocity in VELOCITIES.items():
        steps = [math.dist(paths[name][frame], paths[name][frame + 1]) for frame in range(1, 31)]
        assert steps == pytest.approx([10 * math.hypot(*velocity)] * 30, abs=1.5)
    assert dvmt("validate", "log.yaml").stderr == ""
    assert json.loads(dvmt("run", "log.yaml", "--json").stdout)["idf1"] > 0.9


@pytest.mark.parametrize("stamp", [
    lambda t: int(t.timestamp()), lambda t: int(t.timestamp() * 1000), lambda t: f"{t:%Y-%m-%d %H:%M:%S}.000Z",
    lambda t: t.astimezone(timezone(timedelta(hours=-5.5))).isoformat(), lambda t: f"{t:%d/%m/%Y %H:%M:%S}",
    lambda t: f"{t:%m/%d/%y %I:%M:%S %p}", lambda t: f"{t:%d.%m.%Y %H:%M:%S}", lambda t: f"{t:%Y%m%dT%H%M%SZ}",
    lambda t: f"{t:%Y%m%d%H%M%S}", lambda t: f"{t:%a, %d %b %Y %H:%M:%S} GMT",
], ids=range(10))
def test_every_form_of_time_gives_the_same_import(bring_in, stamp):
    assert bring_in(regular(stamp))[1:] == bring_in(regular())[1:]


def test_named_columns_split_dates_and_decimal_commas(bring_in):
    rows = [[name, time[:10], time[11:19], lat.replace(".", ","), lon.replace(".", ",")] for name, time, lat, lon in regular()]
    header = "Schiff", "Datum", "Zeit", "Breite", "Länge"
    assert "name it with --time; the columns are 'Schiff'" in bring_in(rows, header=header, delimiter=";", status=2)
    options = "--id", "schiff", "--date", "Datum", "--time", "Zeit", "--latitude", "Breite", "--longitude", "Länge"
    assert bring_in(rows, *options, header=header, delimiter=";")[1:] == bring_in(regular())[1:]


def test_a_doubtful_time_needs_an_option(bring_in):
    rows = regular(lambda t: f"{t - timedelta(days=10):%d/%m/%Y %H:%M:%S}")
    assert "log.csv:2:1: this date could have its day or its month first" in bring_in(rows, status=2)
    assert bring_in(rows, "--date-order", "dmy")[2] == bring_in(regular())[2]
    rows = regular(lambda t: f"{t.timestamp() / 86400 + 25569:.9f}")
    assert "--time-unit" in bring_in(rows, status=2)
    assert bring_in(rows, "--time-unit", "days")[1:] == bring_in(regular())[1:]


def test_a_stale_position_is_dropped_but_a_halt_is_kept(bring_in):
    stale = [["stale", t, x, 0] for t, x in enumerate([0, 10, 20, 20, 20, 50, 60, 70])]
    halting = [["halting", t, x, 99] for t, x in enumerate([0, 10, 20, 20, 20, 30, 40, 50])]
    creeping = [["creeping", t, x, 500] for t, x in enumerate([0, 10, 12, 12, 12, 18, 28, 38])]
    text, _, paths = bring_in(stale + halting + creeping, header=("id", "t", "x", "y"))
    assert "2 rows stale" in text
    assert [x for x, _ in paths["stale"].values()] == list(range(0, 80, 10))
    assert [x for x, _ in paths["halting"].values()] == [row[2] for row in halting]


def test_a_long_silence_is_a_gap(bring_in):
    rows = [report("fast", seconds) for seconds in range(0, 301, 10) if not 100 < seconds < 180]
    _, environment, paths = bring_in(rows)
    assert sorted(paths["fast"]) == [*range(1, 12), *range(19, 32)]
    assert environment["sensors"]["detection_rate"] < 1
    assert len(bring_in(rows, "--max-gap", "80")[2]["fast"]) == 31


def test_the_date_line_is_no_jump(bring_in):
    rows = [["a", t, "-17", (179.99 + 0.001 * t + 180) % 360 - 180] for t in range(20)]
    text, environment, _ = bring_in(rows)
    assert "dropped  nothing" in text and environment["world"]["max_speed"] == 120


def test_rows_without_ids_are_detections_if_the_user_says_so(bring_in, dvmt):
    rows, header = [row[1:] for row in regular()], ("time", "lat", "lon")
    assert "--detections" in bring_in(rows, header=header, status=2)
    assert len(bring_in(rows, "--detections", "--max-speed", "25", header=header)[2]) == 93
    assert "93 recorded detections" in dvmt("validate", "log.yaml").stdout


def test_names_stay_text_and_nothing_is_overwritten(bring_in, dvmt, tmp_path):
    _, _, paths = bring_in([[name, t, 10 * t, 0] for t in range(3) for name in ("=1+1", 'a,"b"')], header=("id", "t", "x", "y"))
    assert set(paths) == {"'=1+1", 'a,"b"'}
    assert "vehicle '=1+1' moves" in dvmt("validate", "log.yaml", "--set", "world.max_speed=1").stderr
    assert "--force" in dvmt("import", "log.csv", status=2).stderr
    before = (tmp_path / "log.csv").read_bytes()
    dvmt("import", "log.csv", "-o", "log.csv", "--force", status=2)
    assert (tmp_path / "log.csv").read_bytes() == before
