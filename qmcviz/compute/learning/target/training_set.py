"""The rows and their targets, as learning sees them."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import rankdata

from qmcviz.compute.prediction.moments import Moments
from qmcviz.compute.prediction.target import Target, one_hot
from qmcviz.compute.quantizers.loops import row_keys
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.outliers import inlier_bounds
from qmcviz.compute.support.types import Array
from ..problem import MOST_CLASSES
from .weights import capped, capped_within_classes

_TAIL = 0.01  # a column's bulk lies between this quantile and its mirror image
_REACH = 20  # a value further beyond the bulk than this many times its width is an outlier
_QUANTILE_ROWS = 2000
_COPIES_OF_A_DESIGN = 16
_LARGEST_TURN = 0.7  # as a share of the rows
_WIDEST = 1e6  # the bandwidth of an input that has dropped out, in its own unit


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """Rows in random order, so that any prefix is a sample.

    The variances of the columns add up to 1, and so do those of the outputs `Y`. The last column
    of `X` is all ones, so the last coordinate of a frequency acts as its phase.
    """

    X: Array
    Y: Array
    weights: Array
    places: Array  # among the rows of the table itself
    turns: Array  # how many rows are held out before each
    class_unit: float = 0.0  # for classes, the value of `Y` in a row's own class; it is 0 elsewhere

    def __len__(self) -> int:
        return len(self.X)

    def __getitem__(self, rows: slice | Array) -> "TrainingSet":
        arrays = ("X", "Y", "weights", "places", "turns")
        return replace(self, **{name: getattr(self, name)[rows] for name in arrays})

    @property
    def has_target(self) -> bool:
        """Whether any output varies."""
        return bool(np.ptp(self.Y, axis=0).any())

    @property
    def effective_rows(self) -> float:
        """How many rows of equal weight would say as much."""
        return float(self.weights.sum() ** 2 / np.sum(self.weights**2))

    def moments(self, Z: Array) -> Moments:
        """Given the rows' features."""
        return Moments.of(Z, self.Y, self.weights / self.weights.mean())

    def mean_squared_error(self, predicted: Array) -> float:
        return float(np.average(np.sum((predicted - self.Y) ** 2, axis=1), weights=self.weights))


@dataclass(frozen=True, eq=False)
class Standardised:
    """A table with its inputs as (x − centre)/unit, and its outputs likewise."""

    rows: TrainingSet
    centre: Array
    unit: Array
    spreads: Array  # the standard deviation of each standardised input
    output_centre: Array
    output_unit: Array
    has_all_classes: bool

    @property
    def varies(self) -> Array:
        """For each input, whether it is more than a constant."""
        return self.spreads > 0

    def for_own_rows(self, w: Array) -> tuple[Array, Array]:
        """The frequencies and the phases for the table's own rows."""
        frequencies = w[:, :-1] / self.unit
        return frequencies, (w[:, -1] - frequencies @ self.centre) % (2 * np.pi)

    def bandwidths(self, frequency_sizes: Array) -> Array:
        """Of each input in its own unit, given the root mean square of its frequencies."""
        return self.unit / np.maximum(frequency_sizes, 1 / _WIDEST)

    def in_own_units(self, outputs: Array) -> Array:
        return outputs * self.output_unit + self.output_centre


def standardised(rows: Array, target: Target, rng: np.random.Generator) -> Standardised:
    if target.classes is None:
        places, weights = _distinct_shuffled(rows, target.values, target, rng)
        Y = target.values[places].astype(float)
        weights = capped(weights)
    else:
        indices = target.class_indices()
        places, weights = _distinct_shuffled(rows, indices, target, rng)
        is_kept, Y = _largest_classes(indices[places], len(target.classes), rng)
        places = places[is_kept]
        weights = capped_within_classes(weights[is_kept], Y)
    checkpoint()
    X = rows[places]
    _clip_outliers(X)
    centre, deviation = _centre(X, weights)
    # The deviation alone would blow up a column that is rarely other than 0, such as a pixel near
    # an edge. The range alone would shrink a column with a long tail.
    varies = deviation > 0
    unit = np.where(varies, deviation**0.25 * np.ptp(X, axis=0) ** 0.75, 1)
    unit[varies] *= np.linalg.norm(deviation / unit)
    X /= unit
    with_ones = np.concatenate([X, np.ones((len(X), 1))], axis=1, dtype=np.float32)
    output_centre, output_unit = _output_scaling(Y, weights, target.classes is not None)
    outputs = ((Y - output_centre) / np.where(output_unit > 0, output_unit, 1)).astype(np.float32)
    class_unit = 0.0 if target.classes is None else float(outputs.max())
    return Standardised(
        rows=TrainingSet(with_ones, outputs, weights, places, _turns(target, places), class_unit),
        centre=centre,
        unit=unit,
        spreads=deviation / unit,
        output_centre=output_centre,
        output_unit=output_unit,
        has_all_classes=target.classes is None or len(target.classes) <= MOST_CLASSES,
    )


def _largest_classes(
    indices: Array, n_classes: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Which rows are in the classes to learn from, and the one-hot columns of those rows.

    All classes share the features, so what parts a few hundred of them serves the others too.
    """
    if n_classes <= MOST_CLASSES:
        return np.full(len(indices), True), one_hot(indices, n_classes)
    sizes = np.bincount(indices, minlength=n_classes)
    by_size = np.lexsort((rng.random(n_classes), -sizes))  # ties are broken at random
    ranks = np.argsort(by_size)[indices]
    is_kept = ranks < MOST_CLASSES
    return is_kept, one_hot(ranks[is_kept], MOST_CLASSES)


def _output_scaling(Y: Array, weights: Array, are_classes: bool) -> tuple[Array, Array]:
    """Numbers count equally, whatever their units. Classes keep their zeros."""
    means, deviations = _centre(Y.copy(), weights)
    if are_classes:
        return np.zeros_like(means), np.full_like(means, np.linalg.norm(deviations) or 1)
    return means, deviations * np.sqrt(np.count_nonzero(deviations))


def _distinct_shuffled(
    X: Array, Y: Array, target: Target, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The place of each distinct row, and the weight of all its copies.

    The result thus depends neither on the order of the rows, nor on whether a row is repeated or
    has a weight. And no copy of a held-out row can stay among the others.

    A designed experiment keeps its copies. Its next row will be one more of them, so holding out
    all copies of a row would judge the model on a task that never comes.
    """
    table = np.ascontiguousarray(np.c_[X, Y])
    table += 0.0  # which gives −0.0 the bytes of 0.0
    hashes = row_keys(table.view(np.uint64), 0)
    _, first, inverse, copies = np.unique(hashes, True, True, True)
    if target.turns is None and np.median(copies) >= _COPIES_OF_A_DESIGN:
        places = rng.permutation(np.argsort(hashes, kind="stable"))
        return places, np.ones(len(places)) if target.weights is None else target.weights[places]
    order = rng.permutation(len(first))
    return first[order], np.bincount(inverse, target.weights).astype(float)[order]


def _turns(target: Target, places: Array) -> Array:
    """At random, unless the target has turns that leave fair shares of the rows on both sides."""
    at_random = np.arange(len(places))
    if target.turns is None:
        return at_random
    turns = rankdata(target.turns[places], "min") - 1
    return turns if np.bincount(turns).max() <= _LARGEST_TURN * len(turns) else at_random


def _clip_outliers(X: Array) -> None:
    """A fill value or a long tail would otherwise set the unit of its column."""
    np.clip(X, *inlier_bounds(X[:_QUANTILE_ROWS]), out=X)
    checkpoint()
    sample = X[:_QUANTILE_ROWS]
    low = np.quantile(sample, _TAIL, axis=0, method="higher")
    high = np.quantile(sample, 1 - _TAIL, axis=0, method="lower")
    reach = np.where(high > low, _REACH * (high - low), np.inf)
    np.clip(X, low - reach, high + reach, out=X)


def _centre(table: Array, weights: Array) -> tuple[Array, Array]:
    """Subtract each column's mean in place. Return the means and the standard deviations."""
    first = table[0].copy()
    table -= first  # a constant column is now exactly 0
    mean = weights @ table / weights.sum()
    table -= mean
    largest = np.abs(table).max(axis=0)
    shares = table / np.where(largest > 0, largest, 1)  # squares of these cannot overflow
    return first + mean, largest * np.sqrt(weights @ shares**2 / weights.sum())
