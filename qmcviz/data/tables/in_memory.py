"""A table that is already in memory, or that a data frame library holds."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from qmcviz.preparation.cells import number_of
from qmcviz.preparation.frames import as_frame, cells_of, holds_floats, is_frame, is_lazy
from qmcviz.preparation.guessing import NUMBER, guess_kind, guess_spelling, sample_of
from .limits import check_size
from .reading import Reading


def is_in_memory(source: Any) -> bool:
    is_plain = isinstance(source, np.ndarray | pd.Series | list | Mapping)
    return is_plain or is_lazy(source) or is_frame(source)


def from_memory(source: Any, reading: Reading) -> pd.DataFrame:
    """As pandas holds it. Decimals become floats, and so does text that is nothing but numbers."""
    if is_lazy(source) and source.ndim == 2:
        check_size(len(source), source.shape[1])  # before it is computed
    if isinstance(source, np.ndarray | list):
        if np.ndim(source) not in (1, 2):
            raise ValueError(f"An array must have rows and columns; got shape {np.shape(source)}.")
        source = pd.DataFrame(source)
    table = as_frame(source).infer_objects()
    if names := [repr(name) for name in table.index.names if name is not None]:
        reading.note(f"The index {', '.join(names)} is no column. To use it, call reset_index().")
    is_typed = any(dtype.kind in "iuf" for dtype in table.dtypes)
    for k, dtype in enumerate(table.dtypes):
        if not holds_floats(dtype) and len(table):
            reading.checkpoint()
            if guess_kind(table.iloc[:, k], is_typed=is_typed) == NUMBER:
                _make_floats(table, k, reading)
    return table


def _make_floats(table: pd.DataFrame, k: int, reading: Reading) -> None:
    """Unless that would lose a cell."""
    column = table.iloc[:, k]
    spelling = guess_spelling(sample_of(column))
    cells = cells_of(column)
    numbers = [number_of(value, spelling) for value in cells.values]
    if None not in numbers:
        table.isetitem(k, np.array(numbers)[cells.codes])
        reading.spelled(str(column.name), (spelling.decimal, spelling.unit))
        unit = f" in {spelling.unit!r}" if spelling.unit else ""
        reading.note(f"Column {str(column.name)!r} is read as numbers{unit}.")
