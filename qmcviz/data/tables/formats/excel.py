"""Excel workbooks, as a grid of cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

import openpyxl
import pandas as pd

from ...quiet import ignoring
from .layout import tabulate
from .limits import check_size, check_unpacked
from .reading import Reading, first_few

_SAMPLE_ROWS = 50


def read_workbook(data: bytes, reading: Reading) -> pd.DataFrame:
    check_unpacked(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()))
    with ignoring(UserWarning):  # about styles and the like, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        grid = _grid(_chosen_sheet(book, reading), reading)
    table = tabulate(grid, reading)
    # A name that is a number loses the exponent that `_text` gave it.
    return table.rename(columns=lambda name: re.sub(r"(?<=[.,]\d{3})e0$", "", name))


def _grid(sheet: Any, reading: Reading) -> pd.DataFrame:
    """The rows that are not empty, as text, under their numbers in the sheet."""
    decimal = reading.options.decimal or "."
    rows = {}
    width = 0
    n_characters = 0  # a workbook stores a repeated text once, but the grid does not
    for number, cells in enumerate(_rows(sheet), 1):
        reading.checkpoint()
        filled = [k for k, cell in enumerate(cells) if cell is not None]
        if filled:
            rows[number] = [_text(cell, decimal) for cell in cells[: filled[-1] + 1]]
            width = max(width, len(rows[number]))
            n_characters += sum(map(len, rows[number]))
            check_size(len(rows), width)
            check_unpacked(n_characters)
    padded = [row + [""] * (width - len(row)) for row in rows.values()]
    return pd.DataFrame(padded, list(rows), dtype="str")


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    return sheet.iter_rows(values_only=True)


def _chosen_sheet(book: Any, reading: Reading) -> Any:
    """The sheet asked for, or the first that is about as full of numbers as any."""
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    name = reading.options.sheet
    if name is None:
        counts = {title: _count_numbers(sheet) for title, sheet in sheets.items()}
        name = next(title for title, count in counts.items() if count >= max(counts.values()) / 2)
        others = [repr(title) for title, count in counts.items() if count > 3 and title != name]
        if others:
            reading.doubt(
                f"Other sheets hold numbers too: {first_few(others)}. Set sheet to read one."
            )
    elif name not in sheets:
        raise ValueError(f"sheet must be one of {list(sheets)}; got {name!r}.")
    reading.note(f"Sheet: {name!r}.")
    return sheets[name]


def _count_numbers(sheet: Any) -> int:
    """How many cells in the first rows start like a number."""
    starts = (_text(cell)[:2] for row in islice(_rows(sheet), _SAMPLE_ROWS) for cell in row)
    return sum(any(character.isdigit() for character in start) for start in starts)


def _text(cell: Any, decimal: str = ".") -> str:
    """A real number gets an exponent, so that 1.234 can never be taken for thousands."""
    if isinstance(cell, float):
        return re.sub(r"\.\d{3}$", r"\g<0>e0", repr(cell)).replace(".", decimal)
    return "" if cell is None else str(cell).strip()
