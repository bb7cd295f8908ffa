"""Choosing the bandwidth σ and the ridge by cross-validation on training rows."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import product

import numpy as np
from sklearn.model_selection import KFold

from qmcviz.compute.kernels import Kernel
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.scores import Accuracy, RelativeError
from qmcviz.experiments.framework.validation import Choice, Validated
from .predictors import RidgePredictor, SVMPredictor

_FOLD_ROWS = 600
_FOLD_BANDWIDTHS = (0.25, 0.5, 1, 2, 4)  # as multiples of σ
_FOLD_RIDGES = (10, 1, 0.1, 1e-2, 1e-3, 1e-4)  # the first wins a tie

LEAVE_ONE_OUT_ROWS = 1000
BANDWIDTHS = 2.0 ** np.arange(-4, 4)  # as multiples of the median distance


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
