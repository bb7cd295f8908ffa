"""Delimited text, as a grid of cells."""

import csv
import io
import re
import warnings
from collections import Counter

import pandas as pd

from . import cells
from .layout import tabulate
from .limits import check_size
from .reading import Reading
from .source import decode

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "white space"}
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 200, 300_000
_COMMENT = re.compile(r"^(?:(?:#+|%+|//)(?: .*)?|```\w*)$", re.MULTILINE)


def read_delimited(data: bytes, reading: Reading) -> pd.DataFrame:
    text, separator = decode(data, reading), reading.options.separator
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's way to name the separator
        text, separator = text[declared.end() - 1 :], separator or declared[1]
    comments = {match.start(): match[0] for match in _COMMENT.finditer(text)}
    plain = _COMMENT.sub("", text)
    lines = _first_lines(plain, reading.options.skip_rows or 0)
    separator = separator or max(SEPARATORS, key=lambda mark: _fitness(lines, mark))
    reading.note(f"Separator: {SEPARATORS.get(separator, repr(separator))}.")
    rows = _split(lines, separator)
    width = max(map(len, rows), default=1)
    check_size(plain.count("\n"), Counter(map(len, rows)).most_common(1)[0][0] if rows else 0)
    grid = _grid(plain, separator, width, reading.options.skip_rows or 0)
    if comments and len(grid):
        _weigh_comments(text, comments, grid, separator, reading)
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


def _grid(text: str, separator: str, width: int, skip: int) -> pd.DataFrame:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", pd.errors.ParserWarning)
            chunks = pd.read_csv(
                io.BytesIO(("\n" * skip + text.split("\n", skip)[-1]).encode()),
                sep=r"\s+" if separator == " " else separator,
                names=range(width),
                index_col=False,
                dtype="str",
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                chunksize=1 + 1_000_000 // width,
            )
            grid = pd.concat(chunks)
    except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
        cause = str(error).split("C error: ")[-1].strip()
        raise ValueError(f"The rows do not line up, or a quote is not closed: {cause}.") from None
    return grid.apply(lambda column: column.str.strip()).set_axis(grid.index + 1)


def _weigh_comments(
    text: str, comments: dict[int, str], grid: pd.DataFrame, separator: str, reading: Reading
) -> None:
    """A comment just above the data that names each column is a header, as NumPy writes it."""
    top = int((grid != "").any(axis=1).idxmax())
    if top > 1 and _COMMENT.fullmatch(line := text.split("\n", top)[top - 2]):
        names = [name.strip() for row in _split([line.lstrip("#%/ ")], separator) for name in row]
        below = grid.loc[top]
        if len(names) == grid.shape[1] > 1 and cells.is_number(below).any():
            grid.loc[top - 1] = names
            comments.popitem()
    if comments:
        reading.note(f"Left out {len(comments):,} lines of comment.")
