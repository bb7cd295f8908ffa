"""How close is the estimated kernel to the exact one, along a line and over a plane?"""

from dataclasses import dataclass

import numpy as np

from ...compute.maps.fourier import FourierMap
from ...compute.support.cancel import checkpoint
from ...compute.support.types import Array
from ..framework.maps import StudyMaps
from ..framework.memory import Demand, learning_demands
from ..framework.methods import label
from ..framework.options import DataOptions, LearningOptions, MapOptions, QuantizerOptions
from ..framework.prepared import PreparedData, prepare
from ..framework.projections import line, main_direction, two_columns
from ..framework.result import Report, Result, Series
from ..framework.study import Study
from ..framework.wording import against, counted

DIRECTIONS = {"data": "Widest spread", "diagonal": "Diagonal", "axis": "x coordinate"}
_LINE_POINTS = 128
_PLANE_POINTS = 65


class _Curves:
    """The exact kernel along one line, and the estimates of it so far."""

    def __init__(self, data: PreparedData, unit: Array) -> None:
        self._distances, self.differences = line(data, unit, _LINE_POINTS)
        self._exact = data.kernel.value(self.differences / data.sigma)
        self.series = [Series("curve", "exact", self._distances, self._exact)]
        self.rms_errors: dict[str, float] = {}

    def add(self, method: str, estimate: Array) -> None:
        error = estimate - self._exact
        self.series.append(Series("curve", method, self._distances, estimate))
        self.series.append(Series("error", method, self._distances, error))
        self.rms_errors[method] = float(np.sqrt(np.mean(error**2)))

    def add_map(self, method: str, fitted: FourierMap) -> None:
        checkpoint()
        self.add(method, np.cos(self.differences @ fitted.frequencies.T) @ fitted.weights)


@dataclass(frozen=True, kw_only=True)
class KernelStudy(Study):
    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    quantizing: QuantizerOptions
    learned: bool
    direction: str
    x_axis: int
    y_axis: int

    def unused(self) -> set[str]:
        return (
            self.source.unused()
            | self.map.unused()
            | self.learning.unused(learns=self.learned, draws_box=True)
            | self.quantizing.unused([self.quantizing.quantizer])
        )

    def memory_demands(self) -> list[Demand]:
        return learning_demands(self.source, self.learning, self.map.s) if self.learned else []

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map, self.learning)
        s = self.map.s
        shown = self.map.sequence
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        facts = {"sigma": data.sigma, "shown": label(shown), "x": x + 1, "y": y + 1}

        curves = _Curves(data, self._unit(data))
        planes = {}
        for name in self.map.sequences():
            fitted = maps.plain(name, s)
            curves.add_map(name, fitted)
            if name == shown:
                planes["plane"] = self._plane(data, "plane", name, fitted)
            if name == "mc":
                planes["plane_mc"] = self._plane(data, "plane_mc", name, fitted)
        series = [*curves.series, *planes["plane"], *planes["plane_mc"]]
        report(Result(series, "Adding the other estimates…", "", facts, progress=0.5))

        quantized_bits = self._add_quantized(curves, maps)
        if self.learned:
            shown = "learned"
            fitted = maps.learned(s)
            curves.add_map(shown, fitted)
            planes["plane"] = self._plane(data, "plane", shown, fitted)
        note = (
            f"One draw of s = {s}, with σ = {data.sigma:.3g}. The quantized map takes "
            f"{quantized_bits:,} bits a row, against {fitted.bits_per_row:,} in float32. "
            "The dashed rectangle is the box b."
        )
        series = [*curves.series, *planes["plane"], *planes["plane_mc"]]
        answer = self._answer(shown, curves.rms_errors)
        return Result(series, answer, note, facts | {"shown": label(shown)})

    def _unit(self, data: PreparedData) -> Array:
        """The direction of the line."""
        if self.direction == "data":
            return main_direction(data.train[:500])
        if self.direction == "diagonal":
            return np.ones(data.d) / np.sqrt(data.d)
        x, _ = two_columns(self.x_axis, self.y_axis, data.d)
        return (np.arange(data.d) == x).astype(float)

    def _add_quantized(self, curves: _Curves, maps: StudyMaps) -> int:
        """Add the quantized map's estimate, seen from one held-out row, and give its bits a row."""
        quantized = maps.quantized(self.quantizing.make(), self.map.s)
        origin = maps.data.test[:1]
        (estimate,) = quantized.gram(origin, origin + curves.differences)
        curves.add(self.quantizing.quantizer, estimate)
        return quantized.bits_per_row

    def _plane(
        self, data: PreparedData, plot: str, method: str, fitted: FourierMap
    ) -> list[Series]:
        """The error over two coordinates of the difference, the others 0, and the box's outline."""
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        b = data.half_widths(self.learning.b)[[x, y]]
        across = np.linspace(-1, 1, _PLANE_POINTS) * max(2 * data.sigma, 1.2 * b.max())
        upward = across if x != y else 0 * across  # a table of one column has no second coordinate
        waves_across = np.exp(1j * np.outer(across, fitted.frequencies[:, x]))
        waves_upward = np.exp(1j * np.outer(upward, fitted.frequencies[:, y]))
        estimate = ((waves_upward * fitted.weights) @ waves_across.T).real
        exact = data.kernel.value(np.stack(np.meshgrid(across, upward), axis=-1) / data.sigma)
        corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) * b[:, None]
        return [
            Series(plot, method, across, across, "image", value=estimate - exact),
            Series(plot, "guide", corners[0], corners[1], variant="box b"),
        ]

    def _answer(self, shown: str, errors: dict[str, float]) -> str:
        name = "the learned map" if shown == "learned" else label(shown)
        answer = f"Along this line {name} has an RMS error of {errors[shown]:.2g}"
        if shown != "mc":
            answer += ", " + against(errors[shown], errors["mc"], "Monte Carlo's")
        quantizer = self.quantizing.quantizer
        bits = counted(self.quantizing.make().bits, "bit")
        return f"{answer}; {label(quantizer)} at {bits} has {errors[quantizer]:.2g}."
