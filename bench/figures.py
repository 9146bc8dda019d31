"""The headline figures: one function for each part of the benchmark."""
import json
import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from series import MB, PERCENT, RATE, SECONDS, TIMES, Figure
from trials import ENVIRONMENTS, Bench, BenchError, Sample, Trial, Word, changed, query

E1 = ENVIRONMENTS / "e1.yaml"


def e1(bench: Bench) -> list[Figure]:
    got = bench.series({f"e1 -n {n}": bench.run([E1], "-n", n, trace="full") for n in (1, 8)})
    return [
        Figure("`e1`, one process", got["e1 -n 1"]["seconds"], SECONDS),
        Figure("`e1`, eight processes", got["e1 -n 8"]["seconds"], SECONDS),
    ]


def phold(bench: Bench) -> list[Figure]:
    def ours(processes: int, payload: int = 0) -> Sample:
        sample = bench.timed(bench.dvmt, "bench", "phold", "-n", processes, "--payload", payload, "--json")
        result = json.loads(sample.output)
        return Sample({**sample.measures, "rate": result["events_per_second"] / 1e6}, subject=f"phold {payload}", digest=result["digest"])

    def ross(program: Path, ranks: int) -> Sample:
        load = "--start-events=16 --end=1000 --lookahead=1 --mean=2 --remote=0.25 --extramem=100000".split()
        launch: list[Word] = [program] if ranks == 1 else ["mpirun", "-np", ranks, program, "--synch=2"]
        sample = bench.timed(*launch, f"--nlp={1024 // ranks}", *load)
        rate = re.search(r"Event Rate \(events/sec\)\s+([\d.]+)", sample.output)
        if not rate:
            raise BenchError(f"{program} printed no event rate")
        return Sample({**sample.measures, "rate": float(rate[1]) / 1e6})

    trials: dict[str, Trial] = {f"phold -n {n}": partial(ours, n) for n in (1, 2)}
    trials |= {f"phold -n {n} --payload 64": partial(ours, n, 64) for n in (1, 2)}
    if bench.ross:
        trials |= {f"ROSS -n {n}": partial(ross, bench.ross, n) for n in (1, 2)}
    rates = {name: measures["rate"] for name, measures in bench.series(trials).items()}
    rows = []
    for n, where in ((1, "one process"), (2, "two processes")):
        rows.append(Figure(f"PHOLD, {where}", rates[f"phold -n {n}"], " million events/s"))
        share = rates[f"phold -n {n} --payload 64"] / rates[f"phold -n {n}"]
        rows.append(Figure(f"PHOLD with 64 bytes on every event, {where}, against none", share, TIMES))
        if bench.ross:
            rows.append(Figure(f"PHOLD in ROSS, {where}", rates[f"ROSS -n {n}"], " million events/s"))
            rows.append(Figure(f"PHOLD against ROSS, {where}", rates[f"phold -n {n}"] / rates[f"ROSS -n {n}"], TIMES))
    return rows


def twice_at_once(bench: Bench) -> Sample:
    with ThreadPoolExecutor(2) as threads:
        samples = list(threads.map(lambda folder: bench.run(bench.city(), keep=folder)(), ("first", "second")))
    return max(samples, key=lambda sample: sample.measures["seconds"])


def city(bench: Bench) -> list[Figure]:
    (bench.scratch / "machines.yaml").write_text("machines: {a: {}, b: {}}\n")
    trials = {f"city -n {n}": bench.run(bench.city(), "-n", n) for n in (1, 2, 8)}
    trials["city, two machines"] = bench.run(bench.city(), "-d", "machines.yaml")
    trials["city, no pictures"] = bench.run(bench.city(), "--set", "scoring.live=false")
    trials["city, twice at once"] = partial(twice_at_once, bench)
    one, two, eight, apart, plain, pair = bench.series(trials).values()
    return [
        Figure(f"`city` ({one['nodes'].median:,.0f} nodes), one process, no trace", one["seconds"], SECONDS),
        Figure("`city`, peak memory", one["mb"], MB),
        Figure("`city`, node executions", one["executions"] / one["seconds"], RATE),
        Figure("`city`, IDF1", one["idf1"]),
        Figure("`city`, time with live pictures over that without", one["seconds"] / plain["seconds"], TIMES),
        Figure("`city`, speed-up on two processes", one["seconds"] / two["seconds"], TIMES),
        Figure("The most that two cores give here: two runs of `city` at once, over one after the other", one["seconds"] * 2 / pair["seconds"], TIMES),
        Figure("`city`, the master's own CPU time beside them", two["cpu"] - two["process_cpu"], SECONDS),
        Figure("`city`, speed-up on two machines over loopback", one["seconds"] / apart["seconds"], TIMES),
        Figure("`city`, time of eight processes over that of two", eight["seconds"] / two["seconds"], TIMES),
    ]


def blocked(bench: Bench) -> list[Figure]:
    """Longer sleeps in the knowledge sources add waiting, but no work."""
    trials = {f"e1, sleeping {ms} ms": bench.run(changed(E1, f"timing.sleep_ms={ms}"), "-n", 8) for ms in (2, 20)}
    brief, long = bench.series(trials).values()
    share = (long["process_cpu"] - brief["process_cpu"]) / (long["blocked"] - brief["blocked"])
    return [Figure("CPU time that a blocked process uses", share * 100, PERCENT)]


def traces(bench: Bench) -> list[Figure]:
    def tool(folder: str, job: str) -> Trial:
        def trial() -> Sample:
            run = bench.scratch / folder
            whole, again = run / "trace.jsonl", run / "again.jsonl"
            words: list[Word] = [*sorted(run.glob("processes/*.jsonl")), "-o", again] if job == "merge" else [whole, again]
            sample = bench.timed(bench.dvmt, "trace", job, *words)
            sample.measures["size"] = whole.stat().st_size / 1e6
            if job == "diff":
                again.unlink()
            return sample

        return trial

    short = [*bench.city(), f"--set=traffic.count={bench.side**2 // 4}"]
    one, two, merge, diff, _, short_merge, short_diff, packed = bench.series(
        {
            "traced -n 1": bench.run(bench.city(), trace="full"),
            "traced -n 2": bench.run(bench.city(), "-n", 2, trace="full", keep="long"),
            **{job: tool("long", job) for job in ("merge", "diff")},
            "short trace": bench.run(short, "-n", 2, trace="full", keep="short"),
            **{f"short {job}": tool("short", job) for job in ("merge", "diff")},
            "compressed": bench.run(bench.city(), "--compress", trace="full", keep="packed"),
        }
    ).values()
    packed_mb = (bench.scratch / "packed/trace.jsonl.zst").stat().st_size / 1e6
    longer = f"{(merge['size'] / short_merge['size']).median:.0f} times as long"
    return [
        Figure(f"`city`, one process, full trace ({merge['size'].median:,.0f} MB)", one["seconds"], SECONDS),
        Figure(f"The same with `--compress` ({packed_mb:,.0f} MB)", packed["seconds"], SECONDS),
        Figure("`city`, full trace, speed-up on two before the merge", one["seconds"] / two["before_merge"], TIMES),
        Figure("`city`, full trace, speed-up on two with the merge", one["seconds"] / two["seconds"], TIMES),
        Figure("`trace merge`", merge["size"] / merge["seconds"], " MB/s"),
        Figure("`trace diff`", diff["size"] / diff["seconds"], " MB/s"),
        Figure(f"`trace merge`, memory on a trace {longer}", merge["mb"] / short_merge["mb"], TIMES),
        Figure(f"`trace diff`, memory on a trace {longer}", diff["mb"] / short_diff["mb"], TIMES),
    ]


def air(bench: Bench) -> list[Figure]:
    if not bench.air:
        print("air: left out; --air names the recording's folder", file=sys.stderr)
        return []
    [got] = bench.series({"air": bench.run([bench.air / "air.yaml"])}).values()
    return [
        Figure("Air traffic, one process, no trace", got["seconds"], SECONDS),
        Figure("Air traffic, GOSPA", got["gospa"]),
        Figure("Air traffic, IDF1", got["idf1"]),
    ]


def sweep(bench: Bench) -> list[Figure]:
    noise = {"sensors.detection_rate": 0.9, "sensors.position_error": 0.5, "sensors.clutter": 0.5}
    study = {"environment": str(E1), "set": noise, "vary": {"network.delay": [1, 2, 4, 8]}, "seeds": 250}
    (bench.scratch / "sweep.yaml").write_text(json.dumps(study))

    def trial() -> Sample:
        database = bench.scratch / "sweep.sqlite"
        sample = bench.timed(bench.dvmt, "sweep", "sweep.yaml", "--db", database, "-j", 2)
        digests = sorted(row["digest"] for row in query(database, "SELECT digest FROM runs WHERE digest IS NOT NULL"))
        os.remove(database)
        if len(digests) != 1000:
            raise BenchError(f"the sweep finished {len(digests)} runs, not 1000")
        return Sample(sample.measures, subject="sweep", digest="".join(digests))

    return [Figure("Sweep of 1,000 noisy `e1` runs, two at a time", bench.series({"sweep": trial})["sweep"]["seconds"], SECONDS)]
