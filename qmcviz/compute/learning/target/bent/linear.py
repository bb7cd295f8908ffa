"""A regularised linear model, in the form of Fourier features.

The sine of a small angle is nearly that angle. So each output of the linear model, scaled down, is
the angle of one slow wave, and the head scales it up again.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax

from qmcviz.compute.prediction.ridge import Ridge
from qmcviz.compute.support.bends import Bends, Knots
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from ..training_set import Standardised, TrainingSet

_WIDEST_ANGLE = 0.2  # in radians, over the training rows. Its sine is 0.7% smaller
_MOST_PRODUCTS = 10**7  # of rows, inputs and outputs
_MOST_STEPS = 30


class LinearAngles:
    """Ridge regression, or logistic regression for classes. It is fitted whole at each start."""

    def start(self, rows: TrainingSet) -> int:
        rows = rows[: max(_MOST_PRODUCTS // rows.X.shape[1] // rows.Y.shape[1], 1000)]
        X = rows.X[:, :-1].astype(float)
        moments = rows.moments(X)
        ridge = Ridge.fitted(moments)
        ridge = Ridge.fitted(moments, min(ridge.ridge, len(rows)))  # some ranking beats none
        self._error = rows.mean_squared_error(ridge.predict(X))
        centred = X - ridge.feature_means
        slopes, self._intercepts = ridge.coefficients, ridge.target_means
        if rows.class_unit:
            slopes, self._intercepts = _logistic(centred, rows, ridge.ridge)
        self._reach = np.maximum(np.abs(centred @ slopes).max(axis=0), 1e-12) / _WIDEST_ANGLE
        self._slopes = slopes / self._reach
        self._centre = ridge.feature_means
        return 1

    def update(self, batches: Array, rates: Array) -> float:
        return self._error

    def features(self, rows: TrainingSet) -> Array:
        return np.sin((rows.X[:, :-1] - self._centre) @ self._slopes)

    @property
    def head(self) -> tuple[Array, Array]:
        return np.diag(self._reach), self._intercepts

    def bends(self, table: Standardised) -> Bends:
        """Straight over the range of each input and level beyond it, so no angle can grow large."""
        X = table.rows.X[:, :-1]
        ends = np.c_[X.min(axis=0), X.max(axis=0)].astype(float)
        in_own_units = ends * table.unit[:, None] + table.centre[:, None]
        radians = (ends - self._centre[:, None])[:, :, None] * self._slopes[:, None]
        turns = (radians / (2 * np.pi)).reshape(ends.size, -1)
        return Bends(Knots.of(list(in_own_units)), turns.astype(np.float32))

    def input_variances(self, table: Standardised) -> Array:
        """That each input gives an angle, summed over the angles."""
        return np.sum(self._slopes**2, axis=1) * table.spreads**2


def _logistic(X: Array, rows: TrainingSet, ridge: float) -> tuple[Array, Array]:
    """The slopes and the intercepts. `ridge` is the one that suits least squares on the same rows.

    Near its start the log loss curves like the squared error, times the variance of a label.
    """
    shares = rows.weights / rows.weights.sum()
    is_member = (rows.Y > 0) * shares[:, None]
    priors = is_member.sum(axis=0) + 0.1 / len(rows)
    n_classes = len(priors)
    strength = ridge / len(rows) * (1 - priors @ priors).clip(1e-3) / max(n_classes - 1, 1) * 2
    with_ones = np.c_[X, np.ones(len(X))]
    is_slope = np.append(np.ones(X.shape[1]), 0)[:, None]
    units = np.sqrt(shares @ with_ones**2 + strength)[:, None]  # which make the steps alike

    def loss_and_gradient(flat: Array) -> tuple[float, Array]:
        checkpoint()
        coefficients = flat.reshape(-1, n_classes) / units
        logs = log_softmax(with_ones @ coefficients + np.log(priors), axis=1)
        pull = strength * is_slope * coefficients
        gradient = with_ones.T @ (np.exp(logs) * shares[:, None] - is_member) + pull
        return np.vdot(pull, coefficients) / 2 - np.vdot(is_member, logs), (
            gradient / units
        ).ravel()

    start = np.zeros(with_ones.shape[1] * n_classes)
    options = {"maxiter": _MOST_STEPS}
    found = minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B", options=options)
    coefficients = found.x.reshape(-1, n_classes) / units
    return coefficients[:-1], coefficients[-1] + np.log(priors)
