"""What the tests of whole runs share."""
import filecmp
import json
import sqlite3
import time
from contextlib import closing

from conftest import ENVIRONMENTS

E1 = ENVIRONMENTS / "e1.yaml"
E2 = ENVIRONMENTS / "e2.yaml"

NOISY_GRID = """
name: noisy
world: {area: [0, 0, 3000, 3000], frames: 14, frame_interval: 20, max_speed: 150, max_acceleration: 40}
traffic: {count: 12, frames: [6, 14], speed: [60, 120], turn: 10}
sensors:
  grid: {columns: 3, rows: 3, overlap: 200}
  detection_rate: 0.9
  position_error: 4
  clutter: 0.5
stop: {when: quiescent}
scoring: {cutoff: 50}
"""


def rows(place, sql, *values):
    """A query's rows, from a database or a run's folder."""
    with closing(sqlite3.connect(place / "results.sqlite" if place.is_dir() else place)) as database, database:
        return database.execute(sql, values).fetchall()


def one(place, sql, *values):
    [row] = rows(place, sql, *values)
    return row[0] if len(row) == 1 else row


def results(folder):
    """Every table, without what may depend on the distribution."""
    found = {}
    for (table,) in rows(folder, "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT GLOB 'process_*'"):
        names = [name for (name,) in rows(folder, "SELECT name FROM pragma_table_info(?)", table)]
        kept = ", ".join(name for name in names if name not in ("processes", "wall_seconds"))
        found[table] = rows(folder, f"SELECT {kept} FROM {table}")
    return found


def assert_same_run(folder, reference):
    assert filecmp.cmp(folder / "trace.jsonl", reference / "trace.jsonl", shallow=False)
    assert results(folder) == results(reference)


def events(folder):
    return [json.loads(line) for line in (folder / "trace.jsonl").read_text().splitlines()]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
