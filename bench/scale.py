"""How time and memory grow with the area, with the length of a run, and with clutter."""
import dataclasses
import math
import random
import sys
from typing import Iterator

from series import MB, SECONDS, TIMES, Figure, Series
from trials import ENVIRONMENTS, Bench, Trial, changed

# Generated traffic with the density, motion and sensor figures of en-route air traffic.
SKY = """
world: {area: [0, 0, 450000, 500000], frames: 120, frame_interval: 200, max_speed: 3200, max_acceleration: 900}
traffic: {count: 100, frames: [30, 90], speed: [1000, 2500], turn: 3}
sensors: {grid: {columns: 4, rows: 4, overlap: 8000}, detection_rate: 0.9, position_error: 100, clutter: 10}
network: {delay: 5}
stop: {when: quiescent}
scoring: {cutoff: 1000}
"""


def growth_of(what: str, small: dict[str, Series], large: dict[str, Series]) -> list[Figure]:
    return [Figure(f"{what}, {cost}", large[key] / small[key], TIMES)
            for cost, key in (("time", "seconds"), ("memory", "mb"))]


def area(bench: Bench) -> list[Figure]:
    small, large, halves = bench.series({
        "city": bench.run(bench.city()),
        "ten cities": bench.run(bench.city(10)),
        "ten cities -n 2": bench.run(bench.city(10), "-n", 2),
    }).values()
    return [
        *growth_of(f"Ten times `city` ({large['nodes'].median:,.0f} nodes)", small, large),
        Figure("Ten times `city`, speed-up on two processes", large["seconds"] / halves["seconds"], TIMES),
    ]


def circling(vehicles: int, frames: int, width: int) -> Iterator[str]:
    """Each vehicle drives round and round a circle of its own, which passes through many sensors."""
    draw = random.Random(1)
    for vehicle in range(vehicles):
        radius = draw.uniform(0.2, 0.4) * width
        x, y = (draw.uniform(radius, width - radius) for _ in range(2))
        start, step = draw.uniform(0, 2 * math.pi), draw.choice((-1, 1)) * draw.uniform(40, 100) / radius
        for frame in range(1, frames + 1):
            angle = start + step * frame
            yield f"{vehicle},{frame},{x + radius * math.cos(angle):.0f},{y + radius * math.sin(angle):.0f}\n"


def length(bench: Bench) -> list[Figure]:
    vehicles = round(5000 * (bench.side / 32) ** 2)
    longer = [*bench.city(), "--set=world.frames=1000", f"--set=traffic.count={10 * vehicles}"]
    city, long_city = bench.series({"city": bench.run(bench.city()), "long city": bench.run(longer)}).values()

    def staying(frames: int) -> Trial:
        with (bench.scratch / f"circles-{frames}.csv").open("w") as table:
            table.write("id,frame,x,y\n")
            table.writelines(circling(20, frames, 4000))
        return bench.run([*dataclasses.replace(bench, side=4).city(), f"--set=world.frames={frames}",
                          "--set=traffic.count=0", f"--set=vehicles={{file: circles-{frames}.csv}}"])

    frames = 50 * bench.side
    few, long_few = bench.series({f"20 vehicles, {n} frames": staying(n) for n in (frames, 10 * frames)}).values()
    return [
        *growth_of("`city` with ten times the frames and vehicles", city, long_city),
        *growth_of(f"20 vehicles that never leave, {10 * frames:,} frames over {frames:,}", few, long_few),
    ]


def clutter(bench: Bench) -> list[Figure]:
    sky = bench.scratch / "sky.yaml"
    sky.write_text(SKY)
    got = bench.series({"sky": bench.run([sky]), "clutter": bench.run(changed(sky, "sensors.clutter=100"))})
    return growth_of("Ten times the clutter", got["sky"], got["clutter"])


def million(bench: Bench) -> list[Figure]:
    """One run, however many repeats are asked for."""
    once = dataclasses.replace(bench, repeats=1)
    [got] = once.series({"million": once.run([ENVIRONMENTS / "million.yaml"], "-n", 2)}).values()
    return [
        Figure("A million vehicles, two processes", got["seconds"], SECONDS),
        Figure("A million vehicles, peak memory of the two together", got["workers_mb"], MB),
        Figure("A million vehicles, peak memory of the largest process, the master included", got["mb"], MB),
        Figure("A million vehicles, IDF1", got["idf1"]),
    ]


def release(bench: Bench) -> list[Figure]:
    if not bench.release:
        print("release: left out; --release names the program of release 1.0.0", file=sys.stderr)
        return []
    shipped, *settings = bench.city()
    # That release has no horizon, and refuses the key.
    unlimited = bench.scratch / "unlimited.yaml"
    with open(shipped) as lines:
        unlimited.write_text("".join(line for line in lines if "horizon" not in line))
    old_bench = dataclasses.replace(bench, dvmt=bench.release)
    old, new, plain = bench.series({
        "city, 1.0.0": old_bench.run([unlimited, *settings, "--set=name=old"]),
        "city": bench.run(bench.city()),
        "city, no horizon or pictures": bench.run([unlimited, *settings, "--set=scoring.live=false"]),
    }).values()
    return [
        Figure("`city`, speed against release 1.0.0", old["seconds"] / new["seconds"], TIMES),
        Figure("`city`, memory against release 1.0.0", new["mb"] / old["mb"], TIMES),
        Figure("`city`, IDF1 in release 1.0.0", old["idf1"]),
        Figure("`city` with no horizon and no pictures, as in that release: time against it",
               plain["seconds"] / old["seconds"], TIMES),
    ]
