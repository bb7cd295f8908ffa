"""Cutting delimited text into a grid of cells."""

import io
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from qmcviz.preparation.doubts import first_few
from ..reading import Reading
from ..text.grid import Grid
from .delimited_size import Extent

_BLOCK_BYTES = 2**27  # most files are one block, whose columns need not be joined


def regular_grid(text: str, separator: str, width: int, reading: Reading) -> Grid | None:
    """By Arrow, which is many times as quick, if every row has `width` cells."""
    has_odd_quotes = '"' in text and (f'{separator} "' in text or text.count('"') % 2)
    if separator == " " or not separator.isascii() or has_odd_quotes:
        return None
    names = [str(k) for k in range(width)]
    try:
        stream = pyarrow.csv.open_csv(
            pa.BufferReader(text.encode()),
            pyarrow.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
        batches = []
        for batch in stream:
            reading.checkpoint()
            batches.append(batch)
    except pa.ArrowInvalid:
        return None
    table = pa.Table.from_batches(batches)
    columns = (
        batches[0].columns
        if len(batches) == 1
        else map(pa.ChunkedArray.combine_chunks, table.columns)
    )
    return Grid.of_columns(columns, np.arange(1, len(table) + 1))


def ragged_grid(text: str, separator: str, width: int, extent: Extent, reading: Reading) -> Grid:
    """By pandas, which pads short rows to `width` cells."""
    parts = []
    try:
        for chunk in pd.read_csv(
            io.BytesIO(text.encode()),
            sep=r"\s+" if separator == " " else separator,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=f'{separator} "' in text or separator == " ",
            chunksize=max(1_000_000 // width, 200),
        ):
            reading.checkpoint()
            if not isinstance(chunk.index, pd.RangeIndex):  # where pandas puts surplus cells
                raise pd.errors.ParserError("the first row has more cells than the others")
            extent.check(chunk.index.stop)
            parts.append([pa.array(column, pa.large_string()) for column in chunk.to_numpy().T])
    except pd.errors.ParserError as error:
        cause = str(error).split("C error: ")[-1].strip()
        raise ValueError(f"The rows do not line up, or a quote is not closed: {cause}.") from None
    columns = [pa.concat_arrays(pieces) for pieces in zip(*parts, strict=True)]
    return Grid.of_columns(columns, np.arange(1, len(columns[0]) + 1))


def check_rows_are_whole(text: str, grid: Grid, separator: str, reading: Reading) -> None:
    """What the parser passes over in silence: rows swallowed by a stray quote, and short rows."""
    lines = text.rstrip("\n").split("\n")
    if len(lines) > len(grid):
        _check_quotes_are_closed(grid, separator, _separators_in(lines, separator)[1], reading)
    if separator != " ":
        quoted_cell = rf'"(?<![^{re.escape(separator)}\n ]")[^"]*(?:""[^"]*)*"'
        rows = re.sub(quoted_cell, "_", text).rstrip("\n").split("\n") if '"' in text else lines
        cuts, usual = _separators_in(rows, separator)
        is_short = (cuts < usual) & (cuts > 0)
        is_short[-1] |= cuts[-1] < usual and not text.endswith("\n")  # it broke off in a first cell
        follows_a_whole_row = np.maximum.accumulate(cuts >= usual)
        if len(short := np.flatnonzero(is_short & follows_a_whole_row) + 1):
            numbers = first_few(reading.in_file(short))
            reading.doubt(f"Row {numbers} has too few cells; the last ones count as missing.")


def _separators_in(lines: list[str], separator: str) -> tuple[np.ndarray, int]:
    """How many each line has, and how many is usual."""
    cuts = np.array([line.count(separator) for line in lines])
    return cuts, int(np.median([n for n, line in zip(cuts, lines, strict=True) if line] or [0]))


def _check_quotes_are_closed(grid: Grid, separator: str, usual: int, reading: Reading) -> None:
    for column in map(grid.column, range(grid.width)):
        reading.checkpoint()
        for row, cell in column[column.str.contains("\n", regex=False)].items():
            if usual and any(line.count(separator) == usual for line in cell.split("\n")[1:-1]):
                raise ValueError(f"A quote in row {row} is not closed, and swallows other rows.")
