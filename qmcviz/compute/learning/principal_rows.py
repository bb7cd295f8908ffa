"""The training rows, as learning from the data sees them."""

import numpy as np

from ..kernels import Kernel
from ..support.cancel import checkpoint
from ..support.linear_algebra import inner_products
from ..support.types import Array
from .row_objectives import SampleObjective

_CLIPPING_RADIUS = 3  # in median distances from the centre
_FARTHEST_RADIUS = 1e12  # in the same unit; it keeps float32 angles finite
_MOST_ROWS_FOR_AXES = 3000
_MOST_COLUMNS_FOR_SVD = 1000


class PrincipalRows:
    """Centred rows, their principal `axes`, and the `variances` of a difference along those."""

    def __init__(self, rows: Array, kernel: Kernel, rng: np.random.Generator) -> None:
        self._kernel = kernel
        self._rng = rng
        self._rows = rng.permutation(rows)
        checkpoint()
        self._rows -= np.median(self._rows, axis=0)
        checkpoint()
        distances = np.linalg.norm(self._rows, axis=1, keepdims=True)
        typical = np.median(distances[distances > 0]) if distances.any() else 1.0
        self._distances = distances / typical

        # Cosines at an outlier are noise whatever the frequencies are, yet the outlier would rule
        # both the covariance and the gradient. Those two therefore see clipped rows.
        clipped_rows = self._clipped(slice(None), _CLIPPING_RADIUS)
        spread = clipped_rows[:_MOST_ROWS_FOR_AXES] - clipped_rows.mean(axis=0)
        squared_lengths, self.axes = _principal_axes(spread)
        self.variances = 2 * squared_lengths / len(spread)

    def sample(self, n: int) -> SampleObjective:
        """The error over a fresh sample of up to `n` rows."""
        checkpoint()
        chosen = self._rng.choice(len(self._rows), min(n, len(self._rows)), replace=False)
        rows = self._rows[chosen]
        return SampleObjective(
            rows=(self._clipped(chosen, _FARTHEST_RADIUS) @ self.axes.T).astype(np.float32),
            K=self._kernel.gram(rows, rows, 1.0).astype(np.float32),
            clipped_rows=(self._clipped(chosen, _CLIPPING_RADIUS) @ self.axes.T).astype(np.float32),
        )

    def _clipped(self, chosen: Array | slice, radius: float) -> Array:
        """The chosen rows, with those beyond `radius` moved in to it."""
        return self._rows[chosen] * (radius / np.maximum(self._distances[chosen], radius))


def _principal_axes(spread: Array) -> tuple[Array, Array]:
    """The squared singular values, from the largest down, and the axis of each as a row."""
    n_rows, d = spread.shape
    checkpoint()
    if d <= _MOST_COLUMNS_FOR_SVD or 2 * n_rows < d:
        _, lengths, axes = np.linalg.svd(spread, full_matrices=False)
        checkpoint()
        return lengths**2, axes
    # For a table that is large both ways, this is several times as quick.
    covariance = inner_products(spread.T)
    squares, vectors = np.linalg.eigh(covariance)
    checkpoint()
    return squares[::-1][:n_rows].clip(0), vectors.T[::-1][:n_rows].copy()
