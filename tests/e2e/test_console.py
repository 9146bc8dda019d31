"""dvmt console."""
import os
import pty
import re
import select
import signal
import subprocess

import pytest
from conftest import BINARY
from e2e.runs import E1, assert_same_run, events, one

LOOK = "clocks all\nqueues all\ngoals all\nhypotheses all\n"
SCRIPT = f"# Look everywhere, often.\n{LOOK}step\nstep 3\n{LOOK}run to 41\n{LOOK}run to solution\n{LOOK}run\n{LOOK}nodes\nstatus"


def conversation(done):
    return done.stdout[: done.stdout.index("e1, seed 1:")]


def test_looking_changes_nothing_and_shows_the_same_on_any_distribution(dvmt, tmp_path):
    (tmp_path / "machines.yaml").write_text("machines: {a: {}, b: {}}")
    dvmt("run", E1, "-o", "plain")
    said = set()
    for number, options in enumerate([[], ["-n", 3], ["-n", 2, "--sync", "lockstep"], ["-d", "machines.yaml"]]):
        said.add(conversation(dvmt("console", E1, *options, "-o", f"out{number}", input=SCRIPT)))
        assert_same_run(tmp_path / f"out{number}", tmp_path / "plain")
    [text] = said
    assert text.count("Node 7, queues:") == 5 and text.endswith("Node 10: sensor 10\nThe run is over; 1 vehicle found.\n")


def test_it_stops_where_it_is_told_and_lists_what_the_trace_has(dvmt, tmp_path):
    dvmt("run", E1, "-o", "plain")
    trace = events(tmp_path / "plain")[1:-1]
    ticks = sorted({event["time"] for event in trace})
    text = dvmt("console", E1, "-n", 2, "-o", "out", input="step 2\nrun to 41\nhypotheses 7 vl\nquit\nrun\n").stdout
    assert [int(tick) for tick in re.findall(r"at tick (\d+);", text)] == [ticks[2], min(tick for tick in ticks if tick >= 41)]
    early = [event for event in trace if event["time"] < 41]
    made = [e["id"] for e in early if e["event"] == "hypothesis" and e["node"] == 7 and e["level"] == "vl"]
    assert re.findall(r"^h:\S+", text, re.M) == made and made
    assert events(tmp_path / "out")[1:-1] == early
    assert one(tmp_path / "out", "SELECT outcome FROM runs") == "interrupted"


@pytest.mark.parametrize("when", ["solved", "quiescent"])
def test_run_to_solution(dvmt, tmp_path, when):
    text = dvmt("console", E1, "--set", f"stop.when={when}", "-n", 3, "-o", "out", input="run to solution\n").stdout
    trace = events(tmp_path / "out")[1:-1]
    assert {event["time"] for event in trace if event["event"] == "solution"} == {trace[-1]["time"]}
    assert "; 1 vehicle found." in text


def test_a_script_s_faults_name_their_lines(dvmt):
    done = dvmt("console", E1, "-n", 2, input="stpe\nqueues 99\ngoals 1 xx\nrun to soon\nclocks\nstep 1 2\nrun\n", status=2)
    causes = ["did you mean 'step'", "no node 99", "no level", "not 'soon'", "needs a node", "unexpected '2'"]
    assert len(done.stderr.splitlines()) == len(causes)
    for number, (line, cause) in enumerate(zip(done.stderr.splitlines(), causes), 1):
        assert line.startswith(f"stdin:{number}:") and cause in line
    assert "solved at tick" in done.stdout


def test_a_script_saved_on_windows_reads_the_same(dvmt):
    assert conversation(dvmt("console", E1, input="\ufeffstep 2\r\nclocks 1\r\n")) == conversation(dvmt("console", E1, input="step 2\nclocks 1"))


def test_at_a_terminal_it_prompts_and_ctrl_c_leaves(tmp_path):
    ours, theirs = pty.openpty()
    console = subprocess.Popen([BINARY, "console", E1, "-o", tmp_path], stdin=theirs, stdout=theirs)

    def until_prompt():
        text = b""
        while not text.endswith(b"dvmt> "):
            assert select.select([ours], [], [], 60)[0], text
            text += os.read(ours, 4096)
        return text

    try:
        assert b"Type 'help'" in until_prompt()
        os.write(ours, b"help\n")
        assert b"run to TICK" in until_prompt()
        console.send_signal(signal.SIGINT)
        assert console.wait(60) == 130
    finally:
        console.kill()
        os.close(ours)
        os.close(theirs)
    assert one(tmp_path, "SELECT outcome FROM runs") == "interrupted"
