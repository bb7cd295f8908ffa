"""The bounds that a target evidently keeps to, such as 0 for an amount of rain."""

import numpy as np

from ..support.types import Array

_LEAST_ROWS = 20
_PILE = 0.1  # the share of the rows at one end that makes that end a bound


def evident_bounds(Y: Array) -> Array | None:
    """The lower bounds of the outputs, and their upper ones. It is None if all are infinite."""
    if len(Y) < _LEAST_ROWS:
        return None
    bounds = np.array([_lower_bounds(Y), 0 - _lower_bounds(-Y)])
    return bounds if np.isfinite(bounds).any() else None


def _lower_bounds(Y: Array) -> Array:
    """The least value, if many rows have it. Or 0, if the values come near it and never pass it."""
    least = Y.min(axis=0)
    has_pile = np.mean(least == Y, axis=0) >= _PILE
    stops_at_zero = (least >= 0) & (least <= np.mean(np.abs(Y - np.median(Y, axis=0)), axis=0))
    return np.select([has_pile, stops_at_zero], [least, 0.0], -np.inf)


def still_kept(bounds: Array | None, Y: Array) -> Array | None:
    """Without those that further rows have passed."""
    if bounds is None:
        return None
    are_kept = [Y.min(axis=0) >= bounds[0], Y.max(axis=0) <= bounds[1]]
    return np.where(are_kept, bounds, [[-np.inf], [np.inf]])
