"""How evenly does a sequence spread its points, in the square and as frequencies?"""

from dataclasses import dataclass

import numpy as np

from ..compute.discrepancy import root
from ..compute.uniformity import l2_star_discrepancy, star_discrepancy
from .bench import Bench
from .methods import label
from .result import Report, Result, Series, Window, broken_line
from .specs import Study
from .sweep import halvings
from .wording import against


@dataclass(frozen=True, kw_only=True)
class PointsStudy(Study):
    b: float
    x_axis: int
    y_axis: int
    grid: int

    def run(self, report: Report) -> Result:
        bench = Bench(self)
        x, y = bench.axes(self.x_axis, self.y_axis)
        draws = {name: bench.draw(name, self.s) for name in self.sequences()}
        reach = float(bench.kernel.quantile(np.array(0.97))) * 2 / bench.sigma
        series, windows = [], dict[str, Window]()
        for side, name in (("", self.sequence), ("_mc", "mc")):
            t, w = draws[name].points(self.s), draws[name].frequencies(self.s)
            series += self._cells(bench, side, reach)
            series.append(Series(f"square{side}", name, t[:, x], t[:, y], "points"))
            series.append(Series(f"frequencies{side}", name, w[:, x], w[:, y], "points"))
            windows[f"square{side}"] = (0, 1, 0, 1)
            windows[f"frequencies{side}"] = (-reach, reach, -reach, reach)
        facts = bench.facts | {
            "sequence": label(self.sequence),
            "x": x + 1,
            "y": y + 1,
            "d": bench.d,
        }
        report(Result(list(series), "Measuring the discrepancies…", "", facts, windows, 0.3))

        sizes, box = halvings(self.s, 6), bench.box(self.b)
        last: dict[tuple[str, str], float] = {}
        for name, draw in draws.items():
            pairs = [draw.points(n)[:, [x, y]] for n in sizes]
            measures = {
                "star": [star_discrepancy(pair) for pair in pairs],
                "l2_star": [l2_star_discrepancy(pair) for pair in pairs],
                "box": [root(bench.squared_discrepancy(box, draw.map(2 * n))) for n in sizes],
            }
            for plot, values in measures.items():
                series.append(Series(plot, name, sizes, values, "sweep"))
                last[plot, name] = values[-1]
        expected = np.sqrt(box.monte_carlo(np.array(sizes)))
        series.append(Series("box", "mc", sizes, expected, variant="expected"))
        note = (
            f"One draw of each set. The star discrepancies are of coordinates {x + 1} and {y + 1}; "
            f"the box discrepancy is of all {bench.d}, with σ = {bench.sigma:.3g}."
        )
        return Result(series, self._answer(last, expected[-1], bench.d), note, facts, windows)

    def _cells(self, bench: Bench, side: str, reach: float) -> list[Series]:
        """A grid of equal cells in the square, and its image among the frequencies."""
        if self.grid < 2:
            return []
        cuts = np.arange(1, self.grid) / self.grid
        warped = bench.kernel.quantile(cuts) / bench.sigma
        series = []
        for plot, at, ends in (("square", cuts, (0, 1)), ("frequencies", warped, (-reach, reach))):
            fixed, along = np.c_[at, at], np.tile(ends, (len(at), 1))
            x, y = broken_line(fixed, along), broken_line(along, fixed)
            series.append(Series(plot + side, "guide", x, y))
        return series

    def _answer(self, last: dict[tuple[str, str], float], expected: float, d: int) -> str:
        square, box = last["l2_star", self.sequence], last["box", self.sequence]
        overall = against(box, expected, "what Monte Carlo can expect")
        if self.sequence == "mc":
            return (
                f"Both sides show Monte Carlo, whose box discrepancy in this draw is {overall}: "
                "pick another sequence to compare."
            )
        flat = against(square, last["l2_star", "mc"], "Monte Carlo's")
        return (
            f"{label(self.sequence)} has an L2-star discrepancy {flat} in this square; over all "
            f"{d} coordinates its box discrepancy is {overall}."
        )
