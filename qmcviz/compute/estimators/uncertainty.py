"""Calibrating a fitted model's intervals or probabilities, on rows that it did not learn from."""

import numpy as np

from ..maps.protocol import FittedMap, real_features
from ..prediction.error_scale import ErrorScale
from ..prediction.held_out import HeldOut
from ..prediction.intervals import Intervals
from ..prediction.probabilities import Calibration, fitted_calibration
from ..prediction.ridge import Ridge
from ..prediction.target import Target
from ..prediction.trained_head import TrainedHead
from ..support import dask_arrays
from ..support.rows import sample_positions
from ..support.threads import slices
from ..support.types import Array, Rows

_LEAST_ROWS = 20
_MOST_SCALE_ROWS = 4000
_MOST_LEFT_OUT_ROWS = 2000
_MOST_VALUES = 2**21  # of the rows and outputs that are looked at
_BLOCK_ROWS = 512


def calibration_of(model: Ridge, target: Target, held_out: HeldOut | None) -> Calibration:
    if isinstance(model, TrainedHead):  # learning has set its temperature
        return Calibration(linear=1, curved=0)
    if held_out is None or held_out.plain_logits is None:
        return Calibration()
    labels = _target_at(target, held_out.places[: len(held_out.predicted)]).class_indices()
    return fitted_calibration(held_out, labels)


def intervals_of(
    fitted: FittedMap, model: Ridge, X: Rows, target: Target, held_out: HeldOut
) -> Intervals:
    """The scale comes from the training residuals, and the held-out rows calibrate it."""
    n = len(held_out.predicted)
    others = held_out.places[n : n + _affordable(_MOST_SCALE_ROWS, X, target)]
    rows = rows_at(X, others)
    blocks = slices(len(others), _BLOCK_ROWS)
    fits = np.vstack([model.predict(real_features(fitted, rows[block])) for block in blocks])
    scale = ErrorScale.fitted(rows, fits, _target_at(target, others).values - fits)
    places = held_out.places[:n]
    residuals = _target_at(target, places).values - held_out.predicted
    weights = held_out.weights[:n]
    parts = scale, rows_at(X, places), held_out.predicted, residuals, weights
    return Intervals.calibrated(*parts, are_independent=target.turns is None)


def held_out_variance(target: Target, held_out: HeldOut) -> Array:
    n = len(held_out.predicted)
    residuals = _target_at(target, held_out.places[:n]).values - held_out.predicted
    return np.average(residuals**2, axis=0, weights=held_out.weights[:n])


def left_out(fitted: FittedMap, model: Ridge, X: Rows, target: Target) -> HeldOut | None:
    """Leave-one-out predictions for half of a sample. They hold for features that ignored `y`."""
    rng = np.random.default_rng(0)
    weights = None if target.weights is None else np.asarray(target.weights)
    n_rows = _affordable(2 * _MOST_LEFT_OUT_ROWS, X, target)
    chosen = sample_positions(X.shape[0], n_rows, rng, weights)
    places = rng.permutation(X.shape[0] if isinstance(chosen, slice) else chosen)
    if len(places) < _LEAST_ROWS:
        return None
    weights = np.ones(len(places)) if weights is None else weights[places]
    first = places[: len(places) // 2]
    rows, values = rows_at(X, first), _target_at(target, first).values
    predicted = np.empty(values.shape)
    for block in slices(len(first), _BLOCK_ROWS):
        Z = real_features(fitted, rows[block])
        kept = np.maximum(1 - weights[block] * model.leverages(Z), 1e-9)
        predicted[block] = values[block] - (values[block] - model.predict(Z)) / kept[:, None]
    return HeldOut(places, weights, predicted)


def _affordable(most_rows: int, X: Rows, target: Target) -> int:
    return int(np.clip(_MOST_VALUES // (X.shape[1] + target.n_outputs), 500, most_rows))


def rows_at(X: Rows, places: Array) -> Rows:
    """In memory. A lazy table is read in its own order."""
    if not dask_arrays.is_lazy(X):
        return X[places]
    ordered, positions = np.unique(places, return_inverse=True)
    return X[ordered].compute()[positions]


def _target_at(target: Target, places: Array) -> Target:
    return Target(rows_at(target.values, places), target.classes)
