"""MMD² and its permutations for one draw of a map, at several sizes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qmcviz.compute.maps.building import Draw
from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.quantizers import Quantizer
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


def at_sizes(
    method: str, draw: Draw, quantizer: Quantizer | None, sizes: list[int], samples: Samples
) -> Iterator[tuple[Contender, Array]]:
    """For each s, the map of 2s features with its statistics, laid out (windows, labels)."""
    if _are_nested(draw, quantizer):
        (fitted,) = _maps(draw, quantizer, sizes[-1:])
        paired = quantizer is None or quantizer.form == "cos_sin"
        shares = np.array(sizes) / sizes[-1]
        for s, statistics in zip(sizes, _statistics(fitted, samples, shares, paired), strict=True):
            yield Contender(method, 2 * s, fitted.bits_per_row * s // sizes[-1]), statistics
    else:
        for fitted in _maps(draw, quantizer, sizes):
            (statistics,) = _statistics(fitted, samples, np.ones(1), paired=False)
            yield Contender(method, fitted.n_features, fitted.bits_per_row), statistics


def of_largest(draw: Draw, quantizer: Quantizer, sizes: list[int], samples: Samples) -> Array:
    """The last statistics of `at_sizes`, where that follows the unquantized maps of the draw."""
    for each in (None, quantizer):  # making a map is quick, and uses up some of the draw's noise
        *_, fitted = _maps(draw, each, sizes[-1:] if _are_nested(draw, each) else sizes)
    return _statistics(fitted, samples, np.ones(1), paired=False)[0]


def _are_nested(draw: Draw, quantizer: Quantizer | None) -> bool:
    """Whether each smaller map is the start of the largest, so that one product serves them all."""
    return draw.shares_points and not (quantizer is not None and quantizer.condenses)


def _maps(draw: Draw, quantizer: Quantizer | None, sizes: list[int]) -> Iterator[FittedMap]:
    if quantizer is None:
        return (draw.fourier_map(2 * s) for s in sizes)
    return draw.quantized_maps(quantizer, sizes)


def _statistics(fitted: FittedMap, samples: Samples, shares: Array, paired: bool) -> Array:
    """MMD² from the first `shares` of the frequencies, laid out (shares, windows, labels).

    It is a sum with one term for each column. If `paired`, the sines follow all the cosines.
    """
    s = fitted.n_columns // 2 if paired else fitted.n_columns
    frequency_of_column = np.arange(fitted.n_columns) % s
    weights = (frequency_of_column < np.rint(shares * s)[:, None]) / shares[:, None]
    right = fitted.transform(samples.rows)
    left = right if fitted.left is fitted else fitted.left.transform(samples.rows)
    n_labels = samples.labels.shape[1]
    statistics = np.empty((len(shares), len(samples.windows), n_labels))
    for k, window in enumerate(samples.windows):
        for columns in slices(n_labels, _PERMUTATIONS_AT_ONCE):
            checkpoint()
            labels = samples.labels[:, columns]
            terms = right[window].T @ labels
            terms *= terms if left is right else left[window].T @ labels
            statistics[:, k, columns] = weights @ terms
    return statistics
