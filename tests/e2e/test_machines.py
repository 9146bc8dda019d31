"""Several machines on this host's loopback interface, and what a run survives there."""
import json
import os
import pty
import random
import re
import shutil
import signal
import socket
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest
import zmq
from conftest import BINARY
from live import AT_LENGTH, PROMPTLY, SLOWLY, LiveRun, distribution, environment, parent_of, reference_trace, wait_for

# One buffer process is forked. The other is launched, and so knows only what the master sends it.
MACHINES = {"a": {}, "b": {"command": ["env", "-C", "/"]}}
PLACES = pytest.mark.parametrize("machines", [{}, MACHINES], ids=["one machine", "two machines"])


@pytest.fixture(scope="module")
def grid_trace(tmp_path_factory):
    return reference_trace("grid", tmp_path_factory.mktemp("grid"))


def slow_run(folder, machines, **sync):
    return LiveRun(folder, environment("grid", folder), *SLOWLY, "-d", distribution(folder, machines, **sync))


def long_run(folder, machines, **sync):
    return LiveRun(folder, environment("grid", folder), *AT_LENGTH, "-d", distribution(folder, machines, **sync))


def e1_run(folder, machines, *args, **options):
    return LiveRun(folder, environment("e1", folder), "-d", distribution(folder, machines, "e1"), *args, **options)


@pytest.mark.parametrize("protocol", ["updates", "lockstep"])
@pytest.mark.parametrize("name", ["e1", "e2", pytest.param("grid", marks=pytest.mark.slow)])
def test_machines_give_the_one_process_trace(name, protocol, tmp_path):
    file = distribution(tmp_path, MACHINES | {"c": {}}, name, protocol=protocol)
    with LiveRun(tmp_path, environment(name, tmp_path), "-d", file) as run:
        run.gives(reference_trace(name, tmp_path))
        assert len({run.pid(member) for member in ["p0", "p1", "p2", "p3", "buffer-a", "buffer-b", "buffer-c"]}) == 7


def test_a_buffer_logs_each_message_on_request(tmp_path):
    with e1_run(tmp_path, MACHINES, "--log-messages") as run:
        run.ends(0)
        sent = set(re.findall(r"out (p\d -> p\d: message .*)", run.log("buffer-a")))
        assert sent and sent == set(re.findall(r"in  (p\d -> p\d: message .*)", run.log("buffer-b")))


@pytest.mark.slow
def test_a_pause_changes_nothing(tmp_path, grid_trace):
    with slow_run(tmp_path, MACHINES) as run:
        run.reach_mid_run()
        victims = [run.pid("p0"), run.pid("buffer-b")]
        for pid in victims:
            os.kill(pid, signal.SIGSTOP)
        time.sleep(3)
        assert run.is_at_work()
        for pid in victims:
            os.kill(pid, signal.SIGCONT)
        run.gives(grid_trace)


@pytest.mark.slow
@PLACES
def test_a_stuck_run_says_who_waits_for_whom(machines, tmp_path):
    with long_run(tmp_path, machines, timeout=3) as run:
        run.reach_mid_run()
        os.kill(run.pid("p1"), signal.SIGSTOP)
        errors = run.ends(3, within=PROMPTLY)
        assert re.search(r"process p1 .*no heartbeat", errors)
        assert re.search(r"p[023] waits for p1 at tick \d+", errors)


@pytest.mark.parametrize("moment, cause", [("start-up", signal.SIGKILL), ("start-up", signal.SIGTERM),
                                           pytest.param("mid-run", signal.SIGKILL, marks=pytest.mark.slow)])
@pytest.mark.parametrize("machines, victim", [({}, "p2"), (MACHINES, "p1"), (MACHINES, "buffer-a"),
                                              (MACHINES, "buffer-b")])
def test_a_killed_process_is_named(machines, victim, moment, cause, tmp_path):
    with long_run(tmp_path, machines) as run:
        if moment == "mid-run":
            run.reach_mid_run()
        os.kill(run.pid(victim), cause)
        errors = run.ends(3, within=PROMPTLY)
        assert f"process {victim} " in errors and ("out of memory" in errors) == (cause == signal.SIGKILL)


@pytest.mark.slow
@PLACES
def test_nothing_outlives_a_killed_master(machines, tmp_path):
    with long_run(tmp_path, machines) as run:
        run.reach_mid_run()
        members = run.survivors()
        assert len(members) == 5 + len(machines)
        for pid in members:
            assert Path(f"/proc/{pid}/comm").read_text() == "dvmt\n"
            assert "/dev/shm" not in Path(f"/proc/{pid}/maps").read_text()
        run.master.kill()
        run.ends(-signal.SIGKILL, within=PROMPTLY)


@pytest.mark.slow
@PLACES
@pytest.mark.parametrize("protocol", ["updates", "lockstep"])
def test_ctrl_c_leaves_the_beginning_of_the_trace(machines, protocol, tmp_path, grid_trace):
    with slow_run(tmp_path, machines, protocol=protocol) as run:
        run.reach_mid_run()
        os.killpg(run.master.pid, signal.SIGINT)
        run.ends(130)
        *kept, end = (run.out / "trace.jsonl").read_text().splitlines()
        whole = grid_trace.read_text().splitlines()
        assert json.loads(end)["outcome"] == "interrupted"
        assert len(kept) > 100 and kept == whole[:len(kept)]
        assert json.loads(whole[len(kept)])["time"] > json.loads(kept[-1])["time"]


@PLACES
def test_sigterm_to_all_the_processes_interrupts_the_run(machines, tmp_path):
    with long_run(tmp_path, machines) as run:
        run.reach_mid_run()
        # While p0 is stopped the run cannot end, so the others have heartbeats in which to report the signal.
        os.kill(run.pid("p0"), signal.SIGSTOP)
        os.killpg(run.master.pid, signal.SIGTERM)
        time.sleep(0.5)
        os.kill(run.pid("p0"), signal.SIGCONT)
        run.ends(130)
        assert run.outcomes() == ["interrupted"]


def test_a_second_sigterm_is_still_caught_after_automatic_placement(tmp_path):
    with LiveRun(tmp_path, environment("grid", tmp_path), *AT_LENGTH, "-n", 2) as run:
        run.pid("process1")
        held = run.pid("process2")
        os.kill(held, signal.SIGSTOP)
        run.master.terminate()
        wait_for(lambda: "interrupted at" in run.log("process1"))
        run.master.terminate()
        with suppress(ProcessLookupError):  # A second signal that comes late ends the run at once.
            os.kill(held, signal.SIGCONT)
        run.ends(130)


@pytest.mark.parametrize("command", ["run", "console"])
def test_ctrl_c_ends_a_launch_that_hangs(command, tmp_path):
    machines = {"a": {}, "b": {"command": ["sh", "-c", "sleep 60 & touch begun; wait"]}}
    with e1_run(tmp_path, machines, command=command) as run:
        wait_for((tmp_path / "begun").exists)
        os.killpg(run.master.pid, signal.SIGINT)
        run.ends(130, within=PROMPTLY)
        assert json.loads((run.out / "trace.jsonl").read_text().splitlines()[-1])["outcome"] == "interrupted"


@pytest.mark.slow
def test_a_start_up_may_outlast_the_timeout_while_it_moves(tmp_path):
    drip = "for i in $(seq 16); do dd bs=1 count=20 status=none; sleep 0.5; done; exec cat"
    machines = {"a": {}, "b": {"command": ["bash", "-c", f'exec "$@" < <({drip})', "bash"]}}
    with LiveRun(tmp_path, environment("e1", tmp_path), "-d", distribution(tmp_path, machines, "e1", timeout=2)) as run:
        run.gives(reference_trace("e1", tmp_path))
        assert "ready" in run.log("p0")


@pytest.mark.slow
def test_a_killed_worker_is_named_while_another_machine_is_still_starting(tmp_path):
    machines = {"a": {"command": ["sh", "-c", 'echo $$ > pid; exec "$@"', "sh"]}, "b": {"command": ["sh", "-c", "sleep 60"]}}
    with e1_run(tmp_path, machines) as run:
        buffer = int(wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text()))
        worker = wait_for(lambda: [pid for pid in run.survivors() if parent_of(pid) == buffer])[0]
        os.kill(worker, signal.SIGKILL)
        assert re.search(r"failed: process p[02] on machine a was killed by signal 9", run.ends(3, within=PROMPTLY))


@pytest.mark.slow
def test_a_silent_launcher_is_given_up(tmp_path):
    machines = {"a": {}, "b": {"command": ["sh", "-c", "echo thinking; sleep 60; true"]}}
    with LiveRun(tmp_path, environment("e1", tmp_path), "-d", distribution(tmp_path, machines, "e1", timeout=1)) as run:
        assert "machine b gave no answer in 6 s:\n  thinking" in run.ends(3)


def test_a_low_soft_limit_on_open_files_does_not_bound_the_machines(tmp_path):
    file = distribution(tmp_path, {name: {} for name in "abcdef"}, "e1", processes=6)
    with LiveRun(tmp_path, environment("e1", tmp_path), "-d", file, prefix=["prlimit", "--nofile=20:"]) as run:
        run.ends(0)


def test_a_taken_port_is_reported_or_passed_over(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with e1_run(tmp_path, {"a": {}, "b": {"ports": port}}) as run:
            assert re.search(rf"machine b .*port {port}: Address already in use", run.ends(3))
        with e1_run(tmp_path, {"a": {}, "b": {"ports": [port, port + 50]}}, "--force") as run:
            run.ends(0)
            assert port < int(re.search(r"port (\d+)", run.log("buffer-b"))[1]) <= port + 50


@pytest.mark.parametrize("machine", [{"command": ["env"], "dvmt": "/no/such/dvmt"}, {"command": ["/no/such/launcher"]}])
def test_a_missing_program_is_reported(machine, tmp_path):
    with e1_run(tmp_path, {"a": {}, "b": machine}) as run:
        assert re.search(r"machine b .*/no/such/.*No such file", run.ends(3), re.DOTALL)


def test_other_builds_refuse_each_other(tmp_path):
    def talk(program, said):
        return subprocess.run([program, "buffer"], input=said, capture_output=True, check=False).stdout.decode()

    ours = re.search(r"build (\S+)", talk(BINARY, b""))[1]
    theirs = ours[:-4] + "xxxx"
    other = Path(shutil.copy(BINARY, tmp_path))
    other.write_bytes(other.read_bytes().replace(ours.encode(), theirs.encode()))
    with e1_run(tmp_path, {"a": {}, "b": {"command": ["env"], "dvmt": str(other)}}) as run:
        assert f"machine b has dvmt build {theirs}, but this is build {ours}" in run.ends(3)
    assert f"is build {theirs}, but the master is build {ours}" in talk(
        other, len(ours).to_bytes(4, "little") + ours.encode())


@pytest.mark.slow
def test_strangers_change_nothing(tmp_path, grid_trace):
    # The launcher keeps what the buffer process says, so that the stranger can know its public key.
    machines = {"a": {}, "b": {"command": ["sh", "-c", '"$@" | tee said', "sh"]}}
    with slow_run(tmp_path, machines) as run, zmq.Context() as context:
        run.reach_mid_run()
        os.kill(run.pid("p0"), signal.SIGSTOP)
        port, key = re.search(r"listening (\d+) (\S+)", (tmp_path / "said").read_text()).groups()
        listening = [line.split()[1] for table in ["tcp", "tcp6"] if Path("/proc/net", table).exists()
                     for line in Path("/proc/net", table).read_text().splitlines() if line.split()[3] == "0A"]
        assert [address for address in listening if address.endswith(f":{int(port):04X}")] == [
            f"0100007F:{int(port):04X}"]

        for size in [1, 10, 64, 1000, 100_000] * 4:
            with socket.create_connection(("127.0.0.1", int(port))) as noise:
                try:
                    noise.sendall(random.Random(size).randbytes(size))
                except ConnectionError:
                    pass
        with context.socket(zmq.DEALER) as plain, context.socket(zmq.DEALER) as keyed:
            keyed.curve_publickey, keyed.curve_secretkey = zmq.curve_keypair()
            keyed.curve_serverkey = key.encode()
            for stranger in plain, keyed:
                stranger.linger = 0
                stranger.routing_id = b"0"
                stranger.connect(f"tcp://127.0.0.1:{port}")
                stranger.send(b"\xff" * 20, zmq.DONTWAIT)
            wait_for(lambda: "refused a client" in run.log("buffer-b"))
        assert key not in run.log("buffer-b")
        os.kill(run.pid("p0"), signal.SIGCONT)
        run.gives(grid_trace)


@pytest.mark.slow
def test_a_terminal_shows_progress(tmp_path):
    screen, terminal = pty.openpty()
    command = [BINARY, "run", environment("grid", tmp_path), *AT_LENGTH, "-d", distribution(tmp_path, {}, processes=2)]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=terminal) as master:
        os.close(terminal)
        shown = b""
        while not re.search(rb"\rtick \d+  \d+ executions/s  p0 (running|blocked)  p1 (running|blocked)", shown):
            shown += os.read(screen, 1000)
        master.send_signal(signal.SIGINT)
    os.close(screen)


@pytest.mark.parametrize("how", [["-n", 3], ["-n", 3, "--sync", "lockstep"], ["-n", 3, "--machines", 2]])
def test_phold_is_the_same_however_it_is_run(dvmt, how):
    alone, spread = (json.loads(dvmt("bench", "phold", "--end", 20_000, "--json", *args).stdout) for args in ([], how))
    assert (spread["events"], spread["digest"]) == (alone["events"], alone["digest"])
    # Renewal theory: a chain with gaps of mean 2,000 and deviation 1,000 has 10 - 3/8 events by tick 20,000.
    assert alone["events"] == pytest.approx(1024 * 16 * 9.625, rel=0.005)
    assert spread["events_per_second"] > 0


def test_phold_with_a_payload_has_the_same_events_and_reads_what_they_carry(dvmt):
    def phold(*args):
        result = json.loads(dvmt("bench", "phold", "--end", 6000, "--units", 100, "--json", *args).stdout)
        return result["events"], result["digest"]

    bare, loaded, larger = phold(), phold("--payload", 64), phold("--payload", 65)
    assert phold("--payload", 64, "-n", 3, "--machines", 2) == loaded
    assert bare[0] == loaded[0] and len({bare, loaded, larger}) == 3
