"""What `validate` says of a run's memory and trace, and of its horizon."""
import os
import re
import subprocess

import pytest
from conftest import BINARY, ENVIRONMENTS

CITY = ENVIRONMENTS / "city.yaml"
UNITS = {"kB": 1e3, "MB": 1e6, "GB": 1e9}
TOWN = ["world.area=[0, 0, 5000, 5000]", "sensors.grid={columns: 5, rows: 5}", "traffic.count=600", "world.frames=400"]


def options(*settings):
    return [f"--set={setting}" for setting in settings]


def estimate(summary, topic):
    size, unit = re.search(rf"^  {topic} .*?roughly (\S+) (\w+)", summary, re.MULTILINE).groups()
    return float(size) * UNITS[unit]


def peak_memory(folder, *arguments):
    """Of a run, in bytes. `time` starts it, since a child of this process would begin with this one's peak."""
    subprocess.run(["/usr/bin/time", "-f", "%M", "-o", "peak", BINARY, "run", *arguments], cwd=folder, check=True,
                   capture_output=True)
    return 1024 * int((folder / "peak").read_text())


@pytest.mark.parametrize("settings, message", [
    (["world.frame_interval=0", "scoring.live=false"], "nodes work only on the last 12"),
    (["sensors.period=5"], "fewer than 3 scans of sensor 1, whose period is 5, so its tracks may not form; make it 15"),
    (["network.links=[{from: 1, to: 2, delay: 390}]", "network.window=11"], "messages that take 400 ticks (10 frames)"),
    (["organization={kind: hierarchical, fan_out: 5}", "network.delay=200"], "messages that take 400 ticks"),
    (["network.delay=200"], None),
    (["sensors.period=5", "planner.horizon=15"], None),
    (["sensors.period=5", "world.frames=12"], None),
])
def test_a_horizon_that_is_too_short_gets_a_warning(dvmt, settings, message):
    warnings = dvmt("validate", CITY, *options(*TOWN, *settings)).stderr
    assert message in warnings if message else warnings == ""


def test_a_horizon_is_advised_where_it_saves_much_and_then_draws_no_warning(dvmt):
    long_run = [*TOWN, "world.frames=100000", "sensors.period=2", "network.delay=130", "planner.horizon=unlimited"]
    summary = dvmt("validate", CITY, *options(*long_run)).stdout
    assert "planner.horizon: 27 would" in summary
    advised = dvmt("validate", CITY, *options(*long_run, "planner.horizon=27"))
    assert advised.stderr == "" and "advice" not in advised.stdout
    assert estimate(advised.stdout, "memory") == estimate(summary, "advice") < estimate(summary, "memory") / 2
    assert "advice" not in dvmt("validate", CITY, *options(*TOWN, "planner.horizon=unlimited")).stdout


@pytest.mark.slow
@pytest.mark.parametrize("horizon", ["unlimited", 12])
def test_the_estimates_are_within_a_factor_of_two(dvmt, tmp_path, horizon):
    settings = options(*TOWN, f"planner.horizon={horizon}")
    summary = dvmt("validate", CITY, *settings).stdout
    assert 0.5 < estimate(summary, "memory") / peak_memory(tmp_path, CITY, *settings, "-o", "out") < 2
    assert 0.5 < estimate(summary, "full trace") / os.path.getsize(tmp_path / "out/trace.jsonl") < 2


@pytest.mark.slow
def test_a_long_table_takes_no_more_memory_than_a_short_one(tmp_path):
    def peak(frames):
        rows = (f"{frame},{500 + 1000 * row},500,{'unread ' * 10}\n"
                for frame in range(1, frames + 1) for row in range(5))
        (tmp_path / "plots.csv").write_text("frame,x,y,note\n" + "".join(rows))
        settings = options(*TOWN, "traffic=null", "detections.file=plots.csv", "world.frames=100")
        return peak_memory(tmp_path, CITY, *settings, "--trace", "none", "-o", f"out{frames}")

    assert peak(100_000) < 1.3 * peak(10_000)
