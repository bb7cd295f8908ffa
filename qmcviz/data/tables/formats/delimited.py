"""Delimited text: finding its separator, and cutting it into a grid of cells."""

import csv
import io
import re
from collections import Counter
from functools import partial
from statistics import mode

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from ..limits import check_size
from ..reading import Reading, first_few
from ..source import decode
from ..text import cells
from ..text.grid import Grid
from ..text.layout import tabulate
from .comments import restore_header, without_comments

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "white space"}
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 300_000
_LEAST_SAMPLE_LINES = 3
_SPARE_COLUMNS = 2  # for a late row that ends in a separator or two
_BLOCK_BYTES = 2**27  # most files are one block, whose columns need not be joined


def read_delimited(data: bytes, reading: Reading) -> pd.DataFrame:
    text = decode(data, reading)
    separator = reading.options.separator
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's way to name the separator
        text = text[declared.end() - 1 :]
        separator = separator or declared[1]
    if skip := reading.options.skip_rows:
        text = "\n" * skip + "".join(text.split("\n", skip)[skip:])
    text, comments = without_comments(text)
    reading.checkpoint()

    lines = _first_lines(text)
    separator = separator or max(SEPARATORS, key=lambda mark: _fitness(lines, mark))
    reading.note(f"Separator: {SEPARATORS.get(separator, repr(separator))}.")
    widths = [len(row) for row in _split(lines, separator)] or [1]
    n_lines = text.count("\n") + (not text.endswith("\n"))
    check_size(n_lines, mode(widths))
    if comments:
        text = restore_header(
            text, comments, mode(widths), partial(_cells, separator=separator), reading
        )

    grid = _regular_grid(text, separator, widths[0], reading) if len(set(widths)) == 1 else None
    if grid is None or len(grid) != n_lines:
        grid = _ragged_grid(text, separator, max(widths) + _SPARE_COLUMNS, reading)
        _check_lines(text, grid, separator, reading)
    return tabulate(grid, reading, separator)


def _first_lines(text: str) -> list[str]:
    lines: list[str] = []
    for line in re.finditer(r"[^\n]+", text):
        if line[0].strip():
            lines.append(line[0])
        is_enough = line.end() > _SAMPLE_CHARACTERS and len(lines) >= _LEAST_SAMPLE_LINES
        if is_enough or len(lines) == _SAMPLE_LINES:
            break
    return lines


def _split(lines: list[str], separator: str) -> list[list[str]]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:  # one endless cell
        return []


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip() for row in _split([line], separator) for cell in row]


def _fitness(lines: list[str], separator: str) -> float:
    """How many digits end up in numbers, in rows of equal length.

    `csv.Sniffer` counts characters alone, so it takes a decimal comma for the separator. White
    space counts half, as it also frees the numbers inside text.
    """
    rows = _split(lines, separator)
    if not rows:
        return 0
    width, n_rows = Counter(map(len, rows)).most_common(1)[0]
    texts = [cell.strip() for row in rows if len(row) == width for cell in row]
    flat = pd.Series(texts, dtype="str")
    if width == 1:
        flat = flat[~flat.str.contains("[, ]")]
    digits = flat[cells.is_number(flat)].str.count("[0-9]").sum()
    return (digits + 0.1 * (width > 1)) * n_rows * (0.5 if separator == " " else 1)


def _regular_grid(text: str, separator: str, width: int, reading: Reading) -> Grid | None:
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


def _ragged_grid(text: str, separator: str, width: int, reading: Reading) -> Grid:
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
            skipinitialspace=True,
            chunksize=max(1_000_000 // width, 200),
        ):
            reading.checkpoint()
            if not isinstance(chunk.index, pd.RangeIndex):  # where pandas puts surplus cells
                raise pd.errors.ParserError("the first row has more cells than the others")
            parts.append([pa.array(column, pa.large_string()) for column in chunk.to_numpy().T])
    except pd.errors.ParserError as error:
        cause = str(error).split("C error: ")[-1].strip()
        raise ValueError(f"The rows do not line up, or a quote is not closed: {cause}.") from None
    columns = [pa.concat_arrays(pieces) for pieces in zip(*parts, strict=True)]
    return Grid.of_columns(columns, np.arange(1, len(columns[0]) + 1))


def _check_lines(text: str, grid: Grid, separator: str, reading: Reading) -> None:
    """What the parser passes over in silence: rows swallowed by a stray quote, and short rows."""
    lines = text.rstrip("\n").split("\n")
    cuts = np.array([line.count(separator) for line in lines])
    usual = int(np.median([n for n, line in zip(cuts, lines, strict=True) if line] or [0]))
    if len(lines) > len(grid):
        for column in map(grid.column, range(grid.width)):
            reading.checkpoint()
            for row, cell in column[column.str.contains("\n", regex=False)].items():
                if usual and any(line.count(separator) == usual for line in cell.split("\n")[1:-1]):
                    raise ValueError(
                        f"A quote in row {row} is not closed, and swallows other rows."
                    )
    elif separator != " " and '"' not in text:
        follows_a_whole_row = np.maximum.accumulate(cuts >= usual)
        if len(short := np.flatnonzero((cuts < usual) & (cuts > 0) & follows_a_whole_row)):
            rows = first_few(short + 1)
            reading.doubt(f"Row {rows} has too few cells; the last ones count as missing.")
