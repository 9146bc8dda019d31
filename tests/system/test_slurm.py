"""A real Slurm with one node, in a network namespace of its own."""
import os
import re
import shutil
import signal
import socket
import subprocess
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from conftest import BINARY, ROOT
from live import AT_LENGTH, PROMPTLY, SLOWLY, LiveRun, distribution, environment, reference_trace, wait_for

pytestmark = pytest.mark.system

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket,cred_expire=5
SchedulerParameters=sched_interval=1,batch_sched_delay=0
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node1 NodeHostname={host} NodeAddr=127.0.0.1 CPUs=8
PartitionName=all Nodes=node1 Default=YES State=UP
"""


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slurm")
    (folder / "slurm.conf").write_text(CONFIGURATION.format(host=socket.gethostname().split(".")[0], folder=folder))
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    env = {"SLURM_CONF": str(folder / "slurm.conf")}
    with ExitStack() as stack:

        def start(*command):
            process = subprocess.Popen(["setpriv", "--pdeathsig", "KILL", *command], env=os.environ | env)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process.pid

        def ask(*command):
            return subprocess.run([*inside, *command], env=os.environ | env, capture_output=True, text=True).stdout

        holder = start("unshare", "--net", "sleep", "infinity")
        wait_for(lambda: os.readlink(f"/proc/{holder}/ns/net") != os.readlink("/proc/self/ns/net"))
        inside = ["nsenter", f"--net=/proc/{holder}/ns/net"]
        # Slurm resolves no address at all on a host that has none but 127.0.0.1.
        ask("sh", "-c", "ip link set lo up; ip address add 127.0.0.2/8 dev lo")
        start("munged", "--foreground", "--force", *(f"--{option}={folder}/munge.{name}" for option, name in [
            ("socket", "socket"), ("key-file", "key"), ("pid-file", "pid"), ("seed-file", "seed")]))
        wait_for((folder / "munge.socket").exists)
        start(*inside, "slurmctld", "-D", "-i")
        start(*inside, "slurmd", "-D", "-N", "node1")
        wait_for(lambda: ask("sinfo", "-h", "-o", "%t") == "idle\n")
        yield SimpleNamespace(inside=inside, env=env, ask=ask,
                              wait_until_empty=lambda: wait_for(lambda: not ask("squeue", "-h")))


@pytest.mark.parametrize("name, protocol", [("e1", "updates"), ("e2", "lockstep"), ("grid", "updates")])
def test_srun_gives_the_one_process_trace(slurm, name, protocol, tmp_path):
    machines = {"here": {}, "any": {"launcher": "slurm"}, "named": {"launcher": "slurm", "host": "node1"}}
    file = distribution(tmp_path, machines, name, protocol=protocol)
    with LiveRun(tmp_path, environment(name, tmp_path), "-d", file, prefix=slurm.inside, env=slurm.env) as run:
        run.gives(reference_trace(name, tmp_path))
    slurm.wait_until_empty()


def test_an_allocation_needs_no_file(slurm, tmp_path):
    with LiveRun(tmp_path, environment("e1", tmp_path), "--slurm", "-n", 3,
                 prefix=[*slurm.inside, "salloc", "--nodes=1", "--cpus-per-task=3"], env=slurm.env) as run:
        run.gives(reference_trace("e1", tmp_path))
        assert len(list(run.out.glob("processes/*.trace.jsonl"))) == 3
        assert "pid" in run.log("buffer-node1")


def test_the_hosts_of_an_ended_allocation_are_not_resumed_on(slurm, dvmt, tmp_path):
    with LiveRun(tmp_path, environment("e1", tmp_path), "--slurm", "-n", 2, "--checkpoint", 1e6, "--stop-at", 20,
                 prefix=[*slurm.inside, "salloc", "--nodes=1", "--cpus-per-task=2"], env=slurm.env) as run:
        run.ends(130)
    outside = {name: value for name, value in os.environ.items() if not name.startswith("SLURM_")}
    # This shares the trace out anew, but makes no checkpoint of its own.
    dvmt("resume", "run", "-n", 3, "--stop-at", 20, status=130, env=outside)
    assert "was started with --slurm" in dvmt("resume", "run", status=2, env=outside).stderr
    dvmt("resume", "run", "-n", 3, "--stop-at", 30, status=130, env=outside)
    dvmt("resume", "run", env=outside)
    assert (run.out / "trace.jsonl").read_bytes() == reference_trace("e1", tmp_path).read_bytes()


def test_a_step_has_all_the_cpus_of_a_job_with_many_tasks(slurm, tmp_path):
    # Slurm 22.05 and 23.02 read this variable; 21.08 and those from 23.11 take the same figure from the job.
    job = ["salloc", "--nodes=1", "--ntasks-per-node=6", "--cpus-per-task=1", "env", "SRUN_CPUS_PER_TASK=1"]
    with LiveRun(tmp_path, environment("grid", tmp_path), *AT_LENGTH, "--slurm", "-n", 2, prefix=[*slurm.inside, *job],
                 env=slurm.env) as run:
        worker = run.pid("process1")
        os.kill(worker, signal.SIGSTOP)
        steps = slurm.ask("scontrol", "--oneliner", "show", "steps")
        os.kill(worker, signal.SIGCONT)
        assert re.findall(r" CPUs=(\d+) .*Name=dvmt", steps) == ["6"], steps
        assert "warning" not in run.log("buffer-node1").lower()
        os.kill(worker, signal.SIGKILL)
        assert "out of memory" in run.ends(3)
    slurm.wait_until_empty()


@pytest.mark.parametrize("job", [[], ["salloc", "--nodes=1"]], ids=["as a job", "as a step"])
def test_a_machine_can_be_exclusive(slurm, job, tmp_path):
    file = distribution(tmp_path, {"here": {}, "whole": {"launcher": "slurm", "options": ["--exclusive"]}}, "e1")
    with LiveRun(tmp_path, environment("e1", tmp_path), "-d", file, prefix=[*slurm.inside, *job], env=slurm.env) as run:
        run.gives(reference_trace("e1", tmp_path))
    slurm.wait_until_empty()


@pytest.mark.parametrize("victim", ["buffer-job", "master"])
def test_a_kill_frees_the_job(slurm, victim, tmp_path):
    file = distribution(tmp_path, {"here": {}, "job": {"launcher": "slurm"}})
    with LiveRun(tmp_path, environment("grid", tmp_path), *AT_LENGTH, "-d", file, prefix=slurm.inside,
                 env=slurm.env) as run:
        run.reach_mid_run()
        if victim == "master":
            run.master.kill()
            run.ends(-signal.SIGKILL, within=PROMPTLY)
        else:
            os.kill(run.pid(victim), signal.SIGKILL)
            assert f"process {victim} " in run.ends(3, within=PROMPTLY)
    slurm.wait_until_empty()


def test_the_manual_s_job_requeues_itself_until_the_run_is_done(slurm, tmp_path):
    [script] = re.findall(r"^```bash\n(.*?)^```", (ROOT / "docs/checkpoints.md").read_text(), re.M | re.S)
    smaller = f"{environment('grid', tmp_path)} {' '.join(SLOWLY)} --slurm -n 4"
    (tmp_path / "job.sh").write_text(script.replace("environments/city.yaml --slurm -n 32", smaller))
    # No limit can be less than a minute, so in the first attempt squeue says that the time is nearly up.
    (tmp_path / "squeue").write_text(f'''#!/bin/sh
[ -n "$SLURM_RESTART_COUNT" ] && exec {shutil.which("squeue")} "$@"
echo $SLURM_JOB_ID 0:02
''')
    (tmp_path / "squeue").chmod(0o755)
    (tmp_path / "dvmt").symlink_to(BINARY)
    job = slurm.ask("env", f"PATH={tmp_path}:{os.environ['PATH']}", "sbatch", "--parsable", "--nodes=1",
                    f"--chdir={tmp_path}", tmp_path / "job.sh").strip()
    wait_for(lambda: "JobState=COMPLETED" in slurm.ask("scontrol", "show", "job", job), 120)
    output = (tmp_path / f"slurm-{job}.out").read_text()
    assert output.count("the Slurm job has only") == 1 and "Digest" in output and "squeue does not" not in output
    assert (tmp_path / f"runs/job-{job}/trace.jsonl").read_bytes() == reference_trace("grid", tmp_path).read_bytes()


def test_the_flag_is_refused_outside_an_allocation(dvmt, tmp_path):
    outside = {name: value for name, value in os.environ.items() if not name.startswith("SLURM_")}
    assert "allocation" in dvmt("run", environment("e1", tmp_path), "--slurm", status=2, env=outside).stderr
