"""The pair sums of the box discrepancy, H_lm = Π_j sinc(a_lj ∓ a_mj), in O(s·d) memory.

sin(a − a′) = sin a cos a′ − cos a sin a′, so s·d sines serve all s²·d factors.
"""

import numpy as np

from .checks import Array
from .jit import compiled, compiled_sum, inlined

_TILE = 512
_NEAR = 0.002  # a squared angle


def angle_table(a: Array) -> Array:
    """The (s, d) angles with their sines and cosines, laid out (3, d, s)."""
    a = np.ascontiguousarray(a.T)
    return np.stack([a, np.sin(a), np.cos(a)])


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
    q, inverse = x * x, 1 / (x * sine)
    series = x * (-1 / 3 - q * (1 / 45 + q * (2 / 945)))
    return _sinc(x, sine * inverse * sine), series if q < _NEAR else (x * cosine - sine) * inverse


@compiled
def _products(table: Array, sign: float, row: int, start: int, product: Array) -> None:
    """H between point `row` and the points from `start` on, as many as `product` holds."""
    product[:] = 1.0
    for j in range(table.shape[1]):
        a, sine, cosine = table[0, j, start:], table[1, j, start:], table[2, j, start:]
        x, s, c = table[0, j, row], table[1, j, row], sign * table[2, j, row]
        for m in range(len(product)):
            angle = x - sign * a[m]
            product[m] *= _sinc(angle, (s * cosine[m] - c * sine[m]) / angle)


@compiled
def pair_matrix(table: Array, sign: float) -> Array:
    """H itself: of differences for sign 1, of sums for sign −1."""
    s = table.shape[2]
    H = np.empty((s, s))
    for row in range(s):
        _products(table, sign, row, 0, H[row])
    return H


@compiled
def pair_sum(table: Array, weights: Array, sign: float, rows: Array) -> float:
    """The part of ξᵀHξ from the pairs whose later point is one of `rows`."""
    total, buffer = 0.0, np.empty(table.shape[2])
    for row in rows:
        _products(table, sign, row, 0, buffer[: row + 1])
        buffer[row] /= 2
        line = 0.0
        for m in range(row + 1):
            line += weights[m] * buffer[m]
        total += 2 * weights[row] * line
    return total


@compiled
def _products_and_ratios(
    table: Array, sign: float, row: int, start: int, product: Array, ratios: Array
) -> None:
    """Like `_products`, keeping each factor's derivative over itself."""
    product[:] = 1.0
    for j in range(table.shape[1]):
        a, sine, cosine = table[0, j, start:], table[1, j, start:], table[2, j, start:]
        x, s, c, ratio = table[0, j, row], table[1, j, row], table[2, j, row], ratios[j]
        for m in range(len(product)):
            other = sign * sine[m]
            f, ratio[m] = _sinc_and_ratio(
                x - sign * a[m], s * cosine[m] - c * other, c * cosine[m] + s * other
            )
            product[m] *= f


@compiled_sum
def _add_gradient(
    sign: float, row: int, start: int, terms: Array, ratios: Array, gradient: Array
) -> None:
    for j in range(len(gradient)):
        ratio, others, own = ratios[j], gradient[j, start:], 0.0
        for m in range(len(terms)):
            slope = ratio[m] * terms[m]
            own += slope
            others[m] -= sign * slope
        gradient[j, row] += own


@compiled
def pair_sum_and_gradient(
    table: Array, weights: Array, sign: float, rows: Array, gradient: Array
) -> float:
    """`pair_sum`, adding its derivative in the angles to the (d, s) `gradient`."""
    total, buffer, ratios = 0.0, np.empty(_TILE), np.empty((table.shape[1], _TILE))
    for row in rows:
        for start in range(0, row + 1, _TILE):
            terms = buffer[: row + 1 - start]
            _products_and_ratios(table, sign, row, start, terms, ratios)
            for m in range(len(terms)):
                terms[m] *= (1 if start + m == row else 2) * weights[row] * weights[start + m]
                total += terms[m]
            _add_gradient(sign, row, start, terms, ratios, gradient)
    return total
