"""The rows that the Drift view gives the library, and what the library makes of them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from qmcviz.data.own import checked_width
from qmcviz.preparation.choices import CHOSEN, left_out_notes, rare_value_notes
from qmcviz.preparation.comparing.gathering import guessed_roles
from qmcviz.preparation.comparing.matching import matched
from qmcviz.preparation.comparing.pooling import Pooled, pool
from qmcviz.preparation.doubts import collected
from qmcviz.preparation.frames import named_frame
from qmcviz.preparation.roles import Role
from .sides import Comparison, Side

_LEAST_ROWS = 5  # of a side
_MOST_VALUES = 2_000_000  # of a side, once prepared


@dataclass(frozen=True, eq=False)
class Samples:
    names: list[str]  # of the two sides
    tables: list[pd.DataFrame]  # raw, and sampled if they were long
    options: dict[str, Any]  # the arguments that go with `prepare=True`
    pooled: Pooled
    cut: int  # how many of the pooled rows are the first side's
    roles: dict[str, Role]
    notes: list[str]
    code: list[str]  # takes the same samples

    @property
    def table(self) -> pd.DataFrame:
        return self.pooled.table

    @property
    def sides(self) -> dict[str, Side]:
        """Under the names that plots know them by."""
        origins = np.concatenate([table.index for table in self.tables])[self.pooled.order]
        table = self.table.set_axis(origins)
        first, second = map(Side, self.names, [table.iloc[: self.cut], table.iloc[self.cut :]])
        return {"first": first, "second": second}

    @property
    def rows(self) -> list[Array]:
        """The scaled rows of each side."""
        return np.split(self.pooled.rows, [self.cut])

    @property
    def row_numbers(self) -> Array:
        """Of one table in time order, from 1. They count the rows that the sample passed over."""
        return self.tables[0].index.to_numpy()[: len(self.table)] + 1

    @property
    def sorted_by(self) -> str:
        """A column in which each side has every value in one run of rows, if there is one."""

        def sorts(values: pd.Series) -> bool:
            n_runs = values.ne(values.shift()).sum()
            return 1 < n_runs == values.nunique() <= len(values) / 2

        sides = [side.table for side in self.sides.values()]
        return next((name for name in self.table if all(sorts(s[name]) for s in sides)), "")

    def giving_reason(self, names: tuple[str, ...], reason: str) -> "Samples":
        """For columns that the study has left out, and not the reader."""
        told = {name: self.roles[name]._replace(reason=reason) for name in names}
        roles = self.roles | told
        notes = [note for note in self.notes if note not in left_out_notes(self.roles)]
        return replace(self, roles=roles, notes=notes + left_out_notes(roles))

    def cut_at(self, position: int) -> "Samples":
        return replace(self, names=["Earlier rows", "Later rows"], cut=position)


def samples_of(comparison: Comparison, scaling: str, side_rows: int, seed: int) -> Samples:
    """One table in order counts as two sides, and waits for `cut_at`."""
    sides = comparison.sides
    sides_in_a_table = 2 if comparison.is_in_order else 1
    for side in sides:
        if len(side.table) < sides_in_a_table * _LEAST_ROWS:
            raise ValueError(
                f"Each side needs {_LEAST_ROWS} rows, and {side.name!r} has {len(side.table)}."
            )
    width = max(checked_width(sides[0].table, comparison.roles), sides[0].table.shape[1])
    most = sides_in_a_table * min(side_rows, _MOST_VALUES // width)
    tables = []
    notes = list(comparison.notes)
    code = []
    for variable, side in zip(comparison.variables, sides, strict=True):
        table = side.table
        if len(table) > most:
            notes.append(f"{side.name}: a sample of {most:,} of {len(table):,} rows.")
            sampling = f"sample({most}, random_state={seed}).sort_index()"
            code.append(f"{variable} = {variable}.reset_index(drop=True).{sampling}")
            table = table.sample(most, random_state=seed).sort_index()
        tables.append(table)

    checkpoint()
    given = _roles_to_give(comparison.roles, tables)
    named = {name: role.name for name, role in given.items()}
    options: dict[str, Any] = {"roles": named or None, "scaling": scaling}
    options |= {"time": comparison.time} if comparison.is_in_order else {}
    with collected(notes):
        pooled = pool(tables, named, scaling, comparison.time)
    roles = {
        name: given.get(name, role) if role.reason == CHOSEN else role
        for name, role in pooled.roles.items()
    }
    notes += [note for note in left_out_notes(roles) if note not in notes]
    notes += rare_value_notes(pooled.encoding.preparation)
    names = [side.name for side in sides]
    return Samples(names, tables, options, pooled, pooled.cut, roles, notes, code)


def _roles_to_give(shown: dict[str, Role], tables: list[pd.DataFrame]) -> dict[str, Role]:
    """Those of the Data view that the reader chose, or that these rows alone would not give."""
    if not shown:
        return {}
    with collected([]):  # pooling will say the same
        guesses = guessed_roles(matched(list(map(named_frame, tables)))[0])
    return {
        name: role
        for name, role in shown.items()
        if name in guesses and (role.reason == CHOSEN or role.name != guesses[name].name)
    }
