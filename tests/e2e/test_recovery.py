"""What a run with checkpoints survives. strike.c holds a process at an exact step, for a fault to strike there."""
import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from conftest import BINARY
from e2e.runs import E1, assert_same_run, one, results, rows
from live import SLOWLY, LiveRun, distribution, environment, is_alive, status_of, wait_for

# Machine b is launched, so its processes' states go through the master.
MACHINES = {"a": {}, "b": {"command": ["env", "-C", "/"]}}
STEPS_OF_A_CHECKPOINT = [("write", "*/nodes-3-2"), ("fsync", "*/nodes-3-1"), ("write", "*/draft-index"),
                         ("rename", "*/index"), ("remove", "*/nodes-2-*")]


def make_reference(folder, *words):
    subprocess.run([BINARY, "run", *words, "-o", folder / "reference"], check=True, capture_output=True)
    return folder / "reference"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return make_reference(tmp_path_factory.mktemp("e1"), E1)


@pytest.fixture(scope="module")
def whole_grid(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grid")
    return make_reference(folder, environment("grid", folder))


@pytest.fixture(scope="module")
def aim(tmp_path_factory):
    """Gives the environment in which a call on a file is struck."""
    library = tmp_path_factory.mktemp("strike") / "strike.so"
    subprocess.run(["cc", "-shared", "-fPIC", Path(__file__).with_name("strike.c"), "-o", library], check=True)

    def variables(call, file, **more):
        # The master too writes to the processes' traces, to end them.
        who = {"STRIKE_WORKER": "1"} if call == "write" and file.endswith(".trace.jsonl") else {}
        return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": "verify_asan_link_order=0", "STRIKE_CALL": call,
                "STRIKE_FILE": file, **who, **more}

    return variables


@pytest.fixture
def stopped(dvmt, tmp_path):
    """Leaves e1 in the folder `run` with its second checkpoint, at tick 20. The first is that of tick 0."""
    return lambda machines, **sync: dvmt("run", E1, "-d", distribution(tmp_path, machines, "e1", 2, **sync),
                                         "--checkpoint", 1e6, "--stop-at", 20, "-o", "run", status=130)


@pytest.fixture
def held(aim, tmp_path):
    """Resumes the run until a process makes the call, and yields the run and that process, which is stopped."""

    @contextmanager
    def hold(call, file, *words, prefix=()):
        mark = tmp_path / "struck"
        with LiveRun(tmp_path, *words, command="resume", prefix=prefix,
                     env=aim(call, file, STRIKE_MARK=str(mark))) as run:
            def struck():
                assert run.master.poll() is None, run.master.communicate()
                return mark.exists() and mark.read_text()

            pid = int(wait_for(struck))
            wait_for(lambda: status_of(pid)[0] == "T")
            yield run, pid

    return hold


def release(pid):
    with suppress(ProcessLookupError):
        os.kill(pid, signal.SIGCONT)


@pytest.mark.parametrize("machines, victim, call, file", [
    ({}, "p1", "write", "*/nodes-3-2"),
    *(pytest.param(*case, marks=pytest.mark.slow) for case in [
        ({}, "p0", "write", "*/p0.trace.jsonl"),
        ({}, "p1", "rename", "*/index"),
        (MACHINES, "p1", "write", "*/nodes-3-2"),
        (MACHINES, "buffer-a", "write", "*/nodes-3-1"),
        (MACHINES, "buffer-b", "write", "*/nodes-3-2")])])
def test_a_process_is_killed_during_a_checkpoint(dvmt, stopped, held, whole, machines, victim, call, file):
    stopped(machines)
    with held(call, file, "--stop-at", 40) as (run, pid):
        os.kill(run.pid(victim), signal.SIGKILL)
        release(pid)
        errors = run.ends(130)
    assert f"process {victim} " in errors
    # While the master is held, the workers may finish saving.
    tick = "40" if call == "rename" else "[24]0" if pid == run.master.pid else "20"
    assert re.search(f"Going back to the checkpoint at tick {tick}\n", errors)
    assert "was killed" in run.out.joinpath("processes/earlier-logs.txt").read_text()
    dvmt("resume", "run")
    assert_same_run(run.out, whole)


@pytest.mark.slow
def test_a_run_that_stops_after_going_back_keeps_no_rows_of_the_lost_work(dvmt, tmp_path, held):
    words = "run", environment("grid", tmp_path), "-d", distribution(tmp_path, {}, processes=2), "--checkpoint", 1e6
    for folder in "run", "undisturbed":
        dvmt(*words, "--stop-at", 700, "-o", folder, status=130)
    with held("write", "*/nodes-3-2", "--stop-at", 1500) as (run, pid):
        run.master.send_signal(signal.SIGINT)
        os.kill(pid, signal.SIGKILL)
        assert "Stopping at the checkpoint at tick 700" in run.ends(130)
    assert results(run.out) == results(tmp_path / "undisturbed")


@pytest.mark.slow
def test_a_worker_is_killed_while_the_results_are_collected(stopped, held, whole):
    stopped({})
    with held("write", "*/p1.trace.jsonl") as (run, pid):
        os.kill(pid, signal.SIGKILL)
        assert "Going back" in run.ends(0)
    assert_same_run(run.out, whole)


@pytest.mark.slow
@pytest.mark.parametrize("call, file, words", [
    *((call, file, ["--stop-at", 40]) for call, file in STEPS_OF_A_CHECKPOINT),
    # While the trace is carried over to other processes.
    *((call, file, ["-n", 3]) for call, file in [("write", "*/draft-trace-3-1"), ("rename", "*/index"),
                                                 ("rename", "*/process2.trace.jsonl"), ("remove", "*/p1.trace.jsonl")]),
    # At the very end.
    ("rename", "*/trace.jsonl", []), ("remove", "*/index", [])])
def test_the_master_is_killed_and_the_run_resumed(dvmt, stopped, held, whole, call, file, words):
    stopped({})
    with held(call, file, *words) as (run, _):
        run.master.kill()
        dvmt("resume", "run", "-n", 1)
    assert_same_run(run.out, whole)
    assert not (run.out / "checkpoint").exists() and not list(run.out.glob("processes/*.jsonl"))


@pytest.mark.slow
@pytest.mark.parametrize("call, file", [*STEPS_OF_A_CHECKPOINT[:4], ("write", "*/p0.trace.jsonl")])
def test_a_full_disk_leaves_the_last_good_checkpoint(dvmt, tmp_path, stopped, aim, whole, call, file):
    stopped({})
    errors = dvmt("resume", "run", "--stop-at", 40, status=3, env=os.environ | aim(call, file, STRIKE_FULL="1")).stderr
    assert "No space left on device" in errors
    dvmt("resume", "run")
    assert_same_run(tmp_path / "run", whole)


@pytest.mark.slow
def test_machines_hear_from_the_master_while_its_disk_is_slow(dvmt, stopped, aim):
    stopped(MACHINES, timeout=3)
    slow_disk = os.environ | aim("fsync", "*/nodes-3-1", STRIKE_SLOW="5")
    errors = dvmt("resume", "run", "--stop-at", 40, status=130, env=slow_disk).stderr
    assert errors == "dvmt: the run has a checkpoint at tick 40. To go on from there: dvmt resume run\n"


@pytest.mark.parametrize("file", ["results.sqlite", "trace.jsonl"])
def test_the_checkpoint_stays_until_the_results_are_on_the_disk(dvmt, tmp_path, stopped, aim, whole, file):
    stopped({})
    full = os.environ | aim("fsync", f"*/run/{file}", STRIKE_FULL="1")
    errors = dvmt("resume", "run", "--db", "study.sqlite", status=3, env=full).stderr
    assert file in errors and "No space left on device" in errors
    assert "ended already" not in dvmt("resume", "run", "--db", "study.sqlite").stderr
    assert_same_run(tmp_path / "run", whole)
    assert rows(tmp_path / "study.sqlite", "SELECT outcome FROM runs") == [("solved",)]


@pytest.mark.slow
def test_a_master_that_is_held_up_blames_no_machine(stopped, held):
    stopped(MACHINES, timeout=3)
    with held("write", "*/nodes-3-2", "--stop-at", 40) as (run, pid):
        assert pid == run.master.pid
        wait_for(lambda: not is_alive(run.pid("buffer-a")))
        release(pid)
        errors = run.ends(130)
    assert re.search(r"the master was held up for \d+ s\nGoing back to the checkpoint at tick [24]0\n", errors)


@pytest.mark.parametrize("where", ["2>/dev/full", "3<>pipe 2>pipe 3<&-"], ids=["a full disk", "a closed pipe"])
def test_a_recovery_that_cannot_be_told_of_still_takes_place(tmp_path, stopped, held, whole, where):
    stopped({})
    os.mkfifo(tmp_path / "pipe")
    with held("write", "*/p1.trace.jsonl", prefix=["sh", "-c", f'exec "$@" {where}', "sh"]) as (run, pid):
        os.kill(pid, signal.SIGKILL)
        run.ends(0)
    assert_same_run(run.out, whole)


@pytest.mark.slow
@pytest.mark.parametrize("pause", [0, 1.5], ids=["the master notices first", "the other machine notices first"])
def test_a_machine_that_falls_silent_is_left_out(stopped, held, whole, pause):
    stopped(MACHINES, timeout=5)
    with held("write", "*/nodes-3-2", "--stop-at", 40) as (run, pid):
        os.kill(run.pid("buffer-b"), signal.SIGSTOP)
        release(pid)
        # The master does not count the time in which it is held up.
        run.master.send_signal(signal.SIGSTOP)
        time.sleep(pause)
        run.master.send_signal(signal.SIGCONT)
        assert re.search(r"checkpoint at tick [24]0, without machine b\n", run.ends(130))
    with LiveRun(run.out.parent, command="resume") as run:
        run.ends(0)
    assert_same_run(run.out, whole)
    assert rows(run.out, "SELECT DISTINCT process FROM process_nodes") == [("p0",)]


@pytest.mark.slow
def test_a_machine_that_is_gone_is_left_out_unless_the_user_has_just_named_it(dvmt, tmp_path, stopped, whole):
    (tmp_path / "way").symlink_to(shutil.which("env"))
    stopped({"only": {"command": [str(tmp_path / "way")]}})
    (tmp_path / "way").unlink()
    assert "could not be started" in dvmt("resume", "run", "-d", "distribution.yaml", status=3).stderr
    assert "without machine only; no other is left" in dvmt("resume", "run").stderr
    assert_same_run(tmp_path / "run", whole)


@pytest.mark.slow
def test_a_run_that_is_interrupted_before_its_machines_are_up_stays_at_its_checkpoint(dvmt, tmp_path, stopped, whole):
    stopped({})
    before = (tmp_path / "run/trace.jsonl").read_bytes(), results(tmp_path / "run")
    slow = distribution(tmp_path, {"late": {"command": ["sh", "-c", "touch launched; exec sleep 60"]}}, "e1", 3)
    with LiveRun(tmp_path, "-d", slow, command="resume") as run:
        wait_for((tmp_path / "launched").exists)
        run.master.terminate()
        assert "checkpoint at tick 20." in run.ends(130)
    assert ((run.out / "trace.jsonl").read_bytes(), results(run.out)) == before
    dvmt("resume", "run", "-n", 2)
    assert_same_run(run.out, whole)


@pytest.mark.slow
def test_it_gives_up_after_a_few_tries_and_can_still_be_resumed(dvmt, tmp_path, stopped, aim, whole):
    stopped({})
    mark = tmp_path / "struck"
    with LiveRun(tmp_path, command="resume", env=aim("write", "*/p1.trace.jsonl", STRIKE_MARK=str(mark))) as run:
        for _ in range(4):
            pid = int(wait_for(lambda: mark.exists() and mark.read_text()))
            mark.unlink()
            os.kill(pid, signal.SIGKILL)
        errors = run.ends(3)
    assert errors.count("Going back") == 3 and "gives up" in errors and f"dvmt resume {run.out}" in errors
    assert '"outcome":"failed","until":20' in (run.out / "trace.jsonl").read_text()
    dvmt("resume", "run")
    assert_same_run(run.out, whole)


@pytest.mark.slow
def test_a_folder_in_use_is_refused(dvmt, stopped, held, whole):
    stopped({})
    with held("write", "*/p1.trace.jsonl") as (run, pid):
        assert "another run is using it" in dvmt("resume", "run", status=2).stderr
        release(pid)
        run.ends(0)
    assert_same_run(run.out, whole)


def slow_run(folder, machines, period=0.05, **options):
    return LiveRun(folder, environment("grid", folder), *SLOWLY, "-d", distribution(folder, machines),
                   "--checkpoint", period, **options)


def assert_same_but_for_sleep(folder, reference):
    assert (folder / "trace.jsonl").read_bytes() == (reference / "trace.jsonl").read_bytes()
    assert one(folder, "SELECT digest FROM runs") == one(reference, "SELECT digest FROM runs")


@pytest.mark.slow
def test_kills_and_a_signal_in_mid_run(dvmt, tmp_path, whole_grid):
    with slow_run(tmp_path, MACHINES) as run:
        run.reach_checkpoint()
        first = run.pid("p1")
        os.kill(first, signal.SIGKILL)
        wait_for(lambda: run.pid("p1") != first and "ready" in run.log("p1"))
        os.killpg(run.master.pid, signal.SIGTERM)
        errors = run.ends(130)
    back, stop = (int(re.search(words + r" checkpoint at tick (\d+)", errors)[1]) for words in ("back to the", "has a"))
    assert 0 < back <= stop
    assert f'"until":{stop},' in (run.out / "trace.jsonl").read_text().splitlines()[-1]
    dvmt("resume", "run", "-n", 8, "--checkpoint", 100)
    assert_same_but_for_sleep(run.out, whole_grid)


@pytest.mark.slow
def test_it_stops_before_slurm_s_time_limit_unless_that_was_raised(dvmt, tmp_path, whole_grid):
    squeue = tmp_path / "squeue"
    squeue.write_text(f"#!/bin/sh\necho 8_1 UNLIMITED; echo 7 $(cat {tmp_path}/left); touch {tmp_path}/asked\n")
    squeue.chmod(0o755)

    def job():
        return {"PATH": f"{tmp_path}:{os.environ['PATH']}", "SLURM_JOB_ID": "7",
                "SLURM_JOB_END_TIME": str(int(time.time()))}

    (tmp_path / "left").write_text("0:01")
    with slow_run(tmp_path, {}, 1e6, env=job()) as run:
        assert "the Slurm job has only" in run.ends(130)
    (tmp_path / "left").write_text("1-00:00:00")
    (tmp_path / "asked").unlink()
    dvmt("resume", "run", "-n", 8, env=os.environ | job())
    assert (tmp_path / "asked").exists()
    assert_same_but_for_sleep(run.out, whole_grid)
