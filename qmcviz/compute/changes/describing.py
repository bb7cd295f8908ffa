"""From the breaks of many signals to the changes of one log, with what moved at each."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from ..support.types import Array
from ..two_sample.effect_size import column_effects, spread_out
from .cleaning import SHORTEST
from .kinds import CORRELATION, JOINT, SHAPE, SLOPE, SPREAD
from .many_columns import Searched
from .placing import Found
from .result import Move

_ROWS_FOR_DISTANCE = 2000  # of a side
_ROWS_FOR_EFFECT = 150
_MOST_JOINT_COLUMNS = 5


class Event(NamedTuple):
    kind: str
    tracks: tuple[Searched, ...]
    found: Found


class Sides(NamedTuple):
    """The rows since the change before, and those up to the next."""

    before: slice
    after: slice


def grouped(events: list[Event]) -> dict[int, list[Event]]:
    """Those that may have come at one time, under the position of the one placed most surely."""
    groups: dict[int, list[Event]] = {}

    def may_join(event: Event, position: int) -> bool:
        found, surest = event.found, groups[position][0].found
        overlap = min(found.latest, surest.latest) - max(found.earliest, surest.earliest)
        has_its_signal = any(other[:2] == event[:2] for other in groups[position])
        is_beside = abs(position - found.position) < SHORTEST
        return is_beside or (overlap > -SHORTEST and not has_its_signal)

    for event in sorted(events, key=lambda e: (e.found.latest - e.found.earliest, e.found.pvalue)):
        own = event.found.position
        joinable = [position for position in groups if may_join(event, position)]
        nearest = min(joinable, key=lambda position: abs(position - own), default=own)
        groups.setdefault(nearest, []).append(event)
    return dict(sorted(groups.items()))


def distance(searched: Searched, sides: Sides) -> float:
    """Kolmogorov and Smirnov's. It is 0 if a side has no values."""
    before, after = (
        _known(spread_out(searched.adjusted[side], _ROWS_FOR_DISTANCE)) for side in sides
    )
    if not (len(before) and len(after)):
        return 0.0
    return float(column_effects(before[:, None], after[:, None])[0])


def samples(events: list[Event], sides: Sides) -> tuple[Array, Array]:
    """Some standardised rows of either side, in the tracks that moved. A gap counts as the mean."""
    tracks = dict.fromkeys(each for event in events for each in event.tracks)
    before, after = (
        np.column_stack([spread_out(each.adjusted[side], _ROWS_FOR_EFFECT) for each in tracks])
        for side in sides
    )
    both = np.ma.masked_invalid(np.vstack([before, after]).astype(float))
    scaled = ((both - both.mean(axis=0)) / both.std(axis=0)).filled(0)
    return scaled[: len(before)], scaled[len(before) :]


def moves(events: list[Event], sides: Sides, distances: dict[Searched, float]) -> Iterator[Move]:
    """With the strongest evidence first."""
    for kind, tracks, _ in sorted(events, key=lambda event: event.found.pvalue):
        if kind == CORRELATION:
            first, second = (each.track for each in tracks)
            before, after = (
                _correlation(first.values[side], second.values[side]) for side in sides
            )
            yield Move(first.column, kind, f"correlation with {second.column}", before, after)
            continue
        furthest = sorted(tracks, key=lambda each: -distances[each])[:_MOST_JOINT_COLUMNS]
        for each in furthest if kind == JOINT else tracks:
            track = each.track
            values = [_known(track.values[side].astype(float)) for side in sides]
            yield Move(track.column, kind, *_measured(kind, track.share_of, *values))


def _measured(kind: str, share_of: str, before: Array, after: Array) -> tuple[str, float, float]:
    def both(measure: Callable[[Array], Any]) -> tuple[float, float]:
        first, second = (float(measure(x)) if len(x) > 1 else np.nan for x in (before, after))
        return first, second

    if share_of:
        return f"share of {share_of}", *both(np.mean)
    if kind == SLOPE:
        return "slope", *both(_slope)
    if kind == SPREAD:
        return "standard deviation", *both(np.std)
    if kind == SHAPE:
        return "interquartile range", *both(stats.iqr)
    medians = both(np.median)
    # Small counts can move while their median stays.
    return ("mean", *both(np.mean)) if medians[0] == medians[1] else ("median", *medians)


def _slope(values: Array) -> float:
    """For each row."""
    return np.polyfit(np.arange(len(values)), values, 1)[0]


def _correlation(first: Array, second: Array) -> float:
    is_known = ~np.isnan(first + second)
    first, second = first[is_known], second[is_known]
    if len(first) < 2 or np.ptp(first) == 0 or np.ptp(second) == 0:
        return np.nan
    return float(np.corrcoef(first, second)[0, 1])


def _known(values: Array) -> Array:
    return values[~np.isnan(values)]
