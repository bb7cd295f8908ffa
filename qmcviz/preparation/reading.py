"""Reading the columns of a table as a model knows them, and noticing what looks wrong."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .cells import Spelling, number_of, unit_key
from .columns import (
    LEAST_ROWS_TO_JUDGE,
    NEARLY_ALL,
    SAMPLE,
    CategoryColumn,
    DateColumn,
    Floats,
    NumberColumn,
)
from .dates import in_given_order, plausible_formats
from .doubts import doubt
from .frames import cells_of, floats_of, holds_floats, times_of
from .record import Record

_LEAST_EMPTY_ROWS = 20
_FAR = 10  # values this many times greater or smaller than any known one may be in another unit


def numbers_for_a_gap(markers: Sequence[str | float]) -> Floats:
    """The markers that are numbers, also after rounding to float32."""
    values = np.array([marker for marker in markers if not isinstance(marker, str)], float)
    with np.errstate(over="ignore"):
        return np.append(values, values.astype(np.float32))


def marks_a_gap(numbers: Floats, markers: Sequence[str | float]) -> np.ndarray:
    return np.isin(numbers, numbers_for_a_gap(markers))


def without_gaps(numbers: Floats, spelling: Spelling) -> Floats:
    numbers = numbers[np.isfinite(numbers)]
    return numbers[~marks_a_gap(numbers, spelling.markers)] if spelling.markers else numbers


def read_numbers(table: pd.DataFrame, columns: Sequence[NumberColumn], record: Record) -> Floats:
    """The table has just these columns. A gap is NaN, and plain numbers are taken in one go."""
    is_plain = np.array([holds_floats(dtype) for dtype in table.dtypes], bool)
    numbers = np.empty(table.shape)
    numbers[:, is_plain] = floats_of(table if is_plain.all() else table.iloc[:, is_plain])
    for k, column in enumerate(columns):
        if not is_plain[k]:
            numbers[:, k] = column.read(cells_of(table.iloc[:, k]))
        elif column.spelling.decimal == "," and column.is_whole:
            _check_thousands(column, numbers[:, k])
    for name, column in zip(table.columns, columns, strict=True):
        check_unit(column.name, column.spelling.unit, record.spelling(str(name)).unit)
    return with_gaps_as_nan(numbers, columns)


def with_gaps_as_nan(numbers: Floats, columns: Sequence[NumberColumn]) -> Floats:
    """In place. It warns of a column that is empty, or far from the values that `fit` saw."""
    for k, column in enumerate(columns):
        if column.spelling.markers:
            numbers[marks_a_gap(numbers[:, k], column.spelling.markers), k] = np.nan
    is_gap = ~np.isfinite(numbers)
    _check_sizes(columns, numbers[:SAMPLE], is_gap[:SAMPLE])
    for k in np.flatnonzero(is_gap.all(axis=0) & (len(numbers) >= _LEAST_EMPTY_ROWS)).tolist():
        if columns[k].is_mostly_filled:
            doubt(f"Column {columns[k].name!r} has no values at all, so its median stands in.")
    numbers[is_gap] = np.nan
    return numbers


def _check_thousands(column: NumberColumn, numbers: Floats) -> None:
    finite = numbers[np.isfinite(numbers)]
    if len(fractions := finite[finite != finite.round()]):
        doubt(
            f"Column {column.name!r} held whole numbers in a file with decimal commas, and now has "
            f"{fractions[0]:g}. If its point marks thousands, read the file with read_table."
        )


def check_unit(name: str, known: str, unit: str) -> None:
    if unit and known and unit_key(unit) != unit_key(known):
        doubt(f"Column {name!r} is in {unit!r}, but was in {known!r}. Only its numbers count.")


def _check_sizes(columns: Sequence[NumberColumn], numbers: Floats, is_gap: np.ndarray) -> None:
    if len(numbers) < LEAST_ROWS_TO_JUDGE or not columns:
        return
    low, high = np.array([column.span or (-np.inf, np.inf) for column in columns]).T
    is_far = (np.abs(numbers) / _FAR > np.maximum(-low, high)) & (high > low)
    is_far |= (numbers > 0) & (numbers < low / _FAR)
    n_far = np.sum(is_far & ~is_gap, axis=0)
    n_least = np.maximum(LEAST_ROWS_TO_JUDGE, NEARLY_ALL * np.sum(~is_gap, axis=0))
    for k in np.flatnonzero(n_far >= n_least).tolist():
        doubt(
            f"Nearly all values of column {columns[k].name!r} are far from those that the model "
            f"knows, {low[k]:g} to {high[k]:g}. They may be in another unit."
        )


def read_days(values: pd.Series, column: DateColumn, dayfirst: bool | None = None) -> Floats:
    """NaN for a gap. Text that is plainly in another format than the known one is read in that."""
    if values.dtype.kind in "mM":
        times = times_of(values)
        microseconds = times.astype(f"{times.dtype.kind}8[us]").astype(np.int64)
        return np.where(np.isnat(times), np.nan, microseconds / 86_400e6)
    cells = cells_of(values)
    sample = cells.values[:: 1 + len(cells.values) // SAMPLE]
    column = replace(column, date_format=in_given_order(column.date_format, dayfirst))
    return _in_its_format(column, sample, dayfirst).read(cells)


def _in_its_format(column: DateColumn, sample: list[Any], dayfirst: bool | None) -> DateColumn:
    """A format that reads more of the values replaces the known one. But it must not change the
    dates that both can read, unless so many fail in the known one that it is plainly wrong.
    """
    days = column.days(sample)
    n_unread = days.count(None)
    formats = plausible_formats(sample, dayfirst) if n_unread else []
    other = replace(column, date_format=formats[0]) if formats else column
    other_days = other.days(sample) if formats else days
    if other_days.count(None) >= n_unread:
        return column
    if len(formats) > 1:
        raise ValueError(
            f"The dates of column {column.name!r} could be {formats[0]} or {formats[1]}. "
            "Read the table with read_table(..., dayfirst=True), or with False."
        )
    before, after = np.array([days, other_days], float)
    do_change = np.any(~np.isnan(before) & (before != after))
    is_plain = n_unread >= max(LEAST_ROWS_TO_JUDGE, len(sample) / 4)
    return other if is_plain or not do_change else column


def check_lost_categories(values: pd.Series, column: CategoryColumn) -> None:
    """For a column that the reader took for numbers, where a category such as 3+ became a gap."""
    words = [
        text for text in column.kept + column.others if number_of(text, column.spelling) is None
    ]
    if words and values.isna().any():
        doubt(
            f"Column {column.name!r} was read as numbers, so a gap in it may have been one of the "
            f"categories {words[:5]}."
        )
