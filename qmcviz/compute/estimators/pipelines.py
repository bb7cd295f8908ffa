"""Anything that can be saved or exported, as a preparation and an estimator of numbers."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sklearn.pipeline import Pipeline
from sklearn.utils.validation import check_is_fitted

from qmcviz.preparation import TablePreparation
from .built_in import taken_apart
from .fourier_regressor import FourierRegressor
from .predictor import Transformer
from .predictor_format import Predictor
from .scaling import Scaler, build_in_scaling, scale_and_offset
from .table_models import TableModel

Model = Transformer | Predictor


def features_of(model: Model) -> Transformer:
    return model.features_ if isinstance(model, Predictor) else model


def parts_of(pipeline: Model | TableModel | Pipeline) -> tuple[TablePreparation | None, Model]:
    """Any scalers are built into a copy of the estimator."""
    *first_steps, model = list(_steps(pipeline)) or [None]
    has_preparation = bool(first_steps) and isinstance(first_steps[0], TablePreparation)
    scalers = first_steps[has_preparation:]
    if not (isinstance(model, Model) and all(isinstance(step, Scaler) for step in scalers)):
        raise TypeError(
            "model must be a TableRegressor or a TableClassifier, or else one of FourierFeatures, "
            "QuantizedFeatures, FourierRegressor and FourierClassifier, alone or in a pipeline "
            "after a TablePreparation and any of "
            f"StandardScaler, MinMaxScaler, MaxAbsScaler and RobustScaler; got {pipeline!r}."
        )
    for step in (*first_steps, model):
        check_is_fitted(step)
    preparation = first_steps[0] if has_preparation else None
    if not scalers:
        return preparation, model

    model = copy.deepcopy(model)
    for scaler in reversed(scalers):
        scaling = scale_and_offset(scaler)
        build_in_scaling(features_of(model), *scaling)
        if isinstance(model, FourierRegressor) and (intervals := model.intervals_):
            model.intervals_ = replace(intervals, scale=intervals.scale.after_scaling(*scaling))
    if not preparation and (names := vars(scalers[0]).get("feature_names_in_")) is not None:
        model.feature_names_in_ = features_of(model).feature_names_in_ = names
    return preparation, model


def _steps(model: Any) -> Iterator[Any]:
    if isinstance(model, Pipeline):
        for _, step in model.steps:
            if step is not None and not isinstance(step, str):  # either means "passthrough"
                yield from _steps(step)
    elif isinstance(model, TableModel):
        check_is_fitted(model)
        yield from (model.preparation_, model.deciding_estimator())
    else:
        parts = taken_apart(model) if isinstance(model, Model) else (model,)
        yield from (part for part in parts if part is not None)
