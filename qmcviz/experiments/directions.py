"""Lines through the space of the data."""

import numpy as np
from sklearn.utils.extmath import randomized_svd

from ..compute.checks import Array
from .bench import Bench


def main_direction(rows: Array) -> Array:
    """The first principal component."""
    return randomized_svd(rows - rows.mean(axis=0), 1, n_iter=4, random_state=0)[2][0]


def flattened(rows: Array) -> Array:
    """Two coordinates to draw: the columns if there are no more, else principal components."""
    if rows.shape[1] <= 2:
        return rows[:, [0, -1]]
    centred = rows - rows.mean(axis=0)
    return centred @ randomized_svd(centred, 2, n_iter=4, random_state=0)[2].T


def line(bench: Bench, unit: Array, n: int) -> tuple[Array, Array]:
    """`n` distances along `unit`, and the differences there, until the kernel is down to 0.02."""
    probes = np.geomspace(0.01, 10, 100)
    reach = probes[np.argmax(bench.kernel(probes[:, None] * unit) < 0.02)] * bench.sigma
    # Starting just beside 0 keeps the two rows different, as quantizers' estimates assume.
    distances = np.linspace(1e-6, 1, n) * reach
    return distances, distances[:, None] * unit
