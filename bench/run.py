#!/usr/bin/python3
"""Measures dvmt's speed, and prints the figures as Markdown tables. docs/performance.md gives the method."""
import argparse
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Callable

import checkpoints
import figures
import model
import python_calls
import scale
import strategy_cost
import studies
import thesis
import windows
from series import Figure
from trials import ROOT, Bench, BenchError, markdown

FIGURES: dict[str, Callable[[Bench], list[Figure]]] = {
    "e1": figures.e1,
    "phold": figures.phold,
    "city": figures.city,
    "blocked": figures.blocked,
    "traces": figures.traces,
    "release": scale.release,
    "area": scale.area,
    "length": scale.length,
    "clutter": scale.clutter,
    "million": scale.million,
    "air": figures.air,
    "sweep": figures.sweep,
    "strategy": strategy_cost.strategy,
    "python": python_calls.python,
    "checkpoints": checkpoints.checkpoints,
    "rebalancing": checkpoints.rebalancing,
}
STUDIES: dict[str, Callable[[Bench], str]] = {
    "model": model.study,
    "windows": windows.study,
    "thesis": thesis.study,
    "studies": studies.study,
}


def parse_options() -> argparse.Namespace:
    parts = [*FIGURES, *STUDIES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, metavar="PART", help=" ".join(parts))
    parser.add_argument("--repeats", type=int, default=5, help="runs behind each median (default: 5)")
    parser.add_argument("--dvmt", type=Path, default=ROOT / "build" / "dvmt", help="default: build/dvmt")
    parser.add_argument("--ross", type=Path, help="ROSS's phold program, to run beside ours")
    parser.add_argument("--release", type=Path, help="the dvmt program of release 1.0.0, to run beside this one")
    parser.add_argument("--air", type=Path, help="a folder with air.yaml and its recording")
    parser.add_argument("--side", type=int, default=32, help="sensors along a side of the city (default: 32)")
    parser.add_argument("--scratch", type=Path, help="where to write; the traces take a few gigabytes")
    options = parser.parse_args()
    if options.repeats < 1 or options.side < 6:
        parser.error("--repeats must be at least 1, and --side at least 6")
    for path in (options.dvmt, options.ross, options.release, options.air and options.air / "air.yaml", options.scratch):
        if path and not path.exists():
            parser.error(f"{path} does not exist")
    return options


def conditions(bench: Bench) -> str:
    version = subprocess.check_output([bench.dvmt, "--version"], text=True).strip()
    names = [line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name")]
    processor = names[0].partition(":")[2].strip() if names else platform.machine()
    runs = f"Medians of {bench.repeats} interleaved runs" if bench.repeats > 1 else "Single runs"
    return f"{runs} of {version}, on {len(os.sched_getaffinity(0))} cores of {processor}.\n"


def main() -> None:
    options = parse_options()
    failures = 0
    rows: list[Figure] = []
    tables: list[str] = []
    for part in dict.fromkeys(options.only):
        with tempfile.TemporaryDirectory(prefix="dvmt-bench-", dir=options.scratch) as scratch:
            ross, air, release = (path and path.resolve() for path in (options.ross, options.air, options.release))
            bench = Bench(options.dvmt.resolve(), Path(scratch).resolve(), options.repeats, options.side, ross, air,
                          release)
            try:
                if part in FIGURES:
                    rows += FIGURES[part](bench)
                else:
                    tables.append(STUDIES[part](bench))
            except BenchError as error:
                failures += 1
                print(f"bench: {part}: {error}", file=sys.stderr)
    table = [markdown(["What", "Median", "Range"], [row.cells() for row in rows])] if rows else []
    print(conditions(bench), *table, *tables, sep="\n", end="")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
