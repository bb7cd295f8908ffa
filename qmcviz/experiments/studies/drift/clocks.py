"""Columns that tell the time: dates to order the rows by, and others that only follow them."""

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from qmcviz.data.tables.reading import first_few
from qmcviz.quiet import ignoring

_LEAST_CYCLE = 3


def times_of(values: pd.Series) -> tuple[pd.Series, str]:
    """Values that sort as time does, and the code that makes them."""
    if (
        is_numeric_dtype(values)
        or values.dtype.kind in "mM"
        or values.dtype.name.startswith("period")
    ):
        return values, "values"
    for day_first in (False, True):
        with ignoring(UserWarning):  # pandas remarks on the format that it has inferred
            times = pd.to_datetime(values, dayfirst=day_first, utc=True, errors="coerce")
        unread = values[times.isna() & values.notna()]
        if unread.empty:
            return times, f"pd.to_datetime(values, dayfirst={day_first}, utc=True)"
    raise ValueError(
        f"To order the rows, column {values.name!r} must hold numbers, or dates in one format. "
        f"It has {first_few(map(repr, unread), 3)}."
    )


def likely_time(table: pd.DataFrame, dates: list[str]) -> str:
    """Of these columns of dates, the one that agrees best with the order of the file, or ""."""
    agreements = {}
    for name in dates:
        try:
            times, _ = times_of(table[name])
        except ValueError:
            continue
        known = times.dropna().reset_index(drop=True)
        if len(known) > len(table) / 2 and known.nunique() > 1 and not _is_time_of_day(table[name]):
            agreements[name] = round(abs(np.corrcoef(known.rank(), known.index)[0, 1]), 1)
    return max(agreements, key=lambda name: agreements[name], default="")


def time_in_words(times: pd.Series, place: int) -> str:
    """One of some times, without the hour if none has one."""
    time = times.iloc[place]
    if not isinstance(time, pd.Timestamp):
        return f"{times.name} {time:.15g}" if is_numeric_dtype(times) else str(time)
    has_hours = (times.dt.normalize() != times).any()
    return time.strftime("%Y-%m-%d %H:%M" if has_hours else "%Y-%m-%d")


def is_clock(values: pd.Series) -> bool:
    """Whether it only follows the order of the rows, as a year, a batch's name or a month does."""
    known = values.dropna()
    try:
        codes, distinct = pd.factorize(known)
    except (TypeError, NotImplementedError):  # some cells are lists, or the like
        return False
    if len(distinct) < 2:
        return False
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    is_number = is_numeric_dtype(known)
    if len(starts) == len(distinct):  # no value comes back
        if is_number:
            return known.is_monotonic_increasing or known.is_monotonic_decreasing
        return len(distinct) <= len(known) / 2
    runs = codes[starts]
    steps = np.unique(runs[:-1] * len(distinct) + runs[1:])
    is_cycle = len(steps) == len(np.unique(runs[:-1])) and len(distinct) >= _LEAST_CYCLE
    if is_cycle and is_number:  # it must rise, but for the step back to its start
        before, after = (np.asarray(distinct, float)[k] for k in divmod(steps, len(distinct)))
        return np.count_nonzero(after < before) == 1
    return is_cycle and len(distinct) <= len(known) / 2


def _is_time_of_day(values: pd.Series) -> bool:
    """Such as 13:45, which cannot order the rows of several days."""
    return bool(values.dropna().head(100).astype(str).str.match(r"\s*\d{1,2}:\d\d").all())
