"""How large a difference is, on scales that do not grow with the rows."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import stats

from ..maps.protocol import FittedMap, real_features
from ..support.threads import each, slices
from ..support.types import Array
from .blocks import feature_means, joined_edges, kernel_means
from .column_evidence import distinct_values
from .sweep import Sweep

_FOLDS = 5
_ROWS_AT_ONCE = 256


class Kernels(Protocol):
    """Those of a test, at all its bandwidths."""

    @property
    def most_rows(self) -> int:
        """Of a sample, for `effect_size` to take seconds at most."""

    def means(self, rows: Array, edges: Array) -> Array:
        """The mean kernel of each row with each block of them, as (rows, bandwidths, blocks)."""


@dataclass(frozen=True, eq=False)
class ExactKernels:
    sweeps: list[Sweep]
    most_rows: int = 2000

    def means(self, rows: Array, edges: Array) -> Array:
        def of_part(part: slice) -> Array:
            return kernel_means(self.sweeps, rows, edges, rows[part])

        return np.concatenate(each(of_part, slices(len(rows), _ROWS_AT_ONCE)))


@dataclass(frozen=True, eq=False)
class FeatureKernels:
    maps: list[FittedMap]
    most_rows: int = 20_000

    def means(self, rows: Array, edges: Array) -> Array:
        of_blocks = feature_means(self.maps, rows, edges)

        def of_part(part: slice) -> Array:
            pairs = zip(self.maps, of_blocks, strict=True)
            return np.stack([real_features(one.left, rows[part]) @ M.T for one, M in pairs], axis=1)

        return np.concatenate(each(of_part, slices(len(rows), _ROWS_AT_ONCE)))


def effect_size(first: Array, second: Array, kernels: Kernels) -> float:
    """The area under the ROC curve of the witness function, by nested cross-validation.

    A fold is a stretch of consecutive rows from each sample. Its rows play no part in building the
    witness function that ranks them, nor in choosing its bandwidth.
    """
    samples = [spread_out(sample, kernels.most_rows) for sample in (first, second)]
    n_folds = min(_FOLDS, *map(len, samples))
    edges = joined_edges(*(np.arange(n_folds + 1) * len(rows) // n_folds for rows in samples))
    means = kernels.means(np.vstack(samples), edges)
    witnesses = np.split(means[..., :n_folds] - means[..., n_folds:], edges[1:-1])

    def areas(fold: int, training: set[int]) -> Array:
        """At each bandwidth."""
        sides = witnesses[fold], witnesses[n_folds + fold]
        return _area_under_curve(*(side[..., sorted(training)].sum(axis=2) for side in sides))

    def held_out_area(fold: int) -> float:
        training = set(range(n_folds)) - {fold}
        inner = sum(areas(other, training - {other}) for other in training)
        return areas(fold, training)[np.argmax(inner)]

    return float(np.mean(each(held_out_area, range(n_folds))))


def column_effects(first: Array, second: Array) -> Array:
    """The Kolmogorov–Smirnov distance between the samples, in each column."""

    def distance(column: int) -> float:
        places = distinct_values(np.append(first[:, column], second[:, column])).astype(int)
        labels = np.repeat([1 / len(first), -1 / len(second)], [len(first), len(second)])
        return min(np.abs(np.cumsum(np.bincount(places, labels))).max().round(12), 1)

    return np.array(each(distance, range(first.shape[1])))


def spread_out(rows: Array, most: int) -> Array:
    """At most so many rows, in their order."""
    n = min(len(rows), most)
    return rows[np.arange(n) * len(rows) // n]


def _area_under_curve(higher: Array, lower: Array) -> Array:
    """For each column, the share of the pairs in which `higher` is so. A tie counts half."""
    ranks = stats.rankdata(np.vstack([higher, lower]).round(13), axis=0)
    return (ranks[: len(higher)].mean(axis=0) - (len(higher) + 1) / 2) / len(lower)
