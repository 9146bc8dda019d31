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
    lambda t: f"{t:%Y%m%d%H%M%S}", lambda t: f"{t:%Y%m%d%H%M%S}.00", lambda t: f"{t:%a, %d %b %Y %H:%M:%S} GMT",
], ids=range(11))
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


def test_the_stated_order_holds_for_dates_with_dots(bring_in):
    rows = regular(lambda t: f"{t - timedelta(days=10):%m.%d.%Y %H:%M:%S}")
    assert bring_in(rows, "--date-order", "mdy")[2] == bring_in(regular())[2]


@pytest.mark.parametrize("form, step, frame_seconds", [("%Y%m%d%H%M", 360, 3600), ("%Y%m%d", 8640, 86400)])
def test_digits_that_are_dates_are_no_seconds(bring_in, form, step, frame_seconds):
    rows = [[f"{START + timedelta(seconds=10 * step * i):{form}}", 100 * i, 0] for i in range(30)]
    _, environment, paths = bring_in(rows, header=("time", "x", "y"))
    assert environment["world"]["frame_seconds"] == frame_seconds
    assert list(paths["1"].values()) == [(100 * i, 0) for i in range(30)]


@pytest.mark.parametrize("form", ["%H:%M:%S", "%H%M%S", "%H%M%S.00"])
def test_times_of_day_run_through_midnight(bring_in, form):
    text, _, paths = bring_in(regular(lambda t: f"{t:{form}}"))
    assert paths == bring_in(regular())[2]
    assert "through one midnight" in text and ("read as hhmmss" in text) == (":" not in form)


def test_seconds_are_not_taken_for_hhmmss(bring_in):
    text, _, paths = bring_in(regular(lambda t: 120000 + (t - START).seconds))
    assert paths == bring_in(regular())[2] and "warning" not in text


def test_a_date_goes_with_a_time_that_is_a_number(bring_in):
    def split(time):
        return [[name, *stamp, *place] for name, stamp, *place in regular(lambda t: (t.date(), time(t)))]

    header, whole = ("id", "date", "time", "lat", "lon"), bring_in(regular())[1:]
    assert bring_in(split(lambda t: f"{t:%H%M%S}"), header=header)[1:] == whole
    seconds = split(lambda t: int(t.timestamp()) % 86400)
    assert "the dates are ignored" in bring_in(seconds, header=header)[0]
    assert bring_in(seconds, "--date", "date", header=header)[1:] == whole


def test_frame_seconds_is_the_length_of_a_numbered_frame(bring_in):
    rows = [[frame, 50 * frame, 0] for frame in range(1, 31)]
    text, environment, paths = bring_in(rows, "--frame-seconds", 10, "--max-speed", 6, header=("frame", "x", "y"))
    assert paths["1"] == {frame: (x, 0) for frame, x, _ in rows}
    assert environment["world"]["frame_seconds"] == 10 and "dropped  nothing" in text


@pytest.mark.parametrize("write, header", [
    (lambda lat, lon: [f"{lat}°S", f"W {lon}"], ("lat", "lon")), (lambda lat, lon: [f"-{lat} S", f"{lon}w"], ("lat", "lon")),
    (lambda lat, lon: [lat, "S", lon, "W"], ("Latitude (°)", "N/S", "Longitude (°)", "E/W")),
], ids=["letters", "sign and letter", "columns"])
def test_south_and_west_are_negative(bring_in, write, header):
    signed = bring_in([[name, time, f"-{lat}", f"-{lon}"] for name, time, lat, lon in regular()])[1:]
    assert bring_in([[*row[:2], *write(*row[2:])] for row in regular()], header=("id", "time", *header))[1:] == signed


@pytest.mark.parametrize("names", [("8", "08"), ("8", "8.0"), ("é", "e\u0301"), ("=a", "'=a")])
def test_ids_that_a_table_reads_as_one_are_one(bring_in, dvmt, names):
    _, _, paths = bring_in([[names[t % 2], t, 10 * t, 0] for t in range(8)], header=("id", "t", "x", "y"))
    assert [len(path) for path in paths.values()] == [8]
    assert "1 vehicle\n" in dvmt("validate", "log.yaml").stdout


def test_an_id_that_looks_like_a_header_hides_no_rows(bring_in, dvmt):
    bring_in([[name, t, 10 * t, 0] for t in range(3) for name in ("a", "ID;Frame;X;Y;Class")], header=("id", "t", "x", "y"))
    assert "2 vehicles" in dvmt("validate", "log.yaml").stdout


def test_joined_logs_must_have_the_same_columns(bring_in):
    rows = [*regular(), ["MMSI", "BaseDateTime", "LON", "LAT"], *regular()]
    assert "log.csv:95:19: this is a second header" in bring_in(rows, status=2)


@pytest.mark.parametrize("options, message", [
    (["--scale", 1000], "--scale applies to x and y"), (["--latitude", "LAT", "--x", "LON"], "not both"),
    (["--detections", "--max-speed", 25, "--id", "MMSI"], "no meaning with --detections"),
])
def test_an_option_is_never_ignored(bring_in, options, message):
    assert message in bring_in(regular(), *options, status=2)


def test_a_named_latitude_does_not_fall_back_to_x_and_y(bring_in):
    rows, header = [[t, 45, 10, t, t] for t in range(3)], ("t", "breite", "laenge", "x", "y")
    assert "found no columns of positions" in bring_in(rows, "--latitude", "breite", header=header, status=2)


def test_vehicles_that_no_column_tells_apart_get_a_warning(bring_in):
    rows = [[t, 10 * t, 5000 * (t % 3)] for t in range(60)]
    assert "--id names the column" in bring_in(rows, "--max-speed", 20, header=("t", "x", "y"))[0]
    assert "the time of one scan" in bring_in(rows, "--max-speed", 20, "--detections", header=("t", "x", "y"))[0]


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
