"""Excel workbooks: xlsx by openpyxl, and the older xls by xlrd."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd
import xlrd
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries

from qmcviz.quiet import ignoring
from ..reading import Reading
from ..source import checked_zip
from .sheets import Book, Merge, read_book

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


def read_xlsx(data: bytes, reading: Reading) -> pd.DataFrame:
    checked_zip(data)
    with ignoring(UserWarning):  # about styles and the like, which do not matter here
        return read_book(_Xlsx(data), reading)


def read_xls(data: bytes, reading: Reading) -> pd.DataFrame:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise ValueError("It is encrypted. Save it without a password.")
    return read_book(_Xls(data), reading)


class _Xlsx(Book):
    def __init__(self, data: bytes) -> None:
        self._reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
        self._reader.read()
        self.names = [sheet.title for sheet in self._reader.wb.worksheets]

    def rows(self, name: str) -> Iterable[Sequence[Any]]:
        sheet = self._reader.wb[name]
        sheet.reset_dimensions()  # the size that a sheet declares is often wrong
        return sheet.iter_rows(values_only=True)

    def merges(self, name: str) -> Iterator[Merge]:
        """openpyxl tells of these only if it builds every cell, so the sheet's XML is searched."""
        paths = {sheet.name: link.target for sheet, link in self._reader.parser.find_sheets()}
        for found in _MERGED.finditer(self._reader.archive.read(paths[name])):
            column, first_row, _, last_row = range_boundaries(found[1].decode())
            yield Merge(column, first_row, last_row)


class _Xls(Book):
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,  # for merged cells
            on_demand=True,
            ragged_rows=True,
        )
        self.names = self._book.sheet_names()

    def rows(self, name: str) -> Iterator[Sequence[Any]]:
        sheet = self._only_sheet(name)
        return ([self._value(cell) for cell in row] for row in sheet.get_rows())

    def merges(self, name: str) -> Iterator[Merge]:
        for first_row, end_row, column, _ in self._only_sheet(name).merged_cells:
            yield Merge(column + 1, first_row + 1, end_row)

    def _only_sheet(self, name: str) -> Any:
        for other in set(self.names) - {name}:
            self._book.unload_sheet(other)
        return self._book.sheet_by_name(name)

    def _value(self, cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return "#N/A"
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
