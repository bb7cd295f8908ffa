"""The Gram view: the Gram matrix's error against the number of frequencies."""

from dataclasses import replace
from typing import Any

from ..plotting.plot import Plot
from ..state.settings import Settings
from ..state.tour import WHEN_QMC_PAYS
from ..widgets.presets import Preset
from .base import View

_SWEEP: dict[str, Any] = {"x": "frequencies s", "log": "xy"}
_MATRIX: dict[str, Any] = {"x": "row", "y": "row", "square": True}


class GramView(View):
    label = "Gram"
    question = "How many frequencies does the Gram matrix need?"
    caption = (
        "The Gram matrix holds the kernel of every pair of rows. A line as steep as 1/√s needs "
        "four times the frequencies to halve its error, and one as steep as 1/s only twice."
    )
    controls = (
        "data",
        "d",
        "sequence",
        "s",
        "sigma",
        "b",
        "shift",
        "compare",
        "floor",
        "learned",
        "learn",
    )
    plot_of_b = "discrepancy"
    opens_on = ("frobenius", "difference")
    plots = (
        Plot("frobenius", "Error of the whole matrix", y="relative error", columns=7, **_SWEEP),
        Plot("difference", "{sequence} − exact, s = {s}", colours="error", columns=5, **_MATRIX),
        Plot("exact", "The exact kernel", colours="kernel", **_MATRIX),
        Plot("estimate", "From {s} frequencies", colours="kernel", **_MATRIX),
        Plot("spectral", "Error in the spectral norm", y="relative error", **_SWEEP),
        Plot("discrepancy", "Box discrepancy", y="RMS kernel error", **_SWEEP),
    )
    formula = (
        (
            "K holds the kernel of every pair of rows, and Z their features. The Frobenius norm "
            "sums all squared entries; the spectral norm is the largest eigenvalue.",
            r"\text{error} = \frac{\lVert K - Z Z^\top \rVert}{\lVert K \rVert}",
        ),
        (
            "With the falling eigenvalues λ of K, no m features can go below this floor.",
            r"\text{floor} = \sqrt{\textstyle\sum_{i > m} \lambda_i^2 \big/ \sum_i \lambda_i^2}",
        ),
        (
            "Monte Carlo's squared box discrepancy is the variance of one cosine, over s.",
            r"\mathbb{E}\, D_b^2 = \frac{1}{s} \operatorname*{mean}_{|u_j| \le b_j} "
            r"\Big( \frac{1 + k(2u)}{2} - k(u)^2 \Big)",
        ),
    )
    presets = (
        Preset(
            "Two columns",
            "In low dimension the gain is largest: the error falls about like 1/s, not 1/√s.",
            {"data": "gaussian", "d": 2, "compare": ("halton",)},
        ),
        Preset(
            "Where it stops helping",
            "With 64 columns and a small bandwidth, Sobol' is hardly better than Monte Carlo.",
            {"data": "digits", "sigma": 1.0},
        ),
        Preset(
            "Learn from the data",
            "Frequencies fitted to the data beat every fixed sequence.",
            {"s": 128, "learned": True, "learn": "data"},
        ),
        Preset(
            "Away from the data",
            "Nystroem only knows the kernel near its training rows. Fourier features know it "
            "everywhere.",
            {"s": 128, "shift": 1.5, "compare": ("nystroem",)},
        ),
        Preset(
            "The floor",
            "No map of this size can go below the floor. Nystroem falls with it, and faster than "
            "Sobol'.",
            {"s": 64, "floor": True, "compare": ("nystroem",)},
        ),
        Preset(
            "When does QMC pay?",
            "Sobol' gains most in few dimensions. With more, the kernel must be wider.",
            WHEN_QMC_PAYS,
        ),
    )

    @classmethod
    def main_plots(cls, settings: Settings) -> list[Plot]:
        """It leads with the chosen norm."""
        first, second = super().main_plots(settings)
        (chosen,) = (plot for plot in cls.plots if plot.name == settings.norm)
        return [replace(chosen, columns=first.columns), second]
