"""Runs of dvmt that a test watches and disturbs while they go on."""
import filecmp
import json
import os
import re
import signal
import sqlite3
import subprocess
import time
import uuid
from contextlib import closing
from pathlib import Path

from conftest import BINARY, ENVIRONMENTS

NODES = {"e1": 10, "e2": 11, "grid": 64}
# Makes the grid last some seconds without using the processor, so that a fault can strike in mid-run.
SLOWLY = ("--set", "timing.sleep_ms=1")
# Makes it last minutes, for a test that does not need its end.
AT_LENGTH = (*SLOWLY, "--set", "world.frames=4000", "--set", "traffic.count=4000")
# Seconds that tell an end for a known cause from one by the default timeout, which takes twice as long.
PROMPTLY = 15


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s in vain"
        time.sleep(0.01)
    return result


def environment(name, folder):
    """A shipped environment, or the noisy grid."""
    if name != "grid":
        return ENVIRONMENTS / f"{name}.yaml"
    path = folder / "grid.yaml"
    path.write_text(json.dumps({
        "extends": str(ENVIRONMENTS / "city.yaml"),
        "world": {"area": [0, 0, 8000, 8000], "frames": 40},
        "traffic": {"count": 40, "frames": [10, 20]},
        "sensors": {"grid": {"columns": 8, "rows": 8}},
    }))
    return path


def distribution(folder, machines, name="grid", processes=4, **sync):
    """Deals the nodes to processes p0, p1, ..., and those to the machines."""
    plans = [{"name": f"p{i}", "nodes": list(range(i + 1, NODES[name] + 1, processes))} for i in range(processes)]
    for i, plan in enumerate(plans if machines else []):
        plan["machine"] = list(machines)[i % len(machines)]
    path = folder / "distribution.yaml"
    path.write_text(json.dumps({"processes": plans, "sync": sync} | ({"machines": machines} if machines else {})))
    return path


def reference_trace(name, folder):
    subprocess.run([BINARY, "run", environment(name, folder), "-o", folder / "reference"], check=True,
                   capture_output=True)
    return folder / "reference/trace.jsonl"


def status_of(pid):
    """A process's state and its parent; one that is gone counts as a zombie."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
    except OSError:
        return ["Z", "0"]


def is_alive(pid):
    return status_of(pid)[0] != "Z"


def parent_of(pid):
    return int(status_of(pid)[1])


class LiveRun:
    """A context in which `dvmt run` is under way. Leaving it ends whatever is left of the run."""

    def __init__(self, folder, *args, command="run", prefix=(), env=None):
        self.out = folder / "run"
        self.mark = f"DVMT_TEST_RUN={uuid.uuid4()}"
        self.logged_pids = set()
        place = [self.out] if command == "resume" else ["-o", self.out]
        self.master = subprocess.Popen(
            [*map(str, prefix), BINARY, command, *map(str, args), *place], cwd=folder, text=True,
            env=os.environ | dict([self.mark.split("=")]) | (env or {}), start_new_session=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.master.kill()
        for pid in self.survivors():
            try:
                os.kill(pid, signal.SIGKILL)
            except ProcessLookupError:
                pass
        self.master.communicate()

    def log(self, name):
        try:
            return (self.out / f"processes/{name}.log").read_text()
        except FileNotFoundError:
            return ""

    def pid(self, name):
        return int(wait_for(lambda: re.match(r".* pid (\d+)\n", self.log(name)))[1])

    def is_at_work(self):
        return self.master.poll() is None and "collecting" not in self.log("p0")

    def reach_mid_run(self):
        def traces_have_grown():
            assert self.master.poll() is None, self.master.communicate()
            sizes = [path.stat().st_size for path in self.out.glob("processes/*.trace.jsonl")]
            return sizes and min(sizes) > 100_000

        wait_for(traces_have_grown)
        assert self.is_at_work()

    def reach_checkpoint(self):
        """Until one has been published in mid-run."""
        def has_been_published():
            assert self.master.poll() is None, self.master.communicate()
            return any(int(path.name.split("-")[1]) > 2 for path in self.out.glob("checkpoint/nodes-*"))

        wait_for(has_been_published)

    def survivors(self):
        """The run's processes: those that its logs name, and those that inherited its mark."""
        found = set()
        for log in self.out.glob("processes/*.log"):
            if match := re.match(r".* pid (\d+)\n", log.read_text()):
                self.logged_pids.add(int(match[1]))
        for folder in Path("/proc").glob("[0-9]*"):
            try:
                logged = int(folder.name) in self.logged_pids and (folder / "comm").read_text() == "dvmt\n"
                if logged or self.mark.encode() in (folder / "environ").read_bytes():
                    found.add(int(folder.name))
            except OSError:
                pass
        return set(filter(is_alive, found))

    def ends(self, status, within=120):
        """Returns what the master wrote on stderr."""
        _, errors = self.master.communicate(timeout=within)
        assert self.master.returncode == status, errors
        wait_for(lambda: not self.survivors(), PROMPTLY)
        if status != 0:
            assert set(self.outcomes()) <= {"interrupted" if status == 130 else "failed"}
        return errors

    def gives(self, reference):
        self.ends(0)
        assert filecmp.cmp(self.out / "trace.jsonl", reference, shallow=False)

    def outcomes(self):
        if not (self.out / "results.sqlite").exists():
            return []
        with closing(sqlite3.connect(self.out / "results.sqlite")) as database:
            return [outcome for (outcome,) in database.execute("SELECT outcome FROM runs")]
