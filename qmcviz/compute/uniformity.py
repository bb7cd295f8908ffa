"""Classical measures of how evenly points fill the unit cube."""

import numpy as np
from scipy.stats import qmc

from .checks import Array


def l2_star_discrepancy(points: Array) -> float:
    """The root mean square of vol(box) − share of points in it, over boxes anchored at 0."""
    return float(qmc.discrepancy(points, method="L2-star"))


def star_discrepancy(points: Array) -> float:
    """The supremum of |vol(box) − share of points in it|, exactly, for two coordinates.

    It is reached at a corner made of the points' own coordinates or 1: by an open box where the
    volume is the larger, and by a closed box where the share is.
    """
    s = len(points)
    xs, ys = points[np.argsort(points[:, 0])].T
    heights = np.append(np.sort(ys), 1.0)
    shares = np.zeros(s + 2)  # shares[k]: of the points so far, among the k lowest
    worst = 0.0
    for x, rank in zip(xs, ys.argsort().argsort(), strict=True):
        volumes = x * heights
        worst = max(worst, (volumes - shares[:-1]).max())
        shares[rank + 1 :] += 1 / s
        worst = max(worst, (shares[1:] - volumes).max())
    return float(max(worst, (heights - shares[:-1]).max()))
