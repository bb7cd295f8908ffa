"""The MMD view: the power of the two-sample test."""

from typing import Any

from ..plotting.charts import Plot
from .base import Preset, View

_RATE: dict[str, Any] = {"log": "x", "y_range": (-0.03, 1.03), "height": 240}


class MMDView(View):
    label = "MMD"
    question = "Can the test tell two samples apart?"
    toolbar = ("samples", "gap", "first_class", "second_class", "schemes")
    plots = (
        Plot("samples", "One pair of samples", "first direction", "second direction", height=230),
        Plot("distributions", "{quantizer}, m = {m}", "MMD²", "share of tests", height=230),
        Plot(
            "separation",
            "The two draw apart",
            "features m",
            "MMD², central 90%",
            log="x",
            height=230,
        ),
        Plot("power", "Power", "features m", "share detected", **_RATE),
        Plot("power_bits", "Power for the memory", "bits a row", "share detected", **_RATE),
        Plot("false_alarms", "False alarms", "features m", "share rejected", log="x", height=240),
    )
    formula = (
        (
            "The maximum mean discrepancy is the distance between the samples' mean features.",
            r"\mathrm{MMD}^2 = \Big\lVert \tfrac1n \sum_i z(x_i) "
            r"- \tfrac1n \sum_i z(y_i) \Big\rVert^2",
        ),
        (
            "Shuffling the labels gives its null distribution. The test rejects if p ≤ α, and its "
            "power is how often it does so when the distributions really differ.",
            r"p = \frac{1 + \#\{\text{shuffles at least as large}\}}{1 + \#\{\text{shuffles}\}}",
        ),
    )
    presets = (
        Preset(
            "No difference",
            "With no gap, every method rejects at about α, quantized or not.",
            {"gap": 0.0},
        ),
        Preset(
            "One bit",
            "At one bit a value the test needs more features, but far fewer bits a row.",
            {"quantizer": "stochastic", "bits": 1, "gap": 0.05},
        ),
        Preset(
            "Threes against eights",
            "Ten digits of each kind are enough to tell 3 from 8.",
            {"data": "digits", "samples": "classes", "first_class": 4, "second_class": 9, "n": 10},
        ),
    )
