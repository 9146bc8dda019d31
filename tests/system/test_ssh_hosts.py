"""Three hosts in network namespaces, each with a real sshd, and a fourth namespace that starts the runs."""
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from live import AT_LENGTH, PROMPTLY, SLOWLY, LiveRun, distribution, environment, parent_of, reference_trace, wait_for
from python_package import ENVIRONMENT, GOSSIP

pytestmark = pytest.mark.system
HOSTS = {"h1": "10.77.0.11", "h2": "10.77.0.12", "h3": "10.77.0.13"}


class Lab:
    """The namespaces have no route out. Each lasts as long as the process that made it."""

    def __init__(self, folder, stack):
        self.folder = folder
        self.stack = stack
        self.holders = {}
        (folder / "work").mkdir()
        os.makedirs("/run/sshd", exist_ok=True)
        for key in "host_key", "user_key":
            subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key], check=True)
        (folder / "known_hosts").write_text("* " + (folder / "host_key.pub").read_text())
        (folder / "ssh_config").write_text(
            f"IdentityFile {folder}/user_key\nUserKnownHostsFile {folder}/known_hosts\n"
            "KexAlgorithms curve25519-sha256\n"
            + "".join(f"Host {name}\n  HostName {address}\n" for name, address in HOSTS.items()))
        (folder / "sshd_config").write_text(
            f"HostKey {folder}/host_key\nAuthorizedKeysFile {folder}/user_key.pub\nStrictModes no\nPidFile none\n"
            "PermitRootLogin prohibit-password\nPasswordAuthentication no\nUsePAM no\n")

        self.add("home")
        self.sh("home", "ip link add lan type bridge; ip address add 10.77.0.1/24 dev lan; ip link set lan up")
        for name, address in HOSTS.items():
            self.add(name)
            self.sh("home", f"ip link add {name} type veth peer name eth0 netns {self.holders[name]}; "
                            f"ip link set {name} master lan up")
            self.sh(name, f"ip address add {address}/24 dev eth0; ip link set eth0 up")
            # The hosts cannot see the folder in which the runs keep their input and output.
            self.start(*self.inside(name), "unshare", "--mount", "sh", "-c",
                       f"mount -t tmpfs none {folder}/work && exec /usr/sbin/sshd -D -f {folder}/sshd_config")
            wait_for(lambda name=name: self.sh(name, "ss -Hltn sport 22"))

    def start(self, *command):
        process = self.stack.enter_context(subprocess.Popen(["setpriv", "--pdeathsig", "KILL", *command]))
        self.stack.callback(process.kill)
        return process.pid

    def add(self, name):
        pid = self.holders[name] = self.start("unshare", "--net", "sleep", "infinity")
        wait_for(lambda: os.readlink(f"/proc/{pid}/ns/net") != os.readlink("/proc/self/ns/net"))
        self.sh(name, "ip link set lo up")

    def inside(self, name):
        return ["nsenter", f"--net=/proc/{self.holders[name]}/ns/net"]

    def sh(self, name, script):
        return subprocess.run([*self.inside(name), "sh", "-ec", script], check=True, stdout=subprocess.PIPE,
                              text=True).stdout

    @contextmanager
    def fault(self, host, rule):
        """Applies an nftables rule to what comes to a host. Yields a function that counts its hits."""
        self.sh(host, "nft add table inet fault; nft 'add chain inet fault in { type filter hook input priority 0; }'; "
                      f"nft add rule inet fault in iif eth0 {rule}")
        try:
            yield lambda: int(re.search(r"packets (\d+)", self.sh(host, "nft list table inet fault"))[1])
        finally:
            self.sh(host, "nft delete table inet fault")

    @contextmanager
    def partition(self, host):
        self.sh("home", f"ip link set {host} down")
        try:
            yield
        finally:
            self.sh("home", f"ip link set {host} up; ip neigh flush all")
            for name in HOSTS:
                self.sh(name, "ip neigh flush all")

    def run(self, folder, name, *args, h2=None, here=False, **sync):
        machines = {host: {"host": host, "options": ["-F", f"{self.folder}/ssh_config"]} for host in HOSTS}
        machines["h2"] |= h2 or {}
        file = distribution(folder, machines | ({"here": {}} if here else {}), name, **sync)
        return LiveRun(folder, environment(name, folder), "-d", file, *args, prefix=self.inside("home"))


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with ExitStack() as stack:
        yield Lab(tmp_path_factory.mktemp("lab"), stack)


@pytest.fixture
def work(lab, tmp_path):
    folder = lab.folder / "work" / tmp_path.name
    folder.mkdir()
    return folder


@pytest.fixture(scope="module")
def grid_trace(tmp_path_factory):
    return reference_trace("grid", tmp_path_factory.mktemp("grid"))


@pytest.mark.parametrize("protocol", ["updates", "lockstep"])
@pytest.mark.parametrize("name", ["e1", "e2", "grid"])
def test_hosts_give_the_one_process_trace(lab, work, name, protocol):
    with lab.run(work, name, protocol=protocol, here=name == "e2") as run:
        run.gives(reference_trace(name, work))


@pytest.mark.parametrize("protocol", ["updates", "lockstep"])
def test_packet_loss_changes_nothing(lab, work, protocol):
    with ExitStack() as faults:
        dropped = [faults.enter_context(lab.fault(host, "numgen random mod 100 lt 5 counter drop")) for host in HOSTS]
        with lab.run(work, "e1", protocol=protocol) as run:
            run.gives(reference_trace("e1", work))
        assert sum(count() for count in dropped) > 0


def test_a_python_strategy_goes_to_the_hosts_from_the_command_and_from_python(lab, work, dvmt):
    (work / "gossip.py").write_text(GOSSIP + "        print('a remote strategy may print')\n")
    words = "--set", f"plugins=[{work / 'gossip.py'}]", "--set", "organization.strategy={name: gossip, period: 10}"
    dvmt("run", environment("e1", work), *words, "-o", work / "reference")
    with lab.run(work, "e1", *words) as run:
        run.gives(work / "reference/trace.jsonl")
    call = (f"dvmt.run('{environment('e1', work)}', strategy=dict(name=Gossip, period=10), "
            "distribution='distribution.yaml', out='python')")
    subprocess.run([*lab.inside("home"), sys.executable, "-c", GOSSIP + call], cwd=work, env=ENVIRONMENT, check=True)
    assert (work / "python/trace.jsonl").read_bytes() == (work / "reference/trace.jsonl").read_bytes()


def test_a_short_partition_changes_nothing(lab, work, grid_trace):
    with lab.run(work, "grid", *SLOWLY, timeout=8) as run:
        run.reach_mid_run()
        with lab.partition("h2"):
            time.sleep(4)
            assert run.is_at_work()
        run.gives(grid_trace)


def test_reset_connections_change_nothing(lab, work, grid_trace):
    with lab.run(work, "grid", *SLOWLY) as run:
        run.reach_mid_run()
        for host in "h2", "h3":
            with lab.fault(host, "meta l4proto tcp counter reject with tcp reset") as resets:
                wait_for(lambda: resets() >= 5)
        assert run.is_at_work()
        run.gives(grid_trace)
        assert any("sending lost bundles" in run.log(f"buffer-{host}") for host in HOSTS)


def test_a_lost_ssh_session_changes_nothing(lab, work, grid_trace):
    with lab.run(work, "grid", *SLOWLY) as run:
        run.reach_mid_run()
        os.kill(run.pid("p0"), signal.SIGSTOP)
        session = parent_of(run.pid("buffer-h2"))
        assert Path(f"/proc/{session}/comm").read_text().startswith("sshd")
        os.kill(session, signal.SIGKILL)
        time.sleep(4)
        os.kill(run.pid("p0"), signal.SIGCONT)
        run.gives(grid_trace)


@pytest.mark.parametrize("one_way", [False, True])
def test_a_lasting_partition_ends_the_run_at_the_timeout(lab, work, one_way):
    with lab.run(work, "grid", *AT_LENGTH, timeout=3) as run:
        run.reach_mid_run()
        with lab.fault("h2", "drop") if one_way else lab.partition("h2"):
            errors = run.ends(3, within=PROMPTLY)
        assert "machine h2" in errors and re.search(r"waits for p1 at tick \d+", errors)


def test_two_hosts_that_lose_only_each_other_are_named(lab, work):
    with lab.run(work, "grid", *AT_LENGTH, timeout=3) as run:
        run.reach_mid_run()
        with lab.fault("h2", f"ip saddr {HOSTS['h3']} drop"):
            errors = run.ends(3, within=PROMPTLY)
        assert re.search(r"on machine (h2 has heard nothing from machine h3|h3 has heard nothing from machine h2) ", errors)


@pytest.mark.parametrize("victim", ["p1", "buffer-h2"])
def test_a_killed_remote_process_is_named(lab, work, victim):
    with lab.run(work, "grid", *AT_LENGTH) as run:
        run.reach_mid_run()
        os.kill(run.pid(victim), signal.SIGKILL)
        assert f"process {victim} on machine h2" in run.ends(3, within=PROMPTLY)


def test_a_run_with_checkpoints_goes_on_without_a_lost_host(lab, work, grid_trace):
    with lab.run(work, "grid", *SLOWLY, "--checkpoint", 0.05, timeout=3) as run:
        run.reach_checkpoint()
        with lab.partition("h2"):
            errors = run.ends(0)
        assert re.search(r"checkpoint at tick [1-9]\d*, without machine h2", errors)
        assert (run.out / "trace.jsonl").read_bytes() == grid_trace.read_bytes()


def test_a_host_that_only_the_master_can_reach_is_the_one_left_out(lab, work, grid_trace):
    with lab.run(work, "grid", *SLOWLY, "--checkpoint", 0.05, timeout=3) as run:
        run.reach_checkpoint()
        with lab.fault("h2", f"ip saddr {HOSTS['h1']}-{HOSTS['h3']} drop"):
            errors = run.ends(0)
        assert re.findall(r"without machine (\w+)", errors) == ["h2"]
        assert (run.out / "trace.jsonl").read_bytes() == grid_trace.read_bytes()


def test_remote_processes_do_not_outlive_a_killed_master(lab, work):
    with lab.run(work, "grid", *AT_LENGTH) as run:
        run.reach_mid_run()
        assert run.pid("buffer-h3") in run.survivors()
        run.master.kill()
        run.ends(-signal.SIGKILL, within=PROMPTLY)


def test_ctrl_c_collects_the_remote_traces(lab, work, grid_trace):
    with lab.run(work, "grid", *SLOWLY) as run:
        run.reach_mid_run()
        os.killpg(run.master.pid, signal.SIGINT)
        run.ends(130)
        kept = (run.out / "trace.jsonl").read_text().splitlines()[:-1]
        assert len(kept) > 100 and kept == grid_trace.read_text().splitlines()[:len(kept)]


def test_an_unreachable_host_is_named(lab, work):
    with lab.partition("h2"), lab.run(work, "e1", timeout=2) as run:
        assert re.search(r"machine h2 .*(timed out|No route to host)", run.ends(3, within=PROMPTLY), re.DOTALL)


def test_a_firewalled_port_is_named(lab, work):
    with lab.fault("h2", "tcp dport 7000 drop"), lab.run(work, "e1", h2={"ports": 7000}, timeout=2) as run:
        assert re.search(rf"machine h2 .*{HOSTS['h2']}, port 7000.*`address:`", run.ends(3, within=PROMPTLY))


def test_a_host_behind_nat_is_reached_at_the_name_that_ssh_resolved(lab, work):
    # The host's sshd sees its connections come to a private address, to which the others have no route.
    lab.sh("h2", "ip address add 192.168.5.5/32 dev eth0; nft add table ip nat; "
                 "nft 'add chain ip nat in { type nat hook prerouting priority -100; }'; "
                 "nft add rule ip nat in iif eth0 meta l4proto tcp dnat to 192.168.5.5")
    try:
        with lab.run(work, "e1") as run:
            run.gives(reference_trace("e1", work))
    finally:
        lab.sh("h2", "nft delete table ip nat; ip address delete 192.168.5.5/32 dev eth0")


def test_a_host_behind_a_tunnel_is_reached_at_the_name_that_ssh_resolved(lab, work):
    # The tunnel ends on the host, whose sshd therefore sees a loopback address.
    config = ["-F", f"{lab.folder}/ssh_config"]
    tunnel = ["-o", f"ProxyCommand=ssh {' '.join(config)} -W 127.0.0.1:22 h2"]
    with lab.run(work, "e1", h2={"options": config + tunnel}) as run:
        run.gives(reference_trace("e1", work))


def test_a_name_with_only_an_ipv6_address_is_reached(lab, work):
    lab.sh("home", "ip address add fd77::1/64 dev lan nodad")
    lab.sh("h2", "ip address add fd77::12/64 dev eth0 nodad")
    (work / "hosts").write_text("fd77::12 six\n")
    knowing_it = ["unshare", "--mount", "sh", "-c", 'mount --bind hosts /etc/hosts && exec "$@"', "sh"]
    file = distribution(work, {"here": {}, "h2": {"command": lab.inside("h2"), "host": "six"}}, "e1")
    with LiveRun(work, environment("e1", work), "-d", file, prefix=[*lab.inside("home"), *knowing_it]) as run:
        run.gives(reference_trace("e1", work))


def test_a_missing_remote_program_is_named_and_its_path_is_not_shell_syntax(lab, work):
    path = f"/no/such'; touch {lab.folder}/ran; '$(touch {lab.folder}/ran)"
    with lab.run(work, "e1", h2={"dvmt": path}) as run:
        assert re.search(r"machine h2 .*/no/such.*(No such file|not found)", run.ends(3), re.DOTALL)
    assert not (lab.folder / "ran").exists()
