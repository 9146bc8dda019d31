"""What checkpoints cost, and what rebalancing gains."""
import math
import random
import shutil
from pathlib import Path
from typing import Iterator

from series import PERCENT, SECONDS, TIMES, Figure, Series
from trials import ENVIRONMENTS, Bench, Sample, Trial, Word, changed

PERIOD = 10
CELL = 1000


def counting_cuts(bench: Bench, subject: list[Word], *options: Word) -> Trial:
    """A run in several processes, with the number of times that it was saved."""
    folder = bench.scratch / "counted"
    run = bench.run(subject, *options, keep=folder.name)

    def trial() -> Sample:
        sample = run()
        lines = [line for log in (folder / "processes").iterdir() for line in log.read_text().splitlines()]
        sample.measures["cuts"] = len({line.split()[4] for line in lines if " saved at tick " in line})
        shutil.rmtree(folder)
        return sample

    return trial


def checkpoints(bench: Bench) -> list[Figure]:
    """A run may be too short for many checkpoints at the period, so their cost is also taken from closer ones."""
    subject = bench.city(10)
    plain = bench.run(subject, "-n", 2)
    often = plain().measures["seconds"] / 10
    without, usual, frequent = bench.series({
        "ten cities": plain,
        f"ten cities --checkpoint {PERIOD}": counting_cuts(bench, subject, "-n", 2, "--checkpoint", PERIOD),
        "ten cities, frequent checkpoints": counting_cuts(bench, subject, "-n", 2, "--checkpoint", f"{often:.4f}"),
    }).values()
    cuts = Series(tuple(max(count, 1) for count in frequent["cuts"].values))
    each = (frequent["seconds"] - without["seconds"]) / cuts
    return [
        Figure(f"Ten times `city` on two processes, time with `--checkpoint {PERIOD}` "
               f"({usual['cuts'].median:.0f} made) over that without", usual["seconds"] / without["seconds"], TIMES),
        Figure(f"The time that one checkpoint adds there, as a share of {PERIOD} s ({cuts.median:.0f} made)",
               each * (100 / PERIOD), PERCENT),
    ]


def drifting_traffic(columns: int, rows: int, frames: int) -> Iterator[str]:
    """Vehicles as in `city`, but they start in a band, a quarter of the world wide, that goes from west to east."""
    draw = random.Random(1)
    width, height = columns * CELL, rows * CELL
    for vehicle in range(frames * columns * rows // 80):
        first = draw.randint(1, frames)
        x, y = width * (0.75 * first / frames + draw.uniform(0, 0.25)), draw.uniform(0, height)
        speed, heading = draw.uniform(40, 100), draw.uniform(0, 2 * math.pi)
        for frame in range(first, min(first + draw.randint(20, 40), frames + 1)):
            if not (0 <= x <= width and 0 <= y <= height):
                break
            yield f"{vehicle},{frame},{x:.0f},{y:.0f}\n"
            x, y = x + speed * math.cos(heading), y + speed * math.sin(heading)


def write_halves(file: Path, columns: int, rows: int) -> None:
    """The grid's nodes are numbered row by row."""
    def half(first: int, last: int) -> str:
        return ", ".join(f"{row * columns + first}-{row * columns + last}" for row in range(rows))

    west, east = half(1, columns // 2), half(columns // 2 + 1, columns)
    file.write_text(f"processes:\n  - {{name: west, nodes: [{west}]}}\n  - {{name: east, nodes: [{east}]}}\n")


def rebalancing(bench: Bench) -> list[Figure]:
    columns, rows, frames = 2 * bench.side, bench.side // 2, 60 * bench.side
    with (bench.scratch / "drift.csv").open("w") as table:
        table.write("id,frame,x,y\n")
        table.writelines(drifting_traffic(columns, rows, frames))
    write_halves(bench.scratch / "halves.yaml", columns, rows)
    subject = changed(ENVIRONMENTS / "city.yaml", f"world.area=[0, 0, {columns * CELL}, {rows * CELL}]",
                      f"world.frames={frames}", f"sensors.grid={{columns: {columns}, rows: {rows}}}",
                      "sensors.clutter=0.02", "traffic.count=0", "vehicles={file: drift.csv}")
    fixed, moving, planned = bench.series({
        "drift, halves": bench.run(subject, "-d", "halves.yaml"),
        "drift, rebalanced": counting_cuts(bench, subject, "-d", "halves.yaml", "--checkpoint", 3600, "--rebalance"),
        "drift, -n 2": bench.run(subject, "-n", 2),
    }).values()
    return [
        Figure(f"Traffic that drifts across {fixed['nodes'].median:,.0f} nodes, two processes fixed by halves",
               fixed["seconds"], SECONDS),
        Figure(f"Speed-up of `--rebalance` over that (moves: {moving['cuts'].median:.0f})",
               fixed["seconds"] / moving["seconds"], TIMES),
        Figure("Speed-up of `-n 2`, which places nodes by the traffic to come", fixed["seconds"] / planned["seconds"],
               TIMES),
    ]
