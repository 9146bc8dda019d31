"""The benchmark works, on a small city. Its times are not judged here."""
import subprocess
import sys

import pytest
from conftest import BINARY, ROOT

sys.path.append(str(ROOT / "bench"))


def bench(*options, program=BINARY):
    command = [ROOT / "bench" / "run.py", "--dvmt", program, "--side", "6", "--repeats", "1", *options]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.slow
def test_it_prints_its_tables():
    done = bench("--only", "e1", "city", "traces", "area", "length", "model", "windows", "python", "checkpoints", "rebalancing")
    assert done.returncode == 0, done.stderr
    for row in ("`e1`, eight processes", "`city` (36 nodes)", "`trace diff`", "Ten times `city` (361 nodes)", "1,000 | 4,096",
                "Python strategy calls", "20 vehicles that never leave", "160 |",
                "The time that one checkpoint adds", "Speed-up of `--rebalance`"):
        assert f"\n| {row}" in done.stdout


@pytest.mark.slow
def test_the_shipped_studies_find_what_the_manual_says():
    done = bench("--only", "studies")
    assert done.returncode == 0, done.stderr
    manual = (ROOT / "docs" / "studies.md").read_text()
    claims = ["|".join(line.split("|")[:3]) for line in done.stdout.splitlines() if line.startswith("| ")]
    assert claims and [claim for claim in claims if claim not in manual] == []


def test_it_notices_different_digests(tmp_path):
    wayward = tmp_path / "dvmt"
    wayward.write_text(f'#!/bin/sh\ncase "$*" in *"-n 8"*) set -- "$@" --set network.delay=5;; esac\nexec "{BINARY}" "$@"\n')
    wayward.chmod(0o755)
    done = bench("--only", "e1", program=wayward)
    assert done.returncode == 1 and "different digests" in done.stderr and "|" not in done.stdout


@pytest.mark.parametrize("values, texts", [
    ((1.234, 1.31, 1.87), ("1.3", "1.2 to 1.9")),
    ((1.234, 1.251, 1.262), ("1.25", "1.23 to 1.26")),
    ((247881, 201000, 290400), ("250,000", "200,000 to 290,000")),
    ((0.99612,) * 3, ("0.996", "")),
])
def test_a_figure_has_the_digits_that_its_spread_allows(values, texts):
    from series import Series

    assert Series(values).texts() == texts


def test_the_model_recovers_the_laws_behind_its_counts():
    from model import Costs, Model

    def run(p):
        crossing, packets = 1000 * p**0.5, 50 * p**2
        work = 8 + 1e-5 * (crossing + packets - 1000 * 2**0.5 - 200)
        return dict(nodes=1024, messages=10**6, crossing=crossing, packets=packets, process_cpu=work, cpu=work + 1,
                    imbalance=1 + p / 1024, serial_seconds=0.25)

    model = Model.fitted({p: run(p) for p in (2, 4, 8)})
    costs = Costs.of(run(2), 1)
    assert Costs.of(run(2), 4) == Costs(serial=0.25 / 4, evaluation=0.75 / 4, work=2)
    workers = model.workers_seconds(costs, 256, 4)
    assert workers == pytest.approx(32 / 256 * (1 + 1 / 16) + 1e-5 * 32000 / 256 + 1e-5 * 50 * 256)
    assert model.speed_up(costs, 256, 4) == pytest.approx(36 / (1 + workers))
    assert model.speed_up(Costs(serial=0.25, evaluation=64, work=8), 256, 4) == pytest.approx(289 / (1 + 256 / 16))
