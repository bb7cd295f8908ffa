"""Choosing the knots of each input, and what training needs to know about them."""

from typing import NamedTuple

import numpy as np

from qmcviz.compute.support.bends import Knots
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array

MOST_ROWS = 20_000  # that the quantiles are taken from
_NORMAL_QUARTILE_RANGE = 1.35  # in standard deviations
_ROUNDING = 1e-10  # values closer than this share of the quartile range count as one
_SOFT_LIMIT = 4  # the scaled input z is clipped to z/√(1 + z²/4²)


class Basis(NamedTuple):
    """The knots as the compiled loops take them."""

    starts: Array  # as in `Knots`
    usual: Array  # for each input, the position of its most common knot
    scaled: Array  # for each knot, the robustly scaled and centred input
    shares: Array  # for each knot, its share of the rows


class Values(NamedTuple):
    """An input's distinct values, and the weight of each."""

    distinct: Array
    weights: Array


def distinct_values(X: Array, weights: Array) -> list[Values]:
    inputs = []
    for column in X.T:
        checkpoint()
        distinct, places = np.unique(column, return_inverse=True)
        inputs.append(_merged(Values(distinct, np.bincount(places, weights))))
    return inputs


def _merged(values: Values) -> Values:
    """Knots that differ by rounding alone would let a row's last digit change its prediction."""
    halves = values.distinct / 2  # which cannot overflow
    quarter = (len(halves) + 1) // 4
    is_new = np.diff(halves, prepend=-np.inf) > _ROUNDING * (halves[-1 - quarter] - halves[quarter])
    firsts = np.flatnonzero(is_new)
    return Values(values.distinct[firsts], np.add.reduceat(values.weights, firsts))


def shared_intervals(inputs: list[Values], most_each: int, most_in_all: int) -> int:
    """The most intervals for an input, such that those of all inputs stay within a budget."""
    needed = np.array([len(values.distinct) - 1 for values in inputs])
    needed = needed[needed > 1]
    fitting = (n for n in range(most_each, 2, -1) if np.minimum(needed, n).sum() <= most_in_all)
    return next(fitting, min(most_each, 2))


def quantile_knots(values: Values, n_intervals: int) -> Array:
    """From the least value to the greatest. No one value counts for more than an interval."""
    if len(values.distinct) <= n_intervals + 1:
        return values.distinct
    weights = values.weights
    for _ in range(5):
        weights = np.minimum(values.weights, weights.sum() / n_intervals)
    middles = np.cumsum(weights) - weights / 2
    places = middles.searchsorted(np.linspace(middles[0], middles[-1], n_intervals + 1))
    return np.unique(values.distinct[places.clip(0, len(middles) - 1)])


def knots_and_basis(inputs: list[Values], n_intervals: int) -> tuple[Knots, Basis]:
    by_input = [quantile_knots(values, n_intervals) for values in inputs]
    knots = Knots.of(by_input)
    shares = list(map(_shares, inputs, by_input))
    scaled = [_scaled(*each) for each in zip(inputs, by_input, shares, strict=True)]
    usual = [
        np.argmax(values.weights[values.distinct.searchsorted(own)])
        for values, own in zip(inputs, by_input, strict=True)
    ]
    arrays = (np.array(usual), np.concatenate(scaled), np.concatenate(shares))
    return knots, Basis(knots.starts, *(each.astype(np.float32) for each in arrays))


def _shares(values: Values, knots: Array) -> Array:
    """A row between two knots counts for both."""
    positions = Knots.of([knots]).positions(values.distinct[:, None])[:, 0]
    lower = positions.astype(int)
    upper_part = (positions - lower) * values.weights
    sums = np.bincount(lower, values.weights - upper_part, len(knots) + 1)
    sums += np.bincount(lower + 1, upper_part, len(knots) + 1)
    return sums[:-1] / sums.sum()


def _scaled(values: Values, knots: Array, shares: Array) -> Array:
    ends = np.cumsum(values.weights)
    low, median, high = values.distinct[ends.searchsorted(ends[-1] * np.array([0.25, 0.5, 0.75]))]
    has_spread = high > low and len(knots) > 2
    unit = (high - low) / _NORMAL_QUARTILE_RANGE if has_spread else knots[-1] / 2 - knots[0] / 2
    with np.errstate(over="ignore"):
        z = ((knots - median) / (unit or 1)).clip(-1e6, 1e6)
    z /= np.hypot(1, z / _SOFT_LIMIT)
    return z - shares @ z
