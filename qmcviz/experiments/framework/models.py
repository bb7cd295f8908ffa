"""Models of a study's target: the library's own on any map, and the plain ones to beat."""

from functools import partial

import numpy as np
from scipy import linalg
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from ...compute.maps.protocol import FittedMap
from ...compute.prediction.blocks import moments_of_table
from ...compute.prediction.moments import Moments
from ...compute.prediction.ridge import Ridge
from ...compute.support.cancel import checkpoint
from ...compute.support.linear_algebra import cholesky, inner_products
from ...compute.support.types import Array
from ...quiet import ignoring
from .prepared import PreparedData

SMALL_MAP = 16  # the frequencies of the model that a view offers to take home
PLAIN_GUESSES = {False: "mean", True: "largest_class"}  # by whether the target is classes
_MOST_LOGISTIC_WORK = 6 * 10**9  # in products; about a second, in which it cannot be stopped
_MOST_UNKNOWNS = 1500


class FeatureModel:
    """What `FourierRegressor` or `FourierClassifier` fits, given a fitted map."""

    def __init__(self, data: PreparedData, fitted: FittedMap) -> None:
        target = data.target()
        self._fitted = fitted
        self._classes = target.classes
        moments = moments_of_table(fitted.left.transform, fitted.n_columns, data.train, target)
        self._ridge = Ridge.fitted(moments)

    def predict(self, rows: Array) -> Array:
        outputs = self._ridge.predict(self._fitted.transform(rows))
        return outputs[:, 0] if self._classes is None else self._classes[outputs.argmax(axis=1)]


def plain_guess(data: PreparedData, rows: Array) -> Array:
    """The mean of the training targets, or their largest class, whatever the row."""
    y = data.target().values
    return np.full(len(rows), np.bincount(y).argmax() if data.dataset.classes else y.mean())


def linear_predictions(data: PreparedData, rows: Array) -> Array:
    """Of ridge regression or logistic regression, on the standardised columns."""
    y = data.target().values
    deviations = data.train.std(axis=0)
    standardised = partial(_standardised, data.train.mean(axis=0), deviations + (deviations == 0))
    train = standardised(data.train)
    rows = standardised(rows)
    if data.d > _MOST_UNKNOWNS:
        train, rows = _in_span_of(train[:_MOST_UNKNOWNS], rows)
        y = y[:_MOST_UNKNOWNS]
    checkpoint()
    if not data.dataset.classes:
        return Ridge.fitted(Moments.of(train, y)).predict(rows)[:, 0]
    if np.ptp(y) == 0:
        return np.full(len(rows), y[0])
    n_steps = np.clip(_MOST_LOGISTIC_WORK // (train.size * len(np.unique(y))), 5, 200)
    with ignoring(ConvergenceWarning), ignoring(UserWarning):  # of classes with few rows
        return LogisticRegression(max_iter=int(n_steps)).fit(train, y).predict(rows)


def _standardised(means: Array, deviations: Array, rows: Array) -> Array:
    centred = rows - means
    centred /= deviations
    return centred


def _in_span_of(train: Array, rows: Array) -> tuple[Array, Array]:
    """Both, in as many coordinates as there are training rows. A linear model sees no others."""
    L = cholesky(inner_products(train), 1e-8 * train.shape[1])
    return L, linalg.solve_triangular(L, inner_products(train, rows), lower=True).T
