"""Measurements over sizes and trials, and how to read them."""

import math
from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qmcviz.compute.support.types import Array
from .result import Series


def halvings(top: int, n: int) -> list[int]:
    """Up to `n` sizes that double up to `top`."""
    return sorted({top // 2**k for k in range(n)} - {0})


def _log(values: float | Array) -> Array:
    return np.log(values + 1e-300)  # an error can be exactly 0


@dataclass(frozen=True)
class Curve:
    """The mean and standard deviation over the trials at each `x`."""

    x: Array
    mean: Array
    deviation: Array
    last_values: Array  # each trial's, at the last x

    @property
    def last(self) -> float:
        return float(self.mean[-1])

    def root(self) -> "Curve":
        """The root mean square, given the mean of squares."""
        mean = np.sqrt(self.mean)
        return replace(self, mean=mean, deviation=self.deviation / np.maximum(2 * mean, 1e-300))

    def reaches(self, level: float) -> float:
        """The first x at which the mean has fallen to `level`, interpolated on log axes."""
        first_below = int(np.argmax(self.mean <= level))
        pair = [first_below, max(first_below - 1, 0)]
        return float(np.exp(np.interp(_log(level), _log(self.mean[pair]), _log(self.x[pair]))))

    def series(self, plot: str, method: str, variant: str = "", *, band: bool = True) -> Series:
        line = Series(plot, method, self.x, self.mean, "sweep", variant=variant)
        if not band:
            return line
        return replace(line, low=self.mean - self.deviation, high=self.mean + self.deviation)


class CurveKey(NamedTuple):
    plot: str
    method: str
    variant: str


class Sweep:
    """Collects the values of many trials, by curve and by x."""

    def __init__(self) -> None:
        self._values: dict[CurveKey, dict[float, list[float]]] = defaultdict(dict)

    def add(self, plot: str, method: str, variant: str = "", *, x: float, value: float) -> None:
        self._values[CurveKey(plot, method, variant)].setdefault(x, []).append(value)

    def values(self, plot: str, method: str, x: float) -> list[float]:
        return self._values[CurveKey(plot, method, "")][x]

    def curves(self) -> dict[CurveKey, Curve]:
        return {key: _curve(by_x) for key, by_x in self._values.items()}

    def of_plot(self, plot: str) -> dict[str, Curve]:
        """Each method's curve in one plot. Of a method's variants, it is the first."""
        by_method: dict[str, Curve] = {}
        for key, curve in self.curves().items():
            if key.plot == plot:
                by_method.setdefault(key.method, curve)
        return by_method

    def series(self, *, banded: Container[str]) -> list[Series]:
        """Every curve, with a band of one standard deviation for the `banded` methods."""
        curves = self.curves().items()
        return [curve.series(*key, band=key.method in banded) for key, curve in curves]


def _curve(by_x: dict[float, list[float]]) -> Curve:
    x = sorted(by_x)
    trials = np.array([len(by_x[at]) for at in x])
    mean = np.array([math.fsum(by_x[at]) for at in x]) / trials
    squares = [
        math.fsum((value - centre) ** 2 for value in by_x[at])
        for at, centre in zip(x, mean.tolist(), strict=True)
    ]
    deviation = np.sqrt(squares / np.maximum(trials - 1, 1))
    return Curve(np.array(x, float), mean, deviation, np.array(by_x[x[-1]]))
