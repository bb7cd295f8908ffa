"""Choosing the bandwidth σ and the ridge by cross-validation on training rows."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from sklearn.model_selection import KFold

from qmcviz.compute.kernels import Kernel
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.linear_algebra import inner_products
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.scores import Accuracy, RelativeError
from .predictors import RidgePredictor, SVMPredictor

_FOLD_ROWS = 600
_FOLD_BANDWIDTHS = (0.25, 0.5, 1, 2, 4)  # as multiples of σ
_FOLD_RIDGES = (10, 1, 0.1, 1e-2, 1e-3, 1e-4)  # the first wins a tie

LEAVE_ONE_OUT_ROWS = 1000
BANDWIDTHS = 2.0 ** np.arange(-4, 4)  # as multiples of the median distance
_RIDGES = np.logspace(3, -6, 19)  # the range of the setting
_LEAST_EIGENVALUE = 1e-14  # as a share of the largest; below it is only rounding


class Choice(NamedTuple):
    sigma: float
    ridge: float


class Validated(NamedTuple):
    """The best ridge for one Gram matrix, after its mean squared error."""

    loss: float
    ridge: float


def cross_validate(X: Array, y: Array, *, classifies: bool, kernel: Kernel, sigma: float) -> Choice:
    """The σ, near `sigma`, and the ridge with which the exact kernel does best over three folds."""
    X = X[:_FOLD_ROWS]
    y = y[:_FOLD_ROWS]
    grams = {share * sigma: kernel.gram(X, X, share * sigma) for share in _FOLD_BANDWIDTHS}
    predictor = SVMPredictor(y.max() + 1) if classifies else RidgePredictor()
    measure = Accuracy(y) if classifies else RelativeError(y)

    def error(choice: Choice) -> float:
        K = grams[choice.sigma]
        folds = [
            predictor.predict(K[train][:, train], y[train], choice.ridge, K[test][:, train])[0]
            for train, test in KFold(3).split(K)
        ]
        return measure.error(np.concatenate(folds))

    return min((Choice(*pair) for pair in product(grams, _FOLD_RIDGES)), key=error)


def validate_gram(K: Array, y: Array) -> Validated:
    """Of ridge regression with the Gram matrix K, by leave-one-out cross-validation."""
    checkpoint()
    eigenvalues, U = np.linalg.eigh(K)
    return _best_ridge(eigenvalues, U, y)


def validate_features(Z: Array, y: Array, quantized: Array | None = None) -> Validated:
    """`validate_gram` for K = ZZᵀ, from the smaller of the two matrices.

    A one-sided quantizer trains on Z, but has the `quantized` features on one side of a query.
    """
    errors = None if quantized is None else inner_products(quantized - Z, Z)
    if Z.shape[1] >= len(Z):
        eigenvalues, U = np.linalg.eigh(inner_products(Z))
        return _best_ridge(eigenvalues, U, y, errors)
    eigenvalues, basis = np.linalg.eigh(inner_products(Z.T))
    counts = eigenvalues > _LEAST_EIGENVALUE * eigenvalues.max()
    U = Z @ basis[:, counts] / np.sqrt(eigenvalues[counts])
    return _best_ridge(eigenvalues[counts], U, y, errors)


def _best_ridge(eigenvalues: Array, U: Array, y: Array, errors: Array | None = None) -> Validated:
    """With K = U diag(λ) Uᵀ, the fit is Hy for H = U diag(λ/(λ + η)) Uᵀ.

    A row's residual, had it been left out, is its residual over 1 − Hᵢᵢ. So no fit is repeated.
    `errors` in the kernel of a query add to the loss, by their mean over the two sides.
    """
    centred = (y - y.mean(axis=0)).reshape(len(y), -1)
    projections = U.T @ centred
    squares = U**2
    eigenvalues = eigenvalues.clip(0)

    def validated(ridge: float) -> Validated:
        checkpoint()
        kept = eigenvalues / (eigenvalues + ridge)
        residuals = centred - U @ (kept[:, None] * projections)
        loss = np.mean((residuals.T / (1 - squares @ kept)) ** 2)
        if errors is not None:
            dual = residuals / ridge
            loss += np.mean(np.square([errors @ dual, errors.T @ dual]))
        return Validated(float(loss), ridge)

    return min(map(validated, _RIDGES.tolist()), key=lambda each: each.loss)


def descend(
    validate: Callable[[float], Validated], sigmas: list[float], starts: Iterable[float]
) -> Choice:
    """From the best of the `starts`, step along the `sigmas` for as long as the loss falls."""
    validated = cache(validate)

    def best_of(candidates: Iterable[float]) -> float:
        return min(candidates, key=lambda sigma: validated(sigma).loss)

    sigma = best_of(starts)
    while True:
        place = sigmas.index(sigma)
        better = best_of([sigma, *sigmas[max(place - 1, 0) : place + 2]])
        if better == sigma:
            return Choice(sigma, validated(sigma).ridge)
        sigma = better
