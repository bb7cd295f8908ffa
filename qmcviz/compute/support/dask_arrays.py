"""Dask arrays and DataFrames. Nothing here imports Dask until it is handed one."""

from collections.abc import Callable
from functools import partial, reduce
from operator import add
from typing import Any

import numpy as np
from sklearn.utils import check_array

from qmcviz.preparation.frames import is_lazy, is_lazy_frame
from . import checks
from .threads import slices
from .types import Array, Rows

MOST_CHUNK_BYTES = 2**26
_TERMS_IN_A_SUM = 8


def checked_rows(name: str, X: Any) -> Rows:
    """A lazy array with whole rows of floats in each chunk.

    This computes nothing. So NaN and infinity are refused only when their chunk is computed, and
    rows that are not counted yet stay so.
    """
    if is_lazy_frame(X):
        X = _frame_as_array(name, X)
    elif np.isnan(X.shape[1:]).any():
        raise ValueError(f"{name} has chunks of unknown size; call {name}.compute_chunk_sizes().")
    if X.ndim != 2 or X.dtype.kind not in "biuf":
        raise ValueError(
            f"{name} must be a table of real numbers; got {X.dtype} of shape {X.shape}."
        )
    dtype = np.float32 if X.dtype == np.float32 else np.float64
    check = partial(check_array, dtype=dtype, ensure_min_samples=0, input_name=name)
    return X.rechunk({1: -1}).map_blocks(check, meta=np.empty((0, 0), dtype))


def _frame_as_array(name: str, frame: Any) -> Rows:
    if frame.ndim != 2:
        raise ValueError(f"{name} must be a table; got a Series. Call {name}.to_frame().")
    others = [column for column, dtype in frame.dtypes.items() if dtype.kind not in "biuf"]
    if others:
        raise ValueError(f"{name} must hold real numbers only; the columns {others[:5]} do not.")
    is_single = all(dtype == np.float32 for dtype in frame.dtypes)
    return frame.astype(np.float32 if is_single else np.float64).to_dask_array()


def counted(name: str, X: Rows) -> Rows:
    """`X` with its rows counted and no empty chunk, so that it can be sampled and reduced."""
    if np.isnan(X.shape[0]):
        X = X.copy().compute_chunk_sizes()
    filled = [k for k, n_rows in enumerate(X.chunks[0]) if n_rows]
    if not filled:
        raise ValueError(f"{name} has no rows.")
    return X if len(filled) == X.numblocks[0] else X.blocks[filled]


def checked_sample(name: str, sample: Any) -> Rows:
    """A sample for a test, as counted lazy rows of float64. One dimension is one column."""
    import dask.array

    if not is_lazy(sample):
        table = dask.array.asarray(checks.rows(name, sample))
    elif is_lazy_frame(sample):
        table = sample.to_frame() if sample.ndim == 1 else sample
    else:
        table = sample[:, None] if sample.ndim == 1 else sample
    return counted(name, checked_rows(name, table)).astype(float)


def by_rows(function: Callable[[Rows], Array], X: Rows) -> Rows:
    """`function(X)`, where each row of the result depends on one row of `X`. Lazy if `X` is."""
    if not is_lazy(X):
        return function(X)
    empty = function(np.empty((0, X.shape[1]), X.dtype))
    X = X.rechunk({1: -1})
    if X.shape[0] > 0:  # false too for uncounted rows, whose chunks cannot be cut
        # A result can be a hundred times as wide as its input, so its chunks need fewer rows.
        most_rows = max(1, MOST_CHUNK_BYTES // (empty.shape[1] * empty.itemsize))
        X = X.rechunk({0: min(most_rows, max(X.chunks[0]))})
    chunks = (X.chunks[0], empty.shape[1:])
    return X.map_blocks(function, chunks=chunks, meta=empty)


def reshaped_rows(X: Rows, shape: tuple[int, ...]) -> Rows:
    """Each row of a table in the given shape. Dask's own `reshape` needs the rows counted."""
    if not is_lazy(X):
        return X.reshape(len(X), *shape)
    return X.rechunk({1: -1}).map_blocks(
        partial(reshaped_rows, shape=shape),
        chunks=(X.chunks[0], *((size,) for size in shape)),
        new_axis=list(range(2, 1 + len(shape))),
        meta=np.empty((0, *shape), X.dtype),
    )


def added_up(terms: list[Any]) -> Any:
    """The sum of delayed values, computed as a tree, so that few of them are held at once."""
    import dask

    while len(terms) > 1:
        groups = slices(len(terms), _TERMS_IN_A_SUM)
        terms = [dask.delayed(reduce)(add, terms[group]) for group in groups]
    return terms[0].compute()


def as_array(values: Any) -> Rows:
    """A lazy column or table of any type, as an array whose rows are counted."""
    if is_lazy_frame(values):
        is_text = values.ndim == 1 and values.dtype.kind not in "biuf"
        return (values.astype(object) if is_text else values).to_dask_array(lengths=True)
    return values.copy().compute_chunk_sizes() if np.isnan(values.shape).any() else values


def chunked_like(X: Rows, values: Rows) -> Rows:
    """`values`, cut where the rows of `X` are, or in memory if `X` is."""
    if not is_lazy(X):
        return np.asarray(values)
    import dask.array

    chunks = (X.chunks[0], *values.shape[1:])
    return values.rechunk(chunks) if is_lazy(values) else dask.array.from_array(values, chunks)


def by_chunks(function: Callable[[Array], Array], X: Rows) -> Rows:
    """`function(X)`, for a function that gives floats in the shape of its argument."""
    return X.map_blocks(function, meta=np.empty((0,) * X.ndim)) if is_lazy(X) else function(X)


def joined(function: Callable[[Array], Array], X: Rows) -> Array:
    """The results of `function` for each chunk, computed and joined."""
    import dask

    return np.concatenate(dask.compute(*map(dask.delayed(function), X.to_delayed().ravel())))
