"""How each column of a user's table looks on the two sides."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from qmcviz.compute.support.types import Array
from qmcviz.compute.two_sample.table_columns import Column
from qmcviz.experiments.framework.result import Series, histogram
from qmcviz.preparation.column_fitting import as_categories, as_numbers
from qmcviz.preparation.guessing import NUMBER
from .samples import Samples

_BINS = 20
_MOST_LISTED_NUMBERS = 6  # a column with no more distinct numbers is drawn as categories
_MOST_CATEGORIES = 5
_MOST_POINTS = 400  # of a side
_GAP = "missing"


class Picture(NamedTuple):
    title: str
    x: str
    y: str
    series: list[Series]


def picture(plot: str, column: Column, samples: Samples, *, may_pair: bool) -> Picture:
    """Its two distributions, or with `may_pair`, its rows against its partner's if it has one."""
    name = column.name
    if column.is_about_gaps:
        return Picture(
            name, "share of rows", "", _share_bars(plot, _presence(name, samples), samples)
        )
    if may_pair and column.partner and is_continuous(samples, name, column.partner):
        points = _pairs(plot, name, column.partner, samples)
        return Picture(f"{name}, with {column.partner}", name, column.partner, points)
    if is_continuous(samples, name):
        return Picture(name, name, "share of rows", _histograms(plot, name, samples))
    return Picture(name, "share of rows", "", _share_bars(plot, samples.table[name], samples))


def summaries(name: str, samples: Samples) -> list[str]:
    """For each side: the median and the middle half, or the share of the most changed value."""
    if not is_continuous(samples, name):
        shares = _shares(samples.table[name], samples).iloc[0]
        return [f"{share:.0%} {shares.name}" for share in shares]
    texts = []
    for side in samples.sides.values():
        known = _known_numbers(side.table[name])
        gaps = 1 - len(known) / len(side.table)
        parts = [f"{max(gaps, 0.01):.0%} {_GAP}"] if gaps else []
        if len(known):
            parts.insert(0, _middle_half(known))
        texts.append(", ".join(parts))
    return texts


def most_changed_value(column: Column, samples: Samples) -> tuple[str, Array]:
    """The value of a column whose share differs most, and which rows have it."""
    if column.is_about_gaps:
        return _GAP, (_presence(column.name, samples) == _GAP).to_numpy()
    values = samples.table[column.name]
    value = _shares(values, samples).index[0]
    texts = np.asarray(as_categories(values))
    return value[:40], np.where(texts == "", _GAP, texts) == value


def _presence(name: str, samples: Samples) -> pd.Series:
    return pd.Series(np.isnan(as_numbers(samples.table[name]))).map(
        {True: _GAP, False: "has a value"}
    )


def _middle_half(values: Array) -> str:
    """With more digits where four would not tell the quartiles apart."""
    low, median, high = np.quantile(values, [0.25, 0.5, 0.75])
    size = abs(median) / (high - low) if high > low else 1
    digits = int(np.clip(3 + np.log10(max(size, 1)), 4, 15))
    return f"{median:.{digits}g} ({low:.{digits}g} to {high:.{digits}g})"


def thinned(n_rows: int, most: int) -> slice:
    """Takes rows at even steps, so that at most `most` are left."""
    return slice(None, None, math.ceil(n_rows / most))


def _known_numbers(values: pd.Series) -> Array:
    numbers = as_numbers(values)
    return numbers[~np.isnan(numbers)]


def is_continuous(samples: Samples, *names: str) -> bool:
    def has_many_values(name: str) -> bool:
        values = np.unique(_known_numbers(samples.table[name]))
        return len(values) > _MOST_LISTED_NUMBERS and _are_apart(values[0], values[-1])

    return all(samples.roles[name].name == NUMBER and has_many_values(name) for name in names)


def _are_apart(low: float, high: float) -> bool:
    """By enough for bins to fit between them."""
    return high - low > 1e-14 * max(abs(low), abs(high))


def _histograms(plot: str, name: str, samples: Samples) -> list[Series]:
    """The outermost values count in the bins at the ends, so that a stray one hides nothing."""
    values = _known_numbers(samples.table[name])
    low, high = np.quantile(values, [0.005, 0.995])
    edges = np.histogram_bin_edges(values, _BINS, (low, high) if _are_apart(low, high) else None)
    series = []
    for method, side in samples.sides.items():
        known = _known_numbers(side.table[name])
        if len(known):
            series.append(histogram(plot, method, known.clip(edges[0], edges[-1]), edges))
    return series


def _pairs(plot: str, x: str, y: str, samples: Samples) -> list[Series]:
    series = []
    for method, side in samples.sides.items():
        rows = side.table.iloc[thinned(len(side.table), _MOST_POINTS)]
        points = np.c_[as_numbers(rows[x]), as_numbers(rows[y])]
        across, upward = points[~np.isnan(points).any(axis=1)].T
        series.append(Series(plot, method, across, upward, "points"))
    return series


def _shares(values: pd.Series, samples: Samples) -> pd.DataFrame:
    """A row for each value and a column for each side, with the most changed values first."""
    texts = np.split(np.asarray(as_categories(values)), [samples.cut])
    by_side = {
        method: pd.Series(part).value_counts(normalize=True)
        for method, part in zip(samples.sides, texts, strict=True)
    }
    shares = pd.DataFrame(by_side).fillna(0).sort_index().rename(index={"": _GAP})
    change = (shares["second"] - shares["first"]).abs().round(12).to_numpy()
    return shares.iloc[np.argsort(-change, kind="stable")]


def _share_bars(plot: str, values: pd.Series, samples: Samples) -> list[Series]:
    series = []
    for place, (value, shares) in enumerate(_shares(values, samples)[:_MOST_CATEGORIES].iterrows()):
        for below, (method, share) in enumerate(shares.items()):
            height = -2.2 * place - 0.9 * below
            series.append(Series(plot, method, [share], [height], "bar", variant=value[:40]))
    return series
