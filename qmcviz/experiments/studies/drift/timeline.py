"""One table in time order, and its plots along time."""

import numpy as np
import pandas as pd

from qmcviz.compute.two_sample.change import ChangeResult
from qmcviz.data.tables.reading import first_few
from qmcviz.experiments.framework.result import Series, level
from qmcviz.preparation.column_fitting import as_numbers
from .clocks import is_clock, time_in_words, times_of
from .columns import Column, is_continuous, most_changed_value, thinned
from .pooling import Pooled
from .sides import Comparison, Side, Whole

CUT = "the cut"
_MOST_POINTS = 500  # of a side
_BINS = 40


def in_order(whole: Whole, column: str) -> Comparison:
    """The rows in the order of `column`, or as they stand if none is named."""
    table = whole.table.reset_index(drop=True)
    lines = [whole.code]
    notes = []
    times = None
    if column:
        times, code = times_of(table[column])
        times = times.dropna().sort_values(kind="stable")
        if len(times) < len(table):
            notes.append(f"Left out {len(table) - len(times):,} rows that have no {column!r}.")
        notes.append(f"The rows are in the order of {column!r}, which is not itself compared.")
        table = table.loc[times.index].drop(columns=column)
        lines += [
            "table = table.reset_index(drop=True)",
            f"values = table.pop({column!r})",
            f'table = table.loc[{code}.dropna().sort_values(kind="stable").index]',
        ]
    if clocks := [name for name, values in table.items() if is_clock(values)]:
        notes.append(
            f"Left out {first_few(map(repr, clocks))}: only follows the order of the rows."
        )
        table = table.drop(columns=clocks)
    if table.shape[1] == 0:
        raise ValueError(
            "Every column only follows the order of the rows, so none can be compared."
        )
    return Comparison([Side("Your table", table)], "\n".join(lines), notes, times=times)


def when(comparison: Comparison, place: int) -> str:
    """The time of the row at a place in the order, or else its number."""
    if comparison.times is None:
        return f"row {place + 1:,}"
    return time_in_words(comparison.times, place)


def axis_name(comparison: Comparison) -> str:
    if comparison.times is None:
        return "row"
    first, last = when(comparison, 0), when(comparison, -1)
    if isinstance(comparison.times.iloc[0], pd.Timestamp):  # the days are enough
        first, last = first.split()[0], last.split()[0]
    return f"row, {first} to {last}"


def scan_series(change: ChangeResult, pooled: Pooled) -> list[Series]:
    numbers = pooled.places + 1
    scan = np.maximum(change.scan.to_numpy(), 0)
    cut = numbers[change.position]
    top = 1.1 * max(scan.max(), change.threshold)
    chance = [level("scan", "guide", numbers[[0, -1]], change.threshold, "chance")]
    return [
        Series("scan", "scan statistic", numbers[change.scan.index], scan, low=0 * scan, high=scan),
        *(chance if change.is_conclusive else []),
        Series("scan", CUT, [cut, cut], [0, top]),
        Series("scan", CUT, [cut], [top], "points"),
    ]


def history_series(column: Column, pooled: Pooled) -> tuple[list[Series], str]:
    """A column along time, and the name of its axis. Of categories, it is one's share."""
    numbers = pooled.places + 1
    is_shown_whole = is_continuous(pooled, column.name) and not column.is_about_gaps
    if is_shown_whole:
        values = as_numbers(pooled.table[column.name])
        values = values.clip(*np.nanquantile(values, [0.002, 0.998], method="nearest"))
        name = column.name
    else:
        value, values = most_changed_value(column, pooled)
        name = f"share {value}"
    points = pd.DataFrame({"x": numbers, "y": values}).astype(float)
    series = []
    for method, side in zip(
        pooled.sides, (points[: pooled.cut], points[pooled.cut :]), strict=True
    ):
        if is_shown_whole:
            shown = side[thinned(len(side), _MOST_POINTS)].dropna()
        else:
            shown = side.groupby(side.index * _BINS // len(points)).mean()
        series.append(Series("history", method, shown.x.to_numpy(), shown.y.to_numpy(), "points"))
    heights = np.concatenate([each.y for each in series])
    cut = [numbers[pooled.cut]] * 2
    return [*series, Series("history", CUT, cut, [heights.min(), heights.max()])], name
