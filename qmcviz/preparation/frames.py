"""Any container of rows as a pandas DataFrame, and its columns as plain values."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd
from pandas.api.types import is_hashable, is_list_like
from scipy import sparse

from .columns import Cells, Floats

_NO_NAMES = "place in an array"  # marks labels that are only what pandas made up


def is_lazy(X: Any) -> bool:
    """Whether it is a Dask array or DataFrame."""
    return hasattr(X, "__dask_graph__") and (hasattr(X, "map_blocks") or is_lazy_frame(X))


def is_lazy_frame(X: Any) -> bool:
    return hasattr(X, "to_dask_array")


def is_frame(X: Any) -> bool:
    """Whether it is a data frame of any library."""
    if isinstance(X, np.ndarray | pd.DataFrame):
        return isinstance(X, pd.DataFrame)
    return isinstance(nw.from_native(X, pass_through=True), nw.DataFrame | nw.LazyFrame)


def frame_names(X: Any) -> list[Any] | None:
    """The names of a data frame's columns. It is None for anything else."""
    if isinstance(X, pd.DataFrame) or (is_lazy(X) and hasattr(X, "columns")):
        return list(X.columns)
    return nw.from_native(X).collect_schema().names() if is_frame(X) else None


def as_frame(X: Any) -> pd.DataFrame:
    """All the rows, in memory. Columns that have no names are labelled 0, 1, 2, …."""
    if is_lazy(X):
        X = X.compute()
    if isinstance(X, pd.DataFrame):
        return X
    if isinstance(X, pd.Series):
        return X.to_frame()
    if sparse.issparse(X):
        return _of_array(X.toarray())
    if isinstance(X, Mapping):
        is_one_row = not any(map(is_list_like, X.values()))
        return pd.DataFrame([X] if is_one_row else dict(X))
    native = nw.from_native(X, pass_through=True, allow_series=True)
    if isinstance(native, nw.Series | nw.DataFrame | nw.LazyFrame):
        frame = native.to_frame() if isinstance(native, nw.Series) else native
        return (frame.collect() if isinstance(frame, nw.LazyFrame) else frame).to_pandas()
    if isinstance(X, list | tuple):
        table = pd.DataFrame(list(X))
        return table if has_names(table) else table.rename_axis(columns=_NO_NAMES)
    return _of_array(np.asanyarray(X))


def named_frame(X: Any) -> pd.DataFrame:
    """`as_frame`, with names that are text and rows that count from 0. A flat array is a column."""
    is_flat = isinstance(X, np.ndarray) and X.ndim == 1 and not X.dtype.names
    table = as_frame(X[:, None] if is_flat else X)
    names = pd.Index(names_of(table))
    if table.empty:
        raise ValueError(f"A table needs rows and columns; got shape {table.shape}.")
    if repeated := names[names.duplicated()].tolist():
        raise ValueError(f"Each column needs a name of its own; {repeated[:5]} are repeated.")
    return table.set_axis(names, axis=1).reset_index(drop=True)


def _of_array(array: np.ndarray) -> pd.DataFrame:
    if array.ndim != (1 if array.dtype.names else 2):
        raise ValueError(
            f"X must be a table of rows and columns; got shape {array.shape}. Reshape your data "
            "with X.reshape(-1, 1) if it is one column, or with X.reshape(1, -1) if it is one row."
        )
    if array.dtype.kind == "S":
        array = np.char.decode(array)
    table = pd.DataFrame(array, copy=False)
    table.columns.name = None if array.dtype.names else _NO_NAMES
    return table


def no_rows(X: Any) -> pd.DataFrame:
    """The columns of a table, with their types. A lazy one is not computed."""
    if not is_lazy(X):
        return as_frame(X[:1] if sparse.issparse(X) and X.format == "csr" else X).iloc[:0]
    if is_lazy_frame(X):
        return as_frame(X._meta)  # noqa: SLF001  # Dask documents this name
    return as_frame(np.empty((0, *X.shape[1:]), X.dtype))


def sampled(X: Any, most_cells: int) -> Any:
    """Rows from all through a lazy table that is too large for memory. Any other stays whole."""
    if not is_lazy(X) or X.ndim != 2:
        return X
    if is_lazy_frame(X):
        share = most_cells / max(len(X) * len(X.columns), 1)
        return X if share >= 1 else X.sample(frac=share, random_state=0)
    X = X.copy().compute_chunk_sizes() if np.isnan(X.size) else X
    return X[:: max(1, -(-X.size // most_cells))]


def by_tables(function: Callable[[pd.DataFrame], np.ndarray], X: Any, empty: np.ndarray) -> Any:
    """`function` of `X` as a frame, or lazily of each chunk. `empty` is its result for no rows."""
    if not is_lazy(X):
        return function(as_frame(X))
    of_chunk = partial(by_tables, function, empty=empty)
    if hasattr(X, "map_partitions"):
        return X.map_partitions(of_chunk, meta=empty)
    chunks = X.chunks[0], empty.shape[1:]
    return X.rechunk({1: -1}).map_blocks(of_chunk, chunks=chunks, meta=empty)


def with_columns(rows: Any, places: list[int], values: Floats) -> Any:
    """A copy of an array with `values` in these columns. It is lazy if the array is."""
    if not is_lazy(rows):
        rows = rows.copy()
        rows[:, places] = values
        return rows
    import dask.array

    rows = rows.copy().compute_chunk_sizes() if np.isnan(rows.shape[0]) else rows
    chunks = np.split(values, np.cumsum(rows.chunks[0])[:-1])
    blocks = zip(rows.blocks, chunks, strict=True)
    empty = np.empty((0, 0))
    return dask.array.concatenate(
        [block.map_blocks(with_columns, places, chunk, meta=empty) for block, chunk in blocks]
    )


def with_rows_of(frame: Any, array: Any) -> Any:
    """A lazy array with a chunk for each partition of a lazy frame, whose rows this counts."""
    import dask.array

    lengths = tuple(frame.map_partitions(len).compute())
    return dask.array.Array(array.dask, array.name, (lengths, array.chunks[1]), array.dtype)


def names_of(table: pd.DataFrame) -> list[str]:
    return [str(name) for name in table.columns]


def is_array(table: pd.DataFrame) -> bool:
    """Whether `as_frame` made it of something that has no labels."""
    return table.columns.name == _NO_NAMES


def has_names(table: pd.DataFrame) -> bool:
    return list(table.columns) != list(range(table.shape[1]))


def holds_floats(dtype: Any) -> bool:
    """Whether a column of this type can be taken as floats with no look at its cells."""
    return dtype.kind in "biuf" and not isinstance(dtype, pd.CategoricalDtype)


def floats_of(table: pd.DataFrame | pd.Series) -> Floats:
    return table.to_numpy(float, na_value=np.nan)


def times_of(column: pd.Series) -> np.ndarray:
    """A column of a type for dates or for durations, as NumPy holds them. Dates are in UTC."""
    is_date = column.dtype.kind == "M"
    index = pd.DatetimeIndex(column) if is_date else pd.TimedeltaIndex(column)
    return (index.tz_convert(None) if is_date and index.tz else index).to_numpy()


def cells_of(column: pd.Series) -> Cells:
    """A gap of any library is None."""
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    try:
        codes, distinct = pd.factorize(column)
    except (TypeError, NotImplementedError):  # some cells are lists, or the like
        codes, distinct = pd.factorize(_hashable(column))
    # NumPy's own scalars keep a float32 short, and those of pandas keep a date's time zone.
    values = list(distinct.to_numpy()) if distinct.dtype.kind == "f" else distinct.tolist()
    if (codes < 0).any():
        return Cells([*values, None], np.where(codes < 0, len(values), codes))
    return Cells(values, codes)


def _hashable(column: pd.Series) -> pd.Series:
    return pd.Series([cell if is_hashable(cell) else str(cell) for cell in column], dtype=object)
