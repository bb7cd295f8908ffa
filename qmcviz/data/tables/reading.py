"""What the user asked for, and the account of what the reader then did."""

import codecs
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

_MOST_REMARKS = 50


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read_table`. None leaves a choice to the reader."""

    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    sheet: str | None = None
    missing: tuple[str | float, ...] = ()
    dayfirst: bool | None = None

    @classmethod
    def of_arguments(cls, missing: Any = None, **others: Any) -> "Options":
        """`missing` may also be None, or a single marker."""
        is_several = isinstance(missing, Iterable) and not isinstance(missing, str)
        markers = () if missing is None else tuple(missing) if is_several else (missing,)
        plain = tuple(each.item() if isinstance(each, np.generic) else each for each in markers)
        return cls(missing=plain, **others)

    def __post_init__(self) -> None:
        separator = self.separator
        skip = self.skip_rows
        rules = {
            "encoding": (
                "the name of a text encoding, such as 'cp1252'",
                _is_encoding(self.encoding),
            ),
            "separator": ("one character", isinstance(separator, str) and len(separator) == 1),
            "decimal": ("'.' or ','", self.decimal in (".", ",")),
            "header": ("True or False", isinstance(self.header, bool)),
            "dayfirst": ("True or False", isinstance(self.dayfirst, bool)),
            "skip_rows": ("a whole number of at least 0", type(skip) is int and skip >= 0),
            "sheet": ("the name of a sheet or of a variable", isinstance(self.sheet, str)),
        }
        for name, (wanted, is_valid) in rules.items():
            if getattr(self, name) is not None and not is_valid:
                raise ValueError(f"{name} must be None or {wanted}; got {getattr(self, name)!r}.")


def _is_encoding(name: object) -> bool:
    try:
        "".encode(codecs.lookup(str(name)).name)
    except LookupError:
        return False
    return True


@dataclass
class Reading:
    """One reading of a file. Long loops call `checkpoint`, which stops the work by raising."""

    options: Options
    checkpoint: Callable[[], None] = lambda: None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    # By name, and then for each column of that name: its decimal mark and unit, if it is numbers.
    spellings: dict[str, list[tuple[str, str] | None]] = field(default_factory=dict)
    # The place of each of the table's columns in the file, if the reader left any out.
    places: list[int] | None = None
    file_width: int = 0
    written: dict[str, list[str]] = field(default_factory=dict)  # as in `Record`
    empty: list[str] = field(default_factory=list)
    separator: str | None = None
    n_rows: int = 0  # of delimited text, with those that are no data
    keeps_written: bool = False  # whether to fill in the next two
    as_written: pd.DataFrame | None = None  # the table's rows, with each cell as the file has it
    is_new: np.ndarray | None = None  # for each row, whether it is not among those repeated
    # A later piece of a file repeats its first lines, and passes over those that then follow.
    n_repeated: int = 0
    n_passed_over: int = 0
    goes_on: bool = False  # whether a further piece follows

    def in_file(self, row_numbers: Any) -> np.ndarray:
        """The numbers that some rows of a piece have in the whole file."""
        numbers = np.asarray(row_numbers, int)
        return numbers + self.n_passed_over * (numbers > self.n_repeated)

    def spelled(self, name: str, decimal_and_unit: tuple[str, str] | None) -> None:
        self.spellings.setdefault(name, []).append(decimal_and_unit)

    def note(self, text: str) -> None:
        _add(self.notes, text)

    def doubt(self, text: str) -> None:
        """A note about something that may have lost or changed data."""
        _add(self.notes, text)
        _add(self.doubts, text)


def _add(remarks: list[str], text: str) -> None:
    """A wide table could give one for each of its columns."""
    if len(remarks) <= _MOST_REMARKS:
        remarks.append(text if len(remarks) < _MOST_REMARKS else "Further remarks are left unsaid.")
