"""The model of a fitted regressor or classifier as a JSON header and arrays, and back."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
from sklearn.base import clone

from ..maps.protocol import real_features
from ..prediction.error_scale import MOST_PREDICTIONS, ErrorScale
from ..prediction.held_out import Head
from ..prediction.intervals import Intervals
from ..prediction.moments import Moments, from_full_spread
from ..prediction.probabilities import VERSION_2_CALIBRATION, Calibration, checked_threshold
from ..prediction.ridge import Ridge
from ..prediction.trained_head import TrainedHead
from ..support import checks
from ..support.types import Array
from .array_format import Arrays, arrays_of_bends, finite_numbers, read_bends, whole_numbers
from .default_features import is_auto
from .fourier_classifier import FourierClassifier
from .fourier_regressor import FourierRegressor
from .predictor import Transformer, needs_more_rows

Predictor = FourierRegressor | FourierClassifier

_SPREAD_LAYOUT = "features"  # the scatter has rows for the features, and none for the targets


def describe(predictor: Predictor) -> tuple[dict[str, Any], dict[str, Any]]:
    """The header and the arrays of all but the predictor's features."""
    model = predictor.model_
    header = {
        "ridge": np.asarray(predictor.ridge).tolist(),
        "has_default_features": predictor.features is None,
        "has_auto_features": is_auto(predictor.features),
        "verbose": bool(predictor.verbose),
        "is_provisional": predictor.is_provisional_,
        "fitted_ridge": model.ridge,
        "n_rows": model.moments.n_rows,
        "weight": model.moments.weight,
        "spread_layout": _SPREAD_LAYOUT,
    }
    arrays = {
        "coefficients": model.coefficients,
        "mean": model.moments.mean,
        "spread": model.moments.spread,
        "target_squares": model.moments.target_squares,
    }
    if isinstance(model, TrainedHead):
        arrays |= {"intercepts": model.intercepts, "noise_variance": model.noise_variance}
    if isinstance(predictor, FourierRegressor):
        if predictor.intervals_:
            header["n_held_out"] = predictor.intervals_.n_held_out
            arrays |= _arrays_of_intervals(predictor.intervals_)
        if predictor.bounds_ is not None:
            arrays["bounds"] = predictor.bounds_
        return header | {"kind": "regressor", "y_ndim": predictor.y_ndim_}, arrays
    are_objects = predictor.classes_.dtype == object  # which NumPy could only pickle
    classes = np.array(predictor.classes_.tolist()) if are_objects else predictor.classes_
    header |= {
        "kind": "classifier",
        "classes_are_objects": bool(are_objects),
        "class_weight": _class_weight_as_json(predictor),
        "calibration": asdict(predictor.calibration_),
        "threshold": predictor.threshold_,
    }
    return header, arrays | {"classes": classes}


def _class_weight_as_json(classifier: FourierClassifier) -> str | list[float] | None:
    """A dict becomes a weight for each class, in their order."""
    given = classifier.class_weight
    if given is None or isinstance(given, str):
        return given
    return [float(given.get(label, 1)) for label in classifier.classes_.tolist()]


def _arrays_of_intervals(intervals: Intervals) -> dict[str, Array]:
    return arrays_of_bends("error_scale", intervals.scale.bends) | {
        "error_scale_inputs": intervals.scale.inputs,
        "conformal_scores": intervals.scores,
        "conformal_shares": intervals.shares,
    }


def rebuild(header: dict[str, Any], arrays: Arrays, features: Transformer) -> Predictor:
    kinds: dict[str, type[Predictor]] = {
        "regressor": FourierRegressor,
        "classifier": FourierClassifier,
    }
    kind = checks.choice("kind", header["kind"], kinds)
    given_features = None if header["has_default_features"] else clone(features)
    predictor = kind(
        "auto" if header.get("has_auto_features") else given_features,
        ridge=header["ridge"],
        verbose=header.get("verbose", False),
    )
    predictor.features_ = features
    predictor.model_ = _model(header, arrays, features)
    is_provisional = header.get("is_provisional", needs_more_rows(features, predictor.model_))
    predictor.is_provisional_ = checks.flag("is_provisional", is_provisional)
    predictor.kept_rows_ = None
    predictor.n_features_in_ = features.n_features_in_
    if hasattr(features, "feature_names_in_"):
        predictor.feature_names_in_ = features.feature_names_in_
    n_outputs = len(predictor.model_.intercepts)
    if isinstance(predictor, FourierRegressor):
        predictor.y_ndim_ = checks.count("y_ndim", header["y_ndim"], min(n_outputs, 2), 2)
        predictor.intervals_ = _intervals(header, arrays, features.n_features_in_, n_outputs)
        if "bounds" in arrays:
            predictor.bounds_ = _bounds(arrays["bounds"], n_outputs)
    else:
        classes = arrays["classes"].reshape(n_outputs)
        predictor.classes_ = classes.astype(object) if header["classes_are_objects"] else classes
        predictor.calibration_ = _calibration(header.get("calibration"), n_outputs)
        if header.get("threshold") is not None:
            predictor.threshold_ = checked_threshold(header["threshold"], n_outputs)
        predictor.class_weight = weights = header.get("class_weight")
        if isinstance(weights, list):
            predictor.class_weight = dict(zip(classes.tolist(), weights, strict=True))
    return predictor


def _bounds(saved: Array, n_outputs: int) -> Array:
    low, high = bounds = saved.astype(float).reshape(2, n_outputs)
    if not np.all(low <= high):
        raise ValueError("a lower bound is above its upper one")
    return bounds


def _calibration(saved: dict[str, Any] | None, n_classes: int) -> Calibration:
    if saved is None:
        return VERSION_2_CALIBRATION
    factors = dict(saved)
    shifts = tuple(map(float, factors.pop("shifts", ())))
    has_good_shifts = len(shifts) in (0, n_classes) and np.isfinite(shifts).all()
    if not (has_good_shifts and all(0 <= value < np.inf for value in factors.values())):
        raise ValueError(f"the calibration is out of range: {saved}")
    return Calibration(**factors, shifts=shifts)


def _intervals(header: dict[str, Any], arrays: Arrays, d: int, n_outputs: int) -> Intervals | None:
    if "n_held_out" not in header:
        return None
    inputs = whole_numbers(arrays, "error_scale_inputs", below=d)
    bends = read_bends(arrays, "error_scale", len(inputs) + min(n_outputs, MOST_PREDICTIONS))
    if bends.table.shape[1] != n_outputs:
        raise ValueError("the error scale does not suit the outputs")
    shape = (max(len(arrays["conformal_scores"]), 1), n_outputs)
    scores = finite_numbers(arrays, "conformal_scores", shape)
    shares = finite_numbers(arrays, "conformal_shares", shape)
    n_held_out = checks.count("n_held_out", header["n_held_out"])
    return Intervals(ErrorScale(inputs, bends), n_held_out, scores, shares)


def _model(header: dict[str, Any], arrays: Arrays, features: Transformer) -> Ridge:
    m = real_features(features.map_, np.empty((0, features.n_features_in_))).shape[1]
    n_outputs = checks.count("the number of outputs", arrays["coefficients"].shape[-1])
    size = m + n_outputs
    if header.get("spread_layout") == _SPREAD_LAYOUT:
        spread = _spread(arrays, m, size)
        squares = finite_numbers(arrays, "target_squares", (n_outputs,))
    else:  # format version 2
        spread, squares = from_full_spread(_spread(arrays, size, size), m)
    moments = Moments(
        n_features=m,
        n_rows=checks.count("n_rows", header["n_rows"]),
        weight=checks.between("weight", header["weight"], 0),
        mean=finite_numbers(arrays, "mean", (size,)),
        spread=spread,
        target_squares=squares,
    )
    model = Ridge.fitted(moments, checks.between("fitted_ridge", header["fitted_ridge"], 0))
    # Solved again on another machine, the coefficients could differ in their last digits.
    coefficients = finite_numbers(arrays, "coefficients", (m, n_outputs))
    if "intercepts" not in arrays and "noise_variance" not in arrays:
        return replace(model, coefficients=coefficients)
    model = replace(model, noise_variance=finite_numbers(arrays, "noise_variance", (n_outputs,)))
    intercepts = finite_numbers(arrays, "intercepts", (n_outputs,))
    return TrainedHead.of(model, Head(coefficients, intercepts))


def _spread(arrays: Arrays, most_rows: int, n_columns: int) -> Array:
    return finite_numbers(arrays, "spread", (min(len(arrays["spread"]), most_rows), n_columns))
