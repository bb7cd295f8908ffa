"""What repeats in a column, such as a day or a week.

A row's tick is its time, in the usual steps between rows. A period is counted in ticks too.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage, optimize, signal

from ..support.types import Array
from .autoregression import Autoregression, normal_deviance

# A year of quarters, months, weeks or days, and a day or a week of the usual readings.
USUAL_PERIODS = (4, 7, 12, 24, 48, 52, 96, 144, 168, 288, 336, 365, 672, 1008, 1440, 2016, 10080)
_LEAST_CYCLES = 2.4
_MANY_CYCLES = 25
_MOST_SEASONS = 4
_HIGHEST_OVERTONE = 7  # the strongest wave may repeat so many times in its season
_SAME_WAVE = 0.05  # in cycles, that two frequencies may drift apart over all rows
_BINS = 2048  # of the phase, if the period is not whole
_HARMONICS_IN_BINS = 12
_SMOOTH_HARMONICS = 2
_LONG = 2**17  # ticks
_CLEAR_WAVE = 6.0  # the least deviance that a wave must explain
_UNUSUAL_COST = 9.0  # in deviance; a usual period thus beats another that fits as well
_OVERTONE_SHARE = 0.8  # of its gain counts for a multiple of the strongest wave's period


class Season(NamedTuple):
    period: float
    n_cycles: float
    is_usual: bool

    @property
    def is_sure(self) -> bool:
        """After fewer cycles, steps may yet explain the column better."""
        return self.n_cycles >= _MANY_CYCLES

    @property
    def may_be_sharp(self) -> bool:
        """If not, a column that switches back and forth has changes, and no season."""
        return self.is_sure or self.is_usual


class Clock(NamedTuple):
    ticks: Array  # of each row, from 0
    usual_periods: tuple[float, ...] = USUAL_PERIODS  # these are believed after a few cycles

    def of(self, rows: Array) -> "Clock":
        return self._replace(ticks=self.ticks[rows] - self.ticks[rows[0]])

    def season(self, period: float) -> Season:
        return Season(period, self.ticks[-1] / period, period in self.usual_periods)


def seasons_in(values: Array, clock: Clock) -> list[Season]:
    """The strongest comes first. Each must explain what an autoregression cannot."""
    found: list[Season] = []
    threshold = 2 * math.log(len(values))
    while len(found) < _MOST_SEASONS:
        offers, score = [], _score(values)
        for period, is_overtone in _periods_to_try(values, clock, found).items():
            part, cost = _profile(values, clock.ticks, period, most_harmonics=math.inf)
            cost += 0 if period in clock.usual_periods else _UNUSUAL_COST
            gain = score - _score(values - part) - cost
            offers.append((gain * (_OVERTONE_SHARE if is_overtone else 1), period))
        gain, period = max(offers, default=(0, 0))
        is_week = bool(found) and period == 7 * found[-1].period  # it needed no search
        if gain <= (0 if is_week else threshold):
            break
        found.append(clock.season(period))
        values = values - _profile(values, clock.ticks, period, most_harmonics=math.inf)[0]
    return found


def seasonal_part(values: Array, clock: Clock, seasons: list[Season]) -> Array:
    total = np.zeros(len(values))
    for season in seasons:
        most_harmonics = math.inf if season.may_be_sharp else _SMOOTH_HARMONICS
        total += _profile(values - total, clock.ticks, season.period, most_harmonics)[0]
    return total


def _periods_to_try(values: Array, clock: Clock, found: list[Season]) -> dict[float, bool]:
    """With each, whether the strong wave that suggests it is only an overtone of it."""
    span = int(clock.ticks[-1]) + 1
    periods = {}
    for frequency in _strong_frequencies(values, clock.ticks):
        if any(_is_a_harmonic(frequency, each) for each in found):
            continue
        whole = {round(overtone / frequency) for overtone in (1, 2, 3, 4)}
        is_whole = abs(frequency - 1 / round(1 / frequency)) * span < _SAME_WAVE
        for period in {*whole, *clock.usual_periods, *([] if is_whole else [1 / frequency])}:
            overtone = round(frequency * period)
            has_that_wave = abs(frequency - overtone / period) * span < 0.5
            fits_in = 2 <= period <= span / _LEAST_CYCLES
            if has_that_wave and fits_in and 1 <= overtone <= _HIGHEST_OVERTONE:
                periods[period] = overtone > 1
    for week in (7 * day.period for day in found[-1:]):
        if week in clock.usual_periods and span >= 2 * week:
            periods[week] = False
    return periods


def _is_a_harmonic(frequency: float, season: Season) -> bool:
    """Or nearly so, as is what a season leaves behind if it waxes and wanes."""
    multiple = frequency * season.period
    return round(multiple) >= 1 and abs(multiple - round(multiple)) < 0.03


def _strong_frequencies(values: Array, ticks: Array) -> list[float]:
    """The periodogram's highest peak, and the highest that is too fast for a few steps to make."""
    centred = values - values.mean()
    # Only the row before is allowed for, as a longer memory would predict the season too.
    memory = max(centred[1:] @ centred[:-1] / (centred @ centred), 0)
    swings = np.append(0, centred[1:] - memory * centred[:-1])
    swings = np.bincount(ticks, swings - swings.mean())
    span = len(swings)
    n_padded = fft.next_fast_len(span * (2 if span > _LONG else 8), real=True)
    powers = np.abs(fft.rfft(swings, n_padded)) ** 2
    peaks = set()
    for n_cycles in (_LEAST_CYCLES, _MANY_CYCLES):
        powers[: math.ceil(n_cycles * n_padded / span)] = 0
        if powers.max() > math.log(span) * (swings @ swings):  # noise often comes up to that
            peaks.add(powers.argmax())
    return [_refined(swings, peak / n_padded, 1 / n_padded) for peak in sorted(peaks)]


def _refined(swings: Array, near: float, reach: float) -> float:
    """The frequency of the periodogram's peak that lies within reach."""
    span = len(swings)
    starts = np.arange(0, span, math.ceil(span / 256))  # so near the peak, the phase turns slowly
    sums = np.add.reduceat(swings * np.exp(-2j * np.pi * near * np.arange(span)), starts)

    def lowness(shift: float) -> float:
        return -abs(sums @ np.exp(-2j * np.pi * shift * reach * starts))

    shift = optimize.minimize_scalar(lowness, bounds=(-1, 1), method="bounded").x
    return float(near + shift * reach)


def _profile(
    values: Array, ticks: Array, period: float, most_harmonics: float
) -> tuple[Array, float]:
    """A season's part of the values, made of its harmonics that stand out, and their penalty."""
    is_whole = period % 1 == 0
    if is_whole:
        n_bins = int(period)
        bins = ticks % n_bins
        counts = np.maximum(np.bincount(bins, minlength=n_bins), 1)
    else:
        n_bins = _BINS
        bins = (ticks / period % 1 * n_bins).astype(int)
        counts = np.full(n_bins, len(bins) / n_bins)
        most_harmonics = min(most_harmonics, _HARMONICS_IN_BINS)
    harmonics = np.arange(n_bins // 2 + 1)
    is_allowed = (harmonics > 0) & (harmonics <= min(most_harmonics, period / 2))
    swings = rest = _without_slow_part(values, ticks, period)
    waves = np.zeros(len(harmonics), complex)
    for _ in range(1 if is_whole else 3):  # a part of a cycle mixes the waves up
        waves += fft.rfft(np.bincount(bins, rest, n_bins) / counts)
        rest = swings - fft.irfft(waves * is_allowed, n_bins)[bins]
    share_left = max(1 - 2 * is_allowed.sum() / len(bins), 0.1)  # of the noise, by that fit
    noise = _spectrum(rest, harmonics / period) / share_left
    deviances = is_allowed * 2 * len(bins) * np.abs(waves / n_bins) ** 2 / noise
    # The more harmonics stand out, the less each further one must explain.
    penalties = _CLEAR_WAVE + 2 * np.log(is_allowed.sum() / np.arange(1, is_allowed.sum() + 1))
    strongest = np.argsort(-deviances)[: len(penalties)]
    n_clear = np.append(0, np.cumsum(deviances[strongest] - penalties)).argmax()
    is_clear = np.isin(harmonics, strongest[:n_clear])
    return fft.irfft(waves * is_clear, n_bins)[bins], float(penalties[:n_clear].sum())


def _without_slow_part(values: Array, ticks: Array, period: float) -> Array:
    """Less the running mean over one period, which goes on in a line at either end."""
    every = np.arange(ticks[-1] + 1)
    filled = np.interp(every, ticks, values)
    width = round(period)
    means = ndimage.uniform_filter1d(filled, width)[width // 2 : len(every) - (width - 1) // 2]
    slope = (means[-1] - means[0]) / max(len(means) - 1, 1)
    centres = every[: len(means)] + (width - 1) / 2
    return values - slope * ticks - np.interp(ticks, centres, means - slope * centres)


def _spectrum(values: Array, frequencies: Array) -> Array:
    """Of an autoregression fitted to them. It is the variance, if they are independent."""
    series = values[:_LONG, None]
    noise = Autoregression.unweighted(series)
    _, response = signal.freqz(noise.taps, worN=2 * np.pi * frequencies)
    return np.mean(noise.innovations(series) ** 2) / (np.abs(response) ** 2 + 1e-12) + 1e-300


def _score(values: Array) -> float:
    series = (values - values.mean())[:, None]
    noise = Autoregression.unweighted(series)
    return normal_deviance(noise.innovations(series)) + noise.cost(1)
