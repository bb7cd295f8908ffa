"""The log itself: a lane for each of a few columns, and a line at every change."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from qmcviz.compute.changes.tracks import Track, tracks_of
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.result import Series, broken_line
from qmcviz.experiments.framework.wording import cut_to
from .findings import DriftResult
from .timeline import day_of
from .whole_log import WholeLog

LOG = "log"
_MOST_LANES = 5
_LANE = 0.8  # its height, where lanes are 1 apart
_BINS = 600
_BINS_FOR_SHARES = 80
_LONGEST_NAME = 18
_N_DATES = 4


def with_log(result: DriftResult, log: WholeLog) -> DriftResult:
    """Lane k is centred at the height −k, and reaches from its column's lowest to its highest."""
    tracks = _tracks_to_show(log)
    n_rows = len(log.rows.table)
    series = [each for k, track in enumerate(tracks) for each in _lane(track, -k, log)]
    bottom, top = 0.5 - max(len(tracks), 1), 0.62
    series += _marks(log, [track.column for track in tracks], top)
    lanes = {-k: _name(track) for k, track in enumerate(tracks)}
    dates = _dates(log)
    window = 0, log.row_number(n_rows), bottom, top + 0.12
    return replace(
        result,
        series=result.series + series,
        facts={**result.facts, "log_axis": "time" if dates else "row"},
        windows={LOG: window},
        ticks={LOG: (dates, lanes)},
    )


def _marks(log: WholeLog, columns: list[str], top: float) -> list[Series]:
    """A marker at the top for each change, and a stroke through each lane that moved."""
    rows = [log.row_number(change.position) for change in log.changes]
    strokes = np.array(
        [
            (row, row, -k - 0.5, -k + 0.5)
            for row, change in zip(rows, log.changes, strict=True)
            for k, column in enumerate(columns)
            if any(move.column == column for move in change.moves)
        ]
    )
    if not len(strokes):
        return []
    return [
        Series(LOG, "a change", broken_line(strokes[:, :2]), broken_line(strokes[:, 2:])),
        Series(LOG, "a change", rows, [top] * len(rows), "points"),
    ]


def _dates(log: WholeLog) -> dict[int, str]:
    """For the axis, by row. They have no time of day unless they need it to differ."""
    if log.rows.times is None:
        return {}
    n_rows = len(log.rows.table)
    places = [(2 * k + 1) * n_rows // (2 * _N_DATES) for k in range(_N_DATES)]
    moments = [log.when(place) for place in places]
    days = list(map(day_of, moments))
    texts = days if len(set(days)) == len(days) else moments
    return dict(zip(map(log.row_number, places), texts, strict=True))


def _tracks_to_show(log: WholeLog) -> list[Track]:
    """Those that moved come first, by the strength of the evidence. A column gets one lane."""
    measures: dict[str, str] = {}
    for change in sorted(log.changes, key=lambda change: change.pvalue):
        for move in change.moves:
            measures.setdefault(move.column, move.measure)
    shown = []
    for name in dict.fromkeys([*measures, *log.rows.table]):
        tracks = tracks_of(log.rows, name)
        moved = [each for each in tracks if measures.get(name) == f"share of {each.share_of}"]
        shown += (moved or tracks)[:1]
        if len(shown) == _MOST_LANES:
            break
    return shown


def _name(track: Track) -> str:
    parts = filter(None, [track.column, track.share_of])
    return ": ".join(cut_to(part, _LONGEST_NAME) for part in parts)


def _lane(track: Track, middle: int, log: WholeLog) -> list[Series]:
    """The readings, and their mean between one change of the column and its next."""
    values = track.values.astype(float)
    low, high = np.nanquantile(values, [0.001, 0.999], method="nearest")
    low, high = (low, high) if low < high else (np.nanmin(values), np.nanmax(values))
    heights = middle + _LANE * ((values.clip(low, high) - low) / (high - low) - 0.5)
    flickers = bool(track.share_of) and np.count_nonzero(np.diff(values)) > _BINS_FOR_SHARES
    places, shown = _running_share(heights) if flickers else _outline(heights)
    series = [Series(LOG, "the readings", log.row_number(places), shown, variant=track.column)]

    own = [c.position for c in log.changes if any(m.column == track.column for m in c.moves)]
    if own and track.column not in log.changes.trends:
        stretches = np.array(list(pairwise([0, *own, len(values)])))
        means = np.array([pd.Series(heights[start:stop]).mean() for start, stop in stretches])
        across = broken_line(log.row_number(stretches))
        series.append(Series(LOG, "mean level", across, broken_line(np.c_[means, means])))
    return series


def _outline(heights: Array) -> tuple[Array, Array]:
    """The lowest and the highest row of each bin, in order, which draw as all rows would."""
    bins = np.array_split(np.arange(len(heights)), min(_BINS, len(heights)))
    filled = np.nan_to_num(heights, nan=float(np.nanmean(heights)))
    extremes = [rows[[filled[rows].argmin(), filled[rows].argmax()]] for rows in bins]
    places = np.unique(extremes)
    return places, heights[places]


def _running_share(heights: Array) -> tuple[Array, Array]:
    bins = np.array_split(np.arange(len(heights)), _BINS_FOR_SHARES)
    places, shares = np.array([(rows.mean(), heights[rows].mean()) for rows in bins]).T
    return places, shares
