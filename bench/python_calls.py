"""How fast a Python strategy is called. The plug-in is bench/counting.py."""
from functools import partial
from pathlib import Path

from figures import E1
from series import RATE, TIMES, Figure
from trials import Bench, Sample, Trial, Word, changed, query

PLUGIN = f"--set=plugins=[{Path(__file__).resolve().with_name('counting.py')}]"


def python(bench: Bench) -> list[Figure]:
    def counted(subject: list[Word], strategy: str) -> Sample:
        sample = bench.run([*subject, PLUGIN, f"--set=organization.strategy={strategy}"], keep="counted")()
        [row] = query(bench.scratch / "counted/results.sqlite", "SELECT total(value) AS calls FROM strategy_stats")
        sample.measures["calls"] = row["calls"]
        return sample

    long_e1 = changed(E1, f"world.frame_interval={200 * bench.side}", "stop.when=quiescent")
    trials: dict[str, Trial] = {
        "Python, gossip": partial(counted, long_e1, "chattering"),
        "Python, city": partial(counted, bench.city(), "listening"),
        "Python, city without calls": partial(counted, bench.city(), "silent"),
    }
    gossip, listening, silent = bench.series(trials).values()
    return [
        Figure("Python strategy calls, timers and messages, with the whole run's CPU time",
               gossip["calls"] / gossip["cpu"], RATE),
        Figure("Python strategy calls, every hypothesis of `city`, with the whole run's CPU time",
               listening["calls"] / listening["cpu"], RATE),
        Figure("`city`, CPU time with those calls over that without", listening["cpu"] / silent["cpu"], TIMES),
    ]
