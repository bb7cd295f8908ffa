"""The order of a table's rows in time, and the columns that only follow it."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..cells import Spelling, moment_of
from ..choices import has_dates
from ..column_fitting import as_categories, as_numbers, with_date_format
from ..columns import DateColumn, Floats
from ..dates import is_sorted
from ..doubts import collected, doubt, first_few
from ..frames import cells_of, holds_floats
from ..reading import read_days
from ..record import Record
from ..roles import words_of

_LEAST_STEPS = 3  # a column of two values may be the very change that is sought
_MOST_SETTINGS = 12  # and so may a number that is set a few times, unless it counts up
_MOST_STATES = 4  # or a status that goes through a few words
_ROWS_TO_JUDGE = 10
_CALENDAR_WORDS = {"year", "yr", "quarter", "season", "month", "week", "day"}


@dataclass(frozen=True, eq=False)
class Times:
    """When each row of a table happened."""

    names: tuple[str, ...]  # of the date's column, and of the time of day's if it has its own
    cells: pd.Series
    date_format: str | None  # None for numbers that are no dates
    values: Floats  # the days, or else those numbers
    time_of_day: Floats | None = None  # in days

    @classmethod
    def of(cls, table: pd.DataFrame, name: str) -> "Times":
        cells = table[name]
        if has_dates(cells):
            dayfirst = Record.of(table).dayfirst
            column = with_date_format(cells, DateColumn(name=name, spelling=Spelling()), dayfirst)
            is_typed = cells.dtype.kind in "mM"
            days = read_days(cells, column) if is_typed else column.read(cells_of(cells))
            return cls((name,), cells, column.date_format, days)
        if np.isnan(numbers := as_numbers(cells)).all():
            examples = first_few(map(repr, cells.dropna().head(3)))
            raise ValueError(
                f"To order the rows, column {name!r} must hold numbers, or dates; got {examples}."
            )
        return cls((name,), cells, None, numbers)

    @property
    def is_time_of_day(self) -> bool:
        return self.date_format is not None and not np.any((self.values < 0) | (self.values >= 1))

    def with_time_of_day(self, other: "Times") -> "Times":
        clock = np.nan_to_num(other.values)
        names = self.names + other.names
        return replace(self, names=names, values=self.values + clock, time_of_day=clock)

    def order(self) -> NDArray[np.intp]:
        """The places of the rows. One with no time is left out, unless all others are in order."""
        is_known = ~np.isnan(self.values)
        if np.all(np.diff(self.values[is_known]) >= 0):
            return np.arange(len(is_known))
        if not is_known.all():
            doubt(f"Left out {np.sum(~is_known):,} rows that have no {self.names[0]!r}.")
        return np.argsort(self.values, kind="stable")[: is_known.sum()]

    def at(self, place: int) -> Any:
        """The time of a row, or of the next that has one. A date keeps its own time zone."""
        if place >= len(self.values) or np.isnan(self.values[place]):
            known = np.flatnonzero(~np.isnan(self.values))
            place = known[min(int(known.searchsorted(place)), len(known) - 1)]
        if self.date_format is None:
            return float(self.values[place])
        cell = self.cells.iloc[place]
        moment = moment_of(
            cell.start_time if isinstance(cell, pd.Period) else cell, self.date_format
        )
        assert moment is not None
        if self.time_of_day is not None:
            moment += timedelta(days=self.time_of_day[place])
        return pd.Timestamp(moment) if isinstance(moment, datetime) else pd.Timedelta(moment)

    def in_words(self, place: int) -> str:
        """Without the hour, if the rows have none."""
        moment = self.at(place)
        if not isinstance(moment, pd.Timestamp):
            return f"{self.names[0]} {moment:{'.15g' if self.date_format is None else ''}}"
        some = range(_ROWS_TO_JUDGE)
        if all(self.at(k).time() == datetime.min.time() for k in (place, *some)):
            return f"{moment:%Y-%m-%d}"
        zone = moment.isoformat(timespec="minutes")[len("2024-12-31T23:59") :]
        day = "" if self.is_time_of_day else f"{moment:%Y-%m-%d} "
        return f"{day}{moment:%H:%M}{' UTC' if zone == '+00:00' else zone}"


def times_of_rows(table: pd.DataFrame, dates: list[str], time: Any) -> Times | None:
    """From the column `time`, or else from the one of `dates` that best follows the rows."""
    given = None if time is None else str(time)
    if time is False:
        return None
    if given is not None and given not in table:
        raise ValueError(f"time must be None, False or one of {list(table)[:20]}; got {time!r}.")
    found = {}
    doubts: dict[str, list[str]] = {}
    for name in dict.fromkeys([*dates, *([given] if given else [])]):
        if name == given or holds_floats(table[name].dtype) or has_dates(table[name]):
            with collected(doubts.setdefault(name, [])):
                found[name] = Times.of(table, name)
    clocks = [each for each in found.values() if each.is_time_of_day]
    agreements = {name: _agreement(each) for name, each in found.items()}
    chosen = given or max(agreements, key=agreements.__getitem__, default="")
    if given is None and agreements.get(chosen, -1) < 0:
        return None
    for text in doubts[chosen]:  # those about the other columns do not matter
        doubt(text)
    times = found[chosen]
    has_whole_days = times.date_format is not None and not np.any(times.values % 1 > 0)
    return (
        times.with_time_of_day(clocks[0])
        if clocks and has_whole_days and not times.is_time_of_day
        else times
    )


def _agreement(times: Times) -> float:
    """With the order of the rows, from 0 to 1. It is −1 if they cannot order most rows."""
    known = pd.Series(times.values).dropna()
    if len(known) <= len(times.values) / 2 or known.nunique() < 2 or times.is_time_of_day:
        return -1
    return round(abs(np.corrcoef(known.rank(), known.index)[0, 1]), 1)


def is_clock(values: pd.Series) -> bool:
    """Whether it only follows the order of the rows, as a year, a batch's name or a month does."""
    is_number = holds_floats(values.dtype)
    known = values.dropna() if is_number else as_categories(values.dropna())
    codes, distinct = pd.factorize(known)
    is_of_calendar = bool(_CALENDAR_WORDS & set(words_of(str(values.name))))
    if len(distinct) < _LEAST_STEPS - is_of_calendar:
        return False
    runs = codes[np.diff(codes, prepend=-1) != 0]
    if len(runs) == len(distinct):  # no value comes back
        if is_of_calendar:
            return is_number or len(runs) <= len(known) / 2
        if not is_number:
            return _MOST_STATES < len(runs) <= len(known) / 2
        numbers = np.asarray(distinct, float)
        counts_up = bool(np.all(np.diff(numbers) == 1))
        return counts_up or (is_sorted(numbers) and len(numbers) > _MOST_SETTINGS)
    steps = np.unique(runs[:-1] * len(distinct) + runs[1:])
    is_cycle = len(steps) == len(np.unique(runs[:-1])) and len(distinct) >= _LEAST_STEPS
    if is_cycle and is_number:  # it must rise, but for the step back to its start
        before, after = (np.asarray(distinct, float)[k] for k in divmod(steps, len(distinct)))
        return np.count_nonzero(after < before) == 1
    return is_cycle and len(distinct) <= len(known) / 2
