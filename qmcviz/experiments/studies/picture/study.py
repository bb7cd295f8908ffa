"""How well do Fourier features rebuild a picture from some of its pixels?"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from qmcviz.compute.support.types import Array
from qmcviz.data.own import OWN
from qmcviz.data.pictures import SAMPLES, SIDE, Picture
from qmcviz.experiments.framework.adjustments import Adjustment, Adjustments, Facts
from qmcviz.experiments.framework.evidence import Finding, from_trials_or_wins
from qmcviz.experiments.framework.headline import Headline, Quantity
from qmcviz.experiments.framework.measured import A_MAP, A_PRODUCT, MeasuredStudy
from qmcviz.experiments.framework.memory import Demand
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.options import MapOptions, QuantizerOptions, without_validation
from qmcviz.experiments.framework.result import Report, Result, Series, as_bytes
from qmcviz.experiments.framework.wording import counted
from . import further_plots
from .fits import QUICK_S, Fits, affordable_seeds
from .regression import RIDGE, Model, Pixels, decibels

_COARSE_S = 256
_MOST_FRAMES = 16
_FRAME_STEP = 2  # the frames of the animation have pixels this many times as wide
_LEAST_GAIN = 1.05  # a ratio of squared errors, which is 0.2 dB
_UNIT_SQUARE = (0.0, 1.0, 0.0, 1.0)

Sides = dict[str, Fits]  # the two rebuilt pictures, by the suffix of their plots' names
Errors = dict[str, list[float]]  # by sequence, for each seed


class NoPictureError(ValueError):
    """The view waits for an upload."""


@dataclass(frozen=True, kw_only=True)
class PictureStudy(MeasuredStudy):
    number = "score in dB"

    picture: str
    photo: Picture | None  # the visitor's own
    map: MapOptions
    quantizing: QuantizerOptions
    quantized: bool
    kernel: str
    sigma: float | str
    seen: float
    seeds: int
    detail: bool

    def unused(self) -> set[str]:
        """The quantizer stays in sight while it is off, as touching it turns it on."""
        unused = self.map.unused() | self.quantizing.unused([self.quantizing.quantizer])
        return unused if self.picture == OWN else unused | {"photo"}

    def adjustments(self, facts: Facts) -> Adjustments:
        adjustments = self.quantizing.adjustments([self.quantizing.quantizer])
        adjustments |= without_validation(self.sigma)
        if not self.quantized:
            adjustments["bits"] = Adjustment("Not in use: change it to turn rounding on.")
        n_seeds = affordable_seeds(self.seeds, self.map.s)
        if n_seeds != self.seeds:
            adjustments["seeds"] = Adjustment(f"At so large an s, only {n_seeds} are used.")
        return adjustments

    def data_name(self) -> str:
        if self.picture == OWN:
            return self.photo.name if self.photo else ""
        return SAMPLES[self.picture].label

    def memory_demands(self) -> list[Demand]:
        n_seen = round(self.seen * SIDE**2)
        n_features = 2 * self.map.s
        n_bytes = 4 * n_seen * n_features + 16 * min(n_seen, n_features) ** 2
        return [Demand(n_bytes, f"Lower s from {self.map.s}, or the share of pixels seen.")]

    def run(self, report: Report) -> Result:
        pixels = Pixels.of(self._picture(), self.seen)
        sides = self._sides(pixels)
        methods = list(sides.values())[: len(self.map.sequences())]
        if self.map.s > QUICK_S:
            sigma = max(sides[""].sigma, finest_sigma(_COARSE_S))
            coarse = {suffix: replace(fits, sigma=sigma) for suffix, fits in sides.items()}
            report(replace(self._rebuilt(coarse, _COARSE_S), answer="A coarse picture first…"))
        result = self._rebuilt(sides, self.map.s)
        report(result)

        frames = self._frames(sides)
        result = replace(result, facts={**result.facts, "frames": frames})
        errors: Errors = {}
        for fits in methods:
            report(replace(result, progress=0.3 + 0.3 * len(errors)))
            errors[fits.sequence] = fits.squared_errors(affordable_seeds(self.seeds, self.map.s))
        answer, finding = self._answer(errors)
        note = self._note(sides[""], errors, finding)
        result = replace(
            result, answer=answer, finding=finding, note=note, headline=self._headline(errors)
        )
        if self.detail:
            report(replace(result, progress=0.9))
            result = replace(result, series=result.series + self._further(sides, methods, frames))
        return replace(result, progress=1.0)

    def headline(self) -> Headline:
        sides = self._sides(Pixels.of(self._picture(), self.seen))
        methods = list(sides.values())[: len(self.map.sequences())]
        n_seeds = affordable_seeds(self.seeds, self.map.s)
        return self._headline({fits.sequence: fits.squared_errors(n_seeds) for fits in methods})

    def seconds(self) -> float:
        fit = 10 * A_MAP + 2 * A_PRODUCT * self.seen * SIDE**2 * self.map.s * (self.map.s + 400)
        return 2 * affordable_seeds(self.seeds, self.map.s) * fit

    def sigma_range(self) -> tuple[float, float] | None:
        return 0.007, 0.32

    def without_effect(self) -> set[str]:
        return set() if self.quantized else set(vars(self.quantizing))

    def _headline(self, errors: Errors) -> Headline:
        sequence = self.map.sequence
        quantity = Quantity(self.number, sequence, label(sequence), is_error=False)
        scores = [decibels(np.array(errors[name])) for name in (sequence, "mc")]
        is_clear = from_trials_or_wins(errors[sequence], errors["mc"], _LEAST_GAIN).is_clear
        return replace(Headline.of_trials(quantity, *scores), clear=is_clear)

    @property
    def _sigma(self) -> float:
        return finest_sigma(self.map.s) if isinstance(self.sigma, str) else self.sigma

    def _picture(self) -> Picture:
        if self.picture != OWN:
            return SAMPLES[self.picture].make()
        if self.photo is None:
            raise NoPictureError("Upload a picture below, or pick another picture.")
        return self.photo

    def _sides(self, pixels: Pixels) -> Sides:
        """If both are Monte Carlo's, their seeds differ."""
        chosen = Fits(
            pixels=pixels,
            options=self.map,
            quantizer=self.quantizing.make() if self.quantized else None,
            kernel=self.kernel,
            sigma=self._sigma,
            sequence=self.map.sequence,
        )
        rival = replace(chosen, sequence="mc", first_trial=int(chosen.sequence == "mc"))
        return {"": chosen, "_mc": rival}

    def _rebuilt(self, sides: Sides, s: int) -> Result:
        chosen = sides[""]
        picture = chosen.pixels.picture
        x, y = picture.axes()
        series = [Series("original", "the picture", x, y, "photo", value=picture.colours)]
        facts = {"sigma": self._sigma, "sequence": label(chosen.sequence)}
        facts["seen"] = f"{self.seen:.0%}"
        drawn = chosen.each(lambda fits: _drawn(fits.model(s), x, y), list(sides.values()))
        for (suffix, fits), (colours, score) in zip(sides.items(), drawn, strict=True):
            series.append(Series(f"rebuilt{suffix}", fits.sequence, x, y, "photo", value=colours))
            facts[f"score{suffix}"] = f"{score:.1f} dB"
        windows = dict.fromkeys(["original", "rebuilt", "rebuilt_mc", "seen"], _UNIT_SQUARE)
        return Result(series, "Trying more seeds…", facts=facts, windows=windows, progress=0.1)

    def _frames(self, sides: Sides) -> dict[str, Any]:
        """For Play: the pictures from the slowest waves, as bytes, and the score of each."""
        shares = np.linspace(0, 1, _MOST_FRAMES + 1) ** 2.5
        sizes = np.unique(np.round(self.map.s * shares).clip(1)).astype(int).tolist()
        x, y = sides[""].pixels.picture.axes(_FRAME_STEP)
        frames: dict[str, Any] = {"sizes": sizes, "x": x, "y": y, "plots": {}}
        for suffix, fits in sides.items():
            drawn = fits.each(partial(_frame, fits, x, y), sizes)
            frames["plots"][f"rebuilt{suffix}"] = {
                "colours": [as_bytes(colours) for colours, _ in drawn[:-1]],
                "scores": [score for _, score in drawn],
            }
        return frames

    def _further(self, sides: Sides, methods: list[Fits], frames: dict[str, Any]) -> list[Series]:
        pixels = sides[""].pixels
        sizes = frames["sizes"]
        series = [further_plots.seen_pixels(pixels), further_plots.guessing("sizes", sizes, pixels)]
        for suffix, fits in sides.items():
            series += further_plots.spectrum(f"spectrum{suffix}", fits)
            if not fits.first_trial:
                scores = frames["plots"][f"rebuilt{suffix}"]["scores"]
                series.append(Series("sizes", fits.sequence, sizes, scores))
        fewest, most = self.quantizing.make().bit_range
        all_bits = {bits: self.quantizing.make(bits=bits) for bits in range(fewest, most + 1)}
        return series + further_plots.sweeps(methods, all_bits, self.seeds)

    def _answer(self, errors: Errors) -> tuple[str, Finding | None]:
        name = label(self.map.sequence)
        chosen, mc = (decibels(np.array(errors[each])).mean() for each in (self.map.sequence, "mc"))
        start = f"Over {counted(len(errors['mc']), 'seed')},"
        if self.map.sequence == "mc":
            return f"{start} Monte Carlo scores {mc:.1f} dB on unseen pixels.", None
        finding = from_trials_or_wins(errors[self.map.sequence], errors["mc"], _LEAST_GAIN)
        if finding.is_clear:
            scores = f"scores {chosen:.1f} dB on unseen pixels, and Monte Carlo {mc:.1f} dB"
        elif len(errors["mc"]) == 1:
            return f"One seed cannot judge {name} against Monte Carlo: raise Seeds.", finding
        elif finding.ratio < _LEAST_GAIN:
            scores = f"and Monte Carlo are level, near {(chosen + mc) / 2:.0f} dB"
        else:
            return f"These {len(errors['mc'])} seeds cannot tell {name} from Monte Carlo.", finding
        return f"{start} {name} {scores}.", finding

    def _note(self, fits: Fits, errors: Errors, finding: Finding | None) -> str:
        pixels = fits.pixels
        sentences = [
            _wins(fits.sequence, errors, finding) if finding else "",
            "The score is the peak signal-to-noise ratio: 3 dB more is half the squared error.",
            f"The mean colour scores {decibels(pixels.error_of_the_mean()):.1f} dB.",
            f"Ridge regression with η = {RIDGE:g} and σ = {fits.sigma:.3g} on "
            f"{len(pixels.seen):,} pixels, scored on {len(pixels.scored):,} others.",
            pixels.picture.credit,
        ]
        return " ".join(filter(None, sentences))


def _wins(sequence: str, errors: Errors, finding: Finding) -> str:
    """How often the sequence is ahead, and why the answer may make nothing of that."""
    n_wins = np.less(errors[sequence], errors["mc"]).sum()
    wins = f"{label(sequence)} is ahead on {n_wins} of {counted(len(errors['mc']), 'seed')}"
    if finding.is_clear:
        agrees = (errors[sequence][0] < errors["mc"][0]) == finding.is_lower
        return f"{wins}." if agrees else f"{wins}. The pictures above are one of the exceptions."
    if finding.ratio < _LEAST_GAIN:
        return f"{wins}, but the two differ by less than 0.2 dB."
    return f"{wins}, which is too few to rule out chance."


def finest_sigma(s: int) -> float:
    """About the least σ at which s even frequencies leave no gap among the slow waves.

    It stops near the spacing of the pixels that are seen.
    """
    return max(0.31 / s**0.5, 0.0135)


def _frame(fits: Fits, x: Array, y: Array, n: int) -> tuple[Array, float]:
    return _drawn(fits.model_on_slowest(n), x, y)


def _drawn(model: Model, x: Array, y: Array) -> tuple[Array, float]:
    """The colours on a grid, and the score."""
    return model.colours_on(x, y), float(decibels(model.squared_error()))
