"""One table in time order, and its plots along time."""

import re

import numpy as np
import pandas as pd

from qmcviz.compute.two_sample.change import ChangeResult
from qmcviz.compute.two_sample.table_columns import Column
from qmcviz.experiments.framework.result import Series, level
from qmcviz.preparation.column_fitting import as_numbers
from .columns import is_continuous, most_changed_value, thinned
from .samples import Samples

CUT = "the cut"
_MOST_POINTS = 500  # of a side
_BINS = 40


def when(samples: Samples, place: int) -> str:
    """The time of the row at a place in the order, or else its number."""
    if times := samples.pooled.times:
        return times.in_words(samples.pooled.order[place])
    return f"row {samples.row_numbers[place]:,}"


def day_of(moment: str) -> str:
    """Without the time of day, if it has a date."""
    return re.sub(r"(?<=-[0-9]{2}) .*", "", moment)


def axis_name(samples: Samples) -> str:
    if samples.pooled.times is None:
        return "row"
    days = (day_of(when(samples, place)) for place in (0, -1))
    return f"row, {' to '.join(days)}"


def scan_series(change: ChangeResult, samples: Samples, alpha: float) -> list[Series]:
    numbers = samples.row_numbers
    scan = np.maximum(change.scan.to_numpy(), 0)
    cut = numbers[change.position]
    threshold = np.quantile(change.null_distribution, 1 - alpha, method="higher")
    top = 1.1 * max(scan.max(), threshold)
    chance = [level("scan", "guide", numbers[[0, -1]], threshold, "chance")]
    return [
        Series("scan", "scan statistic", numbers[change.scan.index], scan, low=0 * scan, high=scan),
        *(chance if change.is_conclusive else []),
        Series("scan", CUT, [cut, cut], [0, top]),
        Series("scan", CUT, [cut], [top], "points"),
    ]


def history_series(column: Column, samples: Samples) -> tuple[list[Series], str]:
    """A column along time, and the name of its axis. Of categories, it is one's share."""
    numbers = samples.row_numbers
    is_shown_whole = is_continuous(samples, column.name) and not column.is_about_gaps
    if is_shown_whole:
        values = as_numbers(samples.table[column.name])
        values = values.clip(*np.nanquantile(values, [0.002, 0.998], method="nearest"))
        name = column.name
    else:
        value, values = most_changed_value(column, samples)
        name = f"share {value}"
    points = pd.DataFrame({"x": numbers, "y": values}).astype(float)
    series = []
    for method, side in zip(
        samples.sides, (points[: samples.cut], points[samples.cut :]), strict=True
    ):
        if is_shown_whole:
            shown = side[thinned(len(side), _MOST_POINTS)].dropna()
        else:
            shown = side.groupby(side.index * _BINS // len(points)).mean()
        series.append(Series("history", method, shown.x.to_numpy(), shown.y.to_numpy(), "points"))
    heights = np.concatenate([each.y for each in series])
    cut = [numbers[samples.cut]] * 2
    return [*series, Series("history", CUT, cut, [heights.min(), heights.max()])], name
