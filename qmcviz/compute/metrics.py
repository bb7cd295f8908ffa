"""How far an estimated Gram matrix is from the exact one."""

from functools import cached_property

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import eigsh

from .checks import Array


def spectral_norm(A: Array) -> float:
    """The largest absolute eigenvalue of a symmetric matrix, by Lanczos iteration if it is big."""
    if len(A) <= 64 or not A.any():
        return float(np.abs(np.linalg.eigvalsh(A)).max())
    start = np.random.default_rng(0).standard_normal(len(A))
    return float(np.abs(eigsh(A, k=1, v0=start, ncv=10, tol=1e-6, return_eigenvectors=False)[0]))


class ExactGram:
    """A Gram matrix K to judge many estimates against."""

    def __init__(self, K: Array) -> None:
        self.K = K
        self._frobenius = np.linalg.norm(K)

    @cached_property
    def _spectral(self) -> float:
        return spectral_norm(self.K)

    def frobenius_error(self, estimate: Array) -> float:
        return float(np.linalg.norm(estimate - self.K) / self._frobenius)

    def spectral_error(self, estimate: Array) -> float:
        return spectral_norm(estimate - self.K) / self._spectral

    def squared_errors(self, estimate: Array) -> tuple[float, float]:
        """The mean and the largest squared error of an entry."""
        squares = (estimate - self.K) ** 2
        return float(squares.mean()), float(squares.max())

    def off_diagonal_error(self, estimate: Array) -> float:
        """The root mean square error between different rows."""
        error, n = estimate - self.K, len(self.K)
        np.fill_diagonal(error, 0)
        return float(np.linalg.norm(error) / np.sqrt(n * (n - 1)))

    def spectral_gaps(self, estimate: Array, ridge: float) -> tuple[float, float]:
        """The least Δ₁, Δ₂ ≥ 0 with (1 − Δ₁)(K + ηI) ⪯ K̃ + ηI ⪯ (1 + Δ₂)(K + ηI)."""
        shift = ridge * np.eye(len(self.K))
        ratios = linalg.eigvalsh((estimate + estimate.T) / 2 + shift, self.K + shift)
        return max(1 - float(ratios[0]), 0.0), max(float(ratios[-1]) - 1, 0.0)
