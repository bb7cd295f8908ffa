"""Classical measures of how evenly points fill the unit cube."""

import numpy as np
from scipy.stats import qmc

from ..support.compiling import compiled
from ..support.types import Array


def l2_star_discrepancy(points: Array) -> float:
    """The root mean square of vol(box) − share of points in it, over boxes anchored at 0."""
    return float(qmc.discrepancy(points, method="L2-star"))


def star_discrepancy(points: Array) -> float:
    """The supremum of |vol(box) − share of points in it|, exactly, for two coordinates."""
    _, _, gap = worst_box(points)
    return gap


def worst_box(points: Array) -> tuple[float, float, float]:
    """The width and the height of the box that sets the star discrepancy, and that discrepancy.

    Its corner is made of the points' own coordinates or 1. It is open where its volume is larger
    than its share of the points, and closed where it is smaller.
    """
    x, y = points[np.argsort(points[:, 0])].T
    widths = np.append(x, 1.0)
    heights = np.append(np.sort(y), 1.0)
    return _worst_gap(widths, heights, y.argsort().argsort())


@compiled
def _worst_gap(widths: Array, heights: Array, ranks: Array) -> tuple[float, float, float]:
    """Move the box's right edge from point to point, trying every top edge.

    `ranks` holds, for the points from left to right, each one's place among the heights.
    """
    s = len(ranks)
    corner = (1.0, 1.0)
    worst = 0.0
    passed = np.zeros(s + 1)  # by rank of height: 1/s for each point left of the edge
    for i, width in enumerate(widths):
        rank = ranks[i] if i < s else s + 1  # of the point on the edge
        share = 0.0
        for k, height in enumerate(heights):
            too_few = width * height - share
            share += passed[k]
            too_many = share + (k >= rank) / s - width * height
            if max(too_few, too_many) > worst:
                corner = (width, height)
                worst = max(too_few, too_many)
        if i < s:
            passed[rank] = 1 / s
    return corner[0], corner[1], worst
