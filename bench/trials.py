"""Times commands in turn, so that a change in the machine's speed falls on all of them alike."""
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

from series import Series

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENTS = ROOT / "environments"

Word = str | int | Path
Measures = dict[str, float]


class BenchError(Exception):
    pass


@dataclass
class Sample:
    measures: Measures
    output: str = ""
    # Samples of one subject must have one digest.
    subject: str = ""
    digest: str = ""


Trial = Callable[[], Sample]


def query(database: Path, sql: str) -> list[dict[str, Any]]:
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute(sql)]


RUN_MEASURES = """
SELECT r.digest, r.nodes, r.executions, r.messages, r.gospa, r.idf1, s.*,
  sum(p.cpu_seconds) AS process_cpu, sum(p.blocked_seconds) AS blocked, sum(p.trimmed) AS trimmed,
  max(p.peak_memory_kb) / 1024.0 AS process_mb, max(p.executions) / avg(p.executions) AS imbalance,
  sum(p.peak_memory_kb) / 1024.0 AS workers_mb, sum(p.updates) AS updates,
  sum(p.messages) AS crossing, sum(p.bundles + p.updates) AS packets
FROM runs r, process_summary s, process_stats p"""


@dataclass
class Bench:
    dvmt: Path
    scratch: Path
    repeats: int
    side: int
    ross: Path | None = None
    air: Path | None = None
    release: Path | None = None
    digests: dict[str, str] = field(default_factory=dict)

    def timed(self, *words: Word) -> Sample:
        """The whole command, from start to exit; the memory is that of its largest process."""
        command = [str(word) for word in words]
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            start = time.perf_counter()
            try:
                child = subprocess.Popen(command, cwd=self.scratch, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
            except OSError as error:
                raise BenchError(str(error)) from error
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            if child.returncode != 0:
                raise BenchError(f"{' '.join(command)} gave status {child.returncode}\n{errors.read()}")
            cpu = usage.ru_utime + usage.ru_stime
            return Sample({"seconds": seconds, "cpu": cpu, "mb": usage.ru_maxrss / 1024}, output.read())

    def run(self, subject: Sequence[Word], *options: Word, trace: str = "none", keep: str = "") -> Trial:
        """`subject` is the words that decide the result, and `options` those that must not."""

        def trial() -> Sample:
            folder = self.scratch / (keep or "run")
            shutil.rmtree(folder, ignore_errors=True)
            sample = self.timed(self.dvmt, "run", *subject, *options, "--trace", trace, "-o", folder)
            [row] = query(folder / "results.sqlite", RUN_MEASURES)
            sample.subject, sample.digest = " ".join(map(str, subject)), row.pop("digest")
            sample.measures.update({name: value for name, value in row.items() if isinstance(value, (int, float))})
            sample.measures["before_merge"] = sample.measures["seconds"] - row["merge_seconds"]
            if not keep:
                shutil.rmtree(folder)
            return sample

        return trial

    def series(self, trials: dict[str, Trial]) -> dict[str, dict[str, Series]]:
        samples: dict[str, list[Measures]] = {name: [] for name in trials}
        for repeat in range(self.repeats):
            for name, trial in trials.items():
                sample = trial()
                print(f"{name}, {repeat + 1} of {self.repeats}: {sample.measures['seconds']:.3f} s", file=sys.stderr)
                if self.digests.setdefault(sample.subject, sample.digest) != sample.digest:
                    raise BenchError(f"{sample.subject} gave different digests")
                samples[name].append(sample.measures)
        return {name: {key: Series(tuple(one[key] for one in many)) for key in many[0]}
                for name, many in samples.items()}

    def medians(self, trials: dict[str, Trial]) -> dict[str, Measures]:
        return {name: medians_of(got) for name, got in self.series(trials).items()}

    def city(self, times: int = 1) -> list[Word]:
        """city.yaml at the chosen side, or about that many times its area, equally dense."""
        side = self.side if times == 1 else round(self.side * (times / 1.024) ** 0.5)
        vehicles = round(5000 * times * (self.side / 32) ** 2)
        area = f"world.area=[0, 0, {1000 * side}, {1000 * side}]"
        return changed(ENVIRONMENTS / "city.yaml", area, f"sensors.grid={{columns: {side}, rows: {side}}}", f"traffic.count={vehicles}")


def medians_of(series: dict[str, Series]) -> Measures:
    return {key: one.median for key, one in series.items()}


def changed(environment: Path, *settings: str) -> list[Word]:
    return [environment, *(f"--set={setting}" for setting in settings)]


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [header, ["---"] * len(header), *rows])
