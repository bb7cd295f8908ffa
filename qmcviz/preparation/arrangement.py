"""How a table's rows hang together, in groups or in time, and the splits that follow that."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.stats import rankdata

from .column_fitting import as_categories
from .columns import Floats
from .comparing.time_order import times_of_rows
from .frames import named_frame
from .names import name_keys, places_of_all
from .roles import DATES, GROUP, TIME, Role, guess_role

Places = NDArray[np.intp]
Fold = tuple[Places, Places]  # the training rows, and the held-out ones

_LEAST_UNITS = 4  # groups, or distinct times
_HELD_OUT_SHARE = 1 / 3


@dataclass(frozen=True, eq=False)
class Arrangement:
    """A number for each row's group, each row's time, or both.

    Rows are held out in whole groups, or the latest first. With both, the latest groups come first.
    """

    groups: Places | None = None
    times: Floats | None = None

    @classmethod
    def of(
        cls, table: pd.DataFrame, group: str | None = None, time: str | None = None
    ) -> "Arrangement | None":
        """From the columns with these names. A time of day may stand in a column of its own."""
        if group is None and time is None:
            return None
        groups = None if group is None else _group_numbers(table[group])
        times = None if time is None else _times(table, time)
        arrangement = cls(groups, times)
        if (n_units := len(np.unique(arrangement.turns()))) < _LEAST_UNITS:
            name, units = (time, "times") if group is None else (group, "groups")
            raise ValueError(
                f"Column {name!r} has {n_units} {units}, and holding some out needs {_LEAST_UNITS}."
            )
        return arrangement

    def __getitem__(self, rows: slice | Places) -> "Arrangement":
        return Arrangement(*(None if each is None else each[rows] for each in vars(self).values()))

    def turns(self) -> Places:
        """For each row, how many rows are held out before it. A group or a time has one turn."""
        if self.groups is None:
            assert self.times is not None
            return rankdata(-self.times, "min") - 1
        codes, distinct = pd.factorize(self.groups)
        order = np.random.default_rng(0).permutation(len(distinct))
        if self.times is not None:
            middles = pd.Series(self.times).groupby(codes).median().to_numpy()
            order = order[np.argsort(-middles[order], kind="stable")]
        return rankdata(np.argsort(order)[codes], "min") - 1

    def folds(self, n_folds: int) -> Iterator[Fold]:
        """In their turns. With times, a fold trains on earlier rows alone, so the last has none."""
        turns = self.turns()
        fold_of_row = turns * n_folds // len(turns)
        for k in np.unique(fold_of_row):
            trains = fold_of_row != k if self.times is None else fold_of_row > k
            if trains.any():
                yield np.flatnonzero(trains), np.flatnonzero(fold_of_row == k)

    def split(self) -> Fold:
        """About a third is held out. Both parts are in random order."""
        turns = self.turns()
        shuffled = np.random.default_rng(0).permutation(len(turns))
        is_held_out = first_turns(turns, int(_HELD_OUT_SHARE * len(turns)))[shuffled]
        return shuffled[~is_held_out], shuffled[is_held_out]

    def clusters(self, n_stretches: int) -> Places:
        """A number for each row, which it shares with those that it depends on."""
        turns = self.turns()
        return turns * n_stretches // len(turns) if self.groups is None else turns


def first_turns(turns: Places, n_rows: int) -> NDArray[np.bool_]:
    """Which rows have the turns that make up about `n_rows`. The last turn is never among them."""
    return turns < min(n_rows, turns.max())


def column_named(table: pd.DataFrame, argument: str, name: Any) -> str | None:
    """The table's own spelling of the name, which is matched as any other column's is."""
    if name is None:
        return None
    if not isinstance(name, str | int | np.integer) or isinstance(name, bool):
        raise TypeError(f"{argument} must be the name of a column, or None; got {name!r:.80}.")
    (place,) = places_of_all([str(name)], name_keys([str(name)], {}), list(table), {})
    return table.columns[place]


def arranging_columns(roles: Mapping[str, Role]) -> dict[str, str]:
    """The names of the columns that have the roles "group" and "time", under those words."""
    return {role.name: name for name, role in roles.items() if role.name in (GROUP, TIME)}


def split_rows(table: Any, *, group: Any = None, time: Any = None) -> Fold:
    """Hold out about a third of the rows: whole groups, or the latest. The dashboard splits so.

    Parameters
    ----------
    table : table
    group, time : str, optional
        The names of the columns, as for `TableRegressor`. Give at least one.

    Returns
    -------
    training, held_out : arrays of int
        The places of the rows, each in random order.

    Examples
    --------
    >>> from qmcviz import split_rows
    >>> training, held_out = split_rows({"year": range(2001, 2010)}, time="year")
    >>> sorted(held_out.tolist())
    [6, 7, 8]
    """
    frame = named_frame(table)
    names = column_named(frame, "group", group), column_named(frame, "time", time)
    if (arrangement := Arrangement.of(frame, *names)) is None:
        raise ValueError("split_rows needs group or time, the name of a column; got neither.")
    return arrangement.split()


def _group_numbers(column: pd.Series) -> Places:
    """A row with no group is a group of its own."""
    labels = as_categories(column)
    is_gap = np.asarray(labels) == ""
    return np.where(is_gap, -1 - np.arange(len(column)), labels.codes)


def _times(table: pd.DataFrame, name: str) -> Floats:
    """A row with no time counts as the earliest, and so is not held out."""
    texts = (other for other in table if table[other].dtype.kind in "Om")
    clocks = [other for other in texts if guess_role(other, table[other]).reason == DATES]
    times = times_of_rows(table, clocks, name)
    assert times is not None
    return np.nan_to_num(times.values, nan=np.nanmin(times.values))
