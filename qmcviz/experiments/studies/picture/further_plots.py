"""The Picture view's further plots: the spectrum, the pixels seen, and the score's sweeps."""

from dataclasses import replace
from typing import Any

import numpy as np

from qmcviz.compute.quantizers import Quantizer
from qmcviz.data.pictures import SIDE, Picture
from qmcviz.experiments.framework.result import Series, level
from qmcviz.experiments.framework.sweep import Sweep
from .fits import Fits, affordable_seeds
from .regression import Pixels, decibels

_REACH = 24  # the cycles across the unit square, up to which the spectrum is drawn
_DECADES = 2.5  # of amplitude, between the strongest wave and those that are drawn as nothing
_SIGMAS = (0.005, 0.01, 0.014, 0.02, 0.028, 0.04, 0.08, 0.16, 0.32)
_SEEDS_IN_A_SWEEP = 3


def spectrum(plot: str, fits: Fits) -> list[Series]:
    """In cycles. A cosine and a sine serve −w as well as w, so each frequency is drawn twice."""
    cycles = np.arange(-_REACH, _REACH + 1)
    amplitudes = _amplitudes(fits.pixels.picture, cycles)
    frequencies = fits.plain_map(fits.options.s).frequencies
    x, y = np.vstack([frequencies, -frequencies]).T / (2 * np.pi)
    return [
        Series(plot, "amplitude spectrum", cycles, cycles, "image", value=amplitudes),
        Series(plot, fits.sequence, x, y, "points"),
    ]


def _amplitudes(picture: Picture, cycles: np.ndarray) -> np.ndarray:
    """Their logarithms, scaled from 0 for a faint wave to 1 for the strongest."""
    height, width, _ = picture.colours.shape
    taper = np.outer(np.hanning(height), np.hanning(width))  # or the edges would add waves
    centred = (picture.colours - picture.colours.mean(axis=(0, 1))) * taper[..., None]
    waves = np.fft.fft2(centred, (SIDE, SIDE), axes=(0, 1))
    sizes = np.linalg.norm(waves[np.ix_(cycles, cycles)], axis=2)
    shares = np.maximum(sizes / max(sizes.max(), 1e-9), 10**-_DECADES)
    return 1 + np.log10(shares) / _DECADES


def seen_pixels(pixels: Pixels) -> Series:
    """The others are grey."""
    colours = np.full_like(pixels.Y, 0.5)
    colours[pixels.seen] = pixels.Y[pixels.seen]
    value = colours.reshape(pixels.picture.colours.shape)
    return Series("seen", "the picture", *pixels.picture.axes(), "photo", value=value)


def sweeps(methods: list[Fits], all_bits: dict[int, Quantizer], most_seeds: int) -> list[Series]:
    """The score against σ and against the bits. `all_bits` has the quantizer at each."""
    sweep = Sweep()
    for fits in methods:
        n_seeds = affordable_seeds(min(most_seeds, _SEEDS_IN_A_SWEEP), fits.options.s, least=1)
        changed = [("sigmas", sigma, replace(fits, sigma=sigma)) for sigma in _SIGMAS]
        changed += [("bits", b, replace(fits, quantizer=each)) for b, each in all_bits.items()]
        for plot, x, other in changed:
            for error in other.squared_errors(n_seeds):
                sweep.add(plot, fits.sequence, x=x, value=float(decibels(error)))
    pixels = methods[0].pixels
    guesses = [guessing("sigmas", _SIGMAS, pixels), guessing("bits", [1, 8], pixels)]
    return sweep.series(banded=[fits.sequence for fits in methods]) + guesses


def guessing(plot: str, x: Any, pixels: Pixels) -> Series:
    return level(plot, "mean", x, float(decibels(pixels.error_of_the_mean())))
