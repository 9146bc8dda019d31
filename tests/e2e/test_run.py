"""dvmt run: what it prints and leaves behind, and how it ends."""
import json
import os
import re
import shutil
import signal
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from conftest import BINARY, ENVIRONMENTS
from e2e.runs import E1, NOISY_GRID, assert_same_run, events, one, rows, wait_until

TRUTH = "id,frame,x,y\n" + "".join(f"car,{frame},{2 * frame},5\n" for frame in range(1, 7))
FROM_A_FILE = """
world: {area: [0, 0, 20, 10], frames: 6, max_speed: 3, max_acceleration: 1}
vehicles: {file: truth.csv}
sensors: {grid: {columns: 2, rows: 1, overlap: 4}}
"""


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["four_nodes", "e1", "e2"])
def test_the_thesis_environments_are_solved(dvmt, tmp_path, name):
    summary = dvmt("run", ENVIRONMENTS / f"{name}.yaml").stdout
    folder = tmp_path / "runs" / f"{name}-1"
    outcome, time, digest = one(folder, "SELECT outcome, solution_time, digest FROM runs")
    assert outcome == "solved"
    assert summary.startswith(f"{name}, seed 1: solved at tick {time}\n")
    assert digest in summary and f"runs/{name}-1" in summary and summary.count("\n") <= 8
    assert time == min(event["found"] for event in events(folder) if event["event"] == "solution")


@pytest.mark.parametrize(
    "setting, outcome, found",
    [("organization.kind=none", "quiescent", 0), ("stop.max_time=30", "time_limit", 0), ("stop.when=quiescent", "quiescent", 1)],
)
def test_outcomes(dvmt, setting, outcome, found):
    row = json.loads(dvmt("run", E1, "--set", setting, "--json").stdout)
    assert (row["outcome"], row["found"], row["solution_time"] is not None) == (outcome, found, found == 1)


def test_json_is_the_row_without_the_environment(dvmt, tmp_path):
    dvmt("run", E1, "--db", "all.sqlite")
    printed = json.loads(dvmt("run", E1, "--seed", 7, "--set", 'name=\'a "b" </c>\'', "--db", "all.sqlite", "--json").stdout)
    columns = [name for (name,) in rows(tmp_path / "all.sqlite", "SELECT name FROM pragma_table_info('runs')")]
    stored = dict(zip(columns, one(tmp_path / "all.sqlite", "SELECT * FROM runs WHERE id = 2")))
    del stored["environment"]
    assert printed == stored and (printed["seed"], printed["name"]) == (7, 'a "b" </c>')
    assert (tmp_path / "runs" / "a__b____c_-1").is_dir()


def test_the_statistics_agree_with_the_trace(dvmt, tmp_path):
    (tmp_path / "noisy.yaml").write_text(NOISY_GRID)
    dvmt("run", "noisy.yaml", "--set", "network.loss=0.3", "-n", 2, "-o", "out")
    out = tmp_path / "out"
    trace = events(out)
    counts = Counter((event.get("node"), event["event"]) for event in trace)
    invoked = [event for event in trace if event["event"] == "invoke"]
    sends = [event for event in trace if event["event"] == "send"]
    end = max(event["end"] for event in invoked)

    for node, *stored in rows(out, "SELECT node, executions, hypotheses, goals, sent, received, busy_time, idle_time FROM node_stats"):
        busy = sum(e["end"] - e["start"] for e in invoked if e["node"] == node and e["processor"] == "local")
        assert stored == [counts[node, kind] for kind in ("execute", "hypothesis", "goal", "send", "receive")] + [busy, end - busy]
    assert {(n, ks): count for n, ks, count in rows(out, "SELECT node, ks, invocations FROM ks_stats")} == Counter(
        (event["node"], event["ks"]) for event in invoked
    )
    links = rows(out, "SELECT sender, receiver, messages FROM link_stats WHERE messages > 0")
    assert {(a, b): count for a, b, count in links} == Counter((event["node"], event["to"]) for event in sends)
    assert sorted(rows(out, "SELECT vehicle, node, time FROM solutions")) == sorted(
        (event["vehicle"], event["node"], event["found"]) for event in trace if event["event"] == "solution"
    )
    lost = sum(event["lost"] for event in sends)
    assert one(out, "SELECT end_time, messages, lost FROM runs") == (end, len(sends), lost) and lost > 0
    for table in ("node_stats", "node_loads", "process_stats"):
        assert one(out, f"SELECT sum(executions) FROM {table}") == one(out, "SELECT executions FROM runs")


def test_the_digest_tells_runs_apart_whatever_the_trace_keeps(dvmt, tmp_path):
    def digest(*options):
        return json.loads(dvmt("run", E1, "--json", *options).stdout)["digest"]

    assert digest() == digest("--trace", "none", "-o", "none") == digest("--trace", "executions", "-n", 2, "-o", "brief")
    assert len({digest(), digest("--set", "network.delay=3"), digest("--set", "stop.max_time=50")}) == 3
    assert not (tmp_path / "none" / "trace.jsonl").exists()
    kinds = {event["event"] for event in events(tmp_path / "brief")}
    assert kinds == {"header", "execute", "invoke", "send", "receive", "solution", "end"}


def test_a_folder_repeats_its_run_from_anywhere(dvmt, tmp_path):
    (tmp_path / "truth.csv").write_text(TRUTH)
    (tmp_path / "car.yaml").write_text(FROM_A_FILE)
    dvmt("run", "car.yaml", "--set", "network.delay=5", "-n", 2, "-o", "first")
    assert set(contents(tmp_path / "first")) == {".dvmt-run", "trace.jsonl", "environment.yaml", "results.sqlite", "truth.csv"} | {
        f"processes/process{n}.{kind}" for n in (1, 2) for kind in ("log", "trace.jsonl")
    }
    (tmp_path / "truth.csv").unlink()
    shutil.move(tmp_path / "first", tmp_path / "moved")
    dvmt("run", "moved/environment.yaml", "-o", "second")
    assert_same_run(tmp_path / "second", tmp_path / "moved")


def test_default_folders_count_up(dvmt, tmp_path):
    (tmp_path / "runs" / "e1-9").mkdir(parents=True)
    assert "runs/e1-10\n" in dvmt("run", E1).stdout


def test_force_replaces_a_run_and_nothing_else(dvmt, tmp_path):
    out = tmp_path / "out"
    dvmt("run", E1, "-n", 3, "-o", out)
    (out / "notes.txt").write_text("mine")
    (out / "processes" / "mine.log").write_text("mine")
    (tmp_path / "outside").write_text("mine")
    with (out / ".dvmt-run").open("a") as listed:
        listed.write(f"../outside\n{tmp_path}/outside\nprocesses/../../outside\n")
    before = contents(out)
    assert "--force" in dvmt("run", E1, "-o", out, status=2).stderr
    dvmt("run", E1, "--set", "network.delay=0", "-o", out, "--force", status=2)
    assert contents(out) == before

    dvmt("run", E1, "--seed", 2, "--trace", "none", "-o", out, "--force")
    assert set(contents(out)) == {".dvmt-run", "environment.yaml", "results.sqlite", "notes.txt", "processes/mine.log"}
    assert one(out, "SELECT seed FROM runs") == 2 and (tmp_path / "outside").exists()


@pytest.mark.parametrize("name", ["environment.yaml", "trace.jsonl", "results.sqlite"])
def test_force_spares_a_file_that_no_run_wrote(dvmt, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert f"{name} is in the way" in dvmt("run", E1, "-o", ".", "--force", status=2).stderr
    assert contents(tmp_path) == {name: b"mine"}


def test_inputs_beside_the_run_are_not_the_run_s(dvmt, tmp_path):
    (tmp_path / "truth.csv").write_text(TRUTH)
    (tmp_path / "car.yaml").write_text(FROM_A_FILE)
    dvmt("run", "car.yaml", "-o", ".")
    dvmt("run", E1, "-o", ".", "--force")
    assert (tmp_path / "truth.csv").read_text() == TRUTH


def test_force_spares_other_runs_in_the_folder_s_database(dvmt, tmp_path):
    dvmt("run", E1, "-o", "out")
    dvmt("run", E1, "--db", "out/results.sqlite")
    assert "holds 2 runs" in dvmt("run", E1, "-o", "out", "--force", status=2).stderr
    dvmt("run", E1, "-o", "out", "--force", "--db", "out/results.sqlite")
    assert one(tmp_path / "out", "SELECT count(*) FROM runs") == 3


@pytest.mark.parametrize(
    "options, message",
    [
        (["-n", "0"], "from 1 to"),
        (["-n", "two"], "not 'two'"),
        (["--max-lead", "-1"], "from 0 to"),
        (["--seed", "1.5"], "--seed takes a whole number"),
        (["--trace", "all"], "none, executions, full"),
        (["--procesess", "2"], "unknown option '--procesess'"),
        (["extra.yaml"], "unexpected 'extra.yaml'"),
        (["-o", ""], "needs a value"),
        (["--set", "network.delai=3"], "delay"),
        (["--set", "timing.costs=[{source: nonesuch, ticks: 1}]", "-n", "2"], "nonesuch"),
        (["-d", ENVIRONMENTS / "distributions/2.4.yaml"], "11"),
        (["-d", ENVIRONMENTS / "distributions/1.3.yaml", "-n", "2"], "lists its own processes"),
        (["-o", "out", "--db", "out/trace.jsonl"], "cannot be the database"),
        (["--slurm"], "not inside a Slurm allocation"),
    ],
)
def test_bad_usage_writes_nothing(dvmt, tmp_path, options, message):
    outside_slurm = {name: value for name, value in os.environ.items() if not name.startswith("SLURM")}
    done = dvmt("run", E1, "--db", "all.sqlite", *options, status=2, env=outside_slurm)
    assert message in done.stderr and done.stdout == "" and not list(tmp_path.iterdir())


def pids_in(folder):
    return [int(re.search(r"pid (\d+)$", log.read_text().splitlines()[0])[1]) for log in sorted(folder.glob("processes/*.log"))]


def test_eight_processes_leave_nothing_behind(tmp_path):
    run = subprocess.Popen([BINARY, "run", E1, "-n", "8", "-o", tmp_path], start_new_session=True)
    assert run.wait(120) == 0
    pids = pids_in(tmp_path)
    assert len(set(pids)) == 8
    with pytest.raises(ProcessLookupError):
        os.killpg(run.pid, 0)
    assert not [pid for pid in pids if Path(f"/proc/{pid}").exists()]
    assert not [path for path in Path("/dev/shm").iterdir() if any(str(pid) in path.name for pid in [run.pid, *pids])]


@pytest.fixture
def slow_run(tmp_path):
    """Starts a run that would take minutes, and returns once its trace has events."""
    (tmp_path / "noisy.yaml").write_text(NOISY_GRID)
    settings = ["noisy.yaml", "--set", "world.frames=5000", "--set", "sensors.clutter=3", "--set", "timing.sleep_ms=0.2"]
    started = []

    def start(processes):
        command = [BINARY, "run", *settings, "-n", str(processes), "-o", "out"]
        started.append(subprocess.Popen(command, cwd=tmp_path, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        wait_until(lambda: sum(path.stat().st_size > 10_000 for path in tmp_path.rglob("*.jsonl")) == processes)
        return started[-1], settings

    yield start
    for run in started:
        run.kill()
        run.communicate()


@pytest.mark.parametrize("processes, cause", [(1, signal.SIGINT), (2, signal.SIGINT), (2, signal.SIGTERM)])
def test_an_interrupted_run_keeps_all_before_its_last_safe_time(dvmt, tmp_path, slow_run, processes, cause):
    run, settings = slow_run(processes)
    assert "another run is using it" in dvmt("run", E1, "-o", "out", "--force", status=2).stderr
    run.send_signal(cause)
    assert "interrupted" in run.communicate(timeout=60)[0] and run.returncode == 130
    _, *kept, end = events(tmp_path / "out")
    assert end["outcome"] == "interrupted"
    executions = sum(event["event"] == "execute" for event in kept)
    assert one(tmp_path / "out", "SELECT outcome, digest, executions FROM runs") == ("interrupted", None, executions)
    dvmt("run", *settings, "--set", f"stop.max_time={end['until']}", "--set", "timing.sleep_ms=0", "-o", "whole")
    assert kept == events(tmp_path / "whole")[1:-1]


def test_a_killed_process_gives_a_failed_run_with_a_readable_trace(tmp_path, slow_run):
    run, _ = slow_run(2)
    log = tmp_path / "out/processes/process2.log"
    wait_until(lambda: log.exists() and "\n" in log.read_text())
    os.kill(int(re.search(r"pid (\d+)\n", log.read_text())[1]), signal.SIGKILL)
    assert "process2" in run.communicate(timeout=60)[1] and run.returncode == 3
    outcome, digest, error = one(tmp_path / "out", "SELECT outcome, digest, error FROM runs")
    assert (outcome, digest) == ("failed", None) and "process2" in error
    _, *kept, end = events(tmp_path / "out")
    assert end["outcome"] == "failed" and kept and kept[-1]["time"] < end["until"]
