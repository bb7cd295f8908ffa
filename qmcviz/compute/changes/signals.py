"""The breaks in one signal along the rows, be it a column or some features of columns.

A long signal is searched as the means of blocks of rows, and each step is then placed at its row.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..support.types import Array
from ..two_sample.blocks import block_means
from .cleaning import SHORTEST, noise_weights
from .gains import Gains
from .model import Fit, Problem
from .placing import Found, at_their_rows, sharpened
from .search import Search

_MOST_BLOCKS = 2048
_SHORTEST_FOR_FEATURES = 20  # rows; fewer cannot show a spread or a shape
_STEPS_SPENT = 12  # on estimating the noise, in effect
_PLAUSIBLE = 12  # a place is plausible for a break if it explains at most so much less deviance
_LEAST_VARIANCE = 0.02  # of a direction among the features, as a share of the greatest
_HARMONICS = 3


@dataclass(frozen=True, eq=False)
class Signal:
    """`values` gives the channels of the rows at some places, laid out (rows, channels)."""

    values: Callable[[Array], Array]
    ticks: Array  # of all its rows
    is_level: bool = False
    cuts: Sequence[int] = ()  # at which it is known to change
    periods: Sequence[float] = ()  # with which it may repeat


@dataclass(frozen=True, eq=False)
class Account:
    """What was found in a signal. The trend and the level are of its first channel, at each row."""

    breaks: list[Found]
    fit: Fit
    trend: Array
    level: Array  # the trend and the breaks together


def account_of(signal: Signal, alpha: float, share: float) -> Account:
    """The signal may spend a `share` of the chance `alpha` of any false alarm."""
    n_rows = len(signal.ticks)
    n_blocks = math.ceil(n_rows / math.ceil(n_rows / _MOST_BLOCKS))
    edges = np.arange(n_blocks + 1) * n_rows // n_blocks
    rows = np.arange(n_rows)
    if n_blocks == n_rows:
        series = signal.values(rows)
    else:
        series = sharpened(block_means(signal.values, rows, edges))
    basis = np.ones((1, 1)) if series.shape[1] == 1 else _whitening(series)
    bound = _Bound(basis.shape[1], n_blocks / share, 1 + _STEPS_SPENT / n_blocks)
    shortest = SHORTEST if signal.is_level else _SHORTEST_FOR_FEATURES
    problem = Problem(
        series @ basis,
        noise_weights(series @ basis),
        _known_regressors(signal, edges),
        math.ceil(shortest * n_blocks / n_rows),
        bound.penalty(alpha),
        signal.is_level,
    )
    search = Search(problem)
    best = search.best()
    breaks = _described(search, best, edges, bound) if best.outline.breaks else []
    if n_blocks < n_rows:
        sizes = best.coefficients[len(best.coefficients) - len(breaks) :]
        breaks = at_their_rows(breaks, sizes, lambda some: signal.values(some) @ basis, edges)
    return Account(breaks, best, *_fitted_rows(problem, best, edges))


class _Bound(NamedTuple):
    """Bonferroni's bound on the chance that a break at some place explains a given deviance."""

    n_channels: int
    n_tests: float
    caution: float  # the deviance of a short series runs so many times as high as χ²

    def penalty(self, alpha: float) -> float:
        return self.caution * special.chdtri(self.n_channels, alpha / self.n_tests)

    def pvalue(self, deviance: float) -> float:
        return float(self.n_tests * special.chdtrc(self.n_channels, deviance / self.caution))


def _described(search: Search, best: Fit, edges: Array, bound: _Bound) -> list[Found]:
    problem = search.problem
    gains = Gains(problem, best)
    found = []
    for k, without in enumerate(search.without_each(best)):
        place, is_bend = best.outline.breaks[k]
        of_moved = gains.of_moved(k, is_bend)
        least = max(of_moved[place] - _PLAUSIBLE, of_moved[place] / 2)
        plausible = np.flatnonzero(of_moved > least)
        places = [place, plausible.min(initial=place), plausible.max(initial=place)]
        position, earliest, latest = edges[places].tolist()
        pvalue = bound.pvalue(without.score - best.score + problem.penalty)
        found.append(Found(position, earliest, latest, is_bend, pvalue))
    return found


def _whitening(series: Array) -> Array:
    """It makes the noise of the channels alike and uncorrelated. Jumps show that noise alone."""
    jumps = np.diff(series, axis=0)
    variances, directions = np.linalg.eigh(jumps.T @ jumps / len(jumps))
    is_kept = variances > _LEAST_VARIANCE * variances[-1]
    is_kept[: -max(len(series) // 10, 1)] = False  # so few rows cannot show more directions
    return directions[:, is_kept] / np.sqrt(variances[is_kept])


def _known_regressors(signal: Signal, edges: Array) -> Array:
    """A step at each known cut, and the slower waves of each known season."""
    after = (edges[1:, None] - np.array(signal.cuts)) / np.diff(edges)[:, None]
    frequencies = [
        harmonic / period
        for period in signal.periods
        for harmonic in range(1, _HARMONICS + 1)
        if period / harmonic > _SHORTEST_FOR_FEATURES
    ]
    middles = (signal.ticks[edges[:-1]] + signal.ticks[edges[1:] - 1]) / 2
    angles = 2 * np.pi * np.outer(middles, frequencies)
    return np.hstack([after.clip(0, 1), np.cos(angles), np.sin(angles)])


def _fitted_rows(problem: Problem, best: Fit, edges: Array) -> tuple[Array, Array]:
    n_terms = best.outline.degree + 1
    trend = problem.polynomials[:, :n_terms] @ best.coefficients[:n_terms, 0]
    level = problem.series[:, 0] - best.residuals[:, 0]
    at_rows = np.interp(np.arange(edges[-1]), (edges[:-1] + edges[1:] - 1) / 2, trend)
    return at_rows, at_rows + (level - trend).repeat(np.diff(edges))
