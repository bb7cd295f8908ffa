"""What the Drift view shows beside its plots."""

from dataclasses import dataclass

import pandas as pd

from qmcviz.compute.two_sample.table_columns import Column
from qmcviz.experiments.framework.result import Result
from qmcviz.preparation.roles import Role


@dataclass(frozen=True)
class Cut:
    """Of one table in time order."""

    when: str
    n_rows: int
    is_searched: bool  # and not given


@dataclass(frozen=True, eq=False, kw_only=True)
class DriftResult(Result):
    names: list[str]  # of the two sides
    groups: list[str]  # all that could be picked
    roles: dict[str, Role]
    notes: list[str]
    columns: list[tuple[Column, list[str]]]  # the most changed, with a summary of each side
    typical: list[pd.DataFrame]  # each side's most typical rows, once the test has ended
    cut: Cut | None = None
