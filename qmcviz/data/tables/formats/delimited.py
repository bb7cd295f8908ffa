"""Delimited text: finding its separator, and from there its table."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from functools import partial
from statistics import mode

import pandas as pd

from .. import limits
from ..reading import Options, Reading
from ..source import decode
from ..text import cells, units
from ..text.layout import tabulate
from .comments import Comments, restore_header, without_comments
from .delimited_grid import check_rows_are_whole, ragged_grid, regular_grid
from .delimited_size import SPARE_COLUMNS, Extent, check_lines, without_surplus_separators
from .lines import BLOCK_BYTES, blocks_of_lines

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "white space"}
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 300_000
_LEAST_SAMPLE_LINES = 3
_MANY_CELLS = 10**6


@dataclass(frozen=True)
class _Text:
    """A file's text, with comments and skipped rows made empty, and what its first lines show."""

    text: str
    comments: Comments
    separator: str
    widths: list[int]
    extent: Extent

    def split(self, line: str) -> list[str]:
        return _cells(line, self.separator)


def read_delimited(data: bytes, reading: Reading) -> pd.DataFrame:
    if len(data) > BLOCK_BYTES:
        _check_size_before_decoding(data, reading)
    found = _examined(decode(data, reading), reading)
    text, separator, widths = found.text, found.separator, found.widths
    reading.separator = separator
    reading.note(f"Separator: {SEPARATORS.get(separator, repr(separator))}.")
    n_lines = text.count("\n") + (not text.endswith("\n"))
    if not limits.fits(n_lines, found.extent.width):
        check_lines(data, found.extent, found.split, reading)
    if found.comments:
        text = restore_header(text, found.comments, mode(widths), found.split, reading)

    grid = regular_grid(text, separator, widths[0], reading) if len(set(widths)) == 1 else None
    if grid is None or len(grid) != n_lines:
        width = max(widths)
        needed = found.extent.width + SPARE_COLUMNS
        if width > 2 * needed and n_lines * width > _MANY_CELLS:
            text = without_surplus_separators(text, separator, needed)
            width = max(map(len, _split(_first_lines(text), separator)))
        grid = ragged_grid(text, separator, width + SPARE_COLUMNS, found.extent, reading)
        check_rows_are_whole(text, grid, separator, reading)
    found.extent.check(len(grid))
    reading.n_rows = len(grid)
    return tabulate(grid, reading, separator)


def _check_size_before_decoding(data: bytes, reading: Reading) -> None:
    """The start of the file is examined as the whole of it will be."""
    start = b""
    for lines in blocks_of_lines(data, reading):
        start += lines.block
        if start.count(b"\n") >= _LEAST_SAMPLE_LINES:
            break
    found = _examined(decode(start, Reading(Options())), reading)
    if found.text.strip():
        check_lines(data, found.extent, found.split, reading)


def _examined(text: str, reading: Reading) -> _Text:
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
    sample = _split(lines, separator)
    extent = Extent.of(text, sample, partial(_cells, separator=separator))
    return _Text(text, comments, separator, [len(row) for row in sample] or [1], extent)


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
    columns = zip(*(map(str.strip, row) for row in rows if len(row) == width), strict=True)
    texts = [cell for column in columns for cell in units.bare_texts(column)]
    flat = pd.Series(texts, dtype="str")
    if width == 1:
        flat = flat[~flat.str.contains("[, ]")]
    digits = flat[cells.is_number(flat)].str.count("[0-9]").sum()
    return (digits + 0.1 * (width > 1)) * n_rows * (0.5 if separator == " " else 1)
