"""OpenDocument spreadsheets, by Calamine.

One line of such a file can repeat a cell a billion times, and Calamine would build them all. So the
file is measured first.
"""

import io
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import IO, Any
from xml.parsers import expat

import pandas as pd
from python_calamine import CalamineWorkbook

from ..limits import check_unpacked
from ..reading import Reading
from ..source import checked_zip
from .sheets import Book, Merge, read_book

_CALAMINE_CELL_BYTES = 80
_CELLS = ("table-cell", "covered-table-cell")


def read_ods(data: bytes, reading: Reading) -> pd.DataFrame:
    with checked_zip(data).open("content.xml") as content:
        survey = _Survey(content, reading)
    return read_book(_Ods(data, survey.merges), reading)


class _Ods(Book):
    def __init__(self, data: bytes, merges: dict[str, list[Merge]]) -> None:
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self._merges = merges
        self.names = self._book.sheet_names

    def rows(self, name: str) -> Iterable[Sequence[Any]]:
        return self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    def merges(self, name: str) -> Iterable[Merge]:
        return self._merges[name]


class _Survey:
    """Goes through the XML once. It refuses a file that is too large, and notes merged cells."""

    def __init__(self, content: IO[bytes], reading: Reading) -> None:
        self.merges: dict[str, list[Merge]] = defaultdict(list)
        self._reading = reading
        self._sheet = ""
        self._n_bytes = 0  # of all texts so far, and of the cells of earlier sheets
        self._row = self._row_copies = 1
        self._column = self._cell_copies = 1
        self._height = self._width = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = lambda text: self._add_text(len(text))
        parser.EntityDeclHandler = self._refuse_entities
        parser.ParseFile(content)

    def _start(self, tag: str, qualified: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        attributes = {key.rpartition(":")[2]: value for key, value in qualified.items()}
        if name == "table":
            self._sheet = attributes.get("name", "")
            self._n_bytes += _CALAMINE_CELL_BYTES * self._height * self._width
            self._row, self._height, self._width = 1, 0, 0
        elif name == "table-row":
            self._reading.checkpoint()
            self._column = 1
            self._row_copies = _count(attributes, "number-rows-repeated")
        elif name in _CELLS:
            self._start_cell(attributes)
        elif name == "s":  # a run of spaces
            self._add_text(_count(attributes, "c"))

    def _start_cell(self, attributes: dict[str, str]) -> None:
        self._cell_copies = _count(attributes, "number-columns-repeated")
        if (n_rows := _count(attributes, "number-rows-spanned")) > 1:
            self.merges[self._sheet].append(Merge(self._column, self._row, self._row + n_rows - 1))
        if values := [
            text for key, text in attributes.items() if "value" in key or key == "formula"
        ]:
            self._height = self._row + self._row_copies - 1
            self._width = max(self._width, self._column + self._cell_copies - 1)
            self._add_text(max(map(len, values)))

    def _end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if name == "table-row":
            self._row += self._row_copies
            self._row_copies = 1
        elif name in _CELLS:
            self._column += self._cell_copies
            self._cell_copies = 1

    def _add_text(self, length: int) -> None:
        self._n_bytes += length * self._row_copies * self._cell_copies
        check_unpacked(self._n_bytes + _CALAMINE_CELL_BYTES * self._height * self._width)

    def _refuse_entities(self, *declaration: Any) -> None:
        raise ValueError("It declares XML entities, which no spreadsheet program writes.")


def _count(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes.get(name, 1)), 1)
