"""A run that is cut and resumed, wherever, ends as if it had never stopped."""
import json
import random
import re
import shutil

import pytest
import yaml
from e2e.runs import E1, NOISY_GRID, assert_same_run, one, results, rows
from e2e.test_independence import VARIANTS
from live import LiveRun, wait_for
from python_package import GOSSIP, needs_bridge

# No checkpoint falls due by the clock, so only --stop-at makes any.
SAVED = ("--checkpoint", 1e6)
PLACEMENTS = [["-n", 1], ["-n", 2], ["-n", 3, "--sync", "lockstep"],
              ["-n", 5, "--sync", "updates", "--max-lead", 10**9], ["-d", "machines.yaml", "-n", 3],
              ["-d", "machines.yaml", "--max-lead", 0], []]
# Machine b is launched, and so sees neither the master's memory nor its folder.
MACHINES = "machines: {a: {}, b: {command: [env, -C, /]}}"

# One of each list is laid over a variant.
EXTRAS = yaml.safe_load("""
- [{}, {planner: {horizon: 4}}, {planner: {horizon: 7}}]
- [{}, {}, {planner: {kind: incremental}}, {planner: {kind: partial_global}}]
- - {}
  - {}
  - {organization: {strategy: dead_reckoning}}
  - {organization: {strategy: contract_net}}
  - {organization: {strategy: {name: takeover, period: 15}}, roles: [{nodes: all, standby_sensors: neighbours}]}
- [{}, {network: {loss: 0.15}}]
- [{}, {failures: [{node: 2, at: 70, until: 130}]}]
- [{}, {}, {stop: {when: solved, coverage: 0.3, min_belief: 100, tolerance: 25}}]
""")


def stop(dvmt, *words, at):
    assert f"checkpoint at tick {at}." in dvmt(*words, "--stop-at", at, status=130).stderr


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*")}


def drawn_environment(draw):
    settings = {"extends": "grid.yaml", "seed": draw.randrange(1000), **VARIANTS[draw.choice(list(VARIANTS))]}
    for choices in EXTRAS:
        for topic, value in draw.choice(choices).items():
            settings[topic] = settings.get(topic, {}) | value if isinstance(value, dict) else value
    return settings


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 25))])
def test_random_runs_cut_at_random_ticks_and_resumed_anywhere(dvmt, tmp_path, seed):
    draw = random.Random(seed)
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    (tmp_path / "machines.yaml").write_text(MACHINES)
    (tmp_path / "drawn.yaml").write_text(yaml.safe_dump(drawn_environment(draw)))
    compressed = draw.random() < 0.3
    words = ["run", "drawn.yaml", "--trace", draw.choice(["full", "full", "executions"]), *["--compress"] * compressed]
    dvmt(*words, "-o", "whole")
    ticks = sorted(draw.sample(range(1, one(tmp_path / "whole", "SELECT end_time FROM runs")), 3))

    # The last executions of a run begin before its end, so a late cut may find it over.
    dvmt(*words, *SAVED, *draw.choice(PLACEMENTS), "-o", "cut", "--stop-at", ticks[0], status=130)
    for tick in ticks[1:]:
        assert dvmt("resume", "cut", *draw.choice(PLACEMENTS), "--stop-at", tick, status=None).returncode in (0, 130)
    dvmt("resume", "cut", *draw.choice(PLACEMENTS))
    trace = "trace.jsonl" + ".zst" * compressed
    assert (tmp_path / "cut" / trace).read_bytes() == (tmp_path / "whole" / trace).read_bytes()
    assert results(tmp_path / "cut") == results(tmp_path / "whole")
    assert one(tmp_path / "cut", "SELECT executions - (SELECT sum(executions) FROM process_stats) FROM runs") == 0


@pytest.mark.slow
def test_a_small_run_cut_at_every_tick(dvmt, tmp_path):
    dvmt("run", E1, "-o", "whole")
    whole = (tmp_path / "whole/trace.jsonl").read_text().splitlines()[1:-1]
    last = json.loads(whole[-1])["time"]
    stop(dvmt, "run", E1, *SAVED, "-o", "cut", at=0)
    for tick in range(1, last + 1):
        stop(dvmt, "resume", "cut", "-n", 1 + tick // 2 % 3, at=tick)
        kept = (tmp_path / "cut/trace.jsonl").read_text().splitlines()[1:-1]
        assert kept == [line for line in whole if json.loads(line)["time"] < tick]
    dvmt("resume", "cut", "--stop-at", last + 1)
    assert last > 50
    assert_same_run(tmp_path / "cut", tmp_path / "whole")


@pytest.mark.slow
@pytest.mark.parametrize("processes", [1, 3])
def test_checkpoints_by_the_clock_change_nothing_and_leave_nothing(dvmt, tmp_path, processes):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    words = "run", "grid.yaml", "--set", "planner.horizon=5", "--set", "timing.sleep_ms=0.2", "-n", processes
    dvmt(*words, "-o", "whole")
    dvmt(*words, "--checkpoint", 0.001, "-o", "saved")
    assert_same_run(tmp_path / "saved", tmp_path / "whole")
    assert files_in(tmp_path / "saved") == files_in(tmp_path / "whole")


@pytest.mark.slow
def test_a_compressed_trace_of_many_frames_has_the_same_bytes(dvmt, tmp_path):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    words = "run", "grid.yaml", "--set", "traffic.count=120", "--compress"
    dvmt(*words, "-o", "whole")
    stop(dvmt, *words, *SAVED, "-o", "cut", at=90)
    for tick, processes in (130, 1), (170, 2), (200, 2), (240, 1):
        stop(dvmt, "resume", "cut", "-n", processes, at=tick)
    dvmt("resume", "cut")
    whole = (tmp_path / "whole/trace.jsonl.zst").read_bytes()
    assert whole.count(b"\x28\xb5\x2f\xfd") > 5
    assert (tmp_path / "cut/trace.jsonl.zst").read_bytes() == whole


@needs_bridge
@pytest.mark.slow
def test_a_python_strategy_is_saved_with_no_extra_code(dvmt, tmp_path):
    (tmp_path / "gossip.py").write_text(GOSSIP)
    words = "run", E1, "--set", f"plugins=[{tmp_path}/gossip.py]"
    words += "--set", "organization.strategy={name: gossip, period: 10}"
    dvmt(*words, "-o", "whole")
    stop(dvmt, *words, *SAVED, "-n", 2, "-o", "cut", at=33)
    (tmp_path / "gossip.py").unlink()
    dvmt("resume", "cut", "-n", 3)
    assert_same_run(tmp_path / "cut", tmp_path / "whole")


def test_a_resumed_run_keeps_what_it_was_given(dvmt, tmp_path):
    (tmp_path / "odd.yaml").write_text(
        "processes: [{name: idle, nodes: []}, {name: a, nodes: [1-3]}, {name: b, nodes: [4-10]}]")
    words = "run", E1, "--trace", "executions", "--sync", "lockstep", "-d", "odd.yaml"
    dvmt(*words, "-o", "whole")
    stop(dvmt, *words, *SAVED, "--db", "study.sqlite", "-o", "cut", at=30)
    assert rows(tmp_path / "study.sqlite", "SELECT outcome FROM runs") == [("interrupted",)]
    assert "dvmt resume" in dvmt("run", E1, "-o", "cut", status=2).stderr

    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "cut").rename(tmp_path / "elsewhere/moved")
    resumed = json.loads(dvmt("resume", "moved", "--json", cwd=tmp_path / "elsewhere").stdout)
    moved = tmp_path / "elsewhere/moved"
    assert_same_run(moved, tmp_path / "whole")
    assert results(tmp_path / "study.sqlite") == results(tmp_path / "whole")
    for sql in ("SELECT * FROM process_nodes", "SELECT process, executions FROM process_stats",
                "SELECT protocol, trace FROM process_summary"):
        assert rows(moved, sql) == rows(tmp_path / "whole", sql)
    dvmt("trace", "merge", *moved.glob("processes/*.trace.jsonl"), "-o", "merged.jsonl")
    assert (tmp_path / "merged.jsonl").read_bytes() == (moved / "trace.jsonl").read_bytes()

    again = dvmt("resume", moved, "--json")
    assert "ended already" in again.stderr and json.loads(again.stdout)["digest"] == resumed["digest"]
    assert one(tmp_path / "study.sqlite", "SELECT count(*) FROM runs") == 1


def test_other_runs_in_the_folder_s_database_outlive_a_resume(dvmt, tmp_path):
    stop(dvmt, "run", E1, *SAVED, "-o", "cut", "--db", "cut/results.sqlite", at=20)
    dvmt("run", E1, "--seed", 2, "--db", "cut/results.sqlite")
    stop(dvmt, "resume", "cut", at=30)
    dvmt("resume", "cut", "--db", "other.sqlite")
    assert rows(tmp_path / "cut", "SELECT seed, outcome FROM runs") == [(2, "solved"), (1, "solved")]
    assert json.loads(dvmt("resume", "cut", "--json").stdout)["seed"] == 1


def test_force_replaces_a_stopped_run(dvmt, tmp_path):
    stop(dvmt, "run", E1, *SAVED, "-n", 2, "-o", "cut", at=20)
    stop(dvmt, "resume", "cut", "-n", 3, at=30)
    dvmt("run", E1, "-o", "cut", "--force")
    assert files_in(tmp_path / "cut") == {".dvmt-run", "environment.yaml", "results.sqlite", "trace.jsonl"}


def flip_a_digit(data):
    """A trace stays well formed."""
    place = re.compile(rb"[0-9\x00-\x09]").search(data, len(data) // 2).start()
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1:]


def test_what_is_damaged_or_of_another_build_is_refused_by_name(dvmt, tmp_path):
    stop(dvmt, "run", E1, *SAVED, "-n", 2, "-o", "good", at=40)
    faults = [("checkpoint/index", lambda data: data.replace(b"build ", b"build 0", 1), "another build"),
              ("environment.yaml", lambda data: data.replace(b"seed: 1", b"seed: 2"), "has changed")]
    for name in "checkpoint/index", "checkpoint/nodes-2-2", "checkpoint/evaluation-2", "processes/process1.trace.jsonl":
        faults += [(name, flip_a_digit, ""), (name, lambda data: data[: len(data) // 2], "damaged"), (name, None, "")]
    for name, spoil, cause in faults:
        shutil.copytree(tmp_path / "good", tmp_path / "bad")
        file = tmp_path / "bad" / name
        file.write_bytes(spoil(file.read_bytes())) if spoil else file.unlink()
        errors = dvmt("resume", "bad", status=2).stderr
        assert f"bad/{name}" in errors and cause in errors and errors.endswith("dvmt run bad/environment.yaml\n")
        assert (tmp_path / "bad/results.sqlite").read_bytes() == (tmp_path / "good/results.sqlite").read_bytes()
        shutil.rmtree(tmp_path / "bad")
    dvmt("run", "good/environment.yaml", "-o", "again")
    dvmt("resume", "good")
    assert_same_run(tmp_path / "good", tmp_path / "again")


def test_bad_usage(dvmt, tmp_path):
    for words, cause in [(["--checkpoint", 0], "more than 0"), (["--checkpoint", "nan"], "a number"),
                         (["--rebalance"], "needs --checkpoint"), (["--stop-at", 5], "needs --checkpoint")]:
        assert cause in dvmt("run", E1, *words, status=2).stderr
    assert "not the folder of a run" in dvmt("resume", ".", status=2).stderr
    dvmt("console", E1, "-o", "left", input="step\n")
    assert "no checkpoint" in dvmt("resume", "left", status=2).stderr
    assert not (tmp_path / "runs").exists()


@pytest.mark.slow
@pytest.mark.parametrize("machines", ["", "machines: {a: {}, b: {}}"])
def test_rebalancing_moves_nodes_off_a_crowded_process_and_changes_nothing(dvmt, tmp_path, machines):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    plans = [{"name": "crowded", "nodes": ["1-9"]}, {"name": "idle", "nodes": []}]
    for plan, machine in zip(plans, "ab" if machines else ""):
        plan["machine"] = machine
    (tmp_path / "uneven.yaml").write_text(f"{machines}\nprocesses: {json.dumps(plans)}")
    # Sleeping makes the run last, on any machine. It is stopped once it has moved.
    words = "grid.yaml", "--set", "world.frames=2000", "--set", "traffic.count=2000", "--set", "timing.sleep_ms=2"
    with LiveRun(tmp_path, *words, "-d", "uneven.yaml", *SAVED, "--rebalance") as run:
        wait_for(lambda: re.search(r"ready, with [1-9]", run.log("idle")))
        run.master.terminate()
        # How many depends on when it looks. restarts_test.cpp checks that given loads are evened out.
        assert re.search(r"moving [1-8] of 9 nodes", run.ends(130))
    assert one(run.out, "SELECT count(DISTINCT process) FROM process_nodes") == 2
    _, *kept, end = (run.out / "trace.jsonl").read_text().splitlines()
    dvmt("run", *words[:-2], "--set", f"stop.max_time={json.loads(end)['until']}", "-o", "whole")
    assert len(kept) > 100 and kept == (tmp_path / "whole/trace.jsonl").read_text().splitlines()[1:-1]
