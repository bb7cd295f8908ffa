"""The Quantize view: what rounding does to a row, and what it costs."""

from ..plotting.charts import Plot
from .base import Preset, View


class QuantizeView(View):
    label = "Quantize"
    question = "How few bits can a feature take?"
    toolbar = ("schemes", "order", "beta", "block")
    plots = (
        Plot("row", "One row: values and levels", "position in the row", "value"),
        Plot("state", "State, or sum of errors", "position in the row", "running error"),
        Plot("spectrum", "Spectrum of the error", "cycles a value", "power", log="y"),
        Plot("error", "Error for the size", "features m", "RMS kernel error", log="xy"),
        Plot("error_bits", "Error for the memory", "bits a row", "RMS kernel error", log="xy"),
        Plot("scatter", "{quantizer}, m = {m}", "distance", "kernel estimate"),
        Plot("decay", "Longer blocks cancel more", "block λ", "quantization error", log="xy"),
        Plot("below", "Δ₁: how far below K", "bits a row", "Δ₁", log="xy"),
        Plot("above", "Δ₂: how far above K", "bits a row", "Δ₂", log="xy"),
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
            "Sigma-Delta's state stays bounded and its error moves to high frequencies; "
            "stochastic rounding's error is flat.",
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
    )
