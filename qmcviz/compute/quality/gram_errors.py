"""How far an estimated Gram matrix is from the exact one."""

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import eigsh

from ..support.cancel import checkpoint
from ..support.linear_algebra import cholesky
from ..support.types import Array


def spectral_norm(A: Array) -> float:
    """The largest absolute eigenvalue of a symmetric matrix, by Lanczos iteration if it is big."""
    checkpoint()
    if len(A) <= 64 or not A.any():
        return float(np.abs(np.linalg.eigvalsh(A)).max())
    start = np.random.default_rng(0).standard_normal(len(A))
    (largest,) = eigsh(A, k=1, v0=start, ncv=10, tol=1e-6, return_eigenvectors=False)
    return float(abs(largest))


class ExactGram:
    """A Gram matrix K to judge many estimates against."""

    def __init__(self, K: Array) -> None:
        self.K = K
        self._frobenius_norm = np.linalg.norm(K)
        self._spectral_norm: float | None = None
        self._eigenvalues: Array | None = None

    def error(self, estimate: Array, norm: str) -> float:
        """In the "frobenius" or the "spectral" norm."""
        return (self.spectral_error if norm == "spectral" else self.frobenius_error)(estimate)

    def least_error(self, rank: int, norm: str) -> float:
        """No estimate of this rank has less: it is the norm of the eigenvalues that are left over.

        That is Eckart and Young's theorem. A map of m real features gives a rank of at most m.
        """
        if self._eigenvalues is None:
            checkpoint()
            self._eigenvalues = np.linalg.eigvalsh(self.K)[::-1].clip(0)
        order = np.inf if norm == "spectral" else 2
        left_over = np.append(self._eigenvalues[rank:], 0)
        return float(np.linalg.norm(left_over, order) / np.linalg.norm(self._eigenvalues, order))

    def frobenius_error(self, estimate: Array) -> float:
        return float(np.linalg.norm(estimate - self.K) / self._frobenius_norm)

    def spectral_error(self, estimate: Array) -> float:
        if self._spectral_norm is None:
            self._spectral_norm = spectral_norm(self.K)
        return spectral_norm(estimate - self.K) / self._spectral_norm

    def squared_errors(self, estimate: Array) -> tuple[float, float]:
        """The mean and the largest squared error of an entry."""
        squares = (estimate - self.K) ** 2
        return float(squares.mean()), float(squares.max())

    def off_diagonal_error(self, estimate: Array) -> float:
        """The root mean square error between different rows."""
        n = len(self.K)
        error = estimate - self.K
        np.fill_diagonal(error, 0)
        return float(np.linalg.norm(error) / np.sqrt(n * (n - 1)))

    def spectral_gaps(self, estimate: Array, ridge: float) -> tuple[float, float]:
        """The least Δ₁, Δ₂ ≥ 0 with (1 − Δ₁)(K + ηI) ⪯ K̃ + ηI ⪯ (1 + Δ₂)(K + ηI).

        K̃ is the estimate and η the ridge. With LLᵀ = K + ηI, they are −1 times the least, and
        the greatest, eigenvalue of L⁻¹(K̃ − K)L⁻ᵀ.
        """
        L = cholesky(self.K, ridge)
        error = (estimate + estimate.T) / 2 - self.K
        for _ in ("from the left", "from the right"):
            error = linalg.solve_triangular(L, error.T, lower=True, check_finite=False)
            checkpoint()
        eigenvalues = np.linalg.eigvalsh(error)
        return max(-float(eigenvalues[0]), 0.0), max(float(eigenvalues[-1]), 0.0)
