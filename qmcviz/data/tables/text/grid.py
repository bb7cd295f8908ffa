"""A file's cells, as text."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress, zip_longest
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

Mask = Any  # an array of true and false, or of places in rising order


@dataclass(frozen=True, eq=False)
class Grid:
    """The columns are Arrow's, so that no cell of a large table becomes a Python object."""

    columns: list[pa.Array]
    row_numbers: np.ndarray  # in the file, counted from 1, so that notes can name rows
    is_filled: np.ndarray  # laid out (rows, columns)
    written: list[pa.Array]  # each column of the whole file, with any spaces round its cells

    @classmethod
    def of_columns(cls, columns: Iterable[pa.Array], row_numbers: Any) -> "Grid":
        written = list(columns)
        trimmed = list(map(_trimmed, written))
        is_filled = np.empty((len(row_numbers), len(trimmed)), bool, order="F")
        for k, column in enumerate(trimmed):
            is_filled[:, k] = pc.binary_length(column).to_numpy()
        return cls(trimmed, np.asarray(row_numbers, int), is_filled, written)

    @classmethod
    def of_rows(cls, rows: dict[int, list[str]]) -> "Grid":
        """From rows of any lengths, under their numbers."""
        columns = zip_longest(*rows.values(), fillvalue="")
        return cls.of_columns([pa.array(each, pa.large_string()) for each in columns], list(rows))

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def width(self) -> int:
        return len(self.columns)

    def rows(self, which: slice | Mask) -> "Grid":
        places = np.arange(len(self))[which]
        if len(places) == len(self):
            return self
        if len(places) and places[-1] - places[0] == len(places) - 1:  # which needs no copy
            columns = [column.slice(places[0], len(places)) for column in self.columns]
        else:
            indices = pa.array(places)
            columns = [column.take(indices) for column in self.columns]
        return Grid(columns, self.row_numbers[which], self.is_filled[which], self.written)

    def with_columns(self, is_kept: Mask) -> "Grid":
        columns, written = (list(compress(each, is_kept)) for each in (self.columns, self.written))
        return Grid(columns, self.row_numbers, self.is_filled[:, is_kept], written)

    def trimmed(self) -> "Grid":
        """Without empty rows and empty columns."""
        return self.with_columns(self.is_filled.any(axis=0)).rows(self.is_filled.any(axis=1))

    def column(self, k: int) -> pd.Series:
        return as_series(self.columns[k]).set_axis(self.row_numbers)

    def flat(self) -> pd.Series:
        """All the cells, column by column. One pass over them all is quicker than one for each."""
        return as_series(pa.concat_arrays(self.columns))

    def shaped(self, flat: pd.Series) -> np.ndarray:
        """What was found for each cell of `flat`, laid out (rows, columns)."""
        return flat.to_numpy().reshape(self.width, len(self)).T

    def texts(self) -> np.ndarray:
        """Python's strings, for a few rows."""
        return self.shaped(self.flat().astype(object))


def _trimmed(cells: pa.Array) -> pa.Array:
    """The same array if it has no spaces to lose, so that it is held only once."""
    trimmed = pc.utf8_trim_whitespace(cells)
    return cells if trimmed.equals(cells) else trimmed


def as_series(cells: pa.Array) -> pd.Series:
    return cells.to_pandas().astype("str")


def replaced(cells: pa.Array, where: pa.Array, value: str | None) -> pa.Array:
    # Joining makes a copy that is no slice. Given a slice, older Arrow gives the wrong texts.
    return pc.if_else(where, value, pa.concat_arrays([cells]))
