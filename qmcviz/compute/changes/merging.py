"""Many steps at once, for the search to start from.

While a fit lacks most of the steps, it takes them for dependence, and no single one seems worth
adding. So the series is cut at every place, and the most alike neighbours are merged in turn.
"""

import numpy as np

from ..support.compiling import compiled
from ..support.types import Array
from .autoregression import Autoregression, normal_deviance

_MOST_STEPS = 250
_COUNTS = np.unique(np.r_[:8, np.geomspace(8, _MOST_STEPS, 16).round()]).astype(int)
_LENIENCY = 0.6  # the places are rough, so a step pays only this share of its penalty


def likely_steps(series: Array, weights: Array, shortest: int, penalty: float) -> list[int]:
    """The places of as many of the last cuts to be merged as score best."""
    cuts = _spaced(_merging_order(series, weights**2)[::-1], len(series), shortest)
    squares = weights[:, None] ** 2

    def score(count: int) -> float:
        starts = np.sort(np.append(0, cuts[:count]))
        means = np.add.reduceat(squares * series, starts) / np.add.reduceat(squares, starts)
        residuals = series - means.repeat(np.diff(starts, append=len(series)), axis=0)
        noise = Autoregression.fitted(residuals, weights)
        deviance = normal_deviance(weights[:, None] * noise.innovations(residuals))
        return deviance + noise.cost(series.shape[1]) + _LENIENCY * penalty * count

    return sorted(cuts[: min(_COUNTS[len(cuts) >= _COUNTS], key=score)].tolist())


@compiled
def _merging_order(series: Array, weights: Array) -> Array:
    """The cuts, in the order in which Ward's criterion removes them."""
    n = len(series)
    means, totals = series.copy(), weights.copy()  # of a segment, at the place where it starts
    previous, following = np.arange(-1, n), np.arange(1, n + 2)
    costs = np.full(n + 1, np.inf)
    for cut in range(1, n):
        costs[cut] = _merging_cost(means, totals, cut - 1, cut)
    order = np.zeros(n - 1, np.int64)
    for turn in range(n - 1):
        order[turn] = costs.argmin()
        cut = order[turn]
        left, right = previous[cut], following[cut]
        totals[left] += totals[cut]
        for channel in range(means.shape[1]):
            gap = means[cut, channel] - means[left, channel]
            means[left, channel] += gap * totals[cut] / totals[left]
        following[left], previous[right], costs[cut] = right, left, np.inf
        if left > 0:
            costs[left] = _merging_cost(means, totals, previous[left], left)
        if right < n:
            costs[right] = _merging_cost(means, totals, left, right)
    return order


@compiled
def _merging_cost(means: Array, totals: Array, left: int, right: int) -> float:
    squares = 0.0
    for channel in range(means.shape[1]):
        squares += (means[left, channel] - means[right, channel]) ** 2
    return squares / (1 / totals[left] + 1 / totals[right])


@compiled
def _spaced(cuts: Array, n: int, shortest: int) -> Array:
    """Without those that lie too near an end, or a cut that comes earlier in the list."""
    is_free = np.zeros(n, np.bool_)
    is_free[shortest : n - shortest + 1] = True
    is_kept = np.zeros(len(cuts), np.bool_)
    for k, cut in enumerate(cuts):
        if is_free[cut]:
            is_kept[k] = True
            is_free[cut - shortest + 1 : cut + shortest] = False
    return cuts[is_kept]
