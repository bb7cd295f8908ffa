"""Models of a study's target: the library's own on any map, and the plain ones to beat."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np
from scipy import linalg
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression

from qmcviz.compute.estimators.fourier_classifier import FourierClassifier
from qmcviz.compute.estimators.fourier_features import FourierFeatures
from qmcviz.compute.estimators.fourier_regressor import FourierRegressor
from qmcviz.compute.maps.building import Fit
from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.prediction.held_out import HeldOut
from qmcviz.compute.prediction.moments import Moments
from qmcviz.compute.prediction.ridge import Ridge
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.linear_algebra import cholesky, inner_products
from qmcviz.compute.support.types import Array
from qmcviz.data.dataset import Dataset
from qmcviz.preparation.scalings import Scaler
from qmcviz.quiet import ignoring
from .prepared import PreparedData

SMALL_MAP = 16  # the frequencies of the model that a view offers to take home
PLAIN_GUESSES = {False: "mean", True: "largest_class"}  # by whether the target is classes
_MOST_LOGISTIC_WORK = 6 * 10**9  # in products; about a second, in which it cannot be stopped
MOST_UNKNOWNS = 1500  # a linear model of more columns sees only so many rows


@dataclass(frozen=True, eq=False)
class TargetModel:
    """A fitted estimator, whose outputs are as `scores.py` takes them.

    `places` are the positions of the estimator's classes among all `n_classes` of the table.
    """

    estimator: Any
    n_classes: int = 0
    places: Array | None = None
    scaler: Scaler | None = None  # which the rows pass through first

    @classmethod
    def of(cls, estimator: Any, n_classes: int) -> Self:
        """For an estimator that was given the positions as its classes."""
        return cls(estimator, n_classes, estimator.classes_ if n_classes else None)

    def outputs(self, rows: Array) -> Array:
        """The predictions, or the probability of each class."""
        if not self.n_classes:
            return self.estimator.predict(self._scaled(rows))
        probabilities = np.zeros((len(rows), self.n_classes))
        probabilities[:, self.places] = self.estimator.predict_proba(self._scaled(rows))
        return probabilities

    def interval(self, rows: Array, confidence: float) -> Array:
        return self.estimator.predict_interval(self._scaled(rows), confidence)

    def _scaled(self, rows: Array) -> Array:
        return self.scaler.transform(rows) if self.scaler else rows


class _FrozenFeatures(FourierFeatures):
    """A map that is already fitted, which an estimator then neither clones nor fits again."""

    given: Fit

    @classmethod
    def of(cls, fitted: Any, held_out: HeldOut | None) -> Self:
        # Any map may have seen the target, so the estimator must calibrate on no other rows.
        features = cls(learn="target")
        features.map_ = fitted
        features.given = Fit(fitted, sigma=np.nan, trace=np.empty(0), held_out=held_out)
        return features

    def __sklearn_clone__(self) -> Self:
        return self

    def fit_checked(self, *_: Any) -> Fit:
        return self.given


def estimator_for(dataset: Dataset, features: Any) -> FourierClassifier | FourierRegressor:
    return FourierClassifier(features) if dataset.classes else FourierRegressor(features)


def class_of_interest(dataset: Dataset) -> int:
    """Of two classes, the rarer."""
    assert dataset.y is not None
    return int(dataset.y.mean() <= 0.5)


def has_fractions(dataset: Dataset) -> bool:
    """The page takes any numbers for classes, while scikit-learn's labels are whole or text."""
    return any(isinstance(label, float) and label % 1 for label in dataset.class_values)


def labels_of(dataset: Dataset, y: Array) -> Array:
    """Some targets as the table had them, but for classes with fractions, which become text."""
    given = dataset.as_given(y)
    return given.astype(str) if has_fractions(dataset) else given


def fit_quietly(estimator: Any, X: Array, y: Array) -> Any:
    """A page has nowhere to show a warning of outlying targets, or of classes with few rows."""
    with ignoring(UserWarning):
        return estimator.fit(X, y)


def model_on(data: PreparedData, fitted: FittedMap, held_out: HeldOut | None = None) -> TargetModel:
    """The library's regressor or classifier, on any fitted map.

    Its intervals and probabilities are calibrated on the rows that learning the map `held_out`.
    """
    estimator = estimator_for(data.dataset, _FrozenFeatures.of(fitted, held_out))
    fit_quietly(estimator, data.train, data.target().values.ravel())
    return TargetModel.of(estimator, len(data.dataset.classes))


def plain_guess(data: PreparedData, rows: Array) -> Array:
    """The mean of the training targets, or the shares of their classes, whatever the row."""
    y = data.target().values
    if not data.dataset.classes:
        return np.full(len(rows), y.mean())
    return np.tile(np.bincount(y, minlength=len(data.dataset.classes)) / len(y), (len(rows), 1))


def linear_outputs(data: PreparedData, rows: Array) -> Array:
    """Of ridge regression or logistic regression, on the standardised columns."""
    y = data.target().values
    deviations = data.train.std(axis=0)
    standardised = partial(_standardised, data.train.mean(axis=0), deviations + (deviations == 0))
    train = standardised(data.train)
    rows = standardised(rows)
    if data.d > MOST_UNKNOWNS:
        train, rows = _in_span_of(train[:MOST_UNKNOWNS], rows)
        y = y[:MOST_UNKNOWNS]
    checkpoint()
    if not data.dataset.classes:
        return Ridge.fitted(Moments.of(train, y)).predict(rows)[:, 0]
    if np.ptp(y) == 0:
        return plain_guess(data, rows)
    n_steps = np.clip(_MOST_LOGISTIC_WORK // (train.size * len(np.unique(y))), 5, 200)
    with ignoring(ConvergenceWarning):
        logistic = fit_quietly(LogisticRegression(max_iter=int(n_steps)), train, y)
    return TargetModel.of(logistic, len(data.dataset.classes)).outputs(rows)


def _standardised(means: Array, deviations: Array, rows: Array) -> Array:
    centred = rows - means
    centred /= deviations
    return centred


def _in_span_of(train: Array, rows: Array) -> tuple[Array, Array]:
    """Both, in as many coordinates as there are training rows. A linear model sees no others."""
    L = cholesky(inner_products(train), 1e-8 * train.shape[1])
    return L, linalg.solve_triangular(L, inner_products(train, rows), lower=True).T
