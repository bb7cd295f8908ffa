"""Measurements over sizes and trials, and how to read them."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from ..compute.checks import Array
from .result import Series


def halvings(top: int, n: int, least: int = 1) -> list[int]:
    """Up to `n` sizes that double up to `top`."""
    return sorted({top} | {top >> k for k in range(n) if top >> k >= least})


@dataclass(frozen=True)
class Curve:
    """The mean and standard deviation over `trials` at each `x`."""

    x: Array
    mean: Array
    deviation: Array
    trials: Array

    @property
    def last(self) -> float:
        return float(self.mean[-1])

    def root(self) -> "Curve":
        """The root mean square, given the mean of squares."""
        mean = np.sqrt(self.mean)
        return replace(self, mean=mean, deviation=self.deviation / np.maximum(2 * mean, 1e-300))

    def differs_from(self, other: "Curve") -> bool:
        """Whether the last means are more than two standard errors apart."""
        variance = sum(curve.deviation[-1] ** 2 / curve.trials[-1] for curve in (self, other))
        return bool(abs(self.last - other.last) > 2 * np.sqrt(variance))

    def at(self, x: float) -> float:
        """The mean at `x`, interpolated on log axes."""
        return float(np.exp(np.interp(np.log(x), np.log(self.x), np.log(self.mean + 1e-300))))

    def reaches(self, level: float) -> float:
        """The first x at which the mean has fallen to `level`, interpolated on log axes."""
        k = int(np.argmax(self.mean <= level))
        pair = [k, max(k - 1, 0)]
        logs = np.log(level + 1e-300), np.log(self.mean[pair] + 1e-300), np.log(self.x[pair])
        return float(np.exp(np.interp(*logs)))

    def series(self, plot: str, method: str, variant: str = "", *, band: bool = True) -> Series:
        low, high = (self.mean + sign * self.deviation if band else None for sign in (-1, 1))
        return Series(plot, method, self.x, self.mean, "sweep", low, high, variant=variant)


class Sweep:
    """Collects values by plot, method and x."""

    def __init__(self) -> None:
        self._sums: dict[tuple[str, ...], dict[float, Array]] = defaultdict(dict)

    def add(self, *key: str, x: float, value: float) -> None:
        sums = self._sums[key]
        sums[x] = sums.get(x, np.zeros(3)) + np.array([1, value, value * value])

    def curves(self) -> dict[tuple[str, ...], Curve]:
        return {key: self.curve(*key) for key in self._sums}

    def curve(self, *key: str) -> Curve:
        x = sorted(self._sums[key])
        n, total, squares = np.array([self._sums[key][at] for at in x]).T
        variance = np.maximum(squares - total**2 / n, 0) / np.maximum(n - 1, 1)
        return Curve(np.array(x, float), total / n, np.sqrt(variance), n)
