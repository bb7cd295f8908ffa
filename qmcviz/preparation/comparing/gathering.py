"""Two raw tables, or one in time order, as one table of the columns that are to be compared."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..choices import ColumnChoices, chosen_roles, guess_roles, left_out_notes
from ..column_fitting import number_column
from ..frames import cells_of, holds_floats, named_frame
from ..guessing import DATE, NUMBER
from ..record import Record
from ..roles import DATES, LEFT_OUT, Role, guess_role
from .matching import TOO_LITTLE, matched, role_beside
from .time_order import Times, is_clock, times_of_rows

ORDERS = "orders the rows"
_CLOCK = "only follows the order of the rows"


@dataclass(frozen=True, eq=False)
class Gathered:
    table: pd.DataFrame  # the columns that are compared, with numbers as floats
    order: NDArray[np.intp] | range  # the place of each of its rows among those that were given
    cut: int  # how many of them are the first table's
    times: Times | None  # of the rows as they were given
    roles: dict[str, Role]

    @property
    def left_out(self) -> dict[str, str]:
        """The reason for each column that is not compared."""
        return {name: role.reason for name, role in self.roles.items() if role.name == LEFT_OUT}

    def time_at(self, position: int) -> Any:
        """Of a row of `table`. It is None if no column orders the rows."""
        return self.times.at(self.order[position]) if self.times else None


def gather(raw: list[Any], given: dict[str, str], time: Any = None) -> Gathered:
    """Of two tables, or of one in the order of `time`, as `find_change` takes that.

    In one table, numbers that look like a clock or a code serve if nothing else does.
    """
    tables, absent = matched(list(map(named_frame, raw)))
    choices = ColumnChoices(
        roles={name: each for name, each in given.items() if name not in absent}
    )
    roles = chosen_roles(pd.concat(tables), guessed_roles(tables), choices, target="")
    dates = [name for name, role in roles.items() if role.name == DATE or role.reason == DATES]
    set_aside = dict.fromkeys(dates, DATES)  # later rows have later dates, which is no drift
    times = times_of_rows(tables[0], dates, time) if len(tables) == 1 else None
    order = times.order() if times else np.arange(sum(map(len, tables)))
    if len(tables) == 1:
        tables = [tables[0].iloc[order]]
        guessed = (
            name for name, role in roles.items() if role.name != LEFT_OUT and name not in given
        )
        set_aside |= {name: _CLOCK for name in guessed if is_clock(tables[0][name])}
        set_aside |= dict.fromkeys(times.names if times else (), ORDERS)
    roles |= {
        name: Role(LEFT_OUT, why, roles[name].gaps) for name, why in set_aside.items()
    } | absent
    if len(tables) == 1 and all(role.name == LEFT_OUT for role in roles.values()):
        roles |= {
            name: Role(NUMBER, "numbers", role.gaps)
            for name, role in roles.items()
            if role.reason not in (DATES, ORDERS)
            and name not in given
            and holds_floats(tables[0][name].dtype)
        }
    used = {name: role for name, role in roles.items() if role.name != LEFT_OUT}
    if not used:
        raise ValueError(" ".join(["No column is left to compare.", *left_out_notes(roles)]))
    table = pd.concat([_with_floats(each, used) for each in tables], ignore_index=True)
    return Gathered(table, order, len(tables[0]), times, roles)


def gather_log(X: Any, given: dict[str, str], time: Any) -> Gathered:
    """One table in time order. An index of dates counts as a column.

    An array of numbers needs no guesses, and is not copied.
    """
    if isinstance(X, list | tuple) and all(isinstance(each, Real) for each in X):
        X = np.array(X)
    if time is None and isinstance(getattr(X, "index", None), pd.DatetimeIndex | pd.PeriodIndex):
        X = pd.DataFrame(X).reset_index(allow_duplicates=True)
    is_plain = isinstance(X, np.ndarray) and X.dtype.kind in "biuf"
    if not is_plain or given or (time is not None and time is not False):
        return gather([X], given, time)
    table = named_frame(X)
    roles = dict.fromkeys(table, Role(NUMBER, "numbers", 0))
    return Gathered(table, range(len(table)), len(table), None, roles)


def guessed_roles(tables: list[pd.DataFrame]) -> dict[str, Role]:
    """Of one table, or of two whose columns are matched."""
    roles = guess_roles(tables[0])
    for name, role in roles.items():
        if role.reason in TOO_LITTLE:
            roles[name] = role_beside(role, guess_role(name, tables[-1][name]))
    return roles


def _with_floats(table: pd.DataFrame, roles: dict[str, Role]) -> pd.DataFrame:
    """The columns that have a role. Each table's numbers are read in its own spelling."""
    record = Record.of(table)
    columns = {name: table[name] for name in roles}
    for name, values in columns.items():
        if roles[name].name == NUMBER and not holds_floats(values.dtype):
            numbers = number_column(name, values, record.spelling(name)).read(cells_of(values))
            columns[name] = pd.Series(numbers, values.index)
    return pd.DataFrame(columns)
