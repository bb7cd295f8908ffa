"""Excel workbooks, as a grid of cells."""

import io
import re
import warnings
import zipfile
from itertools import islice
from typing import Any

import openpyxl
import pandas as pd

from .layout import tabulate
from .limits import check_size, check_unpacked
from .reading import Reading, some


def read_workbook(data: bytes, reading: Reading) -> pd.DataFrame:
    check_unpacked(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        rows, width, mark = {}, 0, reading.options.decimal or "."
        for number, row in enumerate(_rows(_sheet(book, reading)), 1):
            if any(cell is not None for cell in row):
                last = max(k for k, cell in enumerate(row) if cell is not None)
                rows[number], width = (
                    [_text(cell, mark) for cell in row[: last + 1]],
                    max(width, last + 1),
                )
                check_size(len(rows), width)
    padded = [row + [""] * (width - len(row)) for row in rows.values()]
    table = tabulate(pd.DataFrame(padded, list(rows), dtype="str"), reading)
    return table.rename(columns=lambda name: re.sub(r"(?<=[.,]\d{3})e0$", "", name))


def _rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    return sheet.iter_rows(values_only=True)


def _sheet(book: Any, reading: Reading) -> Any:
    """The sheet asked for, or the first that is about as full of numbers as any."""
    sheets, name = {sheet.title: sheet for sheet in book.worksheets}, reading.options.sheet
    if name is None:
        counts = {
            title: sum(
                any(map(str.isdigit, _text(c)[:2])) for row in islice(_rows(sheet), 50) for c in row
            )
            for title, sheet in sheets.items()
        }
        name = next(title for title, count in counts.items() if count >= max(counts.values()) / 2)
        if others := [
            repr(title) for title, count in counts.items() if count > 3 and title != name
        ]:
            reading.doubt(f"Other sheets hold numbers too: {some(others)}. Set sheet to read one.")
    elif name not in sheets:
        raise ValueError(f"sheet must be one of {list(sheets)}; got {name!r}.")
    reading.note(f"Sheet: {name!r}.")
    return sheets[name]


def _text(cell: Any, decimal: str = ".") -> str:
    """A real number gets an exponent, so that 1.234 can never be taken for thousands."""
    if isinstance(cell, float):
        return re.sub(r"\.\d{3}$", r"\g<0>e0", repr(cell)).replace(".", decimal)
    return "" if cell is None else str(cell).strip()
