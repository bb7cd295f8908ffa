"""Noticing rows that depend on each other, where no group or time has been named.

Such rows flatter a model: a held-out row then has a twin or a neighbour among the training rows.
"""

import numpy as np
import pandas as pd
from sklearn.metrics import pairwise_distances

from .columns import Floats
from .comparing.time_order import times_of_rows
from .dates import is_sorted
from .doubts import collected
from .guessing import CATEGORY, NUMBER
from .roles import DATES, LEFT_OUT, Role

MOST_ROWS = 20_000  # the first ones are looked at
_LEAST_ROWS = 100
_QUERIES = 200  # the rows whose neighbours are found
_MOST_INPUTS = 100
_NEIGHBOURS = 40
_TWINS_GAP = 3  # the next neighbour is this many times as far as a twin
_MOST = 0.7  # the share of the rows that must have a twin
_FLATTERY = 0.3  # a twin's squared error, as a share of a stranger's
_LEAST_GROUPS = 10
_MOST_COLUMNS_TRIED = 3
_AUTOCORRELATION = 0.35
_LEAST_NOISE = 0.01  # as a share of the target's variance


def twins_warning(
    table: pd.DataFrame, roles: dict[str, Role], rows: Floats, sources: list[str], Y: Floats
) -> tuple[str, str | None] | None:
    """The warning, and the likely column of groups.

    `rows` are the table's, prepared, and `sources` names the column behind each of their inputs.
    `Y` has the target as columns of numbers.
    """
    if len(rows) < _LEAST_ROWS:
        return None
    rows, Y = rows[:MOST_ROWS, :_MOST_INPUTS], Y[:MOST_ROWS]
    halves = rows / 2 - np.median(rows / 2, axis=0)  # these cannot overflow
    shares = halves / np.maximum(np.abs(halves).max(axis=0), np.finfo(float).tiny)
    scaled = (shares / np.where(shares.any(axis=0), shares.std(axis=0), 1)).astype(np.float32)
    queries = np.random.default_rng(0).permutation(len(rows))[:_QUERIES]
    distances = _distances(scaled, queries)

    for name, codes in _likely_groups(table.iloc[:MOST_ROWS], roles, queries, distances):
        others = scaled[:, np.not_equal(sources[:_MOST_INPUTS], name)]
        if others.size and _share_a_group(codes, queries, _distances(others, queries), Y):
            return f"Rows with the same {name!r} are nearly equal, and so are their targets.", name
    if _have_twins(queries, distances, Y):
        unrelated = np.random.default_rng(0).permuted(scaled, axis=0)
        if _with_twins(_distances(unrelated, queries))[0].mean() < _MOST / 2:
            return "Most rows have nearly equal twins, with nearly equal targets.", None
    return None


def _distances(rows: Floats, queries: np.ndarray) -> Floats:
    """From each query to every row but itself."""
    distances = pairwise_distances(rows[queries], rows)
    distances[np.arange(len(queries)), queries] = np.inf
    return distances


def _likely_groups(
    table: pd.DataFrame, roles: dict[str, Role], queries: np.ndarray, distances: Floats
) -> list[tuple[str, np.ndarray]]:
    """The columns of labels in which a row most often agrees with its nearest neighbour."""
    nearest = distances.argmin(axis=1)
    found = []
    for name, role in list(roles.items())[: 2 * _MOST_INPUTS]:
        column = table[name]
        is_measured = column.dtype.kind == "f" and (column.dropna() % 1 != 0).any()
        if role.name not in (NUMBER, CATEGORY, LEFT_OUT) or is_measured or role.reason == DATES:
            continue
        codes = pd.factorize(column.astype(str), use_na_sentinel=False)[0]
        by_chance = np.sum((np.bincount(codes) / len(codes)) ** 2)
        agreement = np.mean(codes[queries] == codes[nearest])
        if by_chance <= 1 / _LEAST_GROUPS and agreement >= _MOST:
            found.append((agreement - by_chance, name, codes))
    found.sort(key=lambda each: -each[0])
    return [(name, codes) for _, name, codes in found[:_MOST_COLUMNS_TRIED]]


def _share_a_group(codes: np.ndarray, queries: np.ndarray, distances: Floats, Y: Floats) -> bool:
    """Whether the nearest row is of the same group, and predicts far better than a stranger."""
    is_kin = codes[queries, None] == codes
    nearest = distances.argmin(axis=1)
    strangers = np.where(is_kin, np.inf, distances).argmin(axis=1)
    are_kin = np.mean(codes[queries] == codes[nearest]) >= _MOST
    return bool(are_kin and _flatter(Y, queries, nearest, strangers))


def _have_twins(queries: np.ndarray, distances: Floats, Y: Floats) -> bool:
    has_twins, strangers = _with_twins(distances)
    nearest = distances.argmin(axis=1)
    pairs = (each[has_twins] for each in (queries, nearest, strangers))
    return bool(has_twins.mean() >= _MOST and _flatter(Y, *pairs))


def _with_twins(distances: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Which queries have a wide gap among their neighbours, and the first row beyond that gap."""
    near = np.argpartition(distances, _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
    near = np.take_along_axis(near, np.take_along_axis(distances, near, 1).argsort(axis=1), 1)
    rising = np.take_along_axis(distances, near, 1) + 1e-2  # float32 cannot tell shorter ones
    ratios = rising[:, 1:] / rising[:, :-1]
    return ratios.max(axis=1) >= _TWINS_GAP, near[np.arange(len(near)), 1 + ratios.argmax(axis=1)]


def _flatter(Y: Floats, queries: np.ndarray, twins: np.ndarray, strangers: np.ndarray) -> bool:
    """It must also matter: strangers must leave a fair part of the target unexplained."""
    own, other = (np.mean((Y[queries] - Y[each]) ** 2) for each in (twins, strangers))
    return bool(own < _FLATTERY * other and other > _FLATTERY * np.mean(Y.var(axis=0)))


def neighbours_warning(
    table: pd.DataFrame, roles: dict[str, Role], Y: Floats, residuals: Floats
) -> tuple[str, str | None] | None:
    """The warning, and the likely column of times. The arrays have the table's first rows."""
    table = table.iloc[: len(Y)]
    if len(Y) < _LEAST_ROWS:
        return None
    dates = [name for name, role in roles.items() if role.reason == DATES or role.name == "date"]
    with collected([]):
        times = times_of_rows(table, dates, None)
        order = times.order() if times else np.arange(len(Y))
    Y, residuals = Y[order], residuals[order]
    in_order = [n for n in table if table[n].dtype.kind in "iuf" and _only_rises(table[n])]
    is_sorted_by_target = np.count_nonzero(np.diff(Y, axis=0).any(axis=1)) < Y.shape[1] + 1
    is_sorted_by_target |= any(map(is_sorted, Y.T))
    is_smooth = residuals.var(axis=0).sum() < _LEAST_NOISE * Y.var(axis=0).sum()
    if is_sorted_by_target or is_smooth:
        return None
    clipped = np.clip(residuals, *np.quantile(residuals, [0.02, 0.98], axis=0))
    clipped -= clipped.mean(axis=0)
    if np.sum(clipped[1:] * clipped[:-1]) <= _AUTOCORRELATION * np.sum(clipped**2):
        return None
    name = times.names[0] if times else next(iter(in_order), None)
    where = f"in {name!r}" if name else "in the table"
    return f"Rows that are neighbours {where} have nearly the same errors.", name


def _only_rises(column: pd.Series) -> bool:
    return column.is_monotonic_increasing and column.nunique() >= _LEAST_GROUPS
