"""Fits the model of docs/performance.md to counts measured here, and extends it to many processes."""
import math
import statistics
from dataclasses import dataclass
from typing import Sequence

from trials import Bench, Measures, markdown, medians_of

MEASURED = (2, 4, 8, 16, 32)
PREDICTED = (4, 16, 64, 256, 4096)
# Of the machine that the master runs on. The evaluation takes a thread for every four.
MASTERS_CORES = 64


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
        return f"{rough(self.factor)} {variable}^{self.exponent:.1f}"


@dataclass
class Costs:
    """Seconds for each `city` that a world holds."""
    serial: float
    evaluation: float
    work: float

    @staticmethod
    def of(run: Measures, size: float) -> "Costs":
        shared = max(0, run["cpu"] - run["process_cpu"] - run["serial_seconds"])
        return Costs(run["serial_seconds"] / size, shared / size, run["process_cpu"] / size)

    def text(self) -> str:
        return f"S = {rough(self.serial)} s, E = {rough(self.evaluation)} s, W = {rough(self.work)} s"


@dataclass
class Model:
    nodes: float
    messages: float
    cost: float
    crossing: PowerLaw
    packets: PowerLaw
    excess: PowerLaw

    @staticmethod
    def fitted(runs: dict[int, Measures]) -> "Model":
        """Counts and CPU times do not need a core for each process, as wall times would."""
        sent = [run["crossing"] + run["packets"] for run in runs.values()]
        fewest = runs[min(runs)]
        return Model(
            nodes=fewest["nodes"],
            messages=fewest["messages"],
            cost=max(0, statistics.linear_regression(sent, [run["process_cpu"] for run in runs.values()]).slope),
            crossing=PowerLaw.fitted(list(runs), [run["crossing"] for run in runs.values()]),
            packets=PowerLaw.fitted(list(runs), [run["packets"] for run in runs.values()]),
            excess=PowerLaw.fitted([fewest["nodes"] / p for p in runs], [max(run["imbalance"] - 1, 1e-3) for run in runs.values()]),
        )

    def workers_seconds(self, costs: Costs, processes: int, size: int) -> float:
        """For a world of `size` times the area: its boundaries are longer by the square root."""
        crossing = min(self.crossing.at(processes) * math.sqrt(size), self.messages * size)
        busiest = size * costs.work * (1 + self.excess.at(size * self.nodes / processes))
        return (busiest + self.cost * (crossing + self.packets.at(processes))) / processes

    def speed_up(self, costs: Costs, processes: int, size: int) -> float:
        """Of the whole command. The serial time is added in full, although most of it passes while the workers go on."""
        threads = math.ceil(min(processes, MASTERS_CORES) / 4)
        seconds = size * costs.serial + max(size * costs.evaluation / threads, self.workers_seconds(costs, processes, size))
        return size * (costs.serial + costs.evaluation + costs.work) / seconds


def rough(value: float) -> str:
    """To two digits."""
    return f"{float(f'{value:.2g}'):,.10g}"


def study(bench: Bench) -> str:
    series = bench.series({f"model -n {n}": bench.run(bench.city(), "-n", n) for n in MEASURED})
    runs = {n: medians_of(got) for n, got in zip(MEASURED, series.values())}
    model = Model.fitted(runs)
    [large] = bench.medians({"model, ten cities": bench.run(bench.city(10), "-n", MEASURED[0])}).values()
    costs = {1: Costs.of(runs[MEASURED[0]], 1), 1000: Costs.of(large, large["nodes"] / model.nodes)}
    least_cpu = next(iter(series.values()))["cpu"]
    counts = markdown(
        ["Processes", "Messages between them", "Updates", "Range", "CPU time over that of two", "Range"],
        ([str(n), got["crossing"].texts()[0], *got["updates"].texts(), *(got["cpu"] / least_cpu).texts()]
         for n, got in zip(MEASURED, series.values())),
    )
    fit = (
        f"The fit: on `city`, {costs[1].text()}; on ten times `city`, which stands for larger worlds, {costs[1000].text()}; "
        f"c = {rough(1e6 * model.cost)} µs, M(P) = {model.crossing.text('P')}, U(P) = {model.packets.text('P')}, "
        f"e(n) = {model.excess.text('n')}.\n"
    )
    predictions = markdown(
        ["Times `city`", "Processes", "Speed-up of the nodes' work", "Speed-up of the whole command"],
        ([f"{size:,}", f"{processes:,}", rough(size * own.work / model.workers_seconds(own, processes, size)) + "×",
          rough(model.speed_up(own, processes, size)) + "×"]
         for size, own in costs.items() for processes in PREDICTED if processes <= size * model.nodes),
    )
    return "\n".join([counts, fit, predictions])
