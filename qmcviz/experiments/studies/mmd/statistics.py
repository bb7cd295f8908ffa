"""MMD² and its permutations for one draw of a map, at several sizes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qmcviz.compute.maps.building import Draw
from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.maps.quantized import QuantizedMap
from qmcviz.compute.quantizers import QUANTIZERS, Quantizer
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.threads import slices
from qmcviz.compute.support.types import Array

_PERMUTATIONS_AT_ONCE = 512


class Contender(NamedTuple):
    """A method at one size: m features, in some bits a row."""

    method: str
    m: int
    bits: int


EXACT = Contender("exact", 0, 0)
MULTISCALE = Contender("multiscale", 0, 0)


class Samples(NamedTuple):
    """Rows, and the windows of them that are each tested with the same columns of labels."""

    rows: Array
    windows: list[slice]
    labels: Array
    form: str = "cos_sin"  # of unquantized features
    rounds_afresh: bool = False  # for each use of a row, if the rounding is random


def at_sizes(
    method: str, draw: Draw, quantizer: Quantizer | None, sizes: list[int], samples: Samples
) -> Iterator[tuple[Contender, Array]]:
    """For each s, the map of 2s features with its statistics, laid out (windows, labels)."""
    if _are_nested(draw, quantizer):
        (fitted,) = _maps(draw, quantizer, sizes[-1:], samples.form)
        paired = (quantizer.form if quantizer else samples.form) == "cos_sin"
        shares = np.array(sizes) / sizes[-1]
        for s, statistics in zip(sizes, _statistics(fitted, samples, shares, paired), strict=True):
            yield Contender(method, 2 * s, fitted.bits_per_row * s // sizes[-1]), statistics
    else:
        for fitted in _maps(draw, quantizer, sizes, samples.form):
            (statistics,) = _statistics(fitted, samples, np.ones(1), paired=False)
            yield Contender(method, fitted.n_features, fitted.bits_per_row), statistics


def of_largest(draw: Draw, quantizer: Quantizer, sizes: list[int], samples: Samples) -> Array:
    """The last statistics of `at_sizes`, where that follows the unquantized maps of the draw."""
    for each in (None, quantizer):  # making a map is quick, and uses up some of the draw's noise
        made = sizes[-1:] if _are_nested(draw, each) else sizes
        *_, fitted = _maps(draw, each, made, samples.form)
    return _statistics(fitted, samples, np.ones(1), paired=False)[0]


def _are_nested(draw: Draw, quantizer: Quantizer | None) -> bool:
    """Whether each smaller map is the start of the largest, so that one product serves them all."""
    return draw.shares_points and not (quantizer is not None and quantizer.condenses)


def _maps(
    draw: Draw, quantizer: Quantizer | None, sizes: list[int], form: str
) -> Iterator[FittedMap]:
    if quantizer is None:
        return (draw.fourier_map(2 * s, form) for s in sizes)
    return draw.quantized_maps(quantizer, sizes)


def _statistics(fitted: FittedMap, samples: Samples, shares: Array, paired: bool) -> Array:
    """MMD² from the first `shares` of the frequencies, laid out (shares, windows, labels).

    It is a sum with one term for each column. If `paired`, the sines follow all the cosines.
    """
    s = fitted.n_columns // 2 if paired else fitted.n_columns
    frequency_of_column = np.arange(fitted.n_columns) % s
    weights = (frequency_of_column < np.rint(shares * s)[:, None]) / shares[:, None]
    if samples.rounds_afresh and isinstance(fitted, QuantizedMap) and _is_random(fitted):
        terms = [_terms_afresh(fitted, samples.rows[window]) for window in samples.windows]
        return (weights @ np.transpose(terms))[:, :, None]
    right = fitted.transform(samples.rows)
    left = right if fitted.left is fitted else fitted.left.transform(samples.rows)
    n_labels = samples.labels.shape[1]
    statistics = np.empty((len(shares), len(samples.windows), n_labels))
    for k, window in enumerate(samples.windows):
        for columns in slices(n_labels, _PERMUTATIONS_AT_ONCE):
            checkpoint()
            labels = samples.labels[:, columns]
            products = right[window].T @ labels
            products *= products if left is right else left[window].T @ labels
            statistics[:, k, columns] = weights @ products
    return statistics


def _is_random(fitted: QuantizedMap) -> bool:
    return isinstance(fitted.quantizer, QUANTIZERS["stochastic"])


def _terms_afresh(fitted: QuantizedMap, pooled: Array) -> Array:
    """Each column's term of MMD², where each of the three means rounds both its samples anew."""
    X, Y = np.split(pooled, 2)
    means = [
        replace(fitted, seed=fitted.seed ^ k).transform(rows).mean(axis=0)
        for k, rows in enumerate([X, X, Y, Y, X, Y])
    ]
    return means[0] * means[1] + means[2] * means[3] - 2 * means[4] * means[5]
