"""Databases on file systems whose locks are missing, or hold only within one host. locks.c stands in for those."""
import os
import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

import pytest
from conftest import BINARY
from small_study import sql, write_sweep

COUNT = "SELECT count(*) FROM runs"
SWEEP = ["sweep", "sweep.yaml", "--db", "all.sqlite"]


@pytest.fixture(scope="module")
def locks(tmp_path_factory):
    """Gives the environment of a process whose locks are `local`, or fail with `enosys` or `enolck`."""
    library = tmp_path_factory.mktemp("locks") / "locks.so"
    subprocess.run(["cc", "-shared", "-fPIC", Path(__file__).with_name("locks.c"), "-o", library], check=True)
    return lambda kind: os.environ | {
        "LD_PRELOAD": str(library), "LOCKS": kind, "ASAN_OPTIONS": "verify_asan_link_order=0"}


@pytest.fixture
def database(dvmt, tmp_path):
    write_sweep(tmp_path, {"network.delay": [1, 2]}, 2)
    dvmt(*SWEEP)
    return tmp_path / "all.sqlite"


def files_of(database):
    return {file.name: file.read_bytes() for file in database.parent.glob(database.name + "*")}


def count(dvmt, database, query=COUNT, **options):
    return int(dvmt("query", database, query, **options).stdout.split()[-1])


@pytest.mark.parametrize("kind", ["local", "enosys", "enolck"])
def test_no_reader_undoes_a_write_that_is_under_way(dvmt, locks, database, kind):
    with closing(sqlite3.connect(database)) as writer:
        writer.execute("PRAGMA cache_size = 1")
        writer.execute("DELETE FROM runs WHERE id > 1")
        writer.execute("INSERT INTO inputs VALUES ('x', zeroblob(1000000))")
        before = files_of(database)
        assert len(before["all.sqlite"]) > 500_000 and before["all.sqlite-journal"]
        assert count(dvmt, database, env=locks(kind)) == 4
        assert "4 runs added" in dvmt("merge", database, "--db", "merged.sqlite", env=locks(kind)).stdout
        for command in (["compare", database, "--by", "network.delay"], ["report", database, "-o", "page.html"],
                        ["answer", database, "--run", 4], [*SWEEP, "--dry-run"]):
            dvmt(*command, env=locks(kind))
        assert files_of(database) == before
        writer.commit()
    assert count(dvmt, database, env=locks(kind)) == 1


def test_no_reader_deletes_the_journal_of_a_new_database(dvmt, locks, tmp_path):
    database = tmp_path / "new.sqlite"
    with closing(sqlite3.connect(database)) as writer:
        writer.executescript("BEGIN; CREATE TABLE runs (id)")
        before = files_of(database)
        assert count(dvmt, database, env=locks("local")) == 0
        assert files_of(database) == before and before["new.sqlite-journal"]


@pytest.mark.parametrize("kind", ["local", "enosys", "enolck"])
def test_writers_take_turns_without_the_systems_locks(dvmt, locks, tmp_path, kind):
    write_sweep(tmp_path, {"network.delay": [1, 2]}, 12)
    commands = [[*SWEEP, "-j", "3"],
                *(["run", "small.yaml", "--seed", seed, "--db", "all.sqlite"] for seed in ["101", "102", "103"])]
    writers = [subprocess.Popen([BINARY, *command], cwd=tmp_path, env=locks(kind)) for command in commands]
    while any(writer.poll() is None for writer in writers):
        if (tmp_path / "all.sqlite").exists():
            dvmt("merge", "all.sqlite", "--db", "merged.sqlite", env=locks(kind))
    assert [writer.returncode for writer in writers] == [0] * 4
    dvmt("merge", "all.sqlite", "--db", "merged.sqlite", env=locks(kind))
    for name in "all.sqlite", "merged.sqlite":
        assert sql(tmp_path / name, "PRAGMA integrity_check") == [("ok",)]
        assert sql(tmp_path / name, "SELECT count(DISTINCT run_id) FROM node_stats") == [(27,)]
        assert list(files_of(tmp_path / name)) == [name]


@pytest.mark.slow
def test_a_large_database_that_changes_under_its_reader_is_not_misread(locks, database):
    sql(database, "CREATE TABLE notes AS WITH RECURSIVE n(i) AS (VALUES (1) UNION SELECT i + 1 FROM n WHERE i < 70000) "
                  "SELECT printf('%1000d', i) AS text FROM n")
    with subprocess.Popen([BINARY, "query", database, "SELECT text FROM notes", "--format", "csv"], env=locks("local"),
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as reader:
        assert reader.stdout.readline() == "text\n"
        sql(database, "UPDATE notes SET text = 'new' WHERE rowid IN (1, 70000)")
        rest, errors = reader.communicate()
    assert reader.returncode == 3 and "while it was being read" in errors and "new" not in rest


def test_a_lock_is_taken_over_from_a_writer_that_has_ended(dvmt, database):
    lock = database.with_name("all.sqlite-lock")
    lock.symlink_to(f"{os.getpid()} 1 {os.uname().nodename}")  # Its number has gone to another process.
    dvmt("run", "small.yaml", "--db", database)
    lock.symlink_to("7 1 elsewhere")
    for file in lock, database:
        os.utime(file, (0, time.time() - 601), follow_symlinks=False)
    dvmt("run", "small.yaml", "--db", database)
    assert count(dvmt, database) == 6 and not lock.is_symlink()


@pytest.mark.slow
def test_a_writer_on_another_host_is_named_and_holds_up_no_reader(dvmt, database):
    database.with_name("all.sqlite-lock").symlink_to("7 1 elsewhere")
    errors = dvmt("run", "small.yaml", "--db", database, status=3).stderr
    assert "process 7 on elsewhere" in errors and "all.sqlite-lock" in errors
    assert count(dvmt, database) == 4


def test_a_sweep_does_not_report_runs_that_its_database_has_lost(dvmt, tmp_path, database):
    sql(database, "CREATE TRIGGER lose AFTER INSERT ON runs WHEN new.id = 10 BEGIN DELETE FROM runs WHERE id = 5; END")
    write_sweep(tmp_path, {"network.delay": [3, 4]}, 3)
    done = dvmt(*SWEEP, "-j", 1, status=3)
    assert "has lost 1 of the 10 runs" in done.stderr and "made" not in done.stdout
    assert "1 made" in dvmt(*SWEEP).stdout
