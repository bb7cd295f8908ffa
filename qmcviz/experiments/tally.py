"""The running count of two-sample tests: power, false alarms and the two distributions."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from ..compute.checks import Array
from ..compute.permutations import MMDResult
from .directions import flattened
from .methods import label
from .result import Result, Series, histogram, level
from .wording import counted

_Z = 1.959964  # the normal quantile of a 95% interval
_NULL_VALUES = 20  # permutations kept from each trial, to draw the null distribution


class Size(NamedTuple):
    method: str
    m: int
    bits: int


def wilson(share: Any, n: int) -> dict[str, Any]:
    """Wilson's 95% confidence interval of a proportion."""
    centre, spread = (
        share + _Z**2 / (2 * n),
        _Z * np.sqrt(share * (1 - share) / n + _Z**2 / (4 * n**2)),
    )
    return {"low": (centre - spread) / (1 + _Z**2 / n), "high": (centre + spread) / (1 + _Z**2 / n)}


class Tally:
    def __init__(
        self, sequence: str, quantizer: str, alpha: float, note: str, sigma: float
    ) -> None:
        self.sequence, self.quantizer, self.alpha = sequence, quantizer, alpha
        self.note, self.sigma = note, sigma
        self.trials = 0
        self.picture: list[Series] = []
        self.detections: dict[Size, int] = defaultdict(int)
        self.alarms: dict[Size, int] = defaultdict(int)
        self.null: dict[int, list[float]] = defaultdict(list)
        self.alternative: dict[int, list[float]] = defaultdict(list)

    def begin(self, pooled: Array) -> None:
        """Start a trial. The first one's samples are drawn, on their two widest directions."""
        self.trials += 1
        if self.picture:
            return
        pooled = flattened(pooled)
        for name, rows in zip(("first", "second"), np.split(pooled, 2), strict=True):
            self.picture.append(Series("samples", name, rows[:, 0], rows[:, 1], "points"))

    def add(self, size: Size, different: MMDResult, same: MMDResult) -> None:
        self.detections[size] += different.pvalue <= self.alpha
        self.alarms[size] += same.pvalue <= self.alpha
        if size.method == self.quantizer:
            self.alternative[size.m].append(different.statistic)
            self.null[size.m] += different.null_distribution[:_NULL_VALUES].tolist()

    def result(self) -> Result:
        largest = {size.method: size for size in self.detections}
        chosen, plain = largest[self.quantizer], largest[self.sequence]
        power = {method: self.detections[size] / self.trials for method, size in largest.items()}
        answer = (
            f"The exact kernel sees the difference in {power['exact']:.0%} of "
            f"{counted(self.trials, 'trial')}, {plain.m} {label(self.sequence)} features in "
            f"{power[self.sequence]:.0%}, and {label(self.quantizer)}, on "
            f"{chosen.bits / plain.bits:.0%} of their bits, in {power[self.quantizer]:.0%}, "
            "with false alarms in "
            f"{self.alarms[chosen] / self.trials:.0%} at α = {100 * self.alpha:g}%."
        )
        series = [
            *self.picture,
            *self._distributions(chosen.m),
            *self._separation(),
            *self._rates(),
        ]
        note = f"{self.note} Bands on the rates are 95% confidence intervals."
        facts = {"sigma": self.sigma, "m": chosen.m, "quantizer": label(self.quantizer)}
        return Result(series, answer, note, facts)

    def _distributions(self, m: int) -> list[Series]:
        values = {
            "null": np.round(self.null[m], 12),
            "alternative": np.round(self.alternative[m], 12),
        }
        edges = np.histogram_bin_edges(np.concatenate(list(values.values())), 24)
        series = [histogram("distributions", name, values[name], edges) for name in values]
        top = max(bars.y.max() for bars in series)
        threshold = [np.quantile(self.null[m], 1 - self.alpha)] * 2
        return [*series, Series("distributions", "guide", threshold, [0, top], variant="threshold")]

    def _separation(self) -> list[Series]:
        """The median and the central 90% of each distribution, as m grows."""
        series = []
        for name, by_size in (("null", self.null), ("alternative", self.alternative)):
            spans = [np.quantile(values, [0.05, 0.5, 0.95]) for values in by_size.values()]
            low, median, high = np.transpose(spans)
            series.append(Series("separation", name, list(by_size), median, "sweep", low, high))
        return series

    def _rates(self) -> list[Series]:
        series = []
        plots = {"power": "m", "power_bits": "bits", "false_alarms": "m"}
        for plot, axis in plots.items():
            counts = self.alarms if plot == "false_alarms" else self.detections
            span = [getattr(size, axis) for size in counts if size.method != "exact"]
            for method in dict.fromkeys(size.method for size in counts):
                sizes = [size for size in counts if size.method == method]
                x = [getattr(size, axis) for size in sizes]
                rate = np.array([counts[size] for size in sizes]) / self.trials
                if method == "exact":
                    x, rate = [min(span), max(span)], rate.repeat(2)
                banded = method in ("exact", self.sequence, self.quantizer)
                band = wilson(rate, self.trials) if banded else {}
                kind: Any = "line" if method == "exact" else "sweep"
                series.append(Series(plot, method, x, rate, kind, **band))
        return [*series, level("false_alarms", "guide", span, self.alpha, "threshold")]
