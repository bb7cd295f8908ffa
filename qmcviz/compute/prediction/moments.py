"""All that ridge regression needs to know about its rows."""

from dataclasses import dataclass

import numpy as np

from ..support.linear_algebra import inner_products
from ..support.types import Array


@dataclass(frozen=True, eq=False)
class Moments:
    """The mean of some rows [Z, Y] of features and targets, and their scatter about that mean.

    The moments of two sets of rows add up. Each set is centred on its own mean, so nothing cancels
    even if the target is far from 0.

    The scatter is a square matrix S. While there are fewer rows than columns it is cheaper to keep
    the weighted deviations D from the mean, for which S = DᵀD. So `spread` is S if it is square,
    and D otherwise.
    """

    n_features: int
    n_rows: int  # those with a weight above 0
    weight: float
    mean: Array
    spread: Array

    @classmethod
    def of(cls, Z: Array, Y: Array, weights: Array | None = None) -> "Moments":
        rows = np.concatenate([Z, Y], axis=1, dtype=float)
        if weights is not None and not weights.all():
            rows = rows[weights > 0]
            weights = weights[weights > 0]
        if len(rows) == 0:
            return cls(Z.shape[1], 0, 0.0, np.zeros(rows.shape[1]), rows)
        total = float(len(rows) if weights is None else weights.sum())
        mean = rows.mean(axis=0) if weights is None else weights @ rows / total
        rows -= mean
        if weights is not None:
            rows *= np.sqrt(weights)[:, None]
        return cls(Z.shape[1], len(rows), total, mean, _compact(rows))

    def __add__(self, other: "Moments") -> "Moments":
        if self.n_rows == 0 or other.n_rows == 0:
            return self if self.n_rows else other
        weight = self.weight + other.weight
        step = other.mean - self.mean
        # The two means deviate from the joint one as much as this one further row would.
        between = step * np.sqrt(self.weight / weight * other.weight)
        if self.has_scatter or other.has_scatter:
            spread = np.outer(between, between)
            spread += self.scatter()
            spread += other.scatter()
        else:
            spread = _compact(np.vstack([self.spread, other.spread, between]))
        mean = self.mean + step * (other.weight / weight)
        return Moments(self.n_features, self.n_rows + other.n_rows, weight, mean, spread)

    @property
    def has_scatter(self) -> bool:
        return len(self.spread) == len(self.mean)

    @property
    def n_observations(self) -> float:
        """A row of weight k counts as k rows, but small weights do not make the rows fewer."""
        return max(self.weight, self.n_rows)

    def scatter(self) -> Array:
        return self.spread if self.has_scatter else inner_products(self.spread.T)


def _compact(deviations: Array) -> Array:
    n_rows, n_columns = deviations.shape
    return deviations if n_rows < n_columns else inner_products(deviations.T)
