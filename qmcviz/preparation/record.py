"""How the table reader parsed a file. It travels with the table, and then with the model."""

import json
from dataclasses import dataclass, field, replace

import pandas as pd

from .cells import Spelling

# The record is kept as JSON: pandas copies its attrs at every step, and writes them to Parquet.
_ATTRIBUTE = "reading"


@dataclass(frozen=True)
class Record:
    """`numbers` has the decimal mark and the unit of each column that was text in the file."""

    markers: tuple[str | float, ...] = ()
    width: int = 0  # of the file, with its empty columns and its row names
    places: dict[str, int] = field(default_factory=dict)  # of each column in the file
    numbers: dict[str, tuple[str, str]] = field(default_factory=dict)
    written: dict[str, list[str]] = field(default_factory=dict)  # cells as they were before tidying
    empty: list[str] = field(default_factory=list)  # the columns that were left out for that
    dayfirst: bool | None = None

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Record":
        """An empty one, if the table is not from the reader."""
        try:
            saved = json.loads(table.attrs[_ATTRIBUTE])
            return cls(**saved | {"markers": tuple(saved["markers"])})
        except (KeyError, TypeError, ValueError):
            return cls()

    def after(self, earlier: "Record") -> "Record":
        """For a table that the reader has read before, and whose file must not be forgotten."""
        if not set(self.places) <= set(earlier.places):
            return self
        markers = tuple(dict.fromkeys([*earlier.markers, *self.markers]))
        numbers = earlier.numbers | self.numbers
        dayfirst = earlier.dayfirst if self.dayfirst is None else self.dayfirst
        return replace(earlier, markers=markers, numbers=numbers, dayfirst=dayfirst)

    def attach_to(self, table: pd.DataFrame) -> None:
        table.attrs[_ATTRIBUTE] = json.dumps(vars(self))

    def spelling(self, name: str) -> Spelling:
        decimal, unit = self.numbers.get(name, (".", ""))
        return Spelling(decimal, unit, self.markers if name in self.places else ())
