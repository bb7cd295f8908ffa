"""Matrix work in steps that can be cancelled. One call to BLAS or LAPACK cannot be."""

from itertools import product

import numpy as np
from scipy import linalg

from .cancel import checkpoint
from .threads import each, slices
from .types import Array

_TILE = 512
_MOST_PRODUCTS_AT_ONCE = 2**31  # multiplications; about a tenth of a second on one core


def inner_products(A: Array, B: Array | None = None) -> Array:
    """ABᵀ: the inner product of every row of `A` with every row of `B`, or of `A` again."""
    is_symmetric = B is None
    right = A if B is None else B
    if A.size * len(right) <= _MOST_PRODUCTS_AT_ONCE:
        checkpoint()
        return A @ right.T
    result = np.empty((len(A), len(right)), np.result_type(A, right))

    def fill(tile: tuple[slice, slice]) -> None:
        rows, columns = tile
        result[rows, columns] = A[rows] @ right[columns].T
        if is_symmetric and rows != columns:
            result[columns, rows] = result[rows, columns].T

    tiles = list(product(slices(len(A), _TILE), slices(len(right), _TILE)))
    if is_symmetric:
        tiles = [(rows, columns) for rows, columns in tiles if rows.start >= columns.start]
    each(fill, tiles)
    return result


def cholesky(K: Array, ridge: float) -> Array:
    """The lower triangular L with LLᵀ = K + ridge · I, found a band of columns at a time."""
    L = np.zeros(K.shape)
    for band in slices(len(K), _TILE):
        checkpoint()
        start = band.start
        width = band.stop - start
        remainder = K[start:, band] - L[start:, :start] @ L[band, :start].T
        corner = linalg.cholesky(remainder[:width] + ridge * np.eye(width), lower=True)
        L[band, band] = corner
        L[band.stop :, band] = linalg.solve_triangular(corner, remainder[width:].T, lower=True).T
    return L


def solve_with_ridge(K: Array, ridge: float, y: Array) -> Array:
    """The x with (K + ridge · I) x = y, for a positive semi-definite K."""
    upper = cholesky(K, ridge).T  # the transpose is laid out as LAPACK wants, so it is not copied
    return linalg.cho_solve((upper, False), y)
