"""The database: its shape, and that no trouble with it harms an earlier result."""
import os
import re
import resource
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest
from conftest import BINARY, ROOT
from e2e.runs import E1, NOISY_GRID, one, rows

SHAPE = "SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type IN ('table', 'view')"


@pytest.fixture
def database(dvmt, tmp_path):
    dvmt("run", E1, "--db", "all.sqlite", "-o", "first")
    return tmp_path / "all.sqlite"


def test_the_version_1_sample_still_serves(dvmt, tmp_path, database):
    sample = tmp_path / "sample.sqlite"
    with closing(sqlite3.connect(sample)) as made:
        made.executescript((ROOT / "tests" / "samples" / "database-1.sql").read_text())
    assert one(sample, "PRAGMA user_version") == 1
    assert set(rows(sample, SHAPE)) <= set(rows(database, SHAPE))
    assert dvmt("answer", sample).stdout == "id,frame,x,y\n1,1,2,5\n1,2,4,5\n1,3,6,5\n1,4,8,5\n"
    dvmt("run", E1, "--db", sample)
    assert rows(sample, "SELECT name, outcome FROM runs") == [("car", "solved"), ("e1", "solved")]
    assert set(rows(sample, SHAPE)) == set(rows(database, SHAPE))
    assert one(sample, "PRAGMA user_version") == 2
    new_columns = "pictures, live_gospa, live_idf1, live_missed, live_false, switches, latency, points_sent"
    assert one(sample, f"SELECT {new_columns} FROM runs WHERE name = 'car'") == (None,) * 8
    assert one(sample, "SELECT points_sent > messages FROM run_measures WHERE name = 'e1'") == 1


def test_every_table_view_and_column_is_in_the_manual(database):
    manual = (ROOT / "docs" / "database.md").read_text()
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    assert {word for pair in rows(database, SHAPE) for word in pair} - words == set()
    for query in re.findall(r"```sql\n(.*?)```", manual, re.S):
        assert rows(database, query), query


def test_views(dvmt, database):
    dvmt("run", E1, "--db", database, "--set", "organization.kind=none", "-n", 2)
    assert rows(database, "SELECT run_id, value FROM varied_parameters WHERE key = 'organization.kind'") == [(1, "lateral"), (2, "none")]
    assert rows(database, "SELECT value, runs, solved_share FROM setting_results WHERE key = 'organization.kind'") == [
        ("lateral", 1, 1),
        ("none", 1, 0),
    ]
    assert rows(database, "SELECT time FROM first_solutions") == rows(database, "SELECT solution_time FROM runs WHERE id = 1")
    assert rows(database, "SELECT found_share, useful_share IS NULL, utilization BETWEEN 0.1 AND 1 FROM run_measures") == [(1, 0, 1), (0, 1, 1)]
    assert rows(database, "SELECT run_id, nodes FROM ks_totals WHERE ks = 's:sl:gl'") == [(1, 10), (2, 10)]
    assert rows(database, "SELECT processes, concurrency BETWEEN 0 AND 1, cpu_seconds > 0 FROM process_speed") == [(1, 1, 1), (2, 1, 1)]
    assert one(database, "SELECT count(*) FROM node_measures WHERE true_share BETWEEN 0 AND 1") == 20
    assert rows(database, "PRAGMA foreign_key_check") == []


@pytest.mark.parametrize(
    "spoil, message",
    [
        (lambda file: rows(file, "PRAGMA user_version = 99"), "a newer dvmt wrote this database"),
        (lambda file: (file.unlink(), rows(file, "CREATE TABLE runs (distance)")), "not a dvmt database"),
        (lambda file: file.write_text("id,frame,x,y\n" * 100), "not an SQLite database"),
        (lambda file: os.truncate(file, 6000), "damaged"),
    ],
)
def test_a_database_that_is_not_ours_is_refused_untouched(dvmt, tmp_path, database, spoil, message):
    spoil(database)
    before = database.read_bytes()
    assert message in dvmt("run", E1, "--db", database, "-o", "out", status=2).stderr
    assert message in dvmt("answer", database, status=2).stderr
    assert database.read_bytes() == before and not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_locked_database_is_noticed_before_the_run(dvmt, tmp_path, database):
    with closing(sqlite3.connect(database)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "locked by another program" in dvmt("run", E1, "--db", database, "-o", "out", status=3).stderr
    assert one(database, "SELECT count(*) FROM runs") == 1 and not (tmp_path / "out").exists()


def test_runs_that_start_together_share_a_new_database(tmp_path):
    runs = [subprocess.Popen([BINARY, "run", E1, "--seed", str(seed), "--db", "all.sqlite"], cwd=tmp_path) for seed in range(6)]
    assert [run.wait(120) for run in runs] == [0] * 6
    assert rows(tmp_path / "all.sqlite", "SELECT seed FROM runs ORDER BY seed") == [(seed,) for seed in range(6)]
    assert len(list((tmp_path / "runs").iterdir())) == 6


def test_what_cannot_be_written_is_noticed_before_the_run(tmp_path, database):
    def refusal(*options):
        # Root keeps its name but loses its right to write anywhere.
        as_mortal = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
        done = subprocess.run([*as_mortal, BINARY, "run", E1, *options], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 2, done.stderr
        return done.stderr

    (tmp_path / "sealed").mkdir()
    shutil.copy(database, tmp_path / "sealed")
    (tmp_path / "sealed").chmod(0o555)
    database.chmod(0o444)
    assert "Permission denied" in refusal("-o", "sealed/out")
    assert "Permission denied" in refusal("-o", "sealed")
    assert "not a folder" in refusal("-o", database)
    assert "read-only" in refusal("--db", database)
    assert "read-only" in refusal("--db", "sealed/all.sqlite")
    assert "cannot open" in refusal("--db", "sealed/new.sqlite")
    assert "a folder, not a database" in refusal("--db", "sealed")
    assert not (tmp_path / "runs").exists()
    (tmp_path / "sealed").chmod(0o755)


def files_up_to(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


@pytest.mark.parametrize("processes", [1, 2])
def test_a_trace_that_does_not_fit_fails_the_run(dvmt, tmp_path, database, processes):
    (tmp_path / "noisy.yaml").write_text(NOISY_GRID)
    done = dvmt("run", "noisy.yaml", "--set", "world.frames=200", "-n", processes, "--db", database, status=3, **files_up_to(300_000))
    assert "trace.jsonl" in done.stderr and "File too large" in done.stderr
    assert rows(database, "SELECT outcome FROM runs") == [("solved",), ("failed",)]


def test_a_database_that_cannot_grow_loses_nothing(dvmt, tmp_path, database):
    rows(database, "CREATE TABLE notes AS SELECT zeroblob(500000)")
    before = database.read_bytes()
    (tmp_path / "noisy.yaml").write_text(NOISY_GRID)
    done = dvmt("run", "noisy.yaml", "--set", "traffic.count=60", "--trace", "none", "--db", database, "-o", "out", status=3, **files_up_to(len(before)))
    assert "File too large" in done.stderr and "The run is kept in out/results.sqlite" in done.stderr
    assert database.read_bytes() == before and one(tmp_path / "out", "SELECT outcome FROM runs") == "quiescent"


def test_a_database_that_refuses_a_run_does_not_hide_how_that_ended(dvmt, database):
    rows(database, "CREATE TRIGGER closed BEFORE INSERT ON runs BEGIN SELECT raise(ABORT, 'the study is closed'); END")
    errors = dvmt("run", E1, "--checkpoint", 1e6, "--stop-at", 20, "--db", database, "-o", "stopped", status=3).stderr
    assert "the study is closed" in errors and "at tick 20. To go on from there: dvmt resume stopped" in errors
    lost = database.with_name("lost.yaml")
    lost.write_text("machines: {far: {command: [/no/such/launcher]}}")
    errors = dvmt("run", E1, "-d", lost, "--db", database, "-o", "failed", status=3).stderr
    assert errors.startswith("dvmt: the run failed: ") and "/no/such/launcher" in errors
    assert "the study is closed" in errors


@pytest.mark.system
@pytest.mark.parametrize("processes", [1, 2])
def test_a_full_disk_harms_no_earlier_run(tmp_path, processes):
    (tmp_path / "disk").mkdir()
    script = """mount -t tmpfs -o size=500k tmpfs disk && "$0" run "$1" --trace none -o disk/first --db disk/all.sqlite || exit 9
                "$0" run "$1" -n "$2" -o disk/second --db disk/all.sqlite; status=$?; cp -r disk copy; exit $status"""
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, BINARY, E1, str(processes)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 3 and "No space left on device" in done.stderr, done.stderr
    for place in ("copy/all.sqlite", "copy/first"):
        assert one(tmp_path / place, "PRAGMA integrity_check") == "ok"
        assert rows(tmp_path / place, "SELECT id, outcome FROM runs WHERE outcome <> 'failed'") == [(1, "solved")]


def test_a_writer_that_was_killed_leaves_a_readable_database(dvmt, database):
    answer = dvmt("answer", database).stdout
    script = """import os, sqlite3, sys
database = sqlite3.connect(sys.argv[1])
database.execute("PRAGMA cache_size = 1")
database.execute("DELETE FROM track_points")
database.execute("INSERT INTO inputs VALUES ('x', zeroblob(1000000))")
os._exit(0)"""
    subprocess.run(["/usr/bin/python3", "-c", script, database], check=True)
    files = [database, database.with_name("all.sqlite-journal")]
    before = [file.read_bytes() for file in files]
    assert dvmt("answer", database).stdout == answer
    assert [file.read_bytes() for file in files] == before and all(before)
