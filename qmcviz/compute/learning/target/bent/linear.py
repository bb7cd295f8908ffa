"""A regularised linear model, in the form of Fourier features.

The sine of a small angle is nearly that angle. So each output of the linear model, scaled down, is
the angle of one slow wave, and the head scales it up again.
"""

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from qmcviz.compute.prediction.ridge import Ridge
from qmcviz.compute.support.bends import Bends, Knots
from qmcviz.compute.support.types import Array
from qmcviz.quiet import ignoring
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
    labels, n_classes = rows.Y.argmax(axis=1), rows.Y.shape[1]
    priors = np.bincount(labels, rows.weights, n_classes) / rows.weights.sum() + 0.1 / len(rows)
    slopes, intercepts = np.zeros((X.shape[1], n_classes)), np.log(priors)
    seen = np.unique(labels)
    if len(seen) > 1:
        halves = [-0.5, 0.5] if len(seen) == 2 else 1  # of two classes, it gives only the log odds
        variance = max(1 - priors @ priors, 1e-3) / (n_classes - 1) * (1 if len(seen) == 2 else 2)
        model = LogisticRegression(C=1 / (ridge * variance), max_iter=_MOST_STEPS)
        with ignoring(ConvergenceWarning), ignoring(UserWarning):
            model.fit(X, labels, rows.weights / rows.weights.mean())
        slopes[:, seen], intercepts[seen] = model.coef_.T * halves, model.intercept_ * halves
    return slopes, intercepts
