"""The columns of any container of rows, found without importing its library."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from qmcviz.preparation.columns import Cells


def names_and_columns(rows: Any) -> tuple[list[str] | None, list[Any]]:
    """The names are None if the container has none."""
    if hasattr(type(rows), "collect"):  # a lazy frame
        rows = rows.collect()
    elif hasattr(type(rows), "compute"):
        rows = rows.compute()
    if hasattr(type(rows), "iloc"):
        return _of_pandas(rows)
    if isinstance(rows, Mapping):
        is_one_row = all(_is_one_cell(value) for value in rows.values())
        return list(map(str, rows)), [[each] if is_one_row else each for each in rows.values()]
    if isinstance(rows, list | tuple) and rows and isinstance(rows[0], Mapping):
        names = list(dict.fromkeys(name for row in rows for name in row))
        return list(map(str, names)), [[row.get(name) for row in rows] for name in names]
    if isinstance(rows, np.ndarray) and rows.dtype.names:
        return list(rows.dtype.names), [rows[name] for name in rows.dtype.names]
    if hasattr(rows, "columns"):
        names = list(getattr(rows, "column_names", rows.columns))
        return names, [rows[name] for name in names]
    return None, _of_array(rows.toarray() if hasattr(rows, "toarray") else rows)


def _is_one_cell(value: Any) -> bool:
    return isinstance(value, str | bytes) or not hasattr(value, "__len__")


def _of_pandas(rows: Any) -> tuple[list[str] | None, list[Any]]:
    if rows.ndim == 1:  # one row of a frame, or one column
        is_row = all(isinstance(label, str) for label in rows.index)
        return names_and_columns(rows.to_dict() if is_row else rows.to_frame())
    return list(map(str, rows.columns)), [each for _, each in rows.items()]


def _of_array(rows: Any) -> list[Any]:
    array = np.array(rows, object) if isinstance(rows, list | tuple) else np.asarray(rows)
    if array.ndim != 2:
        raise ValueError(
            "rows must be a data frame, a dictionary, a list of dictionaries or a table of rows "
            f"and columns; got shape {array.shape}."
        )
    return list((np.char.decode(array) if array.dtype.kind == "S" else array).T)


def plain_numbers(column: Any) -> np.ndarray | None:
    """The column as floats, or None if its cells must be read one by one."""
    if isinstance(column, list | tuple):
        return None
    values = np.asarray(column)
    return values.astype(float) if values.dtype.kind in "biuf" else None


def distinct_cells(column: Any) -> Cells:
    """A gap of any library is None."""
    if hasattr(column, "to_pylist"):
        column = column.to_pylist()
    places: dict[tuple[type, str], int] = {}
    values: list[Any] = []
    codes = []
    for cell in column:
        key = type(cell), str(cell)
        if key not in places:
            places[key] = len(values)
            is_missing = not isinstance(cell, str) and key[1] in ("nan", "NaT", "<NA>")
            values.append(None if is_missing else cell)
        codes.append(places[key])
    return Cells(values, np.array(codes, np.intp))
