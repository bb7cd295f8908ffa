"""A raw table as the series of numbers that are searched, and the clock that they share."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from qmcviz.preparation.column_fitting import as_categories, as_numbers
from qmcviz.preparation.comparing.gathering import Gathered
from qmcviz.preparation.guessing import NUMBER
from ..support.types import Array
from .cleaning import SHORTEST
from .seasons import USUAL_PERIODS, Clock

LEAST_ROWS = 2 * SHORTEST
_ROUNDING = 1e-14
_GAP = "missing"
_LEAST_READINGS = 20  # a column with fewer runs of one value is a setting
_MOST_CATEGORIES = 8  # of a column; the rarer ones count as one
_LEAST_REGULAR_SHARE = 0.7
_MOST_TICKS_FOR_A_ROW = 4
_DAYS_OF_SEASONS = (1, 7, 365.25)


@dataclass(frozen=True, eq=False)
class Track:
    """A column's numbers with NaN for a gap, or else whether each row has one of its values."""

    column: str
    values: Array
    share_of: str = ""  # names that value

    @property
    def is_of_gaps(self) -> bool:
        return self.share_of == _GAP

    def rows_with_news(self) -> Array:
        """Those with a value, unless it only repeats a reading that is taken less often."""
        known = np.flatnonzero(~np.isnan(self.values))
        values = self.values[known]
        starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
        if not _LEAST_READINGS <= len(starts) < len(known):
            return known
        lengths = np.diff(starts)
        usual = np.median(lengths)
        if usual == 1:
            return known
        is_held = usual < SHORTEST or np.mean(lengths == usual) >= _LEAST_REGULAR_SHARE
        are_readings = len(np.unique(values[starts])) > _LEAST_REGULAR_SHARE * len(starts)
        return known[starts] if is_held and are_readings else known

    @property
    def varies(self) -> bool:
        known = self.values[~np.isnan(self.values)]
        if len(known) < LEAST_ROWS:
            return False
        low, high = float(known.min()), float(known.max())
        return high - low > _ROUNDING * max(abs(low), abs(high))


def tracks_of(log: Gathered, name: str) -> list[Track]:
    """Those of one column, unless they cannot change."""
    column = log.table[name]
    of_kind = _of_numbers if log.roles[name].name == NUMBER else _of_categories
    return [track for track in of_kind(name, column) if track.varies]


def _of_numbers(name: str, column: pd.Series) -> Iterator[Track]:
    values = column.to_numpy()
    is_plain = values.dtype == float and not np.isinf(values).any()  # then it needs no copy
    values = values if is_plain else as_numbers(column)
    yield Track(name, values)
    if np.count_nonzero(is_gap := np.isnan(values)) >= SHORTEST:
        yield Track(name, is_gap, _GAP)


def _of_categories(name: str, column: pd.Series) -> Iterator[Track]:
    categories = as_categories(column)
    counts = np.bincount(categories.codes)
    commonest = np.argsort(-counts, kind="stable")[
        : min(np.count_nonzero(counts), _MOST_CATEGORIES)
    ]
    for code in commonest[1:] if len(commonest) == 2 else commonest:
        yield Track(name, categories.codes == code, categories.categories[code] or _GAP)
    yield Track(name, ~np.isin(categories.codes, commonest), "rarer values")


def clock_of(log: Gathered) -> Clock:
    """It follows the times if they come at even steps, so that lost rows do not shift a season."""
    by_rows = Clock(np.arange(len(log.table)))
    if log.times is None:
        return by_rows
    gaps = np.diff(log.times.values[log.order])
    usual = np.median(gaps)
    is_usual = np.abs(gaps - usual) < usual / 4
    if not is_usual.mean() >= _LEAST_REGULAR_SHARE:
        return by_rows
    step = gaps[is_usual].mean()
    if gaps.sum() > _MOST_TICKS_FOR_A_ROW * step * len(gaps):
        return by_rows
    ticks = np.append(0, np.round(gaps / step).cumsum()).astype(int)
    periods = () if log.times.date_format is None else [days / step for days in _DAYS_OF_SEASONS]
    whole = [round(each) if abs(each - round(each)) < 0.02 else each for each in periods]
    return Clock(ticks, (*USUAL_PERIODS, *(period for period in whole if period >= 2)))
