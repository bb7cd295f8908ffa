"""All that the Predict view has found so far, as a result."""

from dataclasses import replace
from typing import Any

import numpy as np

from qmcviz.compute.maps.protocol import FLOAT_BITS, FittedMap
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.result import Result, Series, level
from qmcviz.experiments.framework.scores import Measure
from qmcviz.experiments.framework.sweep import Curve, Sweep

_LEVELS = ("exact", "linear", "gradient boosting", "auto model", "mean", "largest_class")


class Scoreboard:
    """A model with no size is a level line. The maps of the `banded` methods show their spread."""

    def __init__(self, measure: Measure, s: int, banded: list[str], *, counts_s: bool) -> None:
        self._measure = measure
        self._banded = banded
        self._features_a_unit = 2 if counts_s else 1
        self._largest = {"bits": 2 * s * FLOAT_BITS, "size": 2 * s // self._features_a_unit}
        self._sweep = Sweep()
        self._further: list[Result] = []
        self.outputs: dict[str, Array] = {}  # on the held-out rows, by method
        self.facts: dict[str, Any] = {
            "score": measure.name,
            "size": "frequencies s" if counts_s else "features m",
        }

    def add_map(self, method: str, variant: str, fitted: FittedMap, outputs: Array) -> None:
        score = self._measure.score(outputs)
        size = max(fitted.n_features // self._features_a_unit, 1)
        self._sweep.add("size", method, variant, x=size, value=score)
        self._sweep.add("bits", method, variant, x=fitted.bits_per_row, value=score)

    def add_plots(self, plots: Result) -> None:
        self._further.append(plots)

    def curves(self) -> dict[str, Curve]:
        return self._sweep.of_plot("bits")

    def shown_score(self, method: str) -> str:
        """Of a map, it is the mean score at its largest size."""
        curves = self.curves()
        is_map = method in curves
        return self._measure.shown(
            curves[method].last if is_map else self._measure.score(self.outputs[method])
        )

    def result(self, answer: str, progress: float = 1) -> Result:
        curves = self._sweep.series(banded=self._banded)
        result = Result(self._levels(curves) + curves, answer, "", dict(self.facts), {}, progress)
        for plots in self._further:
            result = replace(
                result,
                series=result.series + plots.series,
                facts={**result.facts, **plots.facts},
                windows={**result.windows, **plots.windows},
            )
        return result

    def _levels(self, curves: list[Series]) -> list[Series]:
        names = [name for name in _LEVELS if name in self.outputs]
        scores = {name: self._measure.score(self.outputs[name]) for name in names}
        lines = []
        for plot, largest in self._largest.items():
            sizes = np.concatenate([[], *(line.x for line in curves if line.plot == plot)])
            span = sizes if len(set(sizes)) > 1 else [*sizes, largest / 2, largest]
            lines += [level(plot, name, span, score) for name, score in scores.items()]
        return lines
