"""How evenly does a sequence spread its points, in the square and as frequencies?"""

from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np

from qmcviz.compute.maps.building import Draw
from qmcviz.compute.quality.box import root
from qmcviz.compute.quality.star import l2_star_discrepancy, star_discrepancy, worst_box
from qmcviz.compute.support.types import Array
from ..framework.adjustments import Adjustments, Facts, of_coordinates
from ..framework.evidence import Finding, from_trials
from ..framework.headline import Headline, Quantity
from ..framework.maps import StudyMaps
from ..framework.measured import A_MAP, A_SINC, MeasuredStudy
from ..framework.memory import Demand, map_demands, table_shape
from ..framework.methods import label
from ..framework.options import DataOptions, MapOptions
from ..framework.prepared import PreparedData, prepare
from ..framework.projections import frequency_reach, two_columns
from ..framework.result import Report, Result, Series, Window, broken_line
from ..framework.sweep import halvings
from ..framework.wording import counted, times

_RANDOM_DRAWS = 64
_MOST_RANDOM_POINTS = 128
_DEVIATIONS_TO_BE_CLEAR = 3.5
_WARP_STEPS = 256
_DRAWS_TO_JUDGE = 6
_DIFFERENCES = 1024  # at which the error is averaged directly
_MOST_VALUES = 2**20


@dataclass(frozen=True, kw_only=True)
class PointsStudy(MeasuredStudy):
    number = "box discrepancy"
    shown_with: ClassVar = {"detail": True}

    source: DataOptions
    map: MapOptions
    b: float
    x_axis: int
    y_axis: int
    grid: int
    detail: bool

    def unused(self) -> set[str]:
        return self.source.unused() | self.map.unused() | (set() if self.detail else {"b"})

    def adjustments(self, facts: Facts) -> Adjustments:
        return of_coordinates(self.x_axis, self.y_axis, facts)

    def memory_demands(self) -> list[Demand]:
        return map_demands(self.source, self.map.s)

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map)
        s = self.map.s
        sides = {"": self.map.sequence, "_mc": "mc"}
        draws = {name: maps.draw(name, s) for name in self.map.sequences()}
        squares = {name: self._in_square(data, draw, s) for name, draw in draws.items()}
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        worst_boxes = {name: worst_box(points) for name, points in squares.items()}
        _, _, discrepancy = worst_boxes[self.map.sequence]
        cuts = (np.arange(_WARP_STEPS) + 0.5) / _WARP_STEPS
        facts = {
            "sigma": data.sigma,
            "sequence": label(self.map.sequence),
            "d": data.d,
            "x": x + 1,
            "y": y + 1,
            "discrepancy": discrepancy,
            "warp": data.kernel.column_frequencies(cuts) / data.sigma,
        }
        windows = _windows(data)

        series = []
        for suffix, name in sides.items():
            frequencies = draws[name].frequencies(s)[:, [x, y]]
            series += self._cells(data, suffix)
            series += _pictures(suffix, name, squares[name], worst_boxes[name], frequencies)
        report(Result(list(series), "Measuring the discrepancies…", "", facts, windows, 0.3))

        finding = _against_random_points(discrepancy, s)
        note = (
            f"One draw of s = {s} for each set, in coordinates {x + 1} and {y + 1} of {data.d}, "
            f"with σ = {data.sigma:.3g}. The worst box is off by {finding.subject:.1%} of the "
            f"points, and by {finding.other:.1%} for typical random ones."
        )
        headline = None
        if self.detail:
            series += self._discrepancies(data, draws)
            headline = self._headline(data, self._box_discrepancies(data, self.map.sequence, 1))
        answer = self._answer(finding)
        return Result(series, answer, note, facts, windows, finding=finding, headline=headline)

    def headline(self) -> Headline:
        """The view's own draw. Further ones give the band, and say whether it could be chance."""
        data = prepare(self.source)
        found = {
            name: self._box_discrepancies(data, name, _DRAWS_TO_JUDGE)
            for name in self.map.sequences()
        }
        ours = found[self.map.sequence]
        return self._headline(data, ours, is_clear=from_trials(ours, found["mc"]).is_clear)

    def seconds(self) -> float:
        _, d = table_shape(self.source)
        return 2 * _DRAWS_TO_JUDGE * (2 * A_MAP + A_SINC * self.map.s**2 * d)

    def without_effect(self) -> set[str]:
        return {"x_axis", "y_axis", "grid"}

    def _headline(
        self, data: PreparedData, ours: list[float], *, is_clear: bool = False
    ) -> Headline:
        quantity = Quantity(self.number, self.map.sequence, label(self.map.sequence))
        expected = root(data.box(self.b).monte_carlo(self.map.s))
        return Headline(quantity, ours[0], min(ours), max(ours), expected, is_clear)

    def _box_discrepancies(self, data: PreparedData, sequence: str, n_draws: int) -> list[float]:
        s = self.map.s
        box = data.box(self.b)
        maps = StudyMaps(data, self.map)
        draws = (maps.draw(sequence, s, k).frequencies(s) for k in range(n_draws))
        return [root(box.squared(w * data.sigma, np.full(s, 1 / s))) for w in draws]

    def _in_square(self, data: PreparedData, draw: Draw, s: int) -> Array:
        """The coordinates that belong to the two chosen columns."""
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        return draw.points(s)[:, -data.d :][:, [x, y]]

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

    def _discrepancies(self, data: PreparedData, draws: dict[str, Draw]) -> list[Series]:
        sizes = halvings(self.map.s, 6)
        box = data.box(self.b)
        series = []
        for name, draw in draws.items():
            squares = [self._in_square(data, draw, s) for s in sizes]
            maps = (draw.fourier_map(2 * s) for s in sizes)
            measures = {
                "star": [star_discrepancy(points) for points in squares],
                "l2_star": [l2_star_discrepancy(points) for points in squares],
                "box": [root(data.squared_discrepancy(box, fitted)) for fitted in maps],
            }
            series += [Series(plot, name, sizes, y, "sweep") for plot, y in measures.items()]
        expected = np.sqrt(box.monte_carlo(np.array(sizes)))
        averaged = _averaged_over_the_box(data, draws[self.map.sequence], sizes, self.b)
        return [*series, Series("box", "mc", sizes, expected, variant="expected"), averaged]

    def _answer(self, finding: Finding) -> str:
        if self.map.sequence == "mc":
            return "Both sides show Monte Carlo: pick another sequence to compare."
        points = counted(self.map.s, f"{label(self.map.sequence)} point")
        if not finding.is_clear:
            return f"With {points}, the square is filled in a way that chance could explain."
        how = f"{times(finding.ratio)} {'more' if finding.is_lower else 'less'} evenly"
        return f"With {points}, the square is filled {how} than by chance."


def _averaged_over_the_box(data: PreparedData, draw: Draw, sizes: list[int], b: float) -> Series:
    """What the closed form of the box discrepancy stands for, by numerical integration."""
    n = min(_DIFFERENCES, max(_MOST_VALUES // data.d, 1))
    differences = np.random.default_rng(0).uniform(-1, 1, (n, data.d)) * data.half_widths(b)
    exact = data.kernel.value(differences / data.sigma)
    origin = np.zeros((1, data.d))
    estimates = (draw.fourier_map(2 * s).gram(origin, differences)[0] for s in sizes)
    errors = [np.sqrt(np.mean((estimate - exact) ** 2)) for estimate in estimates]
    return Series("box", "direct mean", sizes, errors, "points")


def _against_random_points(discrepancy: float, s: int) -> Finding:
    """A star discrepancy is clear if random points would hardly ever have it."""
    # It falls like 1/√s, so smaller sets can stand in for large ones.
    n = min(s, _MOST_RANDOM_POINTS)
    centre, deviation = _log_discrepancy_of_random_points(n)
    typical = float(np.exp(centre) * np.sqrt(n / s))
    is_clear = abs(np.log(discrepancy / typical)) > _DEVIATIONS_TO_BE_CLEAR * deviation
    return Finding(discrepancy, typical, bool(is_clear))


@cache
def _log_discrepancy_of_random_points(s: int) -> tuple[float, float]:
    """Its mean and its standard deviation."""
    draws = np.random.default_rng(0).random((_RANDOM_DRAWS, s, 2))
    logs = np.log([star_discrepancy(points) for points in draws])
    return logs.mean(), logs.std(ddof=1)


def _pictures(
    suffix: str, name: str, points: Array, box: tuple[float, float, float], frequencies: Array
) -> list[Series]:
    width, height, _ = box
    square = f"square{suffix}"
    return [
        Series(square, "worst_box", [0, width, width], [height, height, 0]),
        Series(square, name, points[:, 0], points[:, 1], "points"),
        Series(f"frequencies{suffix}", name, frequencies[:, 0], frequencies[:, 1], "points"),
    ]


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
