"""Kernel ridge regression and the SVM, given Gram matrices."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import linalg
from sklearn.model_selection import KFold
from sklearn.svm import SVC

from ..compute.cancel import checkpoint
from ..compute.checks import Array
from ..compute.kernels import gram

_TUNING_ROWS = 600
_WIDTHS = (0.25, 0.5, 1, 2, 4)
_RIDGES = (1e-4, 1e-3, 1e-2, 0.1, 1, 10)


@dataclass(frozen=True)
class Predictor:
    """An SVM with C = 1/ridge for classes; else ridge regression about the targets' mean.

    With K = ZZᵀ it predicts what the same model on the features Z would.
    """

    classifies: bool
    ridge: float

    def predict(self, K: Array, y: Array, *queries: Array) -> list[Array]:
        """Train on K and y. Each query holds the kernel of new rows against the training rows."""
        checkpoint()
        if not self.classifies:
            shifted = K + self.ridge * np.eye(len(K))
            dual = linalg.cho_solve(linalg.cho_factor(shifted), y - y.mean())
            return [query @ dual + y.mean() for query in queries]
        if np.ptp(y) == 0:
            return [np.full(len(query), y[0]) for query in queries]
        model = SVC(kernel="precomputed", C=1 / self.ridge).fit(K, y)
        return [model.predict(query) for query in queries]

    def predict_from(self, Z: Array, y: Array, *factors: tuple[Array, Array]) -> list[Array]:
        """`predict` for K = ZZᵀ and queries ABᵀ, solving the smaller of the two systems."""
        if self.classifies or Z.shape[1] >= len(Z):
            return self.predict(Z @ Z.T, y, *(A @ B.T for A, B in factors))
        checkpoint()
        shifted, centred = Z.T @ Z + self.ridge * np.eye(Z.shape[1]), y - y.mean()
        beta = linalg.cho_solve(linalg.cho_factor(shifted), Z.T @ centred)
        dual = (centred - Z @ beta) / self.ridge
        return [A @ (beta if B is Z else B.T @ dual) + y.mean() for A, B in factors]

    def score(self, predicted: Array, y: Array) -> float:
        """The accuracy, or the relative error ‖ŷ − y‖/‖y‖."""
        if self.classifies:
            return float(np.mean(predicted == y))
        return float(np.linalg.norm(predicted - y) / (np.linalg.norm(y) or 1))


def cross_validate(
    X: Array, y: Array, *, classifies: bool, kernel: str, sigma: float
) -> tuple[float, float]:
    """The σ, near `sigma`, and the ridge with which the exact kernel does best over three folds."""
    X, y = X[:_TUNING_ROWS], y[:_TUNING_ROWS]
    grams = {width * sigma: gram(X, kernel=kernel, sigma=width * sigma) for width in _WIDTHS}

    def loss(choice: tuple[float, float]) -> float:
        K, predictor, predicted = (
            grams[choice[0]],
            Predictor(classifies, choice[1]),
            np.empty_like(y),
        )
        for fit, held in KFold(3).split(X):
            (predicted[held],) = predictor.predict(K[fit][:, fit], y[fit], K[held][:, fit])
        return predictor.score(predicted, y) * (-1 if classifies else 1)

    return min(product(grams, reversed(_RIDGES)), key=loss)
