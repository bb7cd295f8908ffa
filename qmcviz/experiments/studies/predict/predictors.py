"""Kernel ridge regression and the SVM, given Gram matrices."""

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.svm import SVC

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.linear_algebra import inner_products, solve_with_ridge
from qmcviz.compute.support.types import Array
from qmcviz.quiet import ignoring

_MOST_SVM_WORK = 8 * 10**7  # in rows visited; about a second, in which it cannot be stopped


class RidgePredictor:
    """Ridge regression about the targets' mean. For classes, `y` has a column of 0 and 1 for each.

    With K = ZZᵀ it predicts what the same model on the features Z would.
    """

    n_unfinished = 0  # it has no steps to run out of

    def predict(self, K: Array, y: Array, ridge: float, *queries: Array) -> list[Array]:
        """Train on K and y. Each query holds the kernel of new rows against the training rows."""
        checkpoint()
        mean = y.mean(axis=0)
        dual = solve_with_ridge(K, ridge, y - mean)
        return [query @ dual + mean for query in queries]

    def predict_from(
        self, Z: Array, y: Array, ridge: float, *factors: tuple[Array, Array]
    ) -> list[Array]:
        """`predict` for K = ZZᵀ, solving the smaller of the two systems.

        Each query is given as the features A of new rows and B of the training rows, with the
        kernel ABᵀ. Where B is Z, Bᵀ times the dual solution is β itself, which rounds less.
        """
        if Z.shape[1] >= len(Z):
            return self.predict(inner_products(Z), y, ridge, *_kernels(factors))
        mean = y.mean(axis=0)
        beta = solve_with_ridge(inner_products(Z.T), ridge, Z.T @ (y - mean))
        dual = (y - mean - Z @ beta) / ridge
        return [A @ (beta if B is Z else B.T @ dual) + mean for A, B in factors]


class SVMPredictor:
    """An SVM with C = 1/ridge, which takes what `RidgePredictor` takes, but the classes as `y`.

    Its outputs are 1 for the class that it picks. If it `ranks`, they are its decision function.
    """

    def __init__(self, n_classes: int, *, ranks: bool = False) -> None:
        self._n_classes = n_classes
        self._ranks = ranks
        self.n_unfinished = 0  # fits that reached the limit on steps

    def predict(self, K: Array, y: Array, ridge: float, *queries: Array) -> list[Array]:
        checkpoint()
        picks = np.eye(self._n_classes)
        if np.ptp(y) == 0:
            return [picks[np.full(len(query), y[0])] for query in queries]
        model = self._fitted(K, y, ridge)
        if self._ranks:
            return [self._decisions(model, query) for query in queries]
        return [picks[model.predict(query)] for query in queries]

    def predict_from(
        self, Z: Array, y: Array, ridge: float, *factors: tuple[Array, Array]
    ) -> list[Array]:
        return self.predict(inner_products(Z), y, ridge, *_kernels(factors))

    def _fitted(self, K: Array, y: Array, ridge: float) -> SVC:
        # There is a problem for each pair of classes, and each of its steps visits both's rows.
        rows_a_step = (len(np.unique(y)) - 1) * len(y)
        model = SVC(kernel="precomputed", C=1 / ridge, max_iter=_MOST_SVM_WORK // rows_a_step)
        with ignoring(ConvergenceWarning):
            model.fit(K, y)
        checkpoint()
        self.n_unfinished += bool(model.n_iter_.max() >= model.max_iter)
        return model

    def _decisions(self, model: SVC, query: Array) -> Array:
        decisions = model.decision_function(query)
        outputs = np.zeros((len(query), self._n_classes))
        outputs[:, model.classes_] = (
            np.c_[-decisions, decisions] if decisions.ndim == 1 else decisions
        )
        return outputs


def _kernels(factors: tuple[tuple[Array, Array], ...]) -> list[Array]:
    return [inner_products(A, B) for A, B in factors]
