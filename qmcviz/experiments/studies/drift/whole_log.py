"""Every change in one table in time order, as `find_changes` gives them."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from qmcviz.compute.changes.finding import find_changes
from qmcviz.compute.changes.result import Changes
from qmcviz.experiments.framework.users_text import csv_cell
from qmcviz.preparation.comparing.gathering import Gathered, gather_log
from qmcviz.preparation.doubts import collected
from .samples import Samples
from .sides import Comparison

_MOST_COLUMNS = 40
_MOST_VALUES = 4_000_000


@dataclass(frozen=True, eq=False)
class WholeLog:
    rows: Gathered
    stride: int  # it has one in so many of the table's rows
    changes: Changes
    notes: list[str]
    code: list[str]  # sets `changes` from `table`

    def row_number(self, position: Any) -> Any:
        """In the order of time, from 1."""
        return self.stride * position + 1

    def when(self, position: int) -> str:
        if times := self.rows.times:
            return times.in_words(self.rows.order[position])
        return f"row {self.row_number(position):,}"

    def as_csv(self) -> str:
        table = self.changes.table()
        table.insert(0, "row", self.row_number(table.pop("position")))
        for name in ("column", "measure"):
            table[name] = table[name].map(csv_cell)
        return table.to_csv(index=False)


def searched_columns(ranked: list[str]) -> frozenset[str]:
    """Of a table that is too wide, they are those that are `ranked` first."""
    return frozenset(ranked[:_MOST_COLUMNS])


def whole_log(
    comparison: Comparison, samples: Samples, columns: frozenset[str], alpha: float, seed: int
) -> WholeLog:
    table: pd.DataFrame = comparison.sides[0].table
    notes = []
    searched = "table"
    if len(columns) < (n_columns := samples.table.shape[1]):
        times = samples.pooled.times
        kept = {*columns, *(times.names if times else ())}
        table = table[[name for name in table if str(name) in kept]]
        searched += f"[{list(table)!r}]"
        notes.append(
            f"The search for changes took the {len(columns)} of {n_columns:,} columns that "
            "differ most at the single cut. That choice makes a false alarm likelier."
        )
    stride = math.ceil(table.size / _MOST_VALUES)
    if stride > 1:
        table = table.iloc[::stride]
        searched += f".iloc[::{stride}]"
        notes.append(f"The search for changes took one row in {stride}.")
    roles = {name: role for name, role in (samples.options["roles"] or {}).items() if name in table}
    arguments: dict[str, Any] = {
        "alpha": alpha,
        "time": comparison.time,
        "rng": seed,
        "roles": roles or None,
    }
    with collected([]):  # the samples' notes have the same doubts
        changes = find_changes(table, **arguments)
        rows = gather_log(table, roles, comparison.time)
    given = [f"{name}={each!r}" for name, each in arguments.items() if each is not None]
    code = [
        f"changes = find_changes({', '.join([searched, *given])})",
        "print(changes.table(), changes.trends, changes.seasons, changes.left_out)",
    ]
    return WholeLog(rows, stride, changes, notes, code)
