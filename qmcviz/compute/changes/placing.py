"""From a break between blocks of rows to the row at which it came."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..support.types import Array
from .cleaning import SHORTEST

_BLOCKS_IN_REACH = 4
_BLOCKS_FOR_NOISE = 31
_GREAT_STEP = 12  # times the usual gap between the blocks on either side of one


class Found(NamedTuple):
    position: int  # the first row after the break
    earliest: int  # of the plausible positions
    latest: int
    is_bend: bool
    pvalue: float

    def at(self, position: int) -> "Found":
        earliest, latest = min(self.earliest, position), max(self.latest, position)
        return self._replace(position=position, earliest=earliest, latest=latest)

    def among(self, rows: Array) -> "Found":
        """For a signal that has just those rows of a table."""
        position, earliest, latest = rows[list(self[:3])].tolist()
        return self._replace(position=position, earliest=earliest, latest=latest)


def sharpened(means: Array) -> Array:
    """A block that a great step cuts in two takes the mean of the more similar neighbour."""
    before, own, after = means[:-2], means[1:-1], means[2:]
    to_before, to_after, across = (
        np.linalg.norm(gaps, axis=1) for gaps in (own - before, own - after, after - before)
    )
    usual = ndimage.median_filter(across, _BLOCKS_FOR_NOISE, mode="mirror")
    is_cut = (across > _GREAT_STEP * usual) & (np.maximum(to_before, to_after) < across)
    # Both blocks beside a step pass that test, and the one that it cuts is like neither neighbour.
    oddness = np.where(is_cut, np.minimum(to_before, to_after), 0)
    is_cut &= oddness == ndimage.maximum_filter1d(oddness, 3)
    nearer = np.where((to_before < to_after)[:, None], before, after)
    return np.vstack([means[0], np.where(is_cut[:, None], nearer, own), means[-1]])


def at_their_rows(
    breaks: list[Found], sizes: Array, values: Callable[[Array], Array], edges: Array
) -> list[Found]:
    """`sizes` has a row for each break, and `values` gives the signal at some rows."""
    block = int(edges[1]) + 1
    breaks = _joined(breaks, sizes, block)
    positions = [0, *(each.position for each in breaks), int(edges[-1])]
    for k, each in [*enumerate(breaks, 1)] * 2:  # a neighbour's new place can improve its own
        reach = max(2 * (each.latest - each.earliest), _BLOCKS_IN_REACH * block)
        start = max(positions[k] - reach, positions[k - 1])
        stop = min(positions[k] + reach, positions[k + 1])
        if not each.is_bend:
            positions[k] = start + _best_cut(values(np.arange(start, stop)))
    lengths = np.diff(positions)
    return [
        each.at(positions[k + 1])
        for k, each in enumerate(breaks)
        if min(lengths[k], lengths[k + 1]) >= SHORTEST
    ]


def _joined(breaks: list[Found], sizes: Array, block: int) -> list[Found]:
    """A step inside a block shows as two, one at either edge of it. Those become one."""
    joined = breaks[:1]
    for k, each in enumerate(breaks[1:], 1):
        last = joined[-1]
        is_near = each.position - last.position <= block
        if is_near and sizes[k] @ sizes[k - 1] > 0 and not (each.is_bend or last.is_bend):
            joined[-1] = last._replace(latest=each.latest, pvalue=min(each.pvalue, last.pvalue))
        else:
            joined.append(each)
    return joined


def _best_cut(rows: Array) -> int:
    """How many of them come before the cut that leaves the least sum of squares."""
    sums = np.cumsum(rows - rows.mean(axis=0), axis=0)[:-1]
    before = np.arange(1, len(rows))
    return int(np.argmax(np.sum(sums**2, axis=1) / (before * (len(rows) - before)))) + 1
