"""The Quantize view: what rounding does to a row, and what it costs."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.studies.export.study import Export
from qmcviz.experiments.studies.quantize.one_row import passage_plots
from qmcviz.experiments.studies.quantize.study import QuantizeStudy
from ..plotting.plot import Plot
from ..state.settings import Settings
from ..widgets.presets import Preset
from .base import View

_BY_BITS: dict[str, Any] = {"x": "bits a row", "log": "xy"}


class QuantizeView(View):
    label = "Quantize"
    question = "How few bits can a feature take?"
    caption = (
        "Press Play to send one row's features through the quantizer. Each is rounded, so more of "
        "them fit in the same memory. The dashed upright line is the memory of the row itself."
    )
    controls = ("quantizer", "bits", "order", "beta", "block", "sequence", "s", "sigma", "data")
    script = Path(__file__).resolve().with_suffix(".js")
    plots = (
        Plot("circle", "One row: angles and steps", "cosine", "sine", columns=6, square=True),
        Plot("row", "One row: values and levels", "position in the row", "value", columns=6),
        Plot("state", "The running error", "position in the row", "error", columns=6, short=True),
        Plot("error_bits", "Error for the memory", y="RMS kernel error", columns=6, **_BY_BITS),
        Plot("spectrum", "Spectrum of the error", "cycles a value", "power", log="y"),
        Plot("error", "Error for the size", "features m", "RMS kernel error", log="xy"),
        Plot("scatter", "{quantizer}, m = {m}", "distance", "kernel estimate"),
        Plot("decay", "Longer blocks cancel more", "block λ", "quantization error", log="xy"),
        Plot("below", "Δ₁: how far below K", y="Δ₁", **_BY_BITS),
        Plot("above", "Δ₂: how far above K", y="Δ₂", **_BY_BITS),
    )
    formula = (
        (
            "Phase rounds each angle to one of 2ᴮ steps, stored once for its cosine and sine.",
            r"q_l = \operatorname{round}\big( 2^B (w_l \cdot x + \theta_l) / 2\pi \big) \bmod 2^B",
        ),
        (
            "The others round z = cos(w·x + θ). Noise shapers carry each rounding error u forward, "
            "so that it cancels in a weighted sum of λ neighbours. "
            "Sigma-Delta of order 1 has β = 1.",
            r"q_i = Q(c z_i + \beta u_{i-1}), \qquad u_i = c z_i + \beta u_{i-1} - q_i",
        ),
        (
            "Δ₁ and Δ₂ bound the estimate from both sides, which is what ridge regression needs.",
            r"(1 - \Delta_1)(K + \eta I) "
            r"\preceq \tilde K + \eta I \preceq (1 + \Delta_2)(K + \eta I)",
        ),
    )
    presets = (
        Preset(
            "See noise shaping",
            "Sigma-Delta feeds each rounding error into the next value, so errors never pile up.",
            {"quantizer": "sigma_delta", "bits": 1, "block": 8, "schemes": ("stochastic",)},
        ),
        Preset(
            "Signs distort",
            "Keeping only signs converges to the wrong kernel, so its error stops falling.",
            {"quantizer": "universal", "bits": 1, "schemes": ("semi",), "s": 1024},
        ),
        Preset(
            "The golden ratio",
            "With β² = β + 1 many sums coincide, so a block of 16 signs fits in 13 bits.",
            {"quantizer": "beta", "bits": 1, "beta": (1 + 5**0.5) / 2, "block": 16, "schemes": ()},
        ),
        Preset(
            "How many bits?",
            "In 2,048 bits a row, a phase is best given three or four: two are too coarse, and "
            "more leave too few frequencies.",
            {"data": "digits", "row_bits": 2048, "over": ("bits:2:8",)},
        ),
    )

    @classmethod
    def main_plots(cls, settings: Settings) -> list[Plot]:
        by_name = {plot.name: plot for plot in cls.plots}
        first, *below = (by_name[name] for name in passage_plots(settings.quantizer))
        return [replace(first, short=bool(below)), by_name["error_bits"], *below]

    @classmethod
    def more_plots(cls, settings: Settings) -> list[Plot]:
        return [plot for plot in super().more_plots(settings) if plot.name != "circle"]

    def map_to_take_home(self, result: Result | None) -> Export | None:
        return self.settings.frozen(Export, s=self.settings.frozen(QuantizeStudy).map.s)

    @classmethod
    def changes_implied_by(cls, settings: Settings, names: set[str]) -> dict[str, Any]:
        """A reader who moves s no longer wants it set by the memory."""
        return {"row_bits": 0} if names == {"s"} else {}

    @classmethod
    def script_facts(cls, result: Result) -> dict[str, Any]:
        return {"steps": result.facts["steps"]}
