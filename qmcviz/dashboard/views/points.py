"""The Points view: a sequence's points beside Monte Carlo's."""

from pathlib import Path
from typing import Any

from qmcviz.experiments.framework.result import Result
from ..plotting.plot import Plot
from ..widgets.presets import Preset
from .base import View

_SQUARE: dict[str, Any] = {
    "x": "coordinate {x}",
    "y": "coordinate {y}",
    "columns": 6,
    "square": True,
}


class PointsView(View):
    label = "Points"
    question = "How evenly does the sequence spread its points?"
    caption = (
        "A box should hold its area's share of the points. The red one is furthest off, and its "
        "gap is the discrepancy. Drag a point to mend it."
    )
    controls = ("sequence", "s", "sigma", "b", "data", "seed")
    plot_of_b = "box"
    script = Path(__file__).resolve().with_suffix(".js")
    opens_on = ("square", "square_mc")
    plots = (
        Plot("square", "{sequence}", **_SQUARE),
        Plot("square_mc", "Monte Carlo", **_SQUARE),
        Plot("star", "Star discrepancy", "points s", "worst gap", log="xy"),
        Plot("l2_star", "L2-star discrepancy", "points s", "typical gap", log="xy"),
        Plot("box", "Box discrepancy, d = {d}", "frequencies s", "RMS kernel error", log="xy"),
        Plot("frequencies", "{sequence}: frequencies", **_SQUARE),
        Plot("frequencies_mc", "Monte Carlo: frequencies", **_SQUARE),
    )
    formula = (
        (
            "The quantile function of the kernel's spectral density turns a point t into a "
            "frequency w. For the Gaussian kernel:",
            r"w_j = \Phi^{-1}(t_j) / \sigma",
        ),
        (
            "A box anchored at 0 should hold a share of the points equal to its area. The star "
            "discrepancy is the worst gap, and the L2-star discrepancy the root mean square gap.",
            r"D^* = \sup_{a} \left| a_1 a_2 - \tfrac{1}{s} \#\{ l : t_l < a \} \right|",
        ),
        (
            "The box discrepancy is the root mean square error of the kernel estimate.",
            r"D_b^2 = \operatorname*{mean}_{|u_j| \le b_j} "
            r"\Big( k(u) - \sum_l \xi_l \cos (w_l \cdot u) \Big)^2",
        ),
    )
    presets = (
        Preset(
            "Beat Sobol'",
            "With 8 points you can do better by hand. Drag them until the red box is less off.",
            {"s": 8, "grid": 1},
        ),
        Preset(
            "One point a cell",
            "64 Sobol' points put one in each of 64 cells. Monte Carlo tends to leave 37% empty.",
            {"s": 64, "grid": 8},
        ),
        Preset(
            "Halton collapses",
            "Unscrambled, Halton's high coordinates fall on a few lines, worse than Monte Carlo.",
            {"data": "digits", "sequence": "halton", "scramble": False, "x_axis": 63, "y_axis": 64},
        ),
        Preset(
            "Heavy tails",
            "Slide to the frequencies: the Laplacian kernel's are mostly small, and a few huge.",
            {"kernel": "laplacian"},
        ),
    )

    @classmethod
    def script_facts(cls, result: Result) -> dict[str, Any]:
        frequencies = {
            series.plot: [series.x, series.y]
            for series in result.series
            if series.plot.startswith("frequencies") and series.kind == "points"
        }
        _, reach, _, _ = result.windows["frequencies"]
        facts = {name: result.facts[name] for name in ("sequence", "discrepancy", "warp")}
        return facts | {"frequencies": frequencies, "reach": reach}
