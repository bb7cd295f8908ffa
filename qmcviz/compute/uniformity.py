"""Classical measures of how evenly points fill the unit cube."""

import numpy as np
from scipy.stats import qmc

from .checks import Array
from .jit import compiled


def l2_star_discrepancy(points: Array) -> float:
    """The root mean square of vol(box) − share of points in it, over boxes anchored at 0."""
    return float(qmc.discrepancy(points, method="L2-star"))


def star_discrepancy(points: Array) -> float:
    """The supremum of |vol(box) − share of points in it|, exactly, for two coordinates.

    It is reached at a corner made of the points' own coordinates or 1: by an open box where the
    volume is the larger, and by a closed box where the share is.
    """
    xs, ys = np.ascontiguousarray(points[np.argsort(points[:, 0])].T)
    return _sweep(np.append(xs, 1.0), ys.argsort().argsort(), np.append(np.sort(ys), 1.0))


@compiled
def _sweep(widths: Array, ranks: Array, heights: Array) -> float:
    """Move the box's right edge from point to point, trying every top edge."""
    s, worst = len(ranks), 0.0
    passed = np.zeros(s + 1)  # by rank of height: 1/s for each point left of the edge
    for i, width in enumerate(widths):
        rank, share = ranks[i] if i < s else s + 1, 0.0
        for k, height in enumerate(heights):
            worst = max(worst, width * height - share)
            share += passed[k]
            worst = max(worst, share + (k >= rank) / s - width * height)
        if i < s:
            passed[rank] = 1 / s
    return worst
