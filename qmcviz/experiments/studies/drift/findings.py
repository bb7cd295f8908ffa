"""What the Drift view shows beside its plots."""

from dataclasses import dataclass, field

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
    is_conclusive: bool


@dataclass(frozen=True)
class ToldChange:
    """One change of a log, as the page tells it."""

    row: int
    when: str
    pvalue_in_words: str
    pvalue: float
    effect_size: float
    moves: list[tuple[str, str, str, str]]  # the column, the measure, before and after


@dataclass(frozen=True, eq=False, kw_only=True)
class DriftResult(Result):
    names: list[str]  # of the two sides
    groups: list[str]  # all that could be picked
    roles: dict[str, Role]
    notes: list[str]
    columns: list[tuple[Column, list[str]]]  # the most changed, with a summary of each side
    ranked: list[str]  # all columns, from the most changed
    typical: list[pd.DataFrame]  # each side's most typical rows, once the test has ended
    cut: Cut | None = None
    changes: list[ToldChange] = field(default_factory=list)
    changes_csv: str = ""
    is_of_whole_log: bool = False  # whether the answer is about every change, and not one cut
