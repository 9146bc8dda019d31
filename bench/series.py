"""A measure in each repeat of a benchmark, and how to print it with no more digits than its spread allows."""
import math
import operator
import statistics
from dataclasses import dataclass
from typing import Callable


@dataclass(frozen=True)
class Series:
    """Arithmetic pairs the repeats, so a ratio is of two runs that were made one after the other."""

    values: tuple[float, ...]

    def _with(self, other: "Series | float", operation: Callable[[float, float], float]) -> "Series":
        others = other.values if isinstance(other, Series) else (other,) * len(self.values)
        return Series(tuple(map(operation, self.values, others)))

    def __add__(self, other: "Series | float") -> "Series":
        return self._with(other, operator.add)

    def __sub__(self, other: "Series | float") -> "Series":
        return self._with(other, operator.sub)

    def __mul__(self, other: "Series | float") -> "Series":
        return self._with(other, operator.mul)

    def __truediv__(self, other: "Series | float") -> "Series":
        return self._with(other, operator.truediv)

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    def texts(self) -> tuple[str, str]:
        """The median, and the range if there is any. The last digit is the first in which the repeats differ, but
        there are always two or three."""
        low, high = min(self.values), max(self.values)
        leading = math.floor(math.log10(max(abs(self.median), 1e-9))) if self.median else 0
        uncertain = math.floor(math.log10(high - low)) if high > low else leading - 2
        decimals = -min(max(uncertain, leading - 2), leading - 1)
        if all(float(value).is_integer() for value in self.values):
            decimals = min(decimals, 0)
        median, least, most = (f"{round(x, decimals):,.{max(decimals, 0)}f}" for x in (self.median, low, high))
        return median, f"{least} to {most}" if least != most else ""


@dataclass
class Figure:
    what: str
    value: Series
    # With its space, if it takes one.
    unit: str = ""

    def cells(self) -> list[str]:
        median, spread = self.value.texts()
        return [self.what, median + self.unit, spread]


SECONDS, TIMES, MB, PERCENT, RATE = " s", "×", " MB", "%", "/s"
