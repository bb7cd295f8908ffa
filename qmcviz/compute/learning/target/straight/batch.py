"""Ridge regression on one batch of rows, and how its losses change with the frequencies."""

import numpy as np
from scipy.linalg import lapack
from scipy.special import softmax

from qmcviz.compute.support.types import Array
from qmcviz.compute.support.waves import cosines_and_sines
from ..settings import SETTINGS


class BatchFit:
    """With the features Z and the targets Y centred, B = A⁻¹ZᵀY for A = ZᵀZ + ridge · I."""

    def __init__(self, X: Array, Y: Array, w: Array, n_features: int, ridge: float) -> None:
        self._X = X
        self._Y = Y
        # A sine that has no column is still needed, as its cosine's slope.
        self._waves = cosines_and_sines(X, w, 2 * len(w))
        self._Z = _centred(self._waves[:, :n_features])
        A = self._Z.T @ self._Z
        A.flat[:: n_features + 1] += ridge
        factorise, self._substitute = lapack.get_lapack_funcs(("potrf", "potrs"), [A])
        self._factor, _ = factorise(A)
        centred = _centred(Y)
        self._B = self._regressed(centred)
        self._residuals = centred - self._Z @ self._B
        self.q = max(float(np.vdot(self._residuals, centred)), 1e-9 * len(X))

    def squared_error_gradient(self) -> Array:
        """Of ½ log q, where q = ⟨Y − ZB, Y⟩. B is at its optimum, so its change adds nothing."""
        return self._in_frequencies(np.dot(self._residuals, self._B.T / -self.q))

    def cross_entropy_gradient(self, unit: float) -> Array:
        """Of the mean cross-entropy of the scores' softmax, where Y is `unit` in a row's class.

        This spends the frequencies on the borders between classes, and not on making each score
        exactly 0 or 1. B is not at this loss's optimum, so its change counts too.
        """
        sharpness = SETTINGS.sharpness / unit
        probabilities = softmax(sharpness * (self._Y - self._residuals), axis=1)
        in_scores = _centred(probabilities - self._Y / unit) * (sharpness / len(self._Y))
        C = self._regressed(in_scores)
        return self._in_frequencies((in_scores - self._Z @ C) @ self._B.T + self._residuals @ C.T)

    def _regressed(self, columns: Array) -> Array:
        coefficients, _ = self._substitute(self._factor, self._Z.T @ columns)
        return coefficients

    def _in_frequencies(self, in_features: Array) -> Array:
        """A gradient in Z, carried back through the cosines and the sines."""
        s = self._waves.shape[1] // 2
        n_sines = in_features.shape[1] - s
        in_angles = in_features[:, :s] * -self._waves[:, s:]
        in_angles[:, :n_sines] += in_features[:, s:] * self._waves[:, :n_sines]
        return in_angles.T @ self._X


def _centred(columns: Array) -> Array:
    return columns - np.full(len(columns), 1 / len(columns), columns.dtype) @ columns
