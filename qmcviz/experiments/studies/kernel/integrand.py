"""The function that a sequence's points average. It swings without end near the cube's edge."""

import numpy as np

from qmcviz.compute.kernels import Kernel
from qmcviz.experiments.framework.result import Series

DIFFERENCE = 4  # in units of σ
_MOST_TURNS = 6


def integrand(kernel: Kernel) -> Series:
    """cos(w·u) in one column, against the coordinate t that the frequency w is made from."""
    t = np.geomspace(1e-12, 0.5, 4000)
    angles = DIFFERENCE * kernel.column_frequencies(t)
    is_drawn = np.abs(angles) < 2 * np.pi * _MOST_TURNS
    t = np.geomspace(t[is_drawn][0], 0.5, 600)
    return Series(
        "integrand", "the integrand", t, np.cos(DIFFERENCE * kernel.column_frequencies(t))
    )
