"""Kernel ridge regression and the SVM, given Gram matrices."""

from itertools import product

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import KFold
from sklearn.svm import SVC

from ....compute.kernels import Kernel
from ....compute.support.cancel import checkpoint
from ....compute.support.linear_algebra import inner_products, solve_with_ridge
from ....compute.support.types import Array
from ....quiet import ignoring

_TUNING_ROWS = 600
_WIDTHS = (0.25, 0.5, 1, 2, 4)  # as multiples of σ
_RIDGES = (10, 1, 0.1, 1e-2, 1e-3, 1e-4)  # the first wins a tie
_MOST_SVM_WORK = 8 * 10**7  # in rows visited; about a second, in which it cannot be stopped


class Predictor:
    """An SVM with C = 1/ridge for classes; else ridge regression about the targets' mean.

    With K = ZZᵀ it predicts what the same model on the features Z would.
    """

    def __init__(self, classifies: bool, ridge: float) -> None:
        self.classifies = classifies
        self.ridge = ridge
        self.n_unfinished = 0  # fits of the SVM that reached its limit on steps

    def predict(self, K: Array, y: Array, *queries: Array) -> list[Array]:
        """Train on K and y. Each query holds the kernel of new rows against the training rows."""
        checkpoint()
        if not self.classifies:
            dual = solve_with_ridge(K, self.ridge, y - y.mean())
            return [query @ dual + y.mean() for query in queries]
        if np.ptp(y) == 0:
            return [np.full(len(query), y[0]) for query in queries]
        model = self._svm(K, y)
        return [model.predict(query) for query in queries]

    def predict_from(self, Z: Array, y: Array, *factors: tuple[Array, Array]) -> list[Array]:
        """`predict` for K = ZZᵀ, solving the smaller of the two systems.

        Each query is given as the features A of new rows and B of the training rows, with the
        kernel ABᵀ. Where B is Z, Bᵀ times the dual solution is β itself, which rounds less.
        """
        if self.classifies or Z.shape[1] >= len(Z):
            return self.predict(inner_products(Z), y, *(inner_products(A, B) for A, B in factors))
        centred = y - y.mean()
        beta = solve_with_ridge(inner_products(Z.T), self.ridge, Z.T @ centred)
        dual = (centred - Z @ beta) / self.ridge
        return [A @ (beta if B is Z else B.T @ dual) + y.mean() for A, B in factors]

    def score(self, predicted: Array, y: Array) -> float:
        """The accuracy, or the relative error ‖ŷ − y‖/‖y‖."""
        if self.classifies:
            return float(np.mean(predicted == y))
        return float(np.linalg.norm(predicted - y) / (np.linalg.norm(y) or 1))

    def _svm(self, K: Array, y: Array) -> SVC:
        # There is a problem for each pair of classes, and each of its steps visits both's rows.
        rows_a_step = (len(np.unique(y)) - 1) * len(y)
        model = SVC(kernel="precomputed", C=1 / self.ridge, max_iter=_MOST_SVM_WORK // rows_a_step)
        with ignoring(ConvergenceWarning):
            model.fit(K, y)
        checkpoint()
        self.n_unfinished += bool(model.n_iter_.max() >= model.max_iter)
        return model


def cross_validate(
    X: Array, y: Array, *, classifies: bool, kernel: Kernel, sigma: float
) -> tuple[float, float]:
    """The σ, near `sigma`, and the ridge with which the exact kernel does best over three folds."""
    X = X[:_TUNING_ROWS]
    y = y[:_TUNING_ROWS]
    grams = {share * sigma: kernel.gram(X, X, share * sigma) for share in _WIDTHS}
    losses = {
        (width, ridge): _loss_over_folds(Predictor(classifies, ridge), grams[width], y)
        for width, ridge in product(grams, _RIDGES)
    }
    return min(losses, key=lambda choice: losses[choice])


def _loss_over_folds(predictor: Predictor, K: Array, y: Array) -> float:
    predicted = np.empty_like(y)
    for train, test in KFold(3).split(K):
        (predicted[test],) = predictor.predict(K[train][:, train], y[train], K[test][:, train])
    score = predictor.score(predicted, y)
    return -score if predictor.classifies else score
