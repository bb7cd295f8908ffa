"""Mean squared kernel errors over the differences that a table really has.

Both work on the principal axes of the rows, in units of σ, and judge Σ ξ_l cos(w_l·u).
"""

from dataclasses import dataclass

import numpy as np

from ..checks import Array
from ..threads import slices
from ..waves import SERIES, fill_waves


@dataclass(frozen=True)
class NormalError:
    """The Gaussian kernel's E = ξᵀHξ − 2vᵀξ + det(I + 2C)^−½, for u ~ N(0, C), C = diag(variances).

    H_lm = ½ Σ± exp(−½ (w_l ± w_m)ᵀ C (w_l ± w_m))
    v_l = det(I + C)^−½ exp(−½ w_lᵀ (I + C)⁻¹ C w_l)
    """

    variances: Array

    def with_gradient(self, w: Array, weights: Array) -> tuple[float, Array]:
        c = self.variances
        wc, shrunk = w * c, w * (c / (1 + c))
        half_norms = (w * wc).sum(axis=1) / 2
        v = np.exp(-0.5 * (np.log1p(c).sum() + (w * shrunk).sum(axis=1)))
        pushed, gradient = np.empty(len(w)), v[:, None] * shrunk
        for rows in slices(len(w), 256):
            inner, norms = wc[rows] @ w.T, half_norms[rows, None] + half_norms
            minus, plus = np.exp(inner - norms), np.exp(-inner - norms)
            pushed[rows] = (minus + plus) @ weights / 2
            gradient[rows] += ((minus - plus) * (weights / 2)) @ wc - pushed[rows, None] * wc[rows]
        value = weights @ (pushed - 2 * v) + np.exp(-0.5 * np.log1p(2 * c).sum())
        return float(value), 2 * weights[:, None] * gradient


@dataclass(frozen=True)
class SampleError:
    """The mean of (K − ZZᵀ)² over a sample of rows: n² pairs for the cosines of n rows.

    It computes in float32, whose rounding is far below the error of sampling.
    """

    rows: Array
    K: Array
    levers: Array  # stand in for the rows in the gradient, where a far row would drown the others

    def _residuals(self, w: Array, weights: Array) -> tuple[Array, Array]:
        turns = self.rows @ (w.T / (2 * np.pi)).astype(np.float32)
        ones, waves = np.ones(len(w), np.float32), np.empty((len(turns), 2 * len(w)), np.float32)
        fill_waves(turns, 0 * ones, ones, *SERIES[turns.dtype], waves)
        Z = waves * np.sqrt(np.tile(weights, 2), dtype=np.float32)
        return waves, Z @ Z.T - self.K

    def __call__(self, w: Array, weights: Array) -> float:
        return float(np.mean(self._residuals(w, weights)[1] ** 2))

    def with_gradients(self, w: Array, weights: Array) -> tuple[float, Array, Array]:
        """The error, and its gradients in the frequencies and in the weights."""
        waves, residuals = self._residuals(w, weights)
        pull, s, n_pairs = residuals @ waves, len(w), residuals.size
        turning = pull[:, s:] * waves[:, :s] - pull[:, :s] * waves[:, s:]
        scaling = np.einsum("ik,ik->k", pull, waves)
        return (
            float(np.vdot(residuals, residuals)) / n_pairs,
            turning.T @ self.levers * (4 / n_pairs * weights[:, None]),
            (scaling[:s] + scaling[s:]) * (2 / n_pairs),
        )

    def with_gradient(self, w: Array, weights: Array) -> tuple[float, Array]:
        return self.with_gradients(w, weights)[:2]
