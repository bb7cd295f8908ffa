"""How close is the estimated kernel to the exact one, along a line and over a plane?"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..compute.checks import Array
from ..compute.feature_map import FeatureMap
from .bench import Bench
from .directions import line, main_direction
from .methods import label
from .result import Report, Result, Series
from .specs import MaybeLearned, Quantizing
from .wording import against, counted

DIRECTIONS = {"data": "Widest spread", "diagonal": "Diagonal", "axis": "x coordinate"}
_LINE_POINTS, _PLANE_POINTS = 128, 65


@dataclass(frozen=True, kw_only=True)
class KernelStudy(MaybeLearned, Quantizing):
    direction: str
    x_axis: int
    y_axis: int

    def run(self, report: Report) -> Result:
        bench = Bench(self)
        x, y = bench.axes(self.x_axis, self.y_axis)
        distances, steps = self._line(bench, x)
        exact = bench.kernel(steps / bench.sigma)
        maps = {name: bench.draw(name, self.s).map(2 * self.s) for name in self.sequences()}
        series, errors = [Series("curve", "exact", distances, exact)], {}

        def add(method: str, estimate: Array) -> None:
            series.append(Series("curve", method, distances, estimate))
            series.append(Series("error", method, distances, estimate - exact))
            errors[method] = float(np.sqrt(np.mean((estimate - exact) ** 2)))

        @cache
        def plane(plot: str, method: str) -> list[Series]:
            return self._plane(bench, plot, method, maps[method])

        def result(answer: str, shown: str, note: str = "", progress: float = 1.0) -> Result:
            planes = plane("plane", shown) + plane("plane_mc", "mc")
            facts = bench.facts | {"shown": label(shown), "x": x + 1, "y": y + 1}
            return Result(series + planes, answer, note, facts, progress=progress)

        for name, fitted in maps.items():
            add(name, np.cos(steps @ fitted.frequencies.T) @ fitted.weights)
        report(result("Adding the other estimates…", self.sequence, progress=0.5))
        quantized = bench.quantized(self.scheme(self.quantizer), self.s)
        origin = bench.split.test[:1]
        add(self.quantizer, quantized.gram(origin, origin + steps)[0])
        shown = self.sequence
        if self.learned:
            shown, maps["learned"] = "learned", bench.fitted(self.s, learned=True)
            add(shown, np.cos(steps @ maps[shown].frequencies.T) @ maps[shown].weights)
        note = (
            f"One draw of s = {self.s}, with σ = {bench.sigma:.3g}. The quantized map takes "
            f"{quantized.bits_per_row:,} bits a row, against {64 * self.s:,} in float32. "
            "The dashed rectangle is the box b."
        )
        return result(self._answer(shown, errors, quantized.quantizer.bits), shown, note)

    def _line(self, bench: Bench, x: int) -> tuple[Array, Array]:
        if self.direction == "data":
            unit = main_direction(bench.split.train[:500])
        else:
            unit = np.ones(bench.d) if self.direction == "diagonal" else np.arange(bench.d) == x
            unit = unit / np.linalg.norm(unit)
        return line(bench, unit, _LINE_POINTS)

    def _plane(self, bench: Bench, plot: str, method: str, fitted: FeatureMap) -> list[Series]:
        """The error over two coordinates of the difference, the others 0, and the box's outline."""
        x, y = bench.axes(self.x_axis, self.y_axis)
        b = bench.half_widths(self.b)[[x, y]]
        u = np.linspace(-1, 1, _PLANE_POINTS) * max(2 * bench.sigma, 1.2 * b.max())
        v = u if x != y else 0 * u  # a table of one column has no second coordinate
        across, up = np.outer(u, fitted.frequencies[:, x]), np.outer(v, fitted.frequencies[:, y])
        waves = (np.exp(1j * up) * fitted.weights) @ np.exp(1j * across).T
        exact = np.outer(bench.kernel.factor(v / bench.sigma), bench.kernel.factor(u / bench.sigma))
        corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) * b[:, None]
        return [
            Series(plot, method, u, u, "image", value=waves.real - exact),
            Series(plot, "guide", corners[0], corners[1], variant="box b"),
        ]

    def _answer(self, shown: str, errors: dict[str, float], bits: int) -> str:
        name = "the learned map" if shown == "learned" else label(shown)
        rival = (
            "" if shown == "mc" else ", " + against(errors[shown], errors["mc"], "Monte Carlo's")
        )
        return (
            f"Along this line {name} has an RMS error of {errors[shown]:.2g}{rival}; "
            f"{label(self.quantizer)} at {counted(bits, 'bit')} has {errors[self.quantizer]:.2g}."
        )
