"""Noise that remembers its past, and how likely it is.

In an autoregression, a value is a weighted sum of those before it, plus an independent innovation.
A series is laid out (steps, channels), and all its channels share one autoregression.
"""

import math
from typing import NamedTuple

import numpy as np

from ..support.compiling import compiled_sum
from ..support.types import Array

_HIGHEST_ORDER = 12
_STEPS_FOR_A_LAG = 12
_STUDENT_FREEDOMS = (1.5, 3.0, 7.0)
_COST_OF_TAILS = 2.0  # in deviance, as for one more parameter
_SCALE_ITERATIONS = 5


class Autoregression(NamedTuple):
    """Row k of `filters` gives step k's innovation from it and from the steps before it.

    The last row serves all later steps. Earlier steps have less past, and so count for less.
    """

    filters: Array
    penalty: float = 0  # for its lags

    @classmethod
    def independent(cls) -> "Autoregression":
        return cls(np.ones((1, 1)))

    @classmethod
    def fitted(cls, series: Array, weights: Array, lag_cost: float = 0) -> "Autoregression":
        """By Burg's method. Each lag must explain `lag_cost`, or else Schwarz's penalty."""
        n_steps = len(series)
        highest = min(_HIGHEST_ORDER, n_steps // _STEPS_FOR_A_LAG + 1)
        reflections = _reflections(np.ascontiguousarray(series.T), weights**2, highest)
        lag_cost = lag_cost or math.log(n_steps)
        gains = -series.size * np.log1p(-(reflections**2)) - lag_cost
        order = int(np.argmax(np.append(0, gains.cumsum())))
        return cls(_filters(reflections[:order]), order * lag_cost)

    @classmethod
    def unweighted(cls, series: Array) -> "Autoregression":
        return cls.fitted(series, np.ones(len(series)))

    @property
    def order(self) -> int:
        return len(self.filters) - 1

    @property
    def taps(self) -> Array:
        return self.filters[-1]

    def innovations(self, series: Array) -> Array:
        if self.order == 0:
            return series
        return _filtered(self.filters, np.ascontiguousarray(series), is_transposed=False)

    def transposed(self, series: Array) -> Array:
        """The transpose of the matrix that `innovations` applies, times the series."""
        return _filtered(self.filters, np.ascontiguousarray(series), is_transposed=True)

    def cost(self, n_channels: int) -> float:
        """What its lags and its uncertain start add to the deviance."""
        return self.penalty - 2 * n_channels * float(np.log(self.filters[:, 0]).sum())


def normal_deviance(innovations: Array) -> float:
    """−2 times the log-likelihood, at the best variance."""
    variance = np.vdot(innovations, innovations) / innovations.size
    return innovations.size * math.log(2 * math.pi * math.e * max(variance, 1e-300))


def robust_deviance(innovations: Array) -> float:
    """With Student's tails if they fit better. One jump then proves little among many."""
    squares = innovations.ravel() ** 2
    heavy = min(_student_deviance(squares, freedom) for freedom in _STUDENT_FREEDOMS)
    return min(normal_deviance(innovations), heavy + _COST_OF_TAILS)


@compiled_sum
def _student_deviance(squares: Array, freedom: float) -> float:
    n = len(squares)
    scale = np.sqrt(squares).mean() ** 2 + 1e-300
    for _ in range(_SCALE_ITERATIONS):  # Kent, Tyler and Vardi's form of the EM algorithm
        total = weighted = 0.0
        for square in squares:
            weight = 1 / (freedom + square / scale)
            total += weight
            weighted += weight * square
        scale = weighted / total + 1e-300
    constant = math.lgamma(freedom / 2) - math.lgamma((freedom + 1) / 2)
    tails = (freedom + 1) * np.log(1 + squares / (freedom * scale)).sum()
    return n * (math.log(math.pi * freedom * scale) + 2 * constant) + tails


@compiled_sum
def _reflections(channels: Array, weights: Array, order: int) -> Array:
    """The partial autocorrelations at the lags 1 to `order`."""
    n_steps = channels.shape[1]
    forward, backward = channels.copy(), channels.copy()
    reflections = np.zeros(order)
    for lag in range(1, order + 1):
        products, squares = 0.0, 1e-300
        counted = weights[lag:]
        for channel in range(len(channels)):
            ahead, behind = forward[channel, lag:], backward[channel]
            for t in range(n_steps - lag):
                products += counted[t] * ahead[t] * behind[t]
                squares += counted[t] * (ahead[t] ** 2 + behind[t] ** 2)
        reflection = reflections[lag - 1] = 2 * products / squares * (1 - 1e-9)
        for channel in range(len(channels)):
            ahead, behind = forward[channel, lag:], backward[channel]
            for t in range(n_steps - lag):
                error = ahead[t]
                ahead[t] -= reflection * behind[t]
                behind[t] -= reflection * error
    return reflections


@compiled_sum
def _filters(reflections: Array) -> Array:
    """Levinson's recursion."""
    order = len(reflections)
    filters = np.zeros((order + 1, order + 1))
    filters[:, 0] = 1
    for k in range(1, order + 1):
        for lag in range(1, k + 1):
            filters[k, lag] = filters[k - 1, lag] - reflections[k - 1] * filters[k - 1, k - lag]
    for k in range(order):
        for earlier in range(k + 1):
            for lag in range(earlier + 1):
                filters[earlier, lag] *= math.sqrt(1 - reflections[k] ** 2)
    return filters


@compiled_sum
def _filtered(filters: Array, series: Array, is_transposed: bool) -> Array:
    result = np.zeros(series.shape)
    for t in range(len(series)):
        order = min(t, len(filters) - 1)
        for lag in range(order + 1):
            tap = filters[order, lag]
            source, target = (t, t - lag) if is_transposed else (t - lag, t)
            for channel in range(series.shape[1]):
                result[target, channel] += tap * series[source, channel]
    return result
