"""A fitted pipeline as one estimator, with its scalers and its preparation built in."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted

from qmcviz.preparation import TablePreparation
from .built_in import build_in_preparation
from .fourier_regressor import FourierRegressor
from .predictor import Transformer
from .predictor_format import Predictor
from .scaling import Scaler, build_in_scaling, scale_and_offset

Model = Transformer | Predictor


def features_of(model: Model) -> Transformer:
    return model.features_ if isinstance(model, Predictor) else model


def as_one_estimator(pipeline: Model | Pipeline) -> Model:
    """It takes the rows that the pipeline takes. The pipeline itself is left as it is."""
    *first_steps, model = list(_steps(pipeline)) or [None]
    has_preparation = bool(first_steps) and isinstance(first_steps[0], TablePreparation)
    scalers = first_steps[has_preparation:]
    if not (isinstance(model, Model) and all(isinstance(step, Scaler) for step in scalers)):
        raise TypeError(
            "model must be a FourierFeatures, a QuantizedFeatures, a FourierRegressor or a "
            "FourierClassifier, alone or in a pipeline after a TablePreparation and any of "
            f"StandardScaler, MinMaxScaler, MaxAbsScaler and RobustScaler; got {pipeline!r}."
        )
    for step in (*first_steps, model):
        check_is_fitted(step)
    if not first_steps:
        return model
    if hasattr(model, "preparation_"):
        raise TypeError("model has its preparation built in, so no step may come before it.")

    model = copy.deepcopy(model)
    for scaler in reversed(scalers):
        scaling = scale_and_offset(scaler)
        build_in_scaling(features_of(model), *scaling)
        if isinstance(model, FourierRegressor) and (intervals := model.intervals_):
            model.intervals_ = replace(intervals, scale=intervals.scale.after_scaling(*scaling))
    if has_preparation:
        build_in_preparation(model, first_steps[0])
    elif hasattr(scalers[0], "feature_names_in_"):
        model.feature_names_in_ = features_of(model).feature_names_in_ = scalers[
            0
        ].feature_names_in_
    return model


def _steps(model: Any) -> Iterator[Any]:
    if isinstance(model, Pipeline):
        for _, step in model.steps:
            if step is not None and not isinstance(step, str):  # either means "passthrough"
                yield from _steps(step)
    else:
        yield model
