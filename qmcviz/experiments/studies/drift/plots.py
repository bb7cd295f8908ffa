"""The Drift view's series for two sides: their columns, the widths and the rows."""

from dataclasses import replace

import numpy as np
import pandas as pd

from qmcviz.compute.support.types import Array
from qmcviz.compute.two_sample.change import ChangeResult
from qmcviz.compute.two_sample.landmarks import MOST_EXACT_MULTISCALE_ROWS
from qmcviz.compute.two_sample.result import MMDResult
from qmcviz.compute.two_sample.table_columns import Column
from qmcviz.experiments.framework.result import Series, bars, level
from qmcviz.preparation.doubts import collected
from . import verdict
from .columns import picture, thinned
from .samples import Samples

N_PICTURES = 3
MOST_COLUMNS_SHOWN = 8
_TYPICAL_ROWS = 5
_MOST_POINTS = 1000  # of a side


def named(series: list[Series], samples: Samples) -> list[Series]:
    names = {method: side.name for method, side in samples.sides.items()}
    return [replace(each, name=names.get(each.method, "")) for each in series]


def legend(samples: Samples) -> list[Series]:
    """Bars are named where they stand, so two empty series give the sides their legend."""
    return [Series("column_1", method, [], [], "points") for method in samples.sides]


def column_plots(columns: list[Column], samples: Samples) -> tuple[list[Series], dict[str, str]]:
    """The series, and the titles of the pictures and of their axes."""
    scores = {column.name: column.score for column in columns}
    series = bars("columns", "column", scores, MOST_COLUMNS_SHOWN)
    series.insert(0, Series("columns", "chance", [0, verdict.CLEAR_SCORE], [0, 0], "span"))
    effects = {column.name: column.effect for column in columns}
    series += bars("effects", "column", effects, MOST_COLUMNS_SHOWN)
    titles: dict[str, str] = {}
    for rank, column in enumerate(columns[:N_PICTURES], 1):
        is_drawn = any(
            {one.name, one.partner} == {column.name, column.partner} for one in columns[: rank - 1]
        )
        drawn = picture(f"column_{rank}", column, samples, may_pair=not is_drawn)
        series += drawn.series
        titles |= {f"title_{rank}": drawn.title, f"x_{rank}": drawn.x, f"y_{rank}": drawn.y}
    return series, titles


def width_series(test: MMDResult, alpha: float) -> list[Series]:
    """What chance reaches varies a little with the bandwidth, and one line stands for it.

    That is the lowest critical score that a curve passes, or the highest if no curve passes any.
    """
    widths = test.widths
    assert widths is not None
    critical = test.critical_scores(alpha)
    chance = min(critical[widths.score.to_numpy() > critical], default=critical.max())
    series = [
        Series("widths", kernel, rows.sigma.to_numpy(), rows.score.to_numpy(), "sweep")
        for kernel, rows in widths.groupby("kernel")
    ]
    best = widths[(widths.kernel == test.kernel) & (widths.sigma == test.sigma)].score.iloc[0]
    return [
        *series,
        level("widths", "guide", widths.sigma, chance, "chance"),
        Series("widths", "guide", [test.sigma] * 2, [0, best], value=[test.pvalue] * 2),
    ]


def witness_of_each_row(test: MMDResult, samples: Samples) -> dict[str, Array]:
    """Without the row's likeness to itself, which would put every row on its own side."""
    X, Y = (side.table for side in samples.sides.values())
    own = 0 if has_landmarks(test, samples) else 1  # only the few landmarks are like themselves
    with collected([]):  # the notes have any doubts already
        return {"first": test.witness(X) - own / len(X), "second": test.witness(Y) + own / len(Y)}


def has_landmarks(test: MMDResult, samples: Samples) -> bool:
    return not isinstance(test, ChangeResult) and len(samples.table) > MOST_EXACT_MULTISCALE_ROWS


def witness_series(witness: dict[str, Array], samples: Samples) -> list[Series]:
    """Rows from all through the order of their values, with those at both ends."""
    series = []
    for method, side in samples.sides.items():
        order = np.argsort(witness[method])
        ends = np.r_[order[:_TYPICAL_ROWS], order[-_TYPICAL_ROWS:]]
        shown = np.union1d(order[thinned(len(order), _MOST_POINTS)], ends)
        numbers = side.table.index.to_numpy()[shown] + 1
        series.append(Series("rows", method, numbers, witness[method][shown], "points"))
    return series


def typical_rows(
    witness: dict[str, Array], samples: Samples, columns: list[Column]
) -> list[pd.DataFrame]:
    """For each side, its rows where the other is the rarest, under their numbers from 1."""
    names = [column.name for column in columns]
    tables = []
    for sign, (method, side) in zip([-1, 1], samples.sides.items(), strict=True):
        rows = side.table.iloc[np.argsort(sign * witness[method], kind="stable")[:_TYPICAL_ROWS]]
        tables.append(rows[names].set_axis(rows.index + 1))
    return tables
