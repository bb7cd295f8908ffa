"""The Curve view: a Gaussian process through the reader's points, exact and from features."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.studies.curve.study import MOST_POINTS, WINDOW
from ..plotting.plot import Plot
from ..state.settings import Settings
from ..widgets.presets import Preset
from .base import View


class CurveView(View):
    label = "Curve"
    question = "What are features for? To draw a curve through points."
    caption = (
        "Click to add a point, and drag one to move it. The curve is a Gaussian process's "
        "posterior mean, and the band its uncertainty, which grows away from the points."
    )
    caption_without_server = (
        "The curve is a Gaussian process's posterior mean, and the band its uncertainty, which "
        "grows away from the points."
    )
    controls = ("kernel", "s", "sigma", "noise", "sequence", "nystroem", "seed")
    script = Path(__file__).resolve().with_suffix(".js")
    set_by_script = ("points",)
    shows_itself = ("detail", "points")
    has_map = False
    opens_on = ("exact", "features")
    plots = (
        Plot("exact", "The exact kernel", "x", "y", columns=6),
        Plot("features", "{features}", "x", "y", columns=6),
        Plot("nystroem", "Nystroem", "x", "y"),
        Plot("deviation", "Posterior uncertainty", "x", "standard deviation"),
    )
    formula = (
        (
            "A Gaussian process is a distribution over curves, and its posterior is what remains "
            "likely given the points. K holds the kernel of every two points, and k that between x "
            "and each point. With noise of standard deviation τ, the posterior mean and variance "
            "are:",
            r"\hat f(x) = k^\top (K + \tau^2 I)^{-1} y, \qquad "
            r"v(x) = 1 - k^\top (K + \tau^2 I)^{-1} k",
        ),
        (
            "Features z turn the curve into a weighted sum of waves. The weights β are normal, so "
            "drawing them once gives a whole function. Z holds the features of the points.",
            r"f(x) = \beta \cdot z(x), \qquad \beta \sim N(A^{-1} Z^\top y,\ \tau^2 A^{-1}), "
            r"\qquad A = Z^\top Z + \tau^2 I",
        ),
    )
    presets = (
        Preset(
            "Too few frequencies",
            "Two waves are soon used up by the points, so the uncertainty is too small far from "
            "them.",
            {"s": 2},
        ),
        Preset(
            "A rough kernel",
            "Matérn 1/2 expects jagged curves, and its band widens at once beside each point.",
            {"kernel": "matern12", "sigma": 2.0},
        ),
        Preset(
            "Nystroem, far away",
            "Nystroem is built from the points, so away from them its uncertainty shrinks to "
            "nothing.",
            {"nystroem": True},
        ),
    )

    @classmethod
    def main_plots(cls, settings: Settings) -> list[Plot]:
        if settings.nystroem:
            return [replace(plot, columns=4) for plot in cls.plots[:3]]
        return super().main_plots(settings)

    @classmethod
    def script_facts(cls, result: Result) -> dict[str, Any]:
        return {"points": result.facts["points"], "most": MOST_POINTS, "window": WINDOW}
