"""Runs that want more memory than they may have."""
import json
import re
import resource
import subprocess
from pathlib import Path

import pytest
from conftest import BINARY, ENVIRONMENTS
from live import AT_LENGTH, LiveRun, environment, wait_for
from small_study import sql

# The sanitizers need terabytes of addresses, so these are among the slow tests, which run without them.
pytestmark = pytest.mark.slow
MANY_NODES = {"world": {"area": [0, 0, 100000, 100000], "frames": 3, "max_speed": 60, "max_acceleration": 20},
              "sensors": {"grid": {"columns": 400, "rows": 250}}, "traffic": {"count": 2}}
LIMITED = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (400_000 << 10, 400_000 << 10))}


@pytest.mark.parametrize("processes", [1, 2])
def test_a_run_says_so_and_is_recorded_as_failed(dvmt, tmp_path, processes):
    (tmp_path / "many.yaml").write_text(json.dumps(MANY_NODES))
    done = dvmt("run", "many.yaml", "-n", processes, "-o", "out", "--db", "all.sqlite", status=3, **LIMITED)
    assert "out of memory" in done.stderr
    for database in "out/results.sqlite", "all.sqlite":
        [(outcome, error)] = sql(tmp_path / database, "SELECT outcome, error FROM runs")
        assert outcome == "failed" and error.endswith("out of memory")


def test_a_worker_says_so(tmp_path):
    # mimalloc then asks the system for addresses only as it needs them, in small steps.
    with LiveRun(tmp_path, environment("grid", tmp_path), "-n", 2, "--set", "sensors.clutter=300",
                 env={"MIMALLOC_ARENA_RESERVE": "0"}) as run:
        wait_for(lambda: "ready" in run.log("process2"))
        resource.prlimit(run.pid("process2"), resource.RLIMIT_AS, (0, 0))
        assert "process process2 failed: out of memory" in run.ends(3)
        assert run.outcomes() == ["failed"]


@pytest.mark.parametrize("stack_limit", [1 << 20, 8 << 20])
def test_a_worker_has_its_whole_stack_before_addresses_can_run_out(tmp_path, stack_limit):
    with LiveRun(tmp_path, environment("grid", tmp_path), "-n", 2, *AT_LENGTH,
                 prefix=["prlimit", f"--stack={stack_limit}"]) as run:
        status = Path(f"/proc/{run.pid('process2')}/status").read_text()
    assert int(re.search(r"VmStk:\s*(\d+) kB", status)[1]) << 10 > 0.9 * stack_limit


def test_under_any_limit_that_lets_it_load_it_works_or_says_so(tmp_path):
    ends = []
    for megabytes in range(8, 200, 4):
        done = subprocess.run(["prlimit", f"--as={megabytes << 20}", BINARY, "run", ENVIRONMENTS / "e1.yaml",
                               "-o", tmp_path / str(megabytes)], capture_output=True, text=True)
        if done.returncode != 127:  # The system's loader has its own words.
            ends.append(done.returncode)
            assert done.returncode == 0 or (done.returncode == 3 and "out of memory" in done.stderr), megabytes
    assert (ends[0], ends[-1]) == (3, 0)


def test_a_sweep_records_it_and_goes_on(dvmt, tmp_path):
    (tmp_path / "many.yaml").write_text(json.dumps(MANY_NODES))
    (tmp_path / "sweep.yaml").write_text(
        json.dumps({"environment": "many.yaml", "vary": {"sensors.grid.columns": [400, 1]}, "seeds": 1}))
    assert "out of memory" in dvmt("sweep", "sweep.yaml", "--db", "all.sqlite", "-j", 1, status=3, **LIMITED).stderr
    assert sql(tmp_path / "all.sqlite", "SELECT error FROM runs ORDER BY id") == [("out of memory",), (None,)]
