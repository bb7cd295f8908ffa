"""Dask arrays. Nothing here imports Dask until it is handed one."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from sklearn.utils import check_array

from .checks import Array
from .permutations import BLOCK_ROWS, Signs, summed_differences

_CHUNK_BYTES = 2**26  # of a result, which can be a hundred times as wide as its input


def is_lazy(X: Any) -> bool:
    return hasattr(X, "__dask_graph__") and hasattr(X, "map_blocks")


def checked(name: str, X: Any) -> Any:
    """Whole rows of floats in each chunk. NaN and infinity are refused when a chunk is computed."""
    if X.ndim != 2 or X.dtype.kind not in "biuf":
        raise ValueError(
            f"{name} must be a table of real numbers; got {X.dtype} of shape {X.shape}."
        )
    if np.isnan(X.shape).any():
        raise ValueError(f"{name} has chunks of unknown size; call {name}.compute_chunk_sizes().")
    dtype = np.float32 if X.dtype == np.float32 else np.float64
    check = partial(check_array, dtype=dtype, ensure_min_samples=0, input_name=name)
    return X.rechunk({1: -1}).map_blocks(check, meta=np.empty((0, 0), dtype))


def by_rows(function: Callable[[Any], Array], X: Any) -> Any:
    """`function(X)`, where each row of the result depends on one row of `X`. Lazy if `X` is."""
    if not is_lazy(X):
        return function(X)
    empty = function(np.empty((0, X.shape[1]), X.dtype))
    most_rows = max(1, _CHUNK_BYTES // (empty.shape[1] * empty.itemsize))
    X = X.rechunk({0: min(most_rows, max(X.chunks[0])), 1: -1})
    return X.map_blocks(function, chunks=(X.chunks[0], empty.shape[1:]), meta=empty)


def samples(X: Any, Y: Any) -> Any:
    """Both samples of a test as lazy float64 tables."""
    import dask.array

    tables = [dask.array.asarray(sample) for sample in (X, Y)]
    tables = [table[:, None] if table.ndim == 1 else table for table in tables]
    return [checked(name, table).astype(float) for name, table in zip("XY", tables, strict=True)]


def differences(feature_map: Any, rows: Any, blocks: list[Signs]) -> Array:
    """`summed_differences` as a tree of tasks, with the same permutations as in memory."""
    import dask

    per_task = max(1, min(rows.chunksize[0], _CHUNK_BYTES // (8 * rows.shape[1])) // BLOCK_ROWS)
    shared = dask.delayed(feature_map, traverse=False)
    parts = [
        dask.delayed(summed_differences)(shared, chunk, blocks[k * per_task : (k + 1) * per_task])
        for k, (chunk,) in enumerate(rows.rechunk({0: per_task * BLOCK_ROWS}).to_delayed())
    ]
    while len(parts) > 1:
        parts = [dask.delayed(sum)(parts[k : k + 8]) for k in range(0, len(parts), 8)]
    return parts[0].compute()
