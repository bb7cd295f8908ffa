"""What the spreadsheet formats share: picking a sheet, and turning its cells into a table."""

import re
from abc import ABC, abstractmethod
from bisect import bisect
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd

from qmcviz.preparation.doubts import first_few
from ..limits import check_size, check_unpacked
from ..reading import Reading
from ..text.grid import Grid
from ..text.layout import tabulate

_SAMPLE_ROWS = 50
_MOST_CACHED = 2**15


class Merge(NamedTuple):
    """A cell that reaches down over several rows. All are counted from 1."""

    column: int
    first_row: int
    last_row: int


class Book(ABC):
    names: list[str]  # of its sheets

    @abstractmethod
    def rows(self, name: str) -> Iterable[Sequence[Any]]:
        """Every row from the first. An empty cell is None or ""."""

    @abstractmethod
    def merges(self, name: str) -> Iterable[Merge]: ...


def read_book(book: Book, reading: Reading) -> pd.DataFrame:
    name = _chosen_sheet(book, reading)
    rows = _filled_rows(book.rows(name), reading)
    _fill_down(rows, book.merges(name), reading)
    table = tabulate(Grid.of_rows(rows), reading)
    # A name that is a number loses the exponent that `_text` gave it.
    return table.rename(columns=lambda name: re.sub(r"(?<=[.,]\d{3})e0$", "", name))


def _chosen_sheet(book: Book, reading: Reading) -> str:
    """The sheet asked for, or the first that is about as full of numbers as any."""
    name = reading.options.sheet
    if name is None:
        counts = {each: _count_numbers(book.rows(each), reading) for each in book.names}
        name = next(each for each, count in counts.items() if count >= max(counts.values()) / 2)
        if others := [repr(each) for each, count in counts.items() if count > 3 and each != name]:
            reading.doubt(
                f"Other sheets hold numbers too: {first_few(others)}. Set sheet to read one."
            )
    elif name not in book.names:
        raise ValueError(f"sheet must be one of {book.names}; got {name!r}.")
    reading.note(f"Sheet: {name!r}.")
    return name


def _count_numbers(rows: Iterable[Sequence[Any]], reading: Reading) -> int:
    """How many cells in the first rows start like a number."""
    reading.checkpoint()
    starts = (_text(cell)[:2] for row in islice(rows, _SAMPLE_ROWS) for cell in row)
    return sum(any(character.isdigit() for character in start) for start in starts)


def _filled_rows(all_rows: Iterable[Sequence[Any]], reading: Reading) -> dict[int, list[str]]:
    """The rows that are not empty, as text, under their numbers in the sheet."""
    # The cache also lets equal cells share one string.
    text_of = lru_cache(_MOST_CACHED, typed=True)(_text)
    decimal = reading.options.decimal or "."
    rows: dict[int, list[str]] = {}
    width = 0
    n_characters = 0  # a workbook stores a repeated text once, but the grid does not
    for number, cells in enumerate(all_rows, 1):
        reading.checkpoint()
        filled = [k for k, cell in enumerate(cells) if cell is not None and cell != ""]
        if filled:
            width = max(width, filled[-1] + 1)
            check_size(len(rows), width, at_least=True)  # the first row may be the header
            texts = rows[number] = [""] * (filled[-1] + 1)
            for k in filled:
                texts[k] = text_of(cells[k], decimal)
                n_characters += len(texts[k])
            check_unpacked(n_characters)
    return rows


def _fill_down(rows: dict[int, list[str]], merges: Iterable[Merge], reading: Reading) -> None:
    """Give a merged cell's value to each row that it reaches over."""
    numbers = list(rows)
    n_cells = n_characters = 0
    for column, first_row, last_row in merges:
        reading.checkpoint()
        value = "".join(rows.get(first_row, [])[column - 1 : column])
        reached = numbers[bisect(numbers, first_row) : bisect(numbers, last_row)] if value else []
        n_cells += len(reached)
        n_characters += len(value) * len(reached)
        check_size(n_cells, 1, at_least=True, remark="Each row of a merged cell counts.")
        check_unpacked(n_characters)
        for number in reached:
            rows[number] += [""] * (column - len(rows[number]))
            rows[number][column - 1] = value
    if n_cells:
        reading.note("A cell that is merged over several rows counts for each of them.")


def _text(cell: Any, decimal: str = ".") -> str:
    """A real number gets an exponent, so that 1.234 can never be taken for thousands."""
    if not isinstance(cell, float):
        return "" if cell is None else str(cell).strip()
    if cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    return re.sub(r"\.\d{3}$", r"\g<0>e0", repr(cell)).replace(".", decimal)
