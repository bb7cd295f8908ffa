"""Fitting a numeric model as the table models do: within bounds, and by groups or in time order."""

from itertools import islice
from typing import Any

import numpy as np
from sklearn.base import clone

from qmcviz.preparation.arrangement import Arrangement, Fold
from qmcviz.quiet import ignoring
from ..prediction.bounds import evident_bounds
from ..support.progress import watching
from ..support.rows import sample_positions
from ..support.types import Array, Rows
from .fourier_classifier import FourierClassifier
from .fourier_regressor import FourierRegressor
from .inputs import class_target, numeric_target
from .uncertainty import rows_at

Estimator = FourierRegressor | FourierClassifier

_N_FOLDS = 5
_ENOUGH_GROUPS = 300  # held out; their intervals then miss their coverage by under two points
_LATEST_FOLDS = 2
_MOST_ROWS = 30_000  # for the fits that only calibrate
_LEAST_ROWS = 20


def set_bounds(estimator: Estimator, rows: Rows, y: Any) -> None:
    if isinstance(estimator, FourierRegressor):
        estimator.bounds_ = evident_bounds(np.asarray(numeric_target(y, rows).values))


def fit_arranged(
    estimator: Estimator, rows: Rows, y: Any, sample_weight: Any, arrangement: Arrangement | None
) -> None:
    estimator.fit_in_turns(rows, y, sample_weight, arrangement.turns() if arrangement else None)
    is_regressor = isinstance(estimator, FourierRegressor)
    # Learning has already set a classifier's temperature, on rows that were held out in their turn.
    if arrangement is None or (not is_regressor and estimator.features_.uses_target):
        return
    target = (numeric_target if is_regressor else class_target)(y, rows, sample_weight)
    weights = None if target.weights is None else np.asarray(target.weights)
    chosen = sample_positions(rows.shape[0], _MOST_ROWS, np.random.default_rng(0), weights)
    places = np.arange(rows.shape[0])[chosen]
    sample = target.part(places)
    ones = np.ones(len(places))
    _calibrate_across_folds(
        estimator,
        rows_at(rows, places),
        sample.values,
        ones if sample.weights is None else sample.weights,
        arrangement[places],
    )


def _calibrate_across_folds(
    estimator: Estimator, rows: Array, y: Array, weights: Array, arrangement: Arrangement
) -> None:
    """One fold of few groups, or of one stretch of time, would say too little of the next."""
    places = []
    outputs = []
    targets = []
    n_classes = len(np.unique(y)) if isinstance(estimator, FourierClassifier) else 0
    for training, held_out in _folds_to_calibrate_on(arrangement):
        if n_classes and len(np.unique(y[training])) < n_classes:
            continue
        model = clone(estimator).set_params(verbose=False)
        turns = arrangement[training].turns()
        with watching(lambda share: None), ignoring(UserWarning):  # the first fit has told all
            model.fit_in_turns(rows[training], y[training], weights[training], turns)
        places.append(held_out)
        outputs.append(model.outputs_to_calibrate(rows[held_out]))
        targets.append(_rescaled(y[held_out], rows[held_out], outputs[-1], model, estimator))
    if sum(map(len, places)) >= _LEAST_ROWS:
        held_out = np.concatenate(places)
        y = np.concatenate(targets)
        estimator.calibrate_on(rows[held_out], y, weights[held_out], np.vstack(outputs))


def _rescaled(y: Array, rows: Array, outputs: Array, model: Any, final: Any) -> Array:
    """Targets that have, under the `final` error scale, the scores that they have under the fold's.

    The final scale was fitted to these very rows, and so would flatter them.
    """
    if not (isinstance(final, FourierRegressor) and final.intervals_ and model.intervals_):
        return y
    logs = final.intervals_.scale.logs(rows, outputs) - model.intervals_.scale.logs(rows, outputs)
    return outputs + (y - outputs) * np.exp(logs - logs.mean(axis=0))


def _folds_to_calibrate_on(arrangement: Arrangement) -> list[Fold]:
    n_folds = _LATEST_FOLDS
    if arrangement.times is None:
        n_groups = len(np.unique(arrangement.turns()))
        n_folds = -(-_ENOUGH_GROUPS * _N_FOLDS // n_groups)
    return list(islice(arrangement.folds(_N_FOLDS), n_folds))
