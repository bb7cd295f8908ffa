"""Lines and planes through the space of the data, to draw it in one or two dimensions."""

import numpy as np
from sklearn.utils.extmath import randomized_svd

from qmcviz.compute.support.types import Array
from .prepared import PreparedData

_FADED = 0.02  # a kernel value below which there is nothing more to see


def two_columns(first: int, second: int, d: int) -> tuple[int, int]:
    """The columns, counted from 0, nearest to two that are counted from 1.

    They differ unless there is only one.
    """
    x = min(first, d) - 1
    y = min(second, d) - 1
    if x != y or d == 1:
        return x, y
    return (x - 1, y) if x > 0 else (0, 1)


def _principal_axes(rows: Array, n: int) -> Array:
    _, _, axes = randomized_svd(rows - rows.mean(axis=0), n, n_iter=4, random_state=0)
    return axes


def main_direction(rows: Array) -> Array:
    """The first principal component."""
    return _principal_axes(rows, 1)[0]


def flattened(rows: Array) -> Array:
    """Two coordinates to draw: the columns if there are no more, else principal components."""
    if rows.shape[1] <= 2:
        return rows[:, [0, -1]]
    return (rows - rows.mean(axis=0)) @ _principal_axes(rows, 2).T


def line(data: PreparedData, unit: Array, n: int) -> tuple[Array, Array]:
    """`n` distances along `unit`, and the differences there, until the kernel has faded."""
    probes = np.geomspace(0.01, 10, 100)
    has_faded = data.kernel.value(probes[:, None] * unit) < _FADED
    reach = probes[np.argmax(has_faded)] * data.sigma
    # Starting just beside 0 keeps the two rows different, as quantizers' estimates assume.
    distances = np.linspace(1e-6, 1, n) * reach
    return distances, distances[:, None] * unit


def frequency_reach(data: PreparedData) -> float:
    """Half the width of a window that holds nearly all of one column's frequencies."""
    (high,) = data.kernel.column_frequencies(np.array([0.97]))
    return float(2 * high / data.sigma)
