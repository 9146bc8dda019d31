"""The stated limits on input, which also hold for what dvmt writes to be read again."""
import os
import subprocess

import pytest
from conftest import BINARY
from inputs import LEAST, WORLD, write

BEYOND_LIMITS = {
    "size": lambda: "#" * (5 << 20),
    "brackets": lambda: "x-a: " + "[" * 3_000_000,
    "nesting": lambda: "x-a:\n" + "- " * 1_500_000,
    "values": lambda: "x-a: [" + "1," * 1_500_000 + "]",
    "keys": lambda: LEAST + "".join(f"k{i}: 1\n" for i in range(300_000)),
    "merged keys": lambda: LEAST + "".join(f"x-{part}: &p{part}\n" + "".join(f" {i}: [1]\n" for i in range(part, 30_000, 2))
                                           for part in (1, 2)) + "grammar: {groups: {<<: [*p1, *p2]}}",
    "aliases": lambda: "x-0: &a0 [1, 1]\n" + "".join(f"x-{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(20)),
    "long aliases": lambda: f"x-a: &a {'a' * 100_000}\nx-b: [{'*a, ' * 100_000}]",
    "sensors": lambda: WORLD + "sensors: {grid: {columns: 90000, rows: 90000}}",
    "links": lambda: WORLD + "sensors: {grid: {columns: 300, rows: 300, overlap: 1900}}",
    "areas": lambda: WORLD + "sensors: {grid: {columns: 70, rows: 70}}\n"
                             "roles: [{nodes: all, interests: {send_goals: [{to: all, area: theirs}]}}]",
    "roles": lambda: WORLD + "sensors: {grid: {columns: 100, rows: 100}}\nroles:\n" + "- {nodes: all}\n" * 20_000,
    "failures": lambda: WORLD + "sensors: {grid: {columns: 100, rows: 100}}\nfailures:\n" + "".join(
        f"- {{from: all, to: all, at: {3 * i}, until: {3 * i + 1}}}\n" for i in range(2000)),
    "machines": lambda: "machines:\n" + "".join(f" m{i}: {{}}\n" for i in range(15_000)),
    "varied keys": lambda: "environment: e.yaml\nvary:\n" + "".join(f" a{i}: [1]\n" for i in range(15_000)),
    "traffic": lambda: LEAST.replace("frames: 3", "frames: 9000") + "traffic: {count: 900000}",
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", BEYOND_LIMITS)
def test_input_past_a_limit_is_refused_in_little_memory(tmp_path, kind):
    write(tmp_path / "e.yaml", BEYOND_LIMITS[kind]())
    done = subprocess.run(["prlimit", f"--data={200 << 20}", BINARY, "validate", tmp_path / "e.yaml"],
                          capture_output=True, text=True)
    assert done.returncode == 2 and "limit" in done.stderr, done.stderr


@pytest.mark.slow
def test_layers_that_are_too_large_together_are_refused_before_the_run(dvmt, tmp_path):
    path = "path: [" + "[1, 1], " * 70_000 + "]"
    write(tmp_path / "base.yaml", LEAST + "ghosts:\n- " + path)
    write(tmp_path / "e.yaml", "extends: base.yaml\nvehicles:\n- " + path)
    assert "e.yaml:1:1: with its defaults and all that it extends" in dvmt("run", "e.yaml", status=2).stderr
    assert sorted(os.listdir(tmp_path)) == ["base.yaml", "e.yaml"]


@pytest.mark.slow
@pytest.mark.parametrize("organization", [
    "{}", "{reach: all}", "{communication: mixed, direction: external}", "{kind: hierarchical, fan_out: 4}", "{kind: central}"])
def test_the_explanation_of_10000_nodes_can_be_read_back(dvmt, tmp_path, organization):
    write(tmp_path / "e.yaml", WORLD + f"sensors: {{grid: {{columns: 100, rows: 100}}}}\norganization: {organization}")
    write(tmp_path / "custom.yaml", dvmt("validate", "e.yaml", "--explain").stdout)
    ready, custom = ([line for line in dvmt("validate", file).stdout.splitlines() if " links" in line]
                     for file in ("e.yaml", "custom.yaml"))
    assert len(ready) == 1 and custom == ready


@pytest.mark.slow
def test_an_explanation_that_could_not_be_read_back_is_not_written(dvmt, tmp_path):
    write(tmp_path / "e.yaml", WORLD + "sensors: {grid: {columns: 200, rows: 200}}")
    done = dvmt("validate", "e.yaml", "--explain", status=2)
    assert done.stdout == "" and "could not be read back" in done.stderr


def test_a_long_comment_is_no_bracketed_value(dvmt, tmp_path):
    assert "seed 2" in dvmt("validate", write(tmp_path / "e.yaml", LEAST + "# - [1, 2]\n" * 40_000 + "seed: 2")).stdout


def test_an_import_of_too_many_points_is_refused(dvmt, tmp_path):
    write(tmp_path / "log.csv", "id,t,x,y\n" + "".join(f"{i},0,0,0\n{i},900000,9,9\n" for i in range(30)))
    error = dvmt("import", "log.csv", "--frame-seconds", 1, "--max-gap", 900000, status=2).stderr
    assert "limit of 20000000 points" in error
