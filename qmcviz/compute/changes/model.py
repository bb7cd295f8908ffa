"""One account of a series: a smooth trend, some breaks, and autoregressive noise about them.

A step of a series is a row, or the mean of a block of rows. Deviance is −2 times a log-likelihood.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..support.types import Array
from .autoregression import Autoregression, normal_deviance, robust_deviance

_DEGREES = (0, 1, 2, 3, 5, 7, 10, 14)  # that a trend may have
_STEPS_FOR_A_DEGREE = 7
_TREND_COST = 0.7  # in penalties of a step
_BEND_COST = 1.4  # likewise; a cheaper bend would stand in for a smooth curve
_LEAST_FORGETTING = 0.1


class Break(NamedTuple):
    place: int  # the first step after it
    is_bend: bool = False  # a change of slope, and not of level

    @property
    def cost(self) -> float:
        """In penalties of a step."""
        return _BEND_COST if self.is_bend else 1.0


class Outline(NamedTuple):
    degree: int  # of the trend's polynomial
    breaks: tuple[Break, ...] = ()  # in order

    def without(self, *gone: Break) -> "Outline":
        return self._replace(breaks=tuple(each for each in self.breaks if each not in gone))

    def plus(self, *added: Break) -> "Outline":
        return self._replace(breaks=tuple(sorted({*self.breaks, *added})))


@dataclass(frozen=True, eq=False)
class Problem:
    series: Array  # (steps, channels)
    weights: Array  # for each step, one over the noise's size there
    known: Array  # (steps, regressors), for what is explained already and so costs nothing
    shortest: int  # the fewest steps between two breaks
    penalty: float  # the deviance that a break must explain
    is_level: bool  # a column's own values may bend and have heavy tails; features of it may not
    degree_cost: float = 7.0  # a cheaper polynomial would stand in for the noise's memory
    lag_cost: float = 0  # 0 stands for Schwarz's penalty

    @property
    def degrees(self) -> list[int]:
        return [each for each in _DEGREES if each <= max(len(self.series) / _STEPS_FOR_A_DEGREE, 1)]

    @property
    def kinds(self) -> tuple[bool, ...]:
        """The values that a break's `is_bend` may have."""
        return (False, True) if self.is_level else (False,)

    @property
    def polynomials(self) -> Array:
        return _polynomials(len(self.series))

    def regressors(self, outline: Outline) -> Array:
        """The trend's come first, then the known ones, and last a column for each break."""
        n_steps = len(self.series)
        places, is_bend = np.array(outline.breaks, int).reshape(-1, 2).T
        since = np.arange(1.0, n_steps + 1)[:, None] - places
        breaks = (since / np.where(is_bend, n_steps, 1)).clip(0, 1)
        return np.hstack([self.polynomials[:, : outline.degree + 1], self.known, breaks])

    def cost(self, outline: Outline) -> float:
        has_trend = outline.degree > 0 or any(each.is_bend for each in outline.breaks)
        penalties = _TREND_COST * has_trend + sum(each.cost for each in outline.breaks)
        n_further_terms = max(outline.degree - 1, 0) * self.series.shape[1]
        return self.penalty * penalties + self.degree_cost * n_further_terms


@lru_cache(8)
def _polynomials(n_steps: int) -> Array:
    return legendre.legvander(np.linspace(-1, 1, n_steps), _DEGREES[-1])


@dataclass(frozen=True, eq=False)
class Fit:
    outline: Outline
    noise: Autoregression
    coefficients: Array  # (regressors, channels)
    residuals: Array
    score: float  # the deviance and all penalties; lower is better


def fit(problem: Problem, outline: Outline, *, rounds: int = 2) -> Fit:
    """By least squares. Each round fits the noise to the residuals, and solves again with it."""
    series, weights = problem.series, problem.weights
    n_channels = series.shape[1]
    both = np.hstack([series, problem.regressors(outline)])

    def least_squares(noise: Autoregression) -> tuple[Array, Array]:
        white = weights[:, None] * noise.innovations(both)
        products = white.T @ white
        gram = steadied(products[n_channels:, n_channels:])
        coefficients = np.linalg.solve(gram, products[n_channels:, :n_channels])
        return coefficients, series - both[:, n_channels:] @ coefficients

    noise = Autoregression.independent()
    coefficients, residuals = least_squares(noise)
    for _ in range(rounds):
        noise = Autoregression.fitted(residuals, weights, problem.lag_cost)
        if noise.order == 0:
            break
        coefficients, residuals = least_squares(noise)
    deviance = robust_deviance if problem.is_level else normal_deviance
    score = (
        deviance(weights[:, None] * noise.innovations(residuals))
        - 2 * n_channels * np.log(weights).sum()
        + noise.cost(n_channels)
        + problem.cost(outline)
        + n_channels * _hidden_memory(noise, len(coefficients))
    )
    return Fit(outline, noise, coefficients, residuals, score)


def _hidden_memory(noise: Autoregression, n_regressors: int) -> float:
    """The term of the restricted likelihood that allows for the memory which fitted means absorb.

    It credits a long memory just once, as crediting each break would favour breaks in it.
    """
    forgetting = max(noise.taps.sum(), _LEAST_FORGETTING)  # 1 for independent noise
    return 2 * math.log(forgetting) * (n_regressors if forgetting > 1 else 1)


def steadied(gram: Array) -> Array:
    """It can be inverted even if some regressors repeat others."""
    return gram + np.diag(1e-12 * gram.diagonal() + 1e-30)
