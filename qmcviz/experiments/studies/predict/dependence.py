"""Partial dependence: the mean prediction when one column is set to the same value in every row.

References
----------
Friedman (2001), "Greedy function approximation: a gradient boosting machine", Annals of Statistics
29(5), section 8.2.
"""

from dataclasses import dataclass

import numpy as np

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from qmcviz.data.dataset import Dataset
from qmcviz.experiments.framework.models import TargetModel, class_of_interest
from qmcviz.experiments.framework.result import Result, Series, Window
from qmcviz.preparation.columns import CYCLES, CategoryColumn, DateColumn
from .importance import MOST_BARS

PLOTS = tuple(f"dependence_{k}" for k in range(1, MOST_BARS + 1))  # in the order of the bars
_MOST_ROWS = 200
_MOST_VALUES = 25
_LEAST_VALUES_A_CYCLE = 4


@dataclass(frozen=True, eq=False)
class _Grid:
    """The values to try. Each row of `cells` is one of them, as the columns at `places` hold it."""

    places: list[int]
    cells: Array
    x: Array | None = None  # in the column's own units
    unit: str = ""
    categories: tuple[str, ...] = ()


def dependence_plots(model: TargetModel, dataset: Dataset, rows: Array, names: list[str]) -> Result:
    """A plot for each of the named columns. `rows` are held out, and not scaled.

    The curves share one scale, so that a column that matters little looks flat.
    """
    series: list[Series] = []
    facts: dict[str, str] = {}
    for plot, name in zip(PLOTS, names, strict=False):
        grid = _grid(dataset, name, rows)
        means, quantity = _of_one_output(_mean_outputs(model, rows[:_MOST_ROWS], grid), dataset)
        if grid.categories:
            axes = quantity, ""
            series += [
                Series(
                    plot, "partial dependence", [means[place]], [-place], "bar", variant=category
                )
                for place, category in enumerate(grid.categories)
            ]
        else:
            axes = ", ".join(filter(None, [name, grid.unit])), quantity
            series.append(Series(plot, "partial dependence", grid.x, means, "sweep", variant=name))
        facts |= {plot: name, f"{plot}_x": axes[0], f"{plot}_y": axes[1]}
    return Result(series, "", facts=facts, windows=_shared_windows(series))


def _mean_outputs(model: TargetModel, rows: Array, grid: _Grid) -> Array:
    rows = rows.copy()
    means = []
    for cells in grid.cells:
        checkpoint()
        rows[:, grid.places] = cells
        means.append(model.outputs(rows).mean(axis=0))
    return np.array(means)


def _of_one_output(means: Array, dataset: Dataset) -> tuple[Array, str]:
    """With its name. Of many classes, it is the one whose probability changes most."""
    if not dataset.classes:
        return means, "mean prediction"
    is_binary = len(dataset.classes) == 2
    shown = class_of_interest(dataset) if is_binary else int(np.ptp(means, axis=0).argmax())
    return means[:, shown], f"probability of class {dataset.classes[shown]}"


def _grid(dataset: Dataset, name: str, rows: Array) -> _Grid:
    places = dataset.sources()[name]
    columns = dataset.preparation.schema_.columns if dataset.preparation else ()
    column = next((each for each in columns if each.name == name), None)
    if isinstance(column, CategoryColumn):
        return _category_grid(column, places, rows)
    values = _spread_over(rows[:, places[0]])
    if isinstance(column, DateColumn):
        return _date_grid(column, places, values)
    return _Grid(places, values[:, None], values, column.spelling.unit if column else "")


def _spread_over(values: Array) -> Array:
    """All of a few distinct values, or else even steps over the middle 90% of them."""
    distinct = np.unique(values)
    if len(distinct) <= _MOST_VALUES:
        return distinct
    low, high = np.quantile(values, [0.05, 0.95])
    if low == high:
        low, high = distinct[[0, -1]]
    return np.linspace(low, high, _MOST_VALUES)


def _category_grid(column: CategoryColumn, places: list[int], rows: Array) -> _Grid:
    """The commonest categories. Those with no column of their own are all the same to a model."""
    names = list(column.kept)
    if column.others:
        names.append(column.others[0] if len(column.others) == 1 else "(any other)")
    counts = rows[:, places].sum(axis=0)
    counts = np.r_[counts, len(rows) - counts.sum()][: len(names)]
    commonest = np.argsort(-counts, kind="stable")[:MOST_BARS]
    categories = tuple(names[place] or "(missing)" for place in commonest)
    return _Grid(places, column.encode(commonest), categories=categories)


def _date_grid(column: DateColumn, places: list[int], times: Array) -> _Grid:
    """A cycle that is too fast for the steps, such as the week, stays as each row has it."""
    first, last = column.span
    days = times * (last - first)
    step = np.diff(days).max(initial=0)
    is_slow = [CYCLES[cycle] >= _LEAST_VALUES_A_CYCLE * step for cycle in column.cycles]
    moved = np.flatnonzero([True, *np.repeat(is_slow, 2)])
    unit = f"days from {np.datetime64(int(first // 1), 'D')}"
    cells = column.encode(first + days)[:, moved]
    return _Grid([places[k] for k in moved], cells, days + first % 1, unit)


def _shared_windows(series: list[Series]) -> dict[str, Window]:
    curves = [each for each in series if each.kind != "bar"]
    if not curves:
        return {}
    heights = _padded(np.concatenate([curve.y for curve in curves]))
    return {curve.plot: (*_padded(curve.x), *heights) for curve in curves}


def _padded(values: Array) -> tuple[float, float]:
    margin = 0.05 * np.ptp(values) or 0.5
    return float(values.min() - margin), float(values.max() + margin)
