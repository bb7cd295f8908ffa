"""The Kernel view: the kernel beside its estimates."""

from typing import Any

from ..plotting.charts import Plot
from .base import Preset, View

_PLANE: dict[str, Any] = {
    "x": "difference in column {x}",
    "y": "difference in column {y}",
    "image": "error",
}


class KernelView(View):
    label = "Kernel"
    question = "How close is the estimate to the exact kernel?"
    toolbar = ("direction", "x_axis", "y_axis", "learned", "learn")
    plots = (
        Plot("curve", "The kernel and its estimates", "distance", "kernel value", columns=8),
        Plot("plane", "Error of {shown}", **_PLANE),
        Plot("error", "Their errors", "distance", "estimate − exact", columns=8),
        Plot("plane_mc", "Error of Monte Carlo", **_PLANE),
    )
    formula = (
        (
            "By Bochner's theorem, a kernel of the difference u is an average of cosines. "
            "A feature map averages s of them.",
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
            "With few cosines, every estimate keeps waving where the kernel has died away.",
            {"s": 16},
        ),
        Preset(
            "Learn inside the box",
            "Learning all but removes the error inside the box b.",
            {"data": "uniform", "d": 2, "s": 16, "b": 1.0, "learned": True, "learn": "global"},
        ),
        Preset(
            "One bit",
            "At one bit, rounding noise is far larger than the error of the frequencies.",
            {"quantizer": "stochastic", "bits": 1},
        ),
    )
