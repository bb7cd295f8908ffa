"""MMD² = aᵀKa for many columns of labels a at once."""

from typing import Any

import numpy as np

from ..kernels import Kernel
from ..maps.protocol import FittedMap
from ..support import dask_arrays
from ..support.linear_algebra import inner_products
from ..support.threads import slices
from ..support.types import Array, Rows
from .permutations import BLOCK_ROWS, LabelBlock

_GRAM_ROWS_AT_ONCE = 1024


def gram_statistics(K: Array, labels: Array) -> Array:
    """From a whole Gram matrix."""
    return _column_products(labels, inner_products(K, labels.T))


def exact_statistics(kernel: Kernel, sigma: float | Array, pooled: Array, labels: Array) -> Array:
    """From the exact kernel, with only some rows of K in memory at a time."""
    values = np.zeros(labels.shape[1])
    for rows in slices(len(pooled), _GRAM_ROWS_AT_ONCE):
        values += _column_products(labels[rows], kernel.gram(pooled[rows], pooled, sigma) @ labels)
    return values


def feature_statistics(fitted: FittedMap, pooled: Rows, blocks: list[LabelBlock]) -> Array:
    """From the features Z, as ‖Zᵀa‖², in time that is linear in the rows."""
    add_up = _mean_differences_by_dask if dask_arrays.is_lazy(pooled) else _mean_differences
    differences = add_up(fitted, pooled, blocks)
    return _column_products(differences[0], differences[-1])


def _column_products(A: Array, B: Array) -> Array:
    return np.einsum("ik,ik->k", A, B)


def _mean_differences(fitted: FittedMap, rows: Array, blocks: list[LabelBlock]) -> Array:
    """Zᵀa over consecutive blocks, for each side of the estimate if the two sides differ."""
    sides = [fitted] if fitted.left is fitted else [fitted, fitted.left]
    total: Any = 0
    for block, part in zip(blocks, slices(len(rows), BLOCK_ROWS), strict=True):
        labels = block.draw()
        # A complex column counts as two real ones.
        total += np.stack([side.transform(rows[part]).view(float).T @ labels for side in sides])
    return total


def _mean_differences_by_dask(fitted: FittedMap, rows: Rows, blocks: list[LabelBlock]) -> Array:
    """The same sum as a tree of tasks, with the same permutations as in memory."""
    import dask

    most_rows = min(rows.chunksize[0], dask_arrays.MOST_CHUNK_BYTES // (8 * rows.shape[1]))
    blocks_a_task = max(1, most_rows // BLOCK_ROWS)
    chunks = rows.rechunk({0: blocks_a_task * BLOCK_ROWS}).to_delayed().ravel()
    shared = dask.delayed(fitted, traverse=False)
    sums = [
        dask.delayed(_mean_differences)(shared, chunk, blocks[share])
        for chunk, share in zip(chunks, slices(len(blocks), blocks_a_task), strict=True)
    ]
    return dask_arrays.added_up(sums)
