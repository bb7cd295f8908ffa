"""The Gram view: the Gram matrix's error against the number of frequencies."""

from ..plotting.charts import Plot
from .base import Preset, View


class GramView(View):
    label = "Gram"
    question = "How many frequencies does the Gram matrix need?"
    toolbar = ("compare", "learned", "learn")
    plots = (
        Plot(
            "frobenius", "Frobenius norm", "frequencies s", "relative error", log="xy", height=270
        ),
        Plot("spectral", "Spectral norm", "frequencies s", "relative error", log="xy", height=270),
        Plot(
            "discrepancy",
            "Box discrepancy",
            "frequencies s",
            "RMS kernel error",
            log="xy",
            height=270,
        ),
        Plot("exact", "Exact K", "row", "row", image="level"),
        Plot("estimate", "{sequence}, s = {s}", "row", "row", image="level"),
        Plot("difference", "Estimate − K", "row", "row", image="error"),
    )
    formula = (
        (
            "K holds the kernel of every pair of rows, and Z their features. The Frobenius norm "
            "sums all squared entries; the spectral norm is the largest eigenvalue.",
            r"\text{error} = \frac{\lVert K - Z Z^\top \rVert}{\lVert K \rVert}",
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
            "In low dimension the gain is largest: the error falls almost like 1/s, not 1/√s.",
            {"data": "gaussian", "d": 2, "compare": ("halton",)},
        ),
        Preset(
            "Where it stops helping",
            "With 64 columns and a narrow kernel, Sobol' is hardly better than Monte Carlo.",
            {"data": "digits", "sigma": 1.0},
        ),
        Preset(
            "Learn from the data",
            "Frequencies fitted to the data beat every fixed sequence.",
            {"s": 128, "learned": True, "learn": "data"},
        ),
    )
