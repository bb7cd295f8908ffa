"""The pair sums of the box discrepancy, H_lm = Π_j sinc(a_lj ∓ a_mj), in O(s·d) memory.

sin(a − a′) = sin a cos a′ − cos a sin a′, so s·d sines serve all s²·d factors.
"""

import numpy as np

from .checks import Array
from .jit import compiled, compiled_sum, inlined

_TILE = 256


def angle_table(a: Array) -> Array:
    """The (s, d) angles with their sines and cosines, laid out (3, d, s)."""
    a = np.ascontiguousarray(a.T)
    return np.stack([a, np.sin(a), np.cos(a)])


@inlined
def _sinc(x: float, sine: float, cosine: float) -> tuple[float, float]:
    """sinc x and its derivative. Near 0 a series stands in for the quotients, which cancel."""
    q, inverse = x * x, 1 / x
    quotient = sine * inverse
    series = 1 + q * (-1 / 6 + q * (1 / 120 - q * (1 / 5040)))
    series_slope = x * (-1 / 3 + q * (1 / 30 - q * (1 / 840)))
    near = q < 0.002
    return (series if near else quotient), (series_slope if near else (cosine - quotient) * inverse)


@compiled
def _products(table: Array, sign: float, row: int, start: int, product: Array) -> None:
    """H between point `row` and the points from `start` on, as many as `product` holds."""
    product[:] = 1.0
    for j in range(table.shape[1]):
        a, sine, cosine = table[0, j, start:], table[1, j, start:], table[2, j, start:]
        x, s, c = table[0, j, row], table[1, j, row], sign * table[2, j, row]
        for m in range(len(product)):
            product[m] *= _sinc(x - sign * a[m], s * cosine[m] - c * sine[m], 0.0)[0]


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
def _forward(
    table: Array, sign: float, row: int, start: int, product: Array, factors: Array, slopes: Array
) -> None:
    """Like `_products`, keeping each factor, and its slope times all the factors before it."""
    product[:] = 1.0
    for j in range(table.shape[1]):
        a, sine, cosine = table[0, j, start:], table[1, j, start:], table[2, j, start:]
        x, s, c = table[0, j, row], table[1, j, row], table[2, j, row]
        factor, slope = factors[j], slopes[j]
        for m in range(len(product)):
            other = sign * sine[m]
            f, g = _sinc(x - sign * a[m], s * cosine[m] - c * other, c * cosine[m] + s * other)
            factor[m], slope[m] = f, g * product[m]
            product[m] *= f


@compiled_sum
def _backward(
    sign: float, row: int, start: int, after: Array, factors: Array, slopes: Array, gradient: Array
) -> None:
    """Multiply each slope by the factors after it. Nothing is divided, so a factor may be 0."""
    for j in range(len(gradient) - 1, -1, -1):
        factor, slope, others, own = factors[j], slopes[j], gradient[j, start:], 0.0
        for m in range(len(after)):
            term = slope[m] * after[m]
            own += term
            others[m] -= sign * term
            after[m] *= factor[m]
        gradient[j, row] += own


@compiled
def pair_sum_and_gradient(
    table: Array, weights: Array, sign: float, rows: Array, gradient: Array
) -> float:
    """`pair_sum`, adding its derivative in the angles to the (d, s) `gradient`."""
    factors, slopes = np.empty((table.shape[1], _TILE)), np.empty((table.shape[1], _TILE))
    total, product, mass = 0.0, np.empty(_TILE), np.empty(_TILE)
    for row in rows:
        for start in range(0, row + 1, _TILE):
            n = min(_TILE, row + 1 - start)
            _forward(table, sign, row, start, product[:n], factors, slopes)
            for m in range(n):
                mass[m] = (1 if start + m == row else 2) * weights[row] * weights[start + m]
                total += mass[m] * product[m]
            _backward(sign, row, start, mass[:n], factors, slopes, gradient)
    return total
