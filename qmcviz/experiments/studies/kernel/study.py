"""How close is the estimated kernel to the exact one, along a line and over a plane?"""

from dataclasses import dataclass

import numpy as np

from qmcviz.compute.maps.fourier import FourierMap
from qmcviz.compute.sequences import SEQUENCES
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.adjustments import Adjustments, Facts, of_coordinates
from qmcviz.experiments.framework.cache import cached
from qmcviz.experiments.framework.evidence import Finding, from_one_run
from qmcviz.experiments.framework.headline import Headline, Quantity
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.measured import A_MAP, A_SINC, MeasuredStudy, learning_seconds
from qmcviz.experiments.framework.memory import Demand, learning_demands, map_demands, table_shape
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.options import (
    DataOptions,
    LearningOptions,
    MapOptions,
    QuantizerOptions,
)
from qmcviz.experiments.framework.prepared import PreparedData, prepare
from qmcviz.experiments.framework.projections import main_direction, two_columns
from qmcviz.experiments.framework.result import Report, Result, Series
from qmcviz.experiments.framework.wording import counted, times
from .integrand import integrand
from .line import Line

DIRECTIONS = {"data": "Principal component", "diagonal": "Diagonal", "axis": "x coordinate"}
_PLANE_POINTS = 65
_DRAWS = 12  # behind the answer; the plots show the first


@dataclass(frozen=True, kw_only=True)
class KernelStudy(MeasuredStudy):
    number = "kernel's error"

    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    quantizing: QuantizerOptions
    learned: bool
    quantized: bool
    direction: str
    x_axis: int
    y_axis: int
    detail: bool

    def unused(self) -> set[str]:
        unused = (
            self.source.unused()
            | self.map.unused()
            | self.learning.unused(learns=self.learned, draws_box=True)
            | self.quantizing.unused(self._quantizers())
        )
        if self.detail:
            return unused | {"quantized"}
        return unused | ({"y_axis"} if self.direction == "axis" else {"x_axis", "y_axis"})

    def adjustments(self, facts: Facts) -> Adjustments:
        drawn = of_coordinates(self.x_axis, self.y_axis, facts)
        return drawn | self.quantizing.adjustments(self._quantizers())

    def memory_demands(self) -> list[Demand]:
        demands = map_demands(self.source, self.map.s, quantizes=bool(self._quantizers()))
        if self.learned:
            demands += learning_demands(self.source, self.learning, self.map.s)
        return demands

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map, self.learning)
        line = Line(data, self._unit(data))
        s = self.map.s
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        x = x if self.detail else min(self.x_axis, data.d) - 1  # a line needs no second coordinate
        shown = "learned" if self.learned else self.map.sequence
        facts = {"sigma": data.sigma, "shown": label(shown), "x": x + 1, "y": y + 1}

        series = [line.exact(), line.box(self.learning.b)]
        series += [integrand(data.kernel)] if self.detail else []
        for name in self.map.sequences():
            fitted = maps.plain(name, s)
            series += [*line.curves(name, line.estimate(fitted)), line.frequencies(name, fitted)]
            series += self._planes(data, name, fitted, shown)
        report(Result(list(series), "Comparing more draws…", "", facts, progress=0.5))

        note = f"One draw of s = {s}, with σ = {data.sigma:.3g}."
        for name in self._quantizers():
            quantized = maps.quantized(self.quantizing.make(name), s)
            origin = data.test[:1]
            series += line.curves(name, quantized.gram(origin, origin + line.differences)[0])
            note += f" {label(name)} takes {quantized.bits_per_row:,} bits a row, not {64 * s:,}."
        if self.learned:
            fitted = maps.learned(s)
            series += line.curves(shown, line.estimate(fitted))
            series += self._planes(data, shown, fitted, shown)
        finding, errors, basis = self._judged(maps, line)
        note += (
            f" The root mean square error along the line is {finding.subject:.2g} {basis}, and "
            f"Monte Carlo can expect {finding.other:.2g}."
        )
        headline = self._headline(finding, errors)
        return Result(
            series, self._answer(finding), note, facts, finding=finding, headline=headline
        )

    def headline(self) -> Headline:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map, self.learning)
        finding, errors, _ = self._judged(maps, Line(data, self._unit(data)))
        return self._headline(finding, errors)

    def seconds(self) -> float:
        _, d = table_shape(self.source)
        drawing = _DRAWS * (A_MAP + 40 * A_SINC * self.map.s * d)
        return drawing + self.learned * learning_seconds(self.learning, self.map.s, d)

    def without_effect(self) -> set[str]:
        of_the_box = self.learning.unused(learns=self.learned, draws_box=False)
        return of_the_box | {"quantized", *vars(self.quantizing)}

    def _headline(self, finding: Finding, errors: list[float]) -> Headline:
        """The band holds the errors of all the draws."""
        method = "learned" if self.learned else self.map.sequence
        quantity = Quantity(
            self.number, method, "the learned map" if self.learned else label(method)
        )
        band = min(finding.subject, *errors), max(finding.subject, *errors)
        return Headline(quantity, finding.subject, *band, finding.other, finding.is_clear)

    def _quantizers(self) -> list[str]:
        return [self.quantizing.quantizer] if self.quantized or self.detail else []

    def _unit(self, data: PreparedData) -> Array:
        """The direction of the line."""
        if self.direction == "data":
            return cached(("direction", data.key), lambda: main_direction(data.train[:500]))
        if self.direction == "diagonal":
            return np.ones(data.d) / np.sqrt(data.d)
        return (np.arange(data.d) == min(self.x_axis, data.d) - 1).astype(float)

    def _judged(self, maps: StudyMaps, line: Line) -> tuple[Finding, list[float], str]:
        """The error against Monte Carlo's, that of each draw, and words for what it rests on."""
        s = self.map.s
        sequence = self.map.sequence
        entry = SEQUENCES[sequence]
        if self.learned:
            error = line.error(maps.learned(s))
            return (
                from_one_run(error, line.monte_carlo_error(s), 3),
                [error],
                "for this learned map",
            )
        if not entry.is_random(self.map.scramble):
            error = line.error(maps.plain(sequence, s))
            return (
                from_one_run(error, line.monte_carlo_error(s), 1.1),
                [error],
                "for this fixed set",
            )

        # Rounding up lets neighbouring positions of the slider share their draws.
        n = 2 ** (s - 1).bit_length() if entry.shares_points(self.map.scramble) else s

        def along_the_line() -> Array:
            draws = (maps.draw(sequence, n, trial) for trial in range(_DRAWS))
            return np.array([draw.frequencies(n) @ line.unit for draw in draws])

        key = "draws along", line.unit.tobytes(), maps.recipe(n), self.map.seed
        errors = line.errors(cached(key, along_the_line)[:, :s])
        return line.against_monte_carlo(errors, s), errors, f"over {_DRAWS} draws"

    def _planes(
        self, data: PreparedData, method: str, fitted: FourierMap, shown: str
    ) -> list[Series]:
        """The error over two coordinates of the difference, the others 0, and the box's outline."""
        plots = [plot for plot, owner in (("plane", shown), ("plane_mc", "mc")) if owner == method]
        if not (self.detail and plots):
            return []
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        b = data.half_widths(self.learning.b)[[x, y]]
        across = np.linspace(-1, 1, _PLANE_POINTS) * max(2 * data.sigma, 1.2 * b.max())
        upward = across if x != y else 0 * across  # a table of one column has no second coordinate
        waves_across = np.exp(1j * np.outer(across, fitted.frequencies[:, x]))
        waves_upward = np.exp(1j * np.outer(upward, fitted.frequencies[:, y]))
        estimate = ((waves_upward * fitted.weights) @ waves_across.T).real
        exact = data.kernel.value(np.stack(np.meshgrid(across, upward), axis=-1) / data.sigma)
        corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) * b[:, None]
        series = []
        for plot in plots:
            series.append(Series(plot, method, across, across, "image", value=estimate - exact))
            series.append(Series(plot, "guide", corners[0], corners[1], variant="box b"))
        return series

    def _answer(self, finding: Finding) -> str:
        name = "learned" if self.learned else label(self.map.sequence)
        subject = f"The mean of {counted(self.map.s, f'{name} cosine')}"
        if self.map.sequence == "mc" and not self.learned:
            return f"{subject} typically misses the kernel by {finding.other:.2g}."
        if not finding.is_clear:
            return f"{subject} is not clearly closer to the kernel than that of random ones."
        how = f"{times(finding.ratio)} {'closer to' if finding.is_lower else 'further from'}"
        return f"{subject} is typically {how} the kernel than that of random ones."
