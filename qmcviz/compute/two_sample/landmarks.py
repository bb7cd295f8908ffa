"""Nyström features, which stand in for the exact kernel when the multiscale test has many rows.

Each row is compared only with some landmarks, drawn from the pooled rows. Unlike random waves,
such features follow the data, and so keep more of the exact test's power (Chatalic, Letizia,
Schreuder and Rosasco, 2025). The draw ignores the samples' labels, so the p-value stays exact.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from ..kernels import KERNELS, Kernel
from ..maps.protocol import FittedMap
from ..support.rows import dense, sample_positions
from ..support.threads import each
from ..support.types import Array, Rows
from .sweep import Sweep

MOST_EXACT_MULTISCALE_ROWS = 3000
_FEWEST_LANDMARKS = 256
_MOST_LANDMARKS = 700  # with these, a row costs about what it does in the largest exact test
_LANDMARKS_TIMES_ROWS = 4_000_000
_RIDGE = 1e-8  # so that repeated landmarks do no harm


@dataclass(eq=False)
class LandmarkMap(FittedMap):
    kernel: Kernel
    sigma: float | Array
    landmarks: Array
    whitening: Array  # the inverse of the Cholesky factor of their Gram matrix
    n_columns: int

    def transform(self, X: Rows) -> Array:
        return self.kernel.gram(dense(X), self.landmarks, self.sigma) @ self.whitening


def n_landmarks(n_rows: int) -> int:
    """They grow fewer as the rows grow more, so that the time has no jump."""
    return int(np.clip(_LANDMARKS_TIMES_ROWS // n_rows, _FEWEST_LANDMARKS, _MOST_LANDMARKS))


def landmark_maps(sweeps: list[Sweep], pooled: Rows, rng: np.random.Generator) -> list[FittedMap]:
    """One for each bandwidth, all with the same landmarks."""
    landmarks = dense(pooled[sample_positions(len(pooled), n_landmarks(len(pooled)), rng)])
    identity = np.eye(len(landmarks))

    def fitted(width: tuple[Kernel, float | Array]) -> FittedMap:
        kernel, sigma = width
        factor = np.linalg.cholesky(kernel.gram(landmarks, landmarks, sigma) + _RIDGE * identity)
        whitening = linalg.solve_triangular(factor.T, identity)
        return LandmarkMap(kernel, sigma, landmarks, whitening, len(landmarks))

    return each(fitted, [(KERNELS[s.kernel], sigma) for s in sweeps for sigma in s.widths])
