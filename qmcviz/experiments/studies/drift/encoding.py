"""A pooled table as the scaled rows of numbers that a test compares, with the code that does so.

Every step treats all rows alike, whichever side they are on. That keeps the permutations valid.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from qmcviz.compute.support.types import Array
from qmcviz.data.split import Scaler
from qmcviz.preparation import TablePreparation
from qmcviz.preparation.guessing import MOST_CATEGORIES

_TAIL_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class Encoded:
    sources: list[str]  # for each encoded column, the column of the table that it comes from
    gaps: range  # the places of those that say whether a number is missing
    unscaled: Array
    rows: Array
    code: str  # goes from `pooled` to `rows`


def encode(
    table: pd.DataFrame, preparation: TablePreparation, scaler: type[Scaler] | None
) -> Encoded:
    """With a fitted `preparation`."""
    prepared = preparation.prepared(table)
    sources = preparation.sources()
    gaps = preparation.gaps(table)
    with_gaps = list(gaps.columns[gaps.any()])
    with_many = [name for name in preparation.categories_ if sources.count(name) > MOST_CATEGORIES]
    frequencies = [_frequency(prepared[:, np.array(sources) == name]) for name in with_many]
    rows = unscaled = np.column_stack([prepared, gaps[with_gaps].to_numpy(float), *frequencies])
    if scaler:
        rows = scaler().set_output(transform="default").fit_transform(_clipped(unscaled))
    return Encoded(
        [*sources, *with_gaps, *with_many],
        range(len(sources), len(sources) + len(with_gaps)),
        unscaled,
        rows,
        _code(preparation, with_gaps, with_many, scaler),
    )


def _frequency(one_hot: Array) -> Array:
    """How common each row's category is, as a rank. New values tend to be the rare ones."""
    return pd.Series(one_hot @ one_hot.sum(axis=0)).rank().to_numpy() / len(one_hot)


def _clipped(rows: Array) -> Array:
    """So that an outlier cannot flatten the rest of its column."""
    low = np.quantile(rows, _TAIL_SHARE, axis=0, method="higher")
    high = np.quantile(rows, 1 - _TAIL_SHARE, axis=0, method="lower")
    margin = np.where(high > low, (high - low) / 2, np.inf)
    return rows.clip(low - margin, high + margin)


def _code(
    preparation: TablePreparation,
    with_gaps: list[str],
    with_many: list[str],
    scaler: type[Scaler] | None,
) -> str:
    most = f", max_categories={preparation.max_categories}" if with_many else ""
    lines = [
        f"numbers = {preparation.numbers!r}",
        f"categories = {preparation.categories!r}",
        f'preparation = TablePreparation(numbers, categories{most}).set_output(transform="pandas")',
        "rows = prepared = preparation.fit_transform(pooled)",
    ]
    if with_gaps:
        lines.append(f'gaps = preparation.gaps(pooled)[{with_gaps!r}].add_suffix(" is missing")')
        lines.append("rows = pd.concat([rows, gaps.astype(float)], axis=1)")
    if with_many:
        lines += [
            f"for name in {with_many!r}:  # new values tend to be the rare ones",
            "    one_hot = prepared.loc[:, np.array(preparation.sources()) == name]",
            "    ranks = (one_hot @ one_hot.sum()).rank() / len(rows)",
            '    rows = pd.concat([rows, ranks.rename(f"frequency of {name}")], axis=1)',
        ]
    if scaler:
        lines += [
            f'low = rows.quantile({_TAIL_SHARE}, interpolation="higher")',
            f'high = rows.quantile({1 - _TAIL_SHARE}, interpolation="lower")',
            "margin = (high - low).where(high > low, np.inf) / 2",
            "rows = rows.clip(low - margin, high + margin, axis=1)  # an outlier flattens a column",
            f"rows[:] = preprocessing.{scaler.__name__}().fit_transform(rows.to_numpy())",
        ]
    return "\n".join(lines)
