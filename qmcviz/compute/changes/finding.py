"""Finding every change in a log."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from qmcviz.preparation.comparing.gathering import Gathered, gather_log
from qmcviz.preparation.roles import INPUT_ROLES, LEFT_OUT
from ..support import checks
from ..support.columns import column_names
from ..support.types import Seed
from .kinds import BENDS, RISES_AND_FALLS, WANDERS
from .result import Change, Changes
from .tracks import LEAST_ROWS
from .window import changes_in

_MOST_ROWS = 1_000_000  # that a window answers for; fewer would hold too few days of seconds
_OVERLAP = 0.05  # the share of those rows by which a window sees past either end


def find_changes(
    X: Any,
    *,
    alpha: float = 0.05,
    time: Any = None,
    rng: Seed = None,
    roles: dict[Any, str] | None = None,
) -> Changes:
    """Find every change point in a log, and say which columns moved at each.

    Each column is explained as a season, a smooth trend, some changes of level or slope, and
    autoregressive noise, all chosen together by a penalised likelihood. Fourier features of that
    noise then show changes of spread, of shape, and of how the columns go together. A new level
    must last five rows, so a spike is no change. Time is linear in the rows. Memory is bounded, as
    a log of over a million rows is searched in overlapping windows.

    Parameters
    ----------
    X : table of shape (n, d)
        At least 10 rows, as an array or a raw table. A table may have categories, gaps and dates,
        and its columns get their roles as in the dashboard. Units do not matter.
    alpha : float
        The significance level: the chance of reporting any change in a log that has none.
    time : str or False, optional
        The column by which the rows are sorted, and so `position` counted. The default is the
        table's date, in a column or as the index, and False keeps the rows as they stand.
    rng : None, int, Generator or RandomState
        The seed of the features, and of the little noise that breaks ties.
    roles : dict, optional
        The role of any column: "number", "category" or "left out".

    Returns
    -------
    Changes
        A list of each `Change` in order, with its `position`, `time`, `pvalue`, `effect_size`,
        `column_effects` and `moves`. The list also has `left_out`, `trends`, `seasons` and
        `table()`.

    References
    ----------
    Chakar, Lebarbier, Lévy-Leduc and Robin (2017). A robust approach for estimating change-points
    in the mean of an AR(1) process. Bernoulli 23(2).

    Cho and Fryzlewicz (2024). Multiple change point detection under serial dependence: wild
    contrast maximisation and gappy Schwarz algorithm. Journal of Time Series Analysis 45(3).

    Arlot, Celisse and Harchaoui (2019). A kernel multiple change-point algorithm via model
    selection. Journal of Machine Learning Research 20(162).

    Examples
    --------
    >>> import numpy as np
    >>> from qmcviz import find_changes
    >>> X = np.random.default_rng(0).normal(size=(1000, 3))
    >>> X[300:, 2] += 4
    >>> X[700:, 0] *= 10
    >>> [(each.position, each.moves[0].kind) for each in find_changes(X, rng=0)]
    [(300, 'level'), (700, 'spread')]
    """
    alpha = checks.between("alpha", alpha, 0, 1)
    source = checks.generator("rng", rng)
    log = gather_log(X, checks.roles(roles, [*INPUT_ROLES, LEFT_OUT]), time)
    checks.enough_rows("X", log.table, LEAST_ROWS)
    changes = _window_by_window(log, alpha, source)
    are_numbered = list(log.table) == [str(place) for place in range(len(log.roles))]
    if column_names(X) is None and are_numbered:
        changes[:] = [replace(one, column_effects=np.array(one.column_effects)) for one in changes]
    return changes


def _window_by_window(log: Gathered, alpha: float, source: np.random.Generator) -> Changes:
    """A window starts no earlier than the last change, so that none is reported twice."""
    n_rows = len(log.table)
    n_windows = math.ceil(n_rows / _MOST_ROWS)
    overlap = round(_OVERLAP * n_rows / n_windows)
    changes: list[Change] = []
    windows = []
    for start, stop in pairwise(k * n_rows // n_windows for k in range(n_windows + 1)):
        last = changes[-1].position if changes else 0
        rows = slice(max(start - overlap, last), stop + overlap)
        windows.append(changes_in(log, rows, alpha, 1 / n_windows, int(source.integers(2**31))))
        changes += [change for change in windows[-1] if change.position < stop]

    left_out = {
        name: reason
        for window in windows
        for name, reason in window.left_out.items()
        if name not in log.table or all(name in other.left_out for other in windows)
    }
    trends = {name: _trend_of(name, windows) for window in windows for name in window.trends}
    seasons = {name: periods for window in windows for name, periods in window.seasons.items()}
    return Changes(changes, left_out, trends, seasons)


def _trend_of(column: str, windows: list[Changes]) -> str:
    trends = {window.trends[column] for window in windows if column in window.trends}
    if len(trends) == 1:
        return trends.pop()
    return next((trend for trend in (BENDS, WANDERS) if trend in trends), RISES_AND_FALLS)
