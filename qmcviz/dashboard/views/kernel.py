"""The Kernel view: the kernel beside its estimates."""

from pathlib import Path
from typing import Any

from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.studies.kernel.integrand import DIFFERENCE
from ..plotting.plot import Plot
from ..plotting.styles import style
from ..widgets.presets import Preset
from .base import View

_PLANE: dict[str, Any] = {
    "x": "difference in column {x}",
    "y": "difference in column {y}",
    "colours": "error",
}
_SIDE: dict[str, Any] = {"columns": 5, "short": True}


class KernelView(View):
    label = "Kernel"
    question = "How do cosines add up to a kernel?"
    caption = (
        "The kernel says how alike two rows are, given their difference. Press Play to average one "
        "cosine after another. Point at a frequency to see its cosine, and drag it."
    )
    controls = ("kernel", "sequence", "s", "sigma", "b", "quantized", "quantizer", "bits", "seed")
    script = Path(__file__).resolve().with_suffix(".js")
    opens_on = ("curve", "line_frequencies", "error")
    plots = (
        Plot(
            "curve",
            "Cosines and their mean",
            "difference between two rows",
            "kernel value",
            columns=7,
            y_range=(-1.05, 1.05),
        ),
        Plot("line_frequencies", "Their frequencies", "frequency", "order", **_SIDE),
        Plot("error", "Mean − kernel", "difference", "error", **_SIDE),
        Plot("plane", "Error of {shown}", **_PLANE),
        Plot("plane_mc", "Error of Monte Carlo", **_PLANE),
        Plot("integrand", f"The cosine at u = {DIFFERENCE}σ", "coordinate t", "cosine", log="x"),
    )
    formula = (
        (
            "By Bochner's theorem, a kernel of the difference u is an average of cosines, whose "
            "frequencies w follow its spectral density. A feature map averages s of them.",
            r"k(u) = \mathbb{E}_w \cos(w \cdot u) \approx \sum_{l=1}^{s} \xi_l \cos(w_l \cdot u)",
        ),
        (
            "That average is an inner product of features, with weights ξ = 1/s unless learned.",
            r"z(x) = \big( \sqrt{\xi_l} \cos(w_l \cdot x),\ \sqrt{\xi_l} \sin(w_l \cdot x) \big)_l",
        ),
    )
    presets = (
        Preset(
            "Only 16 frequencies",
            "With few cosines, you can see each one pull the mean away from the kernel.",
            {"s": 16},
        ),
        Preset(
            "Learn inside the box",
            "Learning all but removes the error inside the box b.",
            {
                "data": "uniform",
                "d": 2,
                "s": 16,
                "b": 1.0,
                "learned": True,
                "learn": "global",
                "detail": True,
            },
        ),
        Preset(
            "One bit",
            "At one bit, rounding noise is several times the error of the frequencies.",
            {"quantizer": "stochastic", "bits": 1, "quantized": True},
        ),
    )

    @classmethod
    def script_facts(cls, result: Result) -> dict[str, Any]:
        frequencies = [
            {"method": series.method, "colour": style(series.method).colour, "x": series.x}
            for series in result.series
            if series.plot == "line_frequencies"
        ]
        return {"frequencies": frequencies}
