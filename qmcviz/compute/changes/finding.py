"""Finding every change in a log."""

from typing import Any

import numpy as np
import pandas as pd

from qmcviz.preparation.comparing.gathering import Gathered, gather_log
from qmcviz.preparation.roles import INPUT_ROLES, LEFT_OUT, ONE_VALUE
from ..support import checks
from ..support.columns import column_names
from ..support.threads import each
from ..support.types import Seed
from . import describing
from .describing import Event, Sides
from .many_columns import Searched, joint_breaks
from .one_column import column_account
from .result import Change, Changes
from .seasons import Clock
from .tracks import LEAST_ROWS, Track, clock_of, tracks_of

_MOST_GAP_EDGES = 4  # more outages than that would bury the other changes
_TOO_FEW = f"fewer than {LEAST_ROWS} values"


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
    must last five rows, so a spike is no change. Time and memory are linear in the rows.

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
    clock = clock_of(log)
    tracks = {name: tracks_of(log, name) for name in log.table}
    tracks = {name: some for name, some in tracks.items() if some}
    seed = int(source.integers(2**31))

    def search(numbered: tuple[int, Track]) -> Searched:
        place, track = numbered
        share = 1 / (len(tracks) * len(tracks[track.column]))
        return _searched(track, clock, alpha, share, seed + place)

    searched = each(search, list(enumerate(track for some in tracks.values() for track in some)))
    patchy = [one for one in searched if one.track.is_of_gaps and len(one.breaks) > _MOST_GAP_EDGES]
    searched = [one for one in searched if one not in patchy]
    events = [Event(kind, (one,), found) for one in searched for kind, found in one.breaks]
    events += map(Event._make, joint_breaks(searched, clock.ticks, alpha, seed))

    idle = {
        name: ONE_VALUE if log.table[name].count() >= LEAST_ROWS else _TOO_FEW
        for name in log.table
        if name not in tracks
    }
    idle |= {f"gaps in {one.track.column}": "they often come and go" for one in patchy}
    are_numbered = list(log.table) == [str(place) for place in range(len(log.roles))]
    is_named = column_names(X) is not None or not are_numbered
    return Changes(
        _changes(log, searched, events, is_named=is_named),
        log.left_out | idle,
        {one.track.column: one.trend for one in reversed(searched) if one.trend},
        {one.track.column: one.periods for one in reversed(searched) if one.periods},
    )


def _searched(track: Track, clock: Clock, alpha: float, share: float, seed: int) -> Searched:
    rows = track.rows_with_news()
    values = track.values[rows].astype(float)
    has_shape = bool(np.any((values.min() < values) & (values < values.max())))
    account = column_account(values, clock.of(rows), alpha, share, seed, has_shape=has_shape)

    def at_every_row(known: np.ndarray, gap: float) -> np.ndarray:
        every = np.full(len(track.values), gap, np.float32)
        every[rows] = known
        return every

    return Searched(
        track,
        [(kind, found.among(rows)) for kind, found in account.breaks],
        account.periods,
        account.trend,
        at_every_row(account.adjusted, np.nan),
        at_every_row(2 * account.ranks - 1, 0) if has_shape else None,
    )


def _changes(
    log: Gathered, searched: list[Searched], events: list[Event], *, is_named: bool
) -> list[Change]:
    groups = describing.grouped(events)
    edges = [0, *groups, len(log.table)]
    changes = []
    for k, (position, group) in enumerate(groups.items()):
        sides = Sides(slice(edges[k], position), slice(position, edges[k + 2]))
        distances = {one: describing.distance(one, sides) for one in searched}
        effects = dict.fromkeys(log.table, 0.0)
        for one, distance in distances.items():
            effects[one.track.column] = max(effects[one.track.column], distance)
        changes.append(
            Change(
                position,
                log.time_at(position),
                min(event.found.pvalue for event in group),
                tuple(describing.moves(group, sides, distances)),
                pd.Series(effects) if is_named else np.array(list(effects.values())),
                describing.samples(group, sides),
            )
        )
    return changes
