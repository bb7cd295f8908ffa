"""The running count of two-sample tests: power, false alarms and the two distributions."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....compute.support.types import Array
from ....compute.two_sample.result import MMDResult
from ...framework.result import Series, histogram, level

_Z = 1.959964  # the normal quantile of a 95% interval
_NULL_VALUES = 20  # permutations kept from each trial, to draw the null distribution


class Contender(NamedTuple):
    """A method at one size: m features, in some bits a row."""

    method: str
    m: int
    bits: int


EXACT = Contender("exact", 0, 0)


def wilson(share: Array, n: int) -> tuple[Array, Array]:
    """Wilson's 95% confidence interval of a share of `n`."""
    centre = share + _Z**2 / (2 * n)
    spread = _Z * np.sqrt(share * (1 - share) / n + _Z**2 / (4 * n**2))
    scale = 1 + _Z**2 / n
    return (centre - spread) / scale, (centre + spread) / scale


class RejectionCounts:
    """Counts for every contender, and the statistics themselves for the chosen quantizer."""

    def __init__(self, sequence: str, quantizer: str, alpha: float) -> None:
        self._banded = ("exact", sequence, quantizer)
        self._quantizer = quantizer
        self._alpha = alpha
        self._detections: Counter[Contender] = Counter()
        self._alarms: Counter[Contender] = Counter()
        self._null: dict[int, list[float]] = defaultdict(list)  # by m
        self._alternative: dict[int, list[float]] = defaultdict(list)
        self.trials = 0

    def add(self, contender: Contender, different: MMDResult, same: MMDResult) -> None:
        self.trials += contender == EXACT
        self._detections[contender] += different.pvalue <= self._alpha
        self._alarms[contender] += same.pvalue <= self._alpha
        if contender.method == self._quantizer:
            self._alternative[contender.m].append(different.statistic)
            self._null[contender.m] += different.null_distribution[:_NULL_VALUES].tolist()

    def largest(self, method: str) -> Contender:
        return max(contender for contender in self._detections if contender.method == method)

    def power(self, contender: Contender) -> float:
        return self._detections[contender] / self.trials

    def false_alarms(self, contender: Contender) -> float:
        return self._alarms[contender] / self.trials

    def series(self) -> list[Series]:
        features = {each: each.m for each in self._detections if each != EXACT}
        bits = {each: each.bits for each in features}
        return [
            *self._distributions(self.largest(self._quantizer).m),
            *self._separation(),
            *self._rates("power", self.power, features),
            *self._rates("power_bits", self.power, bits),
            *self._rates("false_alarms", self.false_alarms, features),
            level("false_alarms", "guide", features.values(), self._alpha, "threshold"),
        ]

    def _distributions(self, m: int) -> list[Series]:
        null = np.round(self._null[m], 12)
        alternative = np.round(self._alternative[m], 12)
        edges = np.histogram_bin_edges(np.concatenate([null, alternative]), 24)
        bars = [
            histogram("distributions", "null", null, edges),
            histogram("distributions", "alternative", alternative, edges),
        ]
        top = max(outline.y.max() for outline in bars)
        threshold = [np.quantile(self._null[m], 1 - self._alpha)] * 2
        return [*bars, Series("distributions", "guide", threshold, [0, top], variant="threshold")]

    def _separation(self) -> list[Series]:
        """The median and the central 90% of each distribution, as m grows."""
        series = []
        for name, by_size in (("null", self._null), ("alternative", self._alternative)):
            spans = [np.quantile(values, [0.05, 0.5, 0.95]) for values in by_size.values()]
            low, median, high = np.transpose(spans)
            series.append(Series("separation", name, list(by_size), median, "sweep", low, high))
        return series

    def _rates(
        self, plot: str, rate_of: Callable[[Contender], float], sizes: dict[Contender, int]
    ) -> list[Series]:
        """The exact kernel's rate as a level, then each method's against its `sizes`."""
        exact = np.full(2, rate_of(EXACT))
        span = [min(sizes.values()), max(sizes.values())]
        series = [Series(plot, "exact", span, exact, "line", *wilson(exact, self.trials))]
        for method in dict.fromkeys(contender.method for contender in sizes):
            contenders = [contender for contender in sizes if contender.method == method]
            x = [sizes[contender] for contender in contenders]
            rates = np.array([rate_of(contender) for contender in contenders])
            low, high = wilson(rates, self.trials) if method in self._banded else (None, None)
            series.append(Series(plot, method, x, rates, "sweep", low, high))
        return series
