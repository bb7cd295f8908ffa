"""Dates and durations that go straight to an estimator, with no preparation.

They count as numbers, in the unit that they had in `fit`. Libraries differ in that unit, and so do
the versions of pandas.
"""

from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd

from .cells import Spelling
from .columns import DateColumn
from .doubts import doubt
from .frames import as_frame, holds_floats, is_frame, times_of
from .reading import read_days

_TIMES = (nw.Date, nw.Datetime, nw.Duration)
# The seconds in each of NumPy's units. Its month and its year are the calendar's means.
SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "m": 60.0, "h": 3600.0, "D": 86_400.0}
SECONDS |= {"W": 604_800.0, "M": 2_629_746.0, "Y": 31_556_952.0}


def with_times_as_numbers(estimator: Any, X: Any, *, reset: bool) -> Any:
    """With `reset`, the estimator notes the unit of each column of times, by its place."""
    times = _times_in(X)
    if reset:
        estimator.__dict__.pop("time_units_", None)
        if times:
            estimator.time_units_ = {place: _unit(values) for place, values in times.items()}
    units = getattr(estimator, "time_units_", {})
    if not times and not (units and (is_frame(X) or np.ndim(X) == 2)):
        return X
    table = as_frame(X).copy(deep=False)
    for place, (name, column) in enumerate(list(table.items())):
        if place in times:
            if place not in units:
                doubt(
                    f"Column {name!r} holds times, but the model does not know in which unit it "
                    f"was fitted. They are counted in {_unit(times[place])}."
                )
            table.isetitem(place, _counted(times[place], units.get(place)))
        elif place in units and not holds_floats(column.dtype):
            days = read_days(column, DateColumn(name=str(name), spelling=Spelling()))
            table.isetitem(place, days * (SECONDS["D"] / SECONDS[units[place]]))
    return table


def _times_in(X: Any) -> dict[int, np.ndarray]:
    """By place, each column of dates or durations as NumPy holds them."""
    if isinstance(X, np.ndarray):
        return dict(enumerate(X.T)) if X.dtype.kind in "mM" and X.ndim == 2 else {}
    if isinstance(X, pd.DataFrame):
        places = [place for place, dtype in enumerate(X.dtypes) if dtype.kind in "mM"]
        return {place: times_of(X.iloc[:, place]) for place in places}
    if not is_frame(X) or not isinstance(frame := nw.from_native(X), nw.DataFrame):
        return {}
    places = [place for place, dtype in enumerate(frame.schema.values()) if dtype in _TIMES]
    return {place: frame[:, place].to_numpy() for place in places}


def _unit(times: np.ndarray) -> str:
    unit, _ = np.datetime_data(times.dtype)
    return unit if unit in SECONDS else "ns"


def _counted(times: np.ndarray, unit: str | None) -> np.ndarray:
    own = _unit(times)
    counts = times.astype(f"{times.dtype.kind}8[{own}]").astype(np.int64).astype(float)
    return np.where(np.isnat(times), np.nan, counts * (SECONDS[own] / SECONDS[unit or own]))
