"""Python that rebuilds a map or a model. A user's text enters it only by way of `repr`."""

from dataclasses import replace
from typing import Any

import numpy as np

from qmcviz.compute.estimators.predictor import FourierPredictor, Transformer
from qmcviz.compute.estimators.quantized_features import QuantizedFeatures
from qmcviz.compute.sequences import SEQUENCES
from qmcviz.data.split import MOST_TRAINING_ROWS, split_options
from qmcviz.experiments.framework.models import has_fractions, labels_of
from qmcviz.experiments.framework.prepared import PreparedData
from qmcviz.experiments.framework.scores import AUC, Accuracy, Measure


def map_code(data: PreparedData, features: Transformer) -> str:
    arguments = "train, y_train" if features.uses_target else "train"
    return _text(
        *_preamble(data, _parts(features), with_target=features.uses_target),
        f"model = make_pipeline({', '.join([*_first_steps(data), 'features'])}).fit({arguments})",
        "Z = model.transform(test)",
    )


def model_code(data: PreparedData, model: FourierPredictor, n_rows: int) -> str:
    """The preparation sees all training rows, and the model the first `n_rows`, as on the page."""
    assert isinstance(model.features, Transformer)
    predictor = f"{type(model).__name__}(features)"
    first = f"[:{n_rows}]" if n_rows < len(data.train) else ""
    if first and _first_steps(data):
        fitting = [
            f"prepare = make_pipeline({', '.join(_first_steps(data))}).fit(train)",
            f"predictor = {predictor}.fit(prepare.transform(train{first}), y_train{first})",
            "model = make_pipeline(prepare, predictor)",
        ]
    else:
        steps = ", ".join([*_first_steps(data), predictor])
        fitting = [f"model = make_pipeline({steps}).fit(train{first}, y_train{first})"]
    return _text(
        *_preamble(data, _parts(model.features), type(model).__name__, with_target=True),
        *fitting,
        "predicted = model.predict(test)",
        "print(model.score(test, y_test))  # then model.fit(X, y) learns from every row",
    )


def auto_code(data: PreparedData, model: FourierPredictor, n_rows: int, measure: Measure) -> str:
    """The model sees `n_rows` training rows, and needs no scaler. It prints the page's score."""
    predictor = f'{type(model).__name__}("auto")'
    if not _preparation(data):
        fitting = [f"model = make_pipeline({predictor}).fit(train, y_train)"]
    elif n_rows == len(data.train):
        fitting = [f"model = make_pipeline(preparation, {predictor}).fit(train, y_train)"]
    else:
        first = f"[:{n_rows}]" if n_rows < len(data.train) else ""
        fitting = [
            f"preparation.fit(train[:{len(data.train)}])",
            f"predictor = {predictor}.fit(preparation.transform(train{first}), y_train{first})",
            "model = make_pipeline(preparation, predictor)",
        ]
    imports, scoring = _scoring(data, measure)
    unscaled = replace(data, split=replace(data.split, scaler=None))
    most_rows = max(n_rows, len(data.train))
    return _text(
        *imports,
        *_preamble(unscaled, [], type(model).__name__, with_target=True, most_rows=most_rows),
        *fitting,
        "predicted = model.predict(test)",
        *scoring,
        f"print(score)  # the {measure.name}; then model.fit(X, y) learns from every row",
    )


def _scoring(data: PreparedData, measure: Measure) -> tuple[list[str], list[str]]:
    """The imports, and the lines that set `score`."""
    if isinstance(measure, Accuracy):
        return [], ["score = model.score(test, y_test)"]
    if not isinstance(measure, AUC):
        return ["from numpy.linalg import norm"], [
            "score = norm(predicted - y_test) / norm(y_test)"
        ]
    labels = labels_of(data.dataset, np.array(measure.classes)).tolist()
    return ["from sklearn.metrics import roc_auc_score"], [
        "probabilities = dict(zip(model.classes_, model.predict_proba(test).T))",
        f"classes = {labels!r}",
        "areas = [roc_auc_score(y_test == each, probabilities[each]) for each in classes]",
        "score = sum(areas) / len(areas)",
    ]


def _text(*lines: str) -> str:
    return "\n".join(lines) + "\n"


def _parts(features: Transformer) -> list[Transformer]:
    """The transformers to construct, the innermost first."""
    if isinstance(features, QuantizedFeatures) and features.features is not None:
        return [features.features, features]
    return [features]


def _scaler(data: PreparedData) -> list[str]:
    return [] if data.split.scaler is None else [f"{type(data.split.scaler).__name__}()"]


def _first_steps(data: PreparedData) -> list[str]:
    return ["preparation"] * (data.dataset.preparation is not None) + _scaler(data)


def _preparation(data: PreparedData) -> list[str]:
    preparation = data.dataset.preparation
    if preparation is None:
        return []
    dates = f", dates={preparation.dates!r}" if preparation.dates else ""
    return [
        f"numbers = {preparation.numbers!r}",
        f"categories = {preparation.categories!r}",
        f"preparation = TablePreparation(numbers, categories{dates})",
    ]


def _preamble(
    data: PreparedData,
    parts: list[Transformer],
    *more_names: str,
    with_target: bool,
    most_rows: int = MOST_TRAINING_ROWS,
) -> list[str]:
    """The imports, the rows, their split, and the variable `features`."""
    names = sorted([*(type(part).__name__ for part in parts), *more_names])
    names += ["TablePreparation"] if _preparation(data) else []
    imports = [
        f"from qmcviz import {', '.join(names)}",
        "from sklearn.model_selection import train_test_split",
        "from sklearn.pipeline import make_pipeline",
        *(f"from sklearn.preprocessing import {call.removesuffix('()')}" for call in _scaler(data)),
    ]
    sizes = _keywords(split_options(len(data.dataset.X), most_rows))
    if with_target:
        split = f"train, test, y_train, y_test = train_test_split(\n    X, y, {sizes}\n)"
        as_text = "y = y.astype(str)  # a class is a whole number or a text"
        target = [data.dataset.target_code, as_text if has_fractions(data.dataset) else ""]
        rows = list(filter(None, [data.dataset.code, *target, split]))
    else:
        rows = [data.dataset.code, f"train, test = train_test_split(X, {sizes})"]
    sequence = parts[0].get_params()["sequence"] if parts else None
    if sequence and SEQUENCES[sequence].is_added:
        imports.append(f"# First call add_sequence for {sequence!r}, as you did for the page.")
    return [
        *imports,
        *rows,
        "",
        *_preparation(data),
        *(f"features = {_call(part)}" for part in parts),
    ]


def _keywords(values: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _call(estimator: Transformer) -> str:
    """The constructor call, with the arguments that are not the defaults."""
    defaults = type(estimator)().get_params()
    given = estimator.get_params(deep=False)
    inner = ["features"] if given.pop("features", None) else []
    changed = {name: value for name, value in given.items() if value != defaults[name]}
    return f"{type(estimator).__name__}({', '.join([*inner, _keywords(changed)])})"
