"""How evenly does a sequence spread its points, in the square and as frequencies?"""

from dataclasses import dataclass

import numpy as np

from ...compute.maps.building import Draw
from ...compute.quality.box import root
from ...compute.quality.star import l2_star_discrepancy, star_discrepancy
from ...compute.support.types import Array
from ..framework.maps import StudyMaps
from ..framework.methods import label
from ..framework.options import DataOptions, MapOptions
from ..framework.prepared import PreparedData, prepare
from ..framework.projections import frequency_reach, two_columns
from ..framework.result import Report, Result, Series, Window, broken_line
from ..framework.study import Study
from ..framework.sweep import halvings
from ..framework.wording import against


@dataclass(frozen=True, kw_only=True)
class PointsStudy(Study):
    source: DataOptions
    map: MapOptions
    b: float
    x_axis: int
    y_axis: int
    grid: int

    def unused(self) -> set[str]:
        return self.source.unused() | self.map.unused()

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map)
        draws = {name: maps.draw(name, self.map.s) for name in self.map.sequences()}
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        facts = {"sigma": data.sigma, "sequence": label(self.map.sequence), "d": data.d}
        facts |= {"x": x + 1, "y": y + 1}
        windows = _windows(data)

        series = self._pictures(data, "", self.map.sequence, draws[self.map.sequence])
        series += self._pictures(data, "_mc", "mc", draws["mc"])
        report(Result(list(series), "Measuring the discrepancies…", "", facts, windows, 0.3))

        sizes = halvings(self.map.s, 6)
        sweeps = [
            sweep
            for name, draw in draws.items()
            for sweep in self._discrepancies(data, name, draw, sizes)
        ]
        expected = np.sqrt(data.box(self.b).monte_carlo(np.array(sizes)))
        series += [*sweeps, Series("box", "mc", sizes, expected, variant="expected")]
        note = (
            f"One draw of each set. The star discrepancies are of coordinates {x + 1} and {y + 1}; "
            f"the box discrepancy is of all {data.d}, with σ = {data.sigma:.3g}."
        )
        return Result(series, self._answer(sweeps, expected[-1], data.d), note, facts, windows)

    def _in_square(self, data: PreparedData, draw: Draw, s: int) -> Array:
        """The coordinates that belong to the two chosen columns."""
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        return draw.points(s)[:, -data.d :][:, [x, y]]

    def _pictures(self, data: PreparedData, suffix: str, name: str, draw: Draw) -> list[Series]:
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        points = self._in_square(data, draw, self.map.s)
        frequencies = draw.frequencies(self.map.s)[:, [x, y]]
        return [
            *self._cells(data, suffix),
            Series(f"square{suffix}", name, points[:, 0], points[:, 1], "points"),
            Series(f"frequencies{suffix}", name, frequencies[:, 0], frequencies[:, 1], "points"),
        ]

    def _cells(self, data: PreparedData, suffix: str) -> list[Series]:
        """A grid of equal cells in the square, and its image among the frequencies."""
        if self.grid < 2:
            return []
        cuts = np.arange(1, self.grid) / self.grid
        warped_cuts = data.kernel.column_frequencies(cuts) / data.sigma
        reach = frequency_reach(data)
        return [
            _grid(f"square{suffix}", cuts, (0, 1)),
            _grid(f"frequencies{suffix}", warped_cuts, (-reach, reach)),
        ]

    def _discrepancies(
        self, data: PreparedData, name: str, draw: Draw, sizes: list[int]
    ) -> list[Series]:
        box = data.box(self.b)
        squares = [self._in_square(data, draw, s) for s in sizes]
        measures = {
            "star": [star_discrepancy(points) for points in squares],
            "l2_star": [l2_star_discrepancy(points) for points in squares],
            "box": [root(data.squared_discrepancy(box, draw.fourier_map(2 * s))) for s in sizes],
        }
        return [Series(plot, name, sizes, values, "sweep") for plot, values in measures.items()]

    def _answer(self, sweeps: list[Series], expected: float, d: int) -> str:
        chosen = self.map.sequence
        last = {(sweep.plot, sweep.method): sweep.y[-1] for sweep in sweeps}
        in_box = against(last["box", chosen], expected, "what Monte Carlo can expect")
        if chosen == "mc":
            return (
                f"Both sides show Monte Carlo, whose box discrepancy in this draw is {in_box}: "
                "pick another sequence to compare."
            )
        in_square = against(last["l2_star", chosen], last["l2_star", "mc"], "Monte Carlo's")
        return (
            f"{label(chosen)} has an L2-star discrepancy {in_square} in this square; over all "
            f"{d} coordinates its box discrepancy is {in_box}."
        )


def _windows(data: PreparedData) -> dict[str, Window]:
    reach = frequency_reach(data)
    square = 0, 1, 0, 1
    around_zero = -reach, reach, -reach, reach
    return {
        "square": square,
        "square_mc": square,
        "frequencies": around_zero,
        "frequencies_mc": around_zero,
    }


def _grid(plot: str, cuts: Array, ends: tuple[float, float]) -> Series:
    fixed = np.c_[cuts, cuts]
    running = np.tile(ends, (len(cuts), 1))
    return Series(plot, "guide", broken_line(fixed, running), broken_line(running, fixed))
