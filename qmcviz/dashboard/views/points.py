"""The Points view: a sequence's points beside Monte Carlo's."""

from typing import Any

from ..plotting.charts import Plot
from .base import Preset, View

_SQUARE: dict[str, Any] = {
    "x": "coordinate {x}",
    "y": "coordinate {y}",
    "columns": 3,
    "height": 270,
}


class PointsView(View):
    label = "Points"
    question = "How evenly does the sequence spread its points?"
    toolbar = ("x_axis", "y_axis", "grid", "scramble")
    plots = (
        Plot("square", "{sequence}", **_SQUARE),
        Plot("square_mc", "Monte Carlo", **_SQUARE),
        Plot("frequencies", "{sequence}: frequencies", **_SQUARE),
        Plot("frequencies_mc", "Monte Carlo: frequencies", **_SQUARE),
        Plot("l2_star", "L2-star discrepancy", "points s", "typical gap", log="xy", height=220),
        Plot("star", "Star discrepancy", "points s", "worst gap", log="xy", height=220),
        Plot(
            "box",
            "Box discrepancy, d = {d}",
            "frequencies s",
            "RMS kernel error",
            log="xy",
            height=220,
        ),
    )
    formula = (
        (
            "The quantile function of the kernel's density turns a point t into a frequency w. "
            "For the Gaussian kernel:",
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
            "One point a cell",
            "64 Sobol' points put one in each of 64 cells; Monte Carlo leaves a third empty.",
            {"s": 64, "grid": 8},
        ),
        Preset(
            "Halton collapses",
            "Unscrambled, Halton's high coordinates fall on a few lines, worse than Monte Carlo.",
            {"data": "digits", "sequence": "halton", "scramble": False, "x_axis": 63, "y_axis": 64},
        ),
        Preset(
            "Heavy tails",
            "The Laplacian kernel's frequencies are Cauchy: most are small, and a few are huge.",
            {"kernel": "laplacian"},
        ),
    )
