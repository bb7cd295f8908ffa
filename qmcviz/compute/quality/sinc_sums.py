"""The pair sums of the box discrepancy, H_lm = Π_j sinc(a_lj ∓ a_mj), in O(s·d) memory.

sin(a − a′) = sin a cos a′ − cos a sin a′, so s·d sines serve all s²·d factors. Here
a_lj = b_j w_lj, and `sign` is 1 for the differences of the angles and −1 for their sums.
sinc is even, so a sum is the difference from the mirror image of the row's own point.
"""

import numpy as np

from ..support.compiling import compiled, compiled_sum, inlined
from ..support.types import Array

_TILE = 512
_NEAR = 0.002  # a squared angle


def angle_table(a: Array) -> Array:
    """The (s, d) angles with their sines and cosines, laid out (3, d, s)."""
    table = np.empty((3, *a.T.shape))
    table[0] = a.T
    np.sin(table[0], out=table[1])
    np.cos(table[0], out=table[2])
    return table


@inlined
def _sinc(x: float, quotient: float) -> float:
    """sinc x, given sin x / x. Near 0 that sine has cancelled, so a series stands in."""
    q = x * x
    return 1 + q * (-1 / 6 + q * (1 / 120 - q * (1 / 5040))) if q < _NEAR else quotient


@inlined
def _sinc_and_ratio(x: float, sine: float, cosine: float) -> tuple[float, float]:
    """sinc x, and its derivative over itself, cot x − 1/x, for one division.

    A sine of exactly 0 becomes 1e-100. That cancels again between a product and its ratio, so
    the gradient is right where a factor is 0.
    """
    sine += 1e-100
    q = x * x
    inverse = 1 / (x * sine)
    series = x * (-1 / 3 - q * (1 / 45 + q * (2 / 945)))
    return _sinc(x, sine * inverse * sine), series if q < _NEAR else (x * cosine - sine) * inverse


@compiled
def _products(table: Array, sign: float, row: int, start: int, product: Array) -> None:
    """H between point `row` and the points from `start` on, as many as `product` holds."""
    product[:] = 1.0
    for j in range(table.shape[1]):
        angles, sines, cosines = table[0, j, start:], table[1, j, start:], table[2, j, start:]
        angle, sine, cosine = sign * table[0, j, row], sign * table[1, j, row], table[2, j, row]
        for m in range(len(product)):
            gap = angle - angles[m]
            product[m] *= _sinc(gap, (sine * cosines[m] - cosine * sines[m]) / gap)


@compiled
def pair_rows(table: Array, sign: float, start: int, stop: int) -> Array:
    """The rows of H from `start` to `stop`."""
    H = np.empty((stop - start, table.shape[2]))
    for row in range(start, stop):
        _products(table, sign, row, 0, H[row - start])
    return H


@compiled_sum
def _weigh(terms: Array, weights: Array, factor: float, ends_on_diagonal: bool) -> float:
    """In place, and their sum. A pair stands for two entries of H, unless it is on the diagonal."""
    if ends_on_diagonal:
        terms[-1] /= 2
    total = 0.0
    for m in range(len(terms)):
        terms[m] *= factor * weights[m]
        total += terms[m]
    return total


@compiled
def pair_sum(table: Array, weights: Array, sign: float, rows: Array) -> float:
    """The part of ξᵀHξ from the pairs whose later point is one of `rows`."""
    total = 0.0
    buffer = np.empty(table.shape[2])
    for row in rows:
        _products(table, sign, row, 0, buffer[: row + 1])
        total += _weigh(buffer[: row + 1], weights, 2 * weights[row], True)
    return total


@compiled
def _products_and_ratios(
    table: Array, sign: float, row: int, start: int, product: Array, ratios: Array
) -> None:
    """Like `_products`, keeping each factor's derivative over itself."""
    product[:] = 1.0
    for j in range(table.shape[1]):
        angles, sines, cosines = table[0, j, start:], table[1, j, start:], table[2, j, start:]
        angle, sine, cosine = sign * table[0, j, row], sign * table[1, j, row], table[2, j, row]
        ratio = ratios[j]
        for m in range(len(product)):
            gap = angle - angles[m]
            gap_sine = sine * cosines[m] - cosine * sines[m]
            gap_cosine = cosine * cosines[m] + sine * sines[m]
            factor, ratio[m] = _sinc_and_ratio(gap, gap_sine, gap_cosine)
            product[m] *= factor


@compiled_sum
def _add_gradient(
    sign: float, row: int, start: int, terms: Array, ratios: Array, gradient: Array
) -> None:
    for j in range(len(gradient)):
        ratio = ratios[j]
        others = gradient[j, start:]
        own = 0.0
        for m in range(len(terms)):
            slope = ratio[m] * terms[m]
            own += slope
            others[m] -= slope
        gradient[j, row] += sign * own


@compiled
def pair_sum_and_gradient(
    table: Array, weights: Array, sign: float, rows: Array, gradient: Array
) -> float:
    """`pair_sum`, adding its derivative in the angles to the (d, s) `gradient`."""
    total = 0.0
    buffer = np.empty(_TILE)
    ratios = np.empty((table.shape[1], _TILE))
    for row in rows:
        for start in range(0, row + 1, _TILE):
            terms = buffer[: row + 1 - start]
            _products_and_ratios(table, sign, row, start, terms, ratios)
            total += _weigh(terms, weights[start:], 2 * weights[row], start + len(terms) > row)
            _add_gradient(sign, row, start, terms, ratios, gradient)
    return total
