"""The MMD view: the power of the two-sample test."""

from typing import Any

from qmcviz.data.own import OWN
from ..plotting.plot import Plot
from ..widgets.presets import Preset
from .base import View

_RATE: dict[str, Any] = {"y": "share of tests that find it", "log": "x", "y_range": (-0.03, 1.03)}


class MMDView(View):
    label = "MMD"
    question = "Can the test tell two samples apart?"
    caption = (
        "The shading shows where each sample is denser. MMD² sums that up in one number. A "
        "permutation test finds a difference when MMD² passes a threshold that shuffled labels "
        "seldom reach."
    )
    controls = (
        *("samples", "data", "first_class", "second_class", "gap"),
        *("sequence", "s", "sigma", "quantizer", "bits", "multiscale"),
    )
    opens_on = ("samples", "distributions", "power")
    plots = (
        Plot(
            "samples",
            "Two samples",
            "first component",
            "second component",
            colours="witness",
        ),
        Plot("distributions", "Many tests", "MMD²", "share of tests"),
        Plot("power", "Power", "features m", **_RATE),
        Plot("separation", "The two draw apart", "features m", "MMD², central 90%", log="x"),
        Plot("power_bits", "Power for the memory", "bits a row", **_RATE),
        Plot("false_alarms", "False alarms", "features m", "share rejected", log="x"),
    )
    formula = (
        (
            "The maximum mean discrepancy is the distance between the samples' mean features.",
            r"\mathrm{MMD}^2 = \Big\lVert \tfrac1n \sum_i z(x_i) "
            r"- \tfrac1n \sum_i z(y_i) \Big\rVert^2",
        ),
        (
            "A permutation test shuffles the labels to get the null distribution. It rejects if p "
            "is at most the significance level α, and its power is how often it does so when the "
            "distributions really differ.",
            r"p = \frac{1 + \#\{\text{shuffles at least as large}\}}{1 + \#\{\text{shuffles}\}}",
        ),
    )
    presets = (
        Preset(
            "No difference",
            "With no gap, every method rejects at about the significance level α, quantized or "
            "not.",
            {"gap": 0.0},
        ),
        Preset(
            "One bit",
            "At one bit a value, the test needs more features for the same power.",
            {"quantizer": "stochastic", "bits": 1, "gap": 0.05},
        ),
        Preset(
            "Signs win",
            "A cosine's sign has sharp edges, so signs mix in smaller bandwidths. Those see this "
            "fine ripple better than the exact kernel does.",
            {"quantizer": "universal"},
        ),
        Preset(
            "The median fails",
            "The median distance is too large a bandwidth to see the ripple. Trying many "
            "bandwidths finds it.",
            {"sigma": "median", "gap": 0.04, "multiscale": True, "tests": 200},
        ),
        Preset(
            "Threes against eights",
            "Ten digits of each kind are enough to tell 3 from 8.",
            {"data": "digits", "samples": "classes", "first_class": 4, "second_class": 9, "n": 10},
        ),
        Preset(
            "σ against bits",
            "The bandwidth decides the power. Past two bits, further ones add next to nothing.",
            {"quantizer": "stochastic", "s": 32, "gap": 0.05, "sigma": 0.03, "tests": 100}
            | {"over": ("sigma:0.01:0.45:8", "bits:1:5"), "gain": False},
        ),
    )

    def way_back(self) -> tuple[str, dict[str, Any]] | None:
        own = self.settings.own
        wanted = {"data": OWN, "samples": "classes"}
        is_shown = wanted.items() <= self.settings.param.values().items()
        return (own.parsed.label, wanted) if own and own.choices.target and not is_shown else None
