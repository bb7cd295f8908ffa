"""Gradient boosting, the usual model of a table, as a rival."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor
from threadpoolctl import ThreadpoolController

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from qmcviz.data.dataset import Dataset
from qmcviz.experiments.framework.auto_model import training_rows
from qmcviz.experiments.framework.cache import cached
from qmcviz.experiments.framework.models import TargetModel, fit_quietly
from qmcviz.preparation.arrangement import Arrangement, Fold

_MOST_TREES = 1000
_PATIENCE = 30  # trees that do not help, before it stops
_TREES_A_CHECK = 10
_MOST_TREES_AT_ONCE = 100
_WORK_AT_ONCE = 2 * 10**8  # in values visited; about a second, in which it cannot be stopped
_ROWS_A_TREE_COSTS = 20_000  # what its histograms cost, however few rows there are


def boosting_outputs(dataset: Dataset, rows: Array, on_piece: Callable[[], None]) -> Array:
    """For the held-out `rows`, not scaled. It is trained on the rows of the "auto" model."""

    def compute() -> Array:
        X, y, arrangement = training_rows(dataset)
        n_classes = len(dataset.classes)
        if n_classes and np.ptp(y) == 0:
            return np.eye(n_classes)[np.full(len(rows), y[0])]
        # On busy cores, OpenMP's threads spend their time waiting for each other.
        with ThreadpoolController().select(user_api="openmp").limit(limits=1):
            fold = arrangement and _fold_to_stop_by(arrangement, y)
            if fold:
                booster = _fit_with_fold(X, y, fold, n_classes, on_piece)
            else:
                booster = fit_in_pieces(X, y, classifies=bool(n_classes), on_piece=on_piece)
            return TargetModel.of(booster, n_classes).outputs(rows)

    return cached(("boosting", dataset.digest), compute)


def fit_in_pieces(X: Array, y: Array, *, classifies: bool, on_piece: Callable[[], None]) -> Any:
    """The model that one call of `fit` would give, with a checkpoint every few trees."""
    n_classes = len(np.unique(y)) if classifies else 1
    if classifies:
        X, y = _with_two_of_each_class(X, y)
    kind = HistGradientBoostingClassifier if classifies else HistGradientBoostingRegressor
    booster = kind(
        early_stopping=True,
        n_iter_no_change=_PATIENCE,
        validation_fraction=max(-(-len(X) // 10), n_classes),
        warm_start=True,
        random_state=0,
    )
    work = (len(X) + _ROWS_A_TREE_COSTS) * X.shape[1] * (n_classes if n_classes > 2 else 1)
    piece = int(np.clip(_WORK_AT_ONCE // work, 2, _MOST_TREES_AT_ONCE))
    for n_trees in [*range(piece, _MOST_TREES, piece), _MOST_TREES]:
        checkpoint()
        fit_quietly(booster.set_params(max_iter=n_trees), X, y)
        on_piece()
        if _has_stopped(booster):
            break
    return booster


def _fold_to_stop_by(arrangement: Arrangement, y: Array) -> Fold | None:
    training, held_out = arrangement.split()
    return (training, held_out) if len(held_out) and np.ptp(y[training]) > 0 else None


def _fit_with_fold(
    X: Array, y: Array, fold: Fold, n_classes: int, on_piece: Callable[[], None]
) -> Any:
    """The fold's squared error chooses the number of trees, which all rows then train.

    scikit-learn's own early stopping would hold out rows at random, with twins among the others.
    """
    kind = HistGradientBoostingClassifier if n_classes else HistGradientBoostingRegressor

    def growing(rows: Array, most_trees: int) -> Iterator[Any]:
        booster = kind(early_stopping=False, warm_start=True, random_state=0)
        for n_trees in range(_TREES_A_CHECK, most_trees + 1, _TREES_A_CHECK):
            checkpoint()
            yield fit_quietly(booster.set_params(max_iter=n_trees), X[rows], y[rows])
            on_piece()

    training, held_out = fold
    truth = np.eye(n_classes)[y[held_out]] if n_classes else y[held_out]
    errors = {}
    for booster in growing(training, _MOST_TREES):
        outputs = TargetModel.of(booster, n_classes).outputs(X[held_out])
        errors[booster.max_iter] = float(np.mean((outputs - truth) ** 2))
        best = min(errors, key=errors.__getitem__)
        if booster.max_iter - best >= _PATIENCE:
            break
    *_, booster = growing(np.arange(len(X)), best)
    return booster


def _has_stopped(booster: Any) -> bool:
    """By scikit-learn's rule. The count of trees would miss a stop at the very end of a piece."""
    scores = booster.validation_score_
    if len(scores) <= _PATIENCE:
        return False
    return bool(scores[-_PATIENCE:].max() <= scores[-_PATIENCE - 1] + booster.tol)


def _with_two_of_each_class(X: Array, y: Array) -> tuple[Array, Array]:
    """Early stopping sets rows of every class aside, so a class's only row is repeated."""
    is_alone = np.bincount(y)[y] == 1
    if not is_alone.any():
        return X, y
    return np.r_[X, X[is_alone]], np.r_[y, y[is_alone]]
