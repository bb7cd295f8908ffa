"""Delimited text, as a grid of cells."""

import csv
import io
import re
from collections import Counter
from statistics import mode

import pandas as pd

from . import cells
from .layout import tabulate
from .limits import check_size
from .reading import Reading, first_few
from .source import decode

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "white space"}
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 300_000
_SPARE_COLUMNS = 2  # for a late row that ends in a separator or two
_COMMENT = re.compile(r"^(?:(?:#+|%+|//)(?: .*)?|```\w*)$", re.MULTILINE)


def read_delimited(data: bytes, reading: Reading) -> pd.DataFrame:
    text = decode(data, reading)
    separator = reading.options.separator
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's way to name the separator
        text = text[declared.end() - 1 :]
        separator = separator or declared[1]
    plain = _COMMENT.sub("", text)
    lines = _first_lines(plain, reading.options.skip_rows or 0)
    separator = separator or max(SEPARATORS, key=lambda mark: _fitness(lines, mark))
    reading.note(f"Separator: {SEPARATORS.get(separator, repr(separator))}.")
    rows = _split(lines, separator)
    width = max(map(len, rows), default=1)
    check_size(plain.count("\n"), mode(map(len, rows)) if rows else 0)
    grid = _grid(plain, separator, width + _SPARE_COLUMNS, reading)
    _check_lines(plain, grid, separator, reading)
    if plain != text:
        _weigh_comments(text, grid, separator, reading)
    return tabulate(grid, reading, separator)


def _first_lines(text: str, skip: int) -> list[str]:
    rest = text.split("\n", skip)[-1].lstrip("\n")
    lines = rest[: max(_SAMPLE_CHARACTERS, rest.find("\n") + 1)].split("\n")
    whole = lines[:-1] if len(rest) > _SAMPLE_CHARACTERS else lines
    return [line for line in whole or lines if line.strip()][:_SAMPLE_LINES]


def _split(lines: list[str], separator: str) -> list[list[str]]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:  # one endless cell
        return []


def _fitness(lines: list[str], separator: str) -> float:
    """How many digits end up in numbers, in rows of equal length.

    `csv.Sniffer` counts characters alone, so it takes a decimal comma for the separator. White
    space counts half, as it also frees the numbers inside text.
    """
    rows = _split(lines, separator)
    if not rows:
        return 0
    width, n_rows = Counter(map(len, rows)).most_common(1)[0]
    flat = pd.Series(
        [cell.strip() for row in rows if len(row) == width for cell in row], dtype="str"
    )
    if width == 1:
        flat = flat[~flat.str.contains("[, ]")]
    digits = flat[cells.is_number(flat)].str.count("[0-9]").sum()
    return (digits + 0.1 * (width > 1)) * n_rows * (0.5 if separator == " " else 1)


def _grid(text: str, separator: str, width: int, reading: Reading) -> pd.DataFrame:
    """Every cell as text, in `width` columns. The index is the number of the row in the file."""
    skip = reading.options.skip_rows or 0
    parts = []
    try:
        for chunk in pd.read_csv(
            io.BytesIO(("\n" * skip + text.split("\n", skip)[-1]).encode()),
            sep=r"\s+" if separator == " " else separator,
            names=range(width),
            dtype="str",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            chunksize=1 + 1_000_000 // width,
        ):
            reading.checkpoint()
            if not isinstance(chunk.index, pd.RangeIndex):  # where pandas puts surplus cells
                raise pd.errors.ParserError("the first row has more cells than the others")
            parts.append(chunk)
    except pd.errors.ParserError as error:
        cause = str(error).split("C error: ")[-1].strip()
        raise ValueError(f"The rows do not line up, or a quote is not closed: {cause}.") from None
    grid = pd.concat(parts)
    return grid.apply(lambda column: column.str.strip()).set_axis(grid.index + 1)


def _check_lines(text: str, grid: pd.DataFrame, separator: str, reading: Reading) -> None:
    """What the parser passes over in silence: rows swallowed by a stray quote, and short rows."""
    lines = pd.Series(text.rstrip("\n").split("\n"), dtype="str")
    cuts = lines.str.count(re.escape(separator))
    usual = int(cuts[lines != ""].median()) if (lines != "").any() else 0
    if len(lines) > len(grid):
        for _, column in grid.items():
            for row, cell in column[column.str.contains("\n", regex=False)].items():
                inner_lines = cell.split("\n")[1:-1]
                if usual and any(line.count(separator) == usual for line in inner_lines):
                    raise ValueError(
                        f"A quote in row {row} is not closed, and swallows other rows."
                    )
    elif separator != " " and '"' not in text:
        is_short = (cuts < usual) & (cuts > 0) & (cuts >= usual).cummax()
        if is_short.any():
            rows = first_few(is_short.index[is_short] + 1)
            reading.doubt(f"Row {rows} has too few cells; the last ones count as missing.")


def _weigh_comments(text: str, grid: pd.DataFrame, separator: str, reading: Reading) -> None:
    """A comment just above the data that names each column is a header, as NumPy writes it."""
    lines = text.split("\n")
    is_filled = grid != ""
    comments = [k for k, line in enumerate(lines, 1) if _COMMENT.fullmatch(line)]
    top = is_filled.any(axis=1).idxmax()
    width = is_filled.head(_SAMPLE_LINES).any().sum()
    if top - 1 in comments:
        line = re.sub("^#+ (?!of )", "", lines[top - 2])
        names = [name.strip() for row in _split([line], separator) for name in row]
        if len(names) == width > 1 and cells.is_number(grid.loc[top]).any():
            grid.loc[top - 1, : width - 1] = names
            comments.remove(top - 1)
    if comments:
        has_data = any(k > top and lines[k - 1].count(separator) >= width - 1 > 0 for k in comments)
        say = reading.doubt if has_data and separator != " " else reading.note
        say(f"Left out comments: line {first_few(comments)}.")
