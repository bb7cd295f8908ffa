"""The Picture view: a photograph, rebuilt from some of its pixels."""

from pathlib import Path
from typing import Any

from qmcviz.data.own import OWN
from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.studies.picture.study import NoPictureError
from ..plotting.plot import Plot
from ..state.settings import Settings
from ..state.tour import PICTURE_S
from ..widgets.context import Context
from ..widgets.picture_upload import PictureUpload
from ..widgets.presets import Preset
from .base import View

_PHOTO: dict[str, Any] = {"x": "", "y": "", "square": True}
_SPECTRUM: dict[str, Any] = {"x": "cycles across", "y": "cycles upward", "square": True}
_SCORE = "score in dB"


class PictureView(View):
    label = "Picture"
    can_pin = False
    question = "Can a few waves rebuild a photograph?"
    caption = (
        "Each rebuilt picture is a sum of waves, fitted to some of the pixels. A gap among the "
        "slow frequencies leaves streaks. Press Play to add the waves, the slowest first."
    )
    controls = (
        "picture",
        "sequence",
        "s",
        "sigma",
        "kernel",
        "quantized",
        "quantizer",
        "bits",
        "seed",
    )
    script = Path(__file__).resolve().with_suffix(".js")
    has_map = False
    opens_on = ("original", "rebuilt", "rebuilt_mc")
    plots = (
        Plot("original", "The original", **_PHOTO),
        Plot("rebuilt", "{sequence}: {score}", **_PHOTO),
        Plot("rebuilt_mc", "Monte Carlo: {score_mc}", **_PHOTO),
        Plot("seen", "The {seen} of pixels seen", **_PHOTO),
        Plot("spectrum", "{sequence} on the spectrum", colours="spectrum", **_SPECTRUM),
        Plot("spectrum_mc", "Monte Carlo on the spectrum", colours="spectrum", **_SPECTRUM),
        Plot("sigmas", "Score against σ", "bandwidth σ", _SCORE, log="x"),
        Plot("bits", "Score against bits", "bits a value", _SCORE),
        Plot("sizes", "Score as waves are added", "frequencies so far", _SCORE),
    )
    formula = (
        (
            "A pixel's place x has two coordinates, and z(x) are its Fourier features. Ridge "
            "regression finds the weights β for each colour y, from the pixels that it sees.",
            r"\min_{\beta,\, c}\ \sum_{\text{seen}} \big(y_i - \beta \cdot z(x_i) - c\big)^2 "
            r"+ \eta \lVert \beta \rVert^2",
        ),
        (
            "The score is the peak signal-to-noise ratio, in decibels, for colours from 0 to 1.",
            r"\text{score} = -10 \log_{10} \operatorname*{mean}_{\text{unseen}}\ (\hat y - y)^2",
        ),
    )
    presets = (
        Preset(
            "Streaks", "Random frequencies leave gaps, and even ones leave fewer.", {"s": PICTURE_S}
        ),
        Preset(
            "A blur",
            "A large bandwidth σ gives only slow waves. They leave no gaps, and draw no detail.",
            {"s": 256, "sigma": 0.3},
        ),
        Preset(
            "A smear",
            "Sixteen waves find the flower, but smear it over the rest.",
            {"s": 16, "sigma": 0.08},
        ),
        Preset(
            "Grain",
            "With two bits a feature, the rounding shows as grain.",
            {"s": 256, "sigma": 0.04, "quantized": True, "bits": 2},
        ),
        Preset(
            "Sharp edges",
            "The broad stripes are sharp, but the finest are too fast for any of the waves.",
            {"picture": "pattern", "s": PICTURE_S},
        ),
    )

    def __init__(self, context: Context) -> None:
        self._upload = PictureUpload(context)
        super().__init__(context)

    @classmethod
    def opening_changes(cls, settings: Settings) -> dict[str, Any]:
        """Here σ is a share of the picture's side, so that of another view means nothing."""
        return {"s": PICTURE_S, "sigma": "auto"}

    def way_back(self) -> tuple[str, dict[str, Any]] | None:
        photo = self.settings.photo
        return (photo.name, {"picture": OWN}) if photo and self.settings.picture != OWN else None

    @classmethod
    def changes_implied_by(cls, settings: Settings, names: set[str]) -> dict[str, Any]:
        return {"quantized": True} if names in ({"quantizer"}, {"bits"}) else {}

    def below_plots(self) -> list[Any]:
        is_plain = not (self.settings.tour_step or self.settings.present)
        return [self._upload.layout] if is_plain else []

    def prompt_for(self, error: Exception) -> str:
        return str(error) if isinstance(error, NoPictureError) else ""

    @classmethod
    def script_facts(cls, result: Result) -> dict[str, Any]:
        return {"frames": result.facts.get("frames")}
