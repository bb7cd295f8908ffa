"""The running count of two-sample tests: power, false alarms and the two distributions."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from qmcviz.compute.support.types import Array
from qmcviz.compute.two_sample.ranking import pvalue
from qmcviz.experiments.framework.result import Series, histogram, level
from .statistics import EXACT, Contender

_Z = 1.959964  # the normal quantile of a 95% interval
_NULL_VALUES = 20  # permutations kept from each trial, to draw the null distribution


def wilson(share: Array, n: int) -> tuple[Array, Array]:
    """Wilson's 95% confidence interval of a share of `n`."""
    centre = share + _Z**2 / (2 * n)
    spread = _Z * np.sqrt(share * (1 - share) / n + _Z**2 / (4 * n**2))
    scale = 1 + _Z**2 / n
    return (centre - spread) / scale, (centre + spread) / scale


class RejectionCounts:
    """Each contender's verdict in each trial, and the chosen quantizer's statistics themselves."""

    def __init__(self, sequence: str, quantizer: str, alpha: float) -> None:
        self._banded = ("exact", sequence, quantizer)
        self._quantizer = quantizer
        self._alpha = alpha
        self.detections: dict[Contender, list[bool]] = defaultdict(list)
        self._alarms: dict[Contender, list[bool]] = defaultdict(list)
        self._null: dict[int, list[Array]] = defaultdict(list)  # by m
        self._alternative: dict[int, list[float]] = defaultdict(list)

    @property
    def trials(self) -> int:
        return len(self.detections[EXACT])

    def add(self, contender: Contender, statistics: Array) -> None:
        """A row of `statistics` for X against Y, and perhaps one for X against X′."""
        different = statistics[0]
        self.detections[contender].append(pvalue(different) <= self._alpha)
        if len(statistics) > 1:
            self._alarms[contender].append(pvalue(statistics[1]) <= self._alpha)
        if contender.method == self._quantizer:
            self._alternative[contender.m].append(different[0])
            self._null[contender.m].append(different[1 : 1 + _NULL_VALUES].copy())

    def settle(self) -> None:
        """Bring the verdicts up to date. A permutation test's are known at once."""

    def largest(self, method: str) -> Contender:
        return max(contender for contender in self.detections if contender.method == method)

    def power(self, contender: Contender) -> float:
        return sum(self.detections[contender]) / self.trials

    def false_alarms(self, contender: Contender) -> float:
        return sum(self._alarms[contender]) / self.trials

    def series(self, *, detail: bool) -> list[Series]:
        features = {each: each.m for each in self.detections if each.m}
        series = self._distributions(self.largest(self._quantizer).m)
        series += self._rates("power", self.power, features)
        series.append(self._line_at_alpha("power", features))
        if detail:
            series += self._separation()
            bits = {each: each.bits for each in features}
            series += self._rates("power_bits", self.power, bits)
            series.append(self._line_at_alpha("power_bits", bits))
            series += self._rates("false_alarms", self.false_alarms, features)
            series.append(
                level("false_alarms", "guide", features.values(), self._alpha, "threshold")
            )
        return series

    def _line_at_alpha(self, plot: str, sizes: dict[Contender, int]) -> Series:
        """The power of a test that sees nothing."""
        return level(plot, "chance", sizes.values(), self._alpha, f"α = {100 * self._alpha:g}%")

    def _distributions(self, m: int) -> list[Series]:
        null = np.concatenate(self._null[m]).round(12)
        alternative = np.round(self._alternative[m], 12)
        edges = np.histogram_bin_edges(np.concatenate([null, alternative]), 24)
        bars = [
            histogram("distributions", "null", null, edges),
            histogram("distributions", "alternative", alternative, edges),
        ]
        top = max(outline.y.max() for outline in bars)
        threshold = [np.quantile(null, 1 - self._alpha)] * 2
        return [
            *bars,
            Series("distributions", "guide", threshold, [0, 1.25 * top], variant="threshold"),
        ]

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
        """Each exact test's rate as a level, then each method's against its `sizes`."""
        span = [min(sizes.values()), max(sizes.values())]
        series = []
        for exact in (contender for contender in self.detections if contender not in sizes):
            rate = np.full(2, rate_of(exact))
            series.append(
                Series(plot, exact.method, span, rate, "line", *wilson(rate, self.trials))
            )
        for method in dict.fromkeys(contender.method for contender in sizes):
            contenders = [contender for contender in sizes if contender.method == method]
            x = [sizes[contender] for contender in contenders]
            rates = np.array([rate_of(contender) for contender in contenders])
            low, high = wilson(rates, self.trials) if method in self._banded else (None, None)
            series.append(Series(plot, method, x, rates, "sweep", low, high))
        return series


class SimulatedCounts(RejectionCounts):
    """With no permutations: the threshold is a quantile of the statistics of X against X′.

    That needs many samples from X's distribution, so it compares methods, and cannot test data.
    """

    def __init__(self, sequence: str, quantizer: str, alpha: float) -> None:
        super().__init__(sequence, quantizer, alpha)
        self._statistics: dict[Contender, list[Array]] = defaultdict(list)

    def add(self, contender: Contender, statistics: Array) -> None:
        self._statistics[contender].append(statistics[:, 0])
        if contender.method == self._quantizer:
            self._alternative[contender.m].append(statistics[0, 0])
            self._null[contender.m].append(statistics[1])

    def settle(self) -> None:
        for contender, pairs in self._statistics.items():
            different, same = np.transpose(pairs)
            threshold = np.quantile(same, 1 - self._alpha)
            self.detections[contender] = (different > threshold).tolist()
            self._alarms[contender] = (same > threshold).tolist()
