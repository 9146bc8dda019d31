"""Fits the model of docs/performance.md to counts measured here, and extends it to many processes."""
import math
import statistics
from dataclasses import dataclass
from typing import Sequence

from trials import Bench, Measures, markdown

MEASURED = (2, 4, 8, 16, 32)
PREDICTED = (16, 256, 4096)


@dataclass
class PowerLaw:
    factor: float
    exponent: float

    @staticmethod
    def fitted(xs: Sequence[float], ys: Sequence[float]) -> "PowerLaw":
        slope, intercept = statistics.linear_regression([math.log(x) for x in xs], [math.log(y) for y in ys])
        return PowerLaw(math.exp(intercept), slope)

    def at(self, x: float) -> float:
        return self.factor * math.pow(x, self.exponent)

    def text(self, variable: str) -> str:
        return f"{self.factor:.4g} {variable}^{self.exponent:.2f}"


@dataclass
class Model:
    nodes: float
    messages: float
    serial: float
    work: float
    cost: float
    crossing: PowerLaw
    packets: PowerLaw
    excess: PowerLaw

    @staticmethod
    def fitted(alone: Measures, runs: dict[int, Measures]) -> "Model":
        """Counts and CPU times do not need a core for each process, as wall times would."""
        sent = [run["crossing"] + run["packets"] for run in runs.values()]
        return Model(
            nodes=alone["nodes"],
            messages=alone["messages"],
            serial=runs[min(runs)]["serial_seconds"],
            work=alone["process_cpu"],
            cost=max(0, statistics.linear_regression(sent, [run["process_cpu"] for run in runs.values()]).slope),
            crossing=PowerLaw.fitted(list(runs), [run["crossing"] for run in runs.values()]),
            packets=PowerLaw.fitted(list(runs), [run["packets"] for run in runs.values()]),
            excess=PowerLaw.fitted([alone["nodes"] / p for p in runs], [max(run["imbalance"] - 1, 1e-3) for run in runs.values()]),
        )

    def terms(self, processes: int, size: int) -> dict[str, float]:
        """Seconds, for a world of `size` times the area: its boundaries are longer by the square root."""
        crossing = min(self.crossing.at(processes) * math.sqrt(size), self.messages * size)
        return {
            "the master's serial work": size * self.serial,
            "the nodes' work": size * self.work / processes * (1 + self.excess.at(size * self.nodes / processes)),
            "messages": self.cost * crossing / processes,
            "updates": self.cost * self.packets.at(processes) / processes,
        }


def study(bench: Bench) -> str:
    alone, *many = bench.medians({f"model -n {n}": bench.run(bench.city(), "-n", n) for n in (1, *MEASURED)}).values()
    runs = dict(zip(MEASURED, many))
    model = Model.fitted(alone, runs)
    counts = markdown(
        ["Processes", "Messages between them", "Updates and bundles", "Busiest over mean", "CPU time"],
        ([str(p), f"{r['crossing']:,.0f}", f"{r['packets']:,.0f}", f"{r['imbalance']:.3f}", f"{r['process_cpu']:.2f} s"] for p, r in runs.items()),
    )
    fit = (
        f"The fit: S = {model.serial:.2f} s, W = {model.work:.2f} s, c = {1e6 * model.cost:.2f} µs, "
        f"M(P) = {model.crossing.text('P')}, U(P) = {model.packets.text('P')}, e(n) = {model.excess.text('n')}.\n"
    )
    rows = []
    for size in (1, 10, 1000):
        for processes in (p for p in PREDICTED if p <= size * model.nodes):
            terms = model.terms(processes, size)
            seconds = sum(terms.values())
            limit = max(terms, key=lambda name: terms[name])
            speed_up = size * (model.serial + model.work) / seconds
            simulating = size * model.work / (seconds - size * model.serial)
            rows.append([f"{size:,}", f"{processes:,}", f"{seconds:.2f} s", f"{speed_up:.1f}×", f"{simulating:.0f}×", limit])
    predictions = markdown(["Times `city`", "Processes", "Predicted time", "Speed-up", "Without the serial work", "Largest term"], rows)
    return "\n".join([counts, fit, predictions])
