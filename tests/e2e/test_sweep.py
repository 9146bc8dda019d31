"""sweep, merge and rerun: each run exactly once, whatever happens on the way."""
import json
import os
import signal
import sqlite3
import subprocess
import time
from pathlib import Path

import pytest
from conftest import BINARY, ENVIRONMENTS
from small_study import sql, write_sweep

VARY = {"network.delay": [1, 8], "organization.kind": ["lateral", "central"]}


def contents(database):
    """Every table's rows that do not describe the simulator, by the run's fingerprint in place of its id."""
    tables = sql(database, "SELECT t.name FROM sqlite_schema t, pragma_table_info(t.name) c "
                           "WHERE t.type = 'table' AND c.name = 'run_id' AND t.name NOT LIKE 'process%'")
    found = {name: sorted((row[0], *row[2:]) for row in sql(
        database, f"SELECT fingerprint, t.* FROM {name} t LEFT JOIN runs ON id = run_id")) for (name,) in tables}
    return {**found, "runs": sorted(sql(database, "SELECT fingerprint, digest, seed, outcome, environment FROM runs")),
            "inputs": sorted(sql(database, "SELECT * FROM inputs"))}


def start(folder, *args):
    return subprocess.Popen([BINARY, "sweep", "sweep.yaml", *map(str, args)], cwd=folder, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return result


def count_runs(database):
    try:
        return sql(database, "SELECT count(*) FROM runs")[0][0] if database.exists() else 0
    except sqlite3.OperationalError:  # its tables are not made yet
        return 0


def busy_child(process):
    """The child of the sweep that has used a third of a second, so is well into a long run."""
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            fields = stat.read_text().rsplit(")", 1)[1].split()
        except OSError:
            continue
        if int(fields[1]) == process.pid and int(fields[11]) > os.sysconf("SC_CLK_TCK") / 3:
            return int(stat.parent.name)
    return None


def test_a_sweep_makes_every_combination_once_and_then_only_what_is_missing(dvmt, tmp_path):
    write_sweep(tmp_path, VARY, 2)
    db = tmp_path / "new folder" / "db"
    assert "8 to do" in dvmt("sweep", "sweep.yaml", "--db", db, "--dry-run").stdout and not db.exists()
    dvmt("sweep", "sweep.yaml", "--db", db)
    made = sql(db, "SELECT d.value, k.value, seed, digest FROM runs JOIN parameters d ON d.run_id = id "
                   "JOIN parameters k ON k.run_id = id WHERE d.key = 'network.delay' AND k.key = 'organization.kind'")
    assert sorted(row[:3] for row in made) == [(d, k, s) for d in "18" for k in ("central", "lateral") for s in (1, 2)]
    alone = dvmt("run", "small.yaml", "--set", "network.delay=8", "--set", "organization.kind=central",
                 "--seed", 2, "--json")
    assert ("8", "central", 2, json.loads(alone.stdout)["digest"]) in made

    first = sql(db, "SELECT * FROM runs")
    write_sweep(tmp_path, VARY, 3)
    assert "8 in the database already, 4 to do" in dvmt("sweep", "sweep.yaml", "--db", db, "--dry-run").stdout
    assert "12 runs: 4 made" in dvmt("sweep", "sweep.yaml", "--db", db).stdout
    assert sql(db, "SELECT * FROM runs WHERE id <= 8") == first

    complete = contents(db)
    sql(db, "UPDATE runs SET outcome = 'failed', digest = NULL WHERE id = 5")
    assert "1 made" in dvmt("sweep", "sweep.yaml", "--db", db).stdout
    assert contents(db) == complete


@pytest.mark.parametrize("vary, options, cause", [
    ({"network.delay": [1, 2, 0]}, [], "sweep.yaml:1:"),
    ({"planner.rating_policy": ["nonesuch"]}, [], "nonesuch"),
    ({}, ["--shard", "3/2"], "--shard"),
    ({}, ["-j", "0"], "--jobs"),
])
def test_all_is_checked_before_the_first_run(dvmt, tmp_path, vary, options, cause):
    write_sweep(tmp_path, vary or VARY, 2)
    assert cause in dvmt("sweep", "sweep.yaml", "--db", "db", *options, status=2).stderr
    assert not (tmp_path / "db").exists()


def test_shards_merge_into_the_whole_and_any_row_runs_again_from_the_database_alone(dvmt, tmp_path):
    (tmp_path / "truth.csv").write_text("id,frame,x,y\n" + "".join(f"a,{f},{15 * f},25\n" for f in range(1, 7)))
    write_sweep(tmp_path, VARY, 2, vehicles={"file": "truth.csv"})
    dvmt("sweep", "sweep.yaml", "--db", "whole")
    for shard in range(4):
        dvmt("sweep", "sweep.yaml", "--db", f"shard{shard}", "--shard", f"{shard}/3")
    assert [count_runs(tmp_path / f"shard{shard}") for shard in range(4)] == [2, 3, 3, 2]
    sql(tmp_path / "shard0", "UPDATE runs SET outcome = 'failed', digest = NULL")
    dvmt("merge", "shard0", "shard1", "shard2", "shard3", "--db", "merged")
    repeated = dvmt("merge", "shard0", "shard1", "merged", "--db", "merged")
    assert "0 runs added to merged, 5 there already" in repeated.stdout
    assert contents(tmp_path / "merged") == contents(tmp_path / "whole")

    sql(tmp_path / "shard1", "UPDATE runs SET digest = 'other' WHERE id = 2")
    assert "another digest" in dvmt("merge", "shard2", "shard1", "whole", "--db", "torn", status=2).stderr
    assert count_runs(tmp_path / "torn") == 0

    for name in ["truth.csv", "small.yaml", "sweep.yaml"]:
        (tmp_path / name).unlink()
    again = json.loads(dvmt("rerun", "merged", 5, "-o", "again", "--json").stdout)
    assert [(again["digest"],)] == sql(tmp_path / "merged", "SELECT digest FROM runs WHERE id = 5")
    assert "created hyp" in dvmt("trace", "show", "again").stdout
    assert "differs from the stored" in dvmt("rerun", "shard1", 2, status=1).stderr
    assert "has no run 99" in dvmt("rerun", "merged", 99, status=2).stderr


def test_a_run_that_crashes_is_recorded_and_the_rest_go_on(tmp_path):
    write_sweep(tmp_path, {"network.delay": [4]}, 1, environment=[str(ENVIRONMENTS / "city.yaml"), "small.yaml"])
    sweep = start(tmp_path, "--db", "db", "-j", 1)
    os.kill(wait_for(lambda: busy_child(sweep)), signal.SIGKILL)
    assert "killed by signal 9" in sweep.communicate()[1] and sweep.returncode == 3
    rows = sql(tmp_path / "db", "SELECT name, outcome = 'failed', digest IS NULL, error LIKE '%signal 9%' FROM runs")
    assert rows == [("city", 1, 1, 1), ("small", 0, 0, None)]


@pytest.mark.slow
@pytest.mark.parametrize("sent, status", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_sweep_leaves_no_process_and_no_half_run(tmp_path, sent, status):
    write_sweep(tmp_path, {"network.delay": [4]}, 1, environment=["small.yaml", str(ENVIRONMENTS / "city.yaml")])
    sweep = start(tmp_path, "--db", "db", "-j", 1)
    wait_for(lambda: busy_child(sweep))
    sweep.send_signal(sent)
    sweep.communicate()  # returns only when the child, which shares these pipes, has gone too
    assert sweep.returncode == status
    assert sql(tmp_path / "db", "SELECT name FROM runs") == [("small",)]


@pytest.mark.slow
def test_kills_and_rival_sweeps_leave_each_run_exactly_once(dvmt, tmp_path):
    write_sweep(tmp_path, VARY, 400)
    dvmt("sweep", "sweep.yaml", "--db", "clean")
    db = tmp_path / "db"
    journal = tmp_path / "db-journal"
    # While the tables are made, in the middle of a commit, and between commits.
    moments = [db.exists] + [lambda: count_runs(db) > had and journal.exists(), lambda: count_runs(db) > had] * 2
    counts = []
    for moment in moments:
        had = count_runs(db)
        sweep = start(tmp_path, "--db", db)
        wait_for(lambda: moment() or sweep.poll() is not None)
        sweep.kill()
        sweep.communicate()
        counts.append(int(dvmt("query", db, "SELECT count(*) FROM runs", "--format", "csv").stdout.split()[1]))
    assert any(0 < count < 1600 for count in counts)
    dvmt("sweep", "sweep.yaml", "--db", db)
    assert contents(db) == contents(tmp_path / "clean")

    rivals = [start(tmp_path, "--db", "shared") for _ in range(2)]
    made = [int(rival.communicate()[0].split()[2]) for rival in rivals]
    assert [rival.returncode for rival in rivals] == [0, 0] and sum(made) == 1600
    assert contents(tmp_path / "shared") == contents(tmp_path / "clean")
