"""The changes in one window of a log, whose rows are all searched at once."""

from dataclasses import replace

import numpy as np
import pandas as pd

from qmcviz.preparation.comparing.gathering import Gathered
from qmcviz.preparation.roles import ONE_VALUE
from ..support.threads import each
from . import describing
from .describing import Event, Sides
from .many_columns import Searched, joint_breaks
from .one_column import column_account
from .result import Change, Changes
from .seasons import Clock
from .tracks import LEAST_ROWS, Track, clock_of, tracks_of

_MOST_GAP_EDGES = 4  # more outages than that would bury the other changes
_TOO_FEW = f"fewer than {LEAST_ROWS} values"


def changes_in(whole: Gathered, rows: slice, alpha: float, share: float, seed: int) -> Changes:
    """The window has a `share` of the chance `alpha`. Positions count the whole log's rows."""
    log = replace(whole, table=whole.table.iloc[rows], order=whole.order[rows])
    clock = clock_of(log)
    tracks = {name: tracks_of(log, name) for name in log.table}
    tracks = {name: some for name, some in tracks.items() if some}

    def search(numbered: tuple[int, Track]) -> Searched:
        place, track = numbered
        its_share = share / (len(tracks) * len(tracks[track.column]))
        return _searched(track, clock, alpha, its_share, seed + place)

    searched = each(search, list(enumerate(track for some in tracks.values() for track in some)))
    patchy = [one for one in searched if one.track.is_of_gaps and len(one.breaks) > _MOST_GAP_EDGES]
    searched = [one for one in searched if one not in patchy]
    events = [Event(kind, (one,), found) for one in searched for kind, found in one.breaks]
    events += map(Event._make, joint_breaks(searched, clock.ticks, alpha, share, seed))

    idle = {
        name: ONE_VALUE if log.table[name].count() >= LEAST_ROWS else _TOO_FEW
        for name in log.table
        if name not in tracks
    }
    idle |= {f"gaps in {one.track.column}": "they often come and go" for one in patchy}
    return Changes(
        _changes(log, searched, events, rows.start),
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
    log: Gathered, searched: list[Searched], events: list[Event], first_row: int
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
                first_row + position,
                log.time_at(position),
                min(event.found.pvalue for event in group),
                tuple(describing.moves(group, sides, distances)),
                pd.Series(effects),
                describing.samples(group, sides),
            )
        )
    return changes
