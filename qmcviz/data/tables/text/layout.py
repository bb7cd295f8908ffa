"""From a grid of text cells to a table: leaving out what is no data."""

from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from qmcviz.preparation.doubts import first_few
from ..reading import Reading
from . import cells
from .blocks import main_block
from .grid import Grid, as_series, replaced
from .header import Head
from .widths import checked_names, refuse_split_numbers

_ROW_NAME_HEADERS = ("", "unnamed: 0", "rownames", "row.names")
_SUMMARY = r"(?:grand |sub)?totals?|sum|summe|gesamt|mean|average"
_BESIDE_SUMMARY = (
    r"s\.?d\.?|st(?:andard|d)?\.? ?(?:dev\w*)?|sem|var(?:iance)?|min\w*|max\w*|median|count|n"
)


def tabulate(grid: Grid, reading: Reading, separator: str | None = None) -> pd.DataFrame:
    all_rows = reading.in_file(grid.row_numbers)
    grid = grid.rows(grid.row_numbers > (reading.options.skip_rows or 0))
    filled_places = np.flatnonzero(grid.is_filled.any(axis=0))
    grid = grid.trimmed()
    _check_has_rows(grid)
    grid = main_block(_with_markers_missing(grid, reading), reading)
    grid = replace(grid, row_numbers=reading.in_file(grid.row_numbers))
    reading.checkpoint()
    head = Head(grid, has_gaps=separator != " ")
    top = head.top(reading)
    reading.checkpoint()
    body = _without_rows_of_text(grid.rows(slice(top.start, None)), head.is_numeric, reading)
    _check_has_rows(body)
    names = top.names
    if separator:
        refuse_split_numbers(body, top, reading, separator)
        names = checked_names(names, body, reading, separator)

    whole_body, all_names = body, names
    is_used = np.array(body.is_filled.any(axis=0))
    reading.empty = list(filter(None, compress(names, ~is_used)))
    if reading.empty:
        reading.note(f"Left out empty columns: {first_few(map(repr, reading.empty))}.")
    body = body.with_columns(is_used)
    names = list(compress(names, is_used))
    labels = [name or f"column {k}" for k, name in enumerate(names, 1)]
    table = _without_summary(cells.converted(body, labels, reading, separator), body, reading)
    if reading.keeps_written:
        _keep_written(whole_body.rows(slice(len(table))), all_names, all_rows, reading)
    has_row_names = _has_row_names(names, table)
    if len(filled_places) == len(is_used):  # unless the file holds tables of several widths
        reading.places = filled_places[is_used][int(has_row_names) :].tolist()
        reading.file_width = int(filled_places[-1]) + 1
    if not has_row_names:
        return table
    reading.note("The first column holds row names.")
    return table.iloc[:, 1:].set_axis(pd.Index(body.column(0).iloc[: len(table)]).rename(None))


def _keep_written(body: Grid, names: list[str], all_rows: np.ndarray, reading: Reading) -> None:
    places = all_rows.searchsorted(body.row_numbers)
    columns = {k: as_series(column.take(places)) for k, column in enumerate(body.written)}
    labels = names if any(names) else [f"column {k}" for k in range(1, len(names) + 1)]
    reading.as_written = pd.DataFrame(columns).set_axis(labels, axis=1)
    reading.is_new = body.row_numbers > reading.n_repeated


def _check_has_rows(grid: Grid) -> None:
    if len(grid) == 0:
        raise ValueError("The table has no rows of data.")


def _with_markers_missing(grid: Grid, reading: Reading) -> Grid:
    """The user's own markers must not be taken for words."""
    markers = [marker for marker in reading.options.missing if isinstance(marker, str)]
    if not markers:
        return grid
    among = pa.array(markers)
    columns = [replaced(column, pc.is_in(column, among), "NA") for column in grid.columns]
    return replace(grid, columns=columns)


def _without_rows_of_text(body: Grid, is_numeric: np.ndarray, reading: Reading) -> Grid:
    """Footnotes and repeated headers: rows with words, and no number where numbers belong."""
    places = np.arange(len(body) if is_numeric.any() else 0)
    for k in np.flatnonzero(is_numeric):
        if len(places) == 0:
            return body
        reading.checkpoint()
        places = places[~cells.are_numbers(body.columns[k].take(places))]
    if len(places) == 0:
        return body
    suspects = body.rows(places)
    is_word = suspects.shaped(cells.could_be_name(suspects.flat()))
    is_note = (suspects.is_filled.sum(axis=1) == 1) & is_word[:, 0] & (body.width > 2)
    is_text = is_note | (is_word[:, is_numeric].sum(axis=1) >= 2)
    if is_text.any():
        rows = first_few(suspects.row_numbers[is_text])
        reading.doubt(f"Left out rows of text among the data: row {rows}.")
    return body.rows(np.delete(np.arange(len(body)), places[is_text]))


def _without_summary(table: pd.DataFrame, body: Grid, reading: Reading) -> pd.DataFrame:
    """Without last rows that call themselves a total or a mean, or that add up the others."""
    if reading.goes_on:
        return table
    n_rows = _rows_named_summary(body) or int(_last_row_adds_up(table))
    if n_rows:
        rows = first_few(body.row_numbers[-n_rows:])
        reading.doubt(f"Left out row {rows}, which sums up the others.")
    return table.iloc[: len(table) - n_rows]


def _rows_named_summary(body: Grid) -> int:
    tail = body.rows(slice(max(3, len(body) - 8), None))
    labels = tail.flat().str.lower().str.rstrip(":")
    is_summary = tail.shaped(labels.str.fullmatch(_SUMMARY))
    is_beside = tail.shaped(labels.str.fullmatch(_BESIDE_SUMMARY))
    n_rows = int(np.cumprod((is_summary | is_beside).any(axis=1)[::-1]).sum())
    for i, j in np.argwhere(is_summary):
        comes_once = pc.sum(pc.equal(body.columns[j], tail.columns[j][i])).as_py() == 1
        if i >= len(tail) - n_rows and comes_once:  # so it is no class of that name
            return n_rows
    return 0


def _last_row_adds_up(table: pd.DataFrame) -> bool:
    numbers = table.select_dtypes("number").to_numpy()
    above, last = numbers[:-1], numbers[-1]
    with np.errstate(invalid="ignore", over="ignore"):
        is_sum = np.isclose(above.sum(axis=0, where=~np.isnan(above)), last, rtol=1e-6)
    adds_up = is_sum & (last != 0) & (np.count_nonzero(above, axis=0) > 2)
    return bool(adds_up.sum() >= 2 and adds_up.mean() > 0.5)


def _has_row_names(names: list[str], table: pd.DataFrame) -> bool:
    if not (any(names) and len(names) > 1 and names[0].lower() in _ROW_NAME_HEADERS):
        return False
    first = table.iloc[:, 0]
    return first.is_unique and (first.dtype.kind != "f" or bool((first % 1 == 0).all()))
