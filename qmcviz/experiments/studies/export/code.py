"""Python that rebuilds a map or a model. A user's text enters it only by way of `repr`."""

from typing import Any

import numpy as np

from qmcviz.compute.estimators.predictor import FourierPredictor, Transformer
from qmcviz.compute.estimators.quantized_features import QuantizedFeatures
from qmcviz.compute.sequences import SEQUENCES
from qmcviz.data.split import MOST_HELD_OUT_ROWS, MOST_TRAINING_ROWS, split_options
from qmcviz.experiments.framework.models import has_fractions, labels_of
from qmcviz.experiments.framework.prepared import PreparedData
from qmcviz.experiments.framework.scores import AUC, Accuracy, Measure


def loading_code(how_made: str) -> str:
    return _text(
        "import qmcviz\n",
        f"# This map was {how_made}, so no call of fit rebuilds it. Its file holds it whole.",
        'features = qmcviz.load("map.npz")',
    )


def map_code(data: PreparedData, features: Transformer) -> str:
    if features.uses_target and data.dataset.arrangement:
        return loading_code("chosen on new groups or later rows")
    arguments = "train, y_train" if features.uses_target else "train"
    return _text(
        *_preamble(data, _parts(features), with_target=features.uses_target),
        f"model = make_pipeline({', '.join([*_first_steps(data), 'features'])}).fit({arguments})",
        "Z = model.transform(test)",
    )


def model_code(data: PreparedData, model: FourierPredictor, n_rows: int) -> str:
    """The preparation sees all training rows, and the model the first `n_rows`, as on the page."""
    assert isinstance(model.features, Transformer)
    parts = _parts(model.features)
    first = f"[:{n_rows}]" if n_rows < len(data.train) else ""
    if data.dataset.arrangement and model.features.uses_target:  # such a map needs no scaler
        lines = _table_model(data, model, parts, first, MOST_TRAINING_ROWS)
    else:
        lines = _preamble(data, parts, type(model).__name__, with_target=True)
        lines += _pipeline(data, model, first)
    return _text(
        *lines,
        "predicted = model.predict(test)",
        "print(model.score(test, y_test))  # then model.fit(X, y) learns from every row",
    )


def _pipeline(data: PreparedData, model: FourierPredictor, first: str) -> list[str]:
    """`first` slices the rows that the model sees."""
    predictor = f"{type(model).__name__}(features)"
    if first and _first_steps(data):
        lines = [
            f"prepare = make_pipeline({', '.join(_first_steps(data))}).fit(train)",
            f"predictor = {predictor}.fit(prepare.transform(train{first}), y_train{first})",
            "model = make_pipeline(prepare, predictor)",
        ]
    else:
        steps = ", ".join([*_first_steps(data), predictor])
        lines = [f"model = make_pipeline({steps}).fit(train{first}, y_train{first})"]
    if arranged_by := _keywords(data.dataset.arranged_by):
        lines.append(f"# The file is calibrated as a table model is, given {arranged_by}.")
    if (threshold := getattr(model, "threshold_", None)) is not None:
        lines.append(f"model[-1].threshold_ = {threshold!r}  # of the second class")
    return lines


def auto_code(data: PreparedData, model: FourierPredictor, n_rows: int, measure: Measure) -> str:
    """The model sees `n_rows` training rows. It prints the page's score."""
    imports, scoring = _scoring(data, measure)
    return _text(
        *imports,
        *_table_model(data, model, [], "", n_rows),
        "predicted = model.predict(test)",
        *scoring,
        f"print(score)  # the {measure.name}; then model.fit(X, y) learns from every row",
    )


def _table_model(
    data: PreparedData, model: FourierPredictor, parts: list[Transformer], first: str, most: int
) -> list[str]:
    """With no `parts`, its features are "auto". There are at most `most` training rows."""
    dataset = data.dataset
    kind = "TableClassifier" if dataset.classes else "TableRegressor"
    options: dict[str, Any] = dict(dataset.arranged_by)
    if preparation := dataset.preparation:
        options |= {"numbers": preparation.numbers, "categories": preparation.categories}
        options |= {"dates": preparation.dates} if preparation.dates else {}
    options["encode_target"] = False
    if (threshold := getattr(model, "threshold_", None)) is not None:
        options["threshold"] = threshold
    arguments = ["features" if parts else '"auto"', *(f"{k}={v!r}" for k, v in options.items())]
    return [
        *_imports(data, parts, kind),
        *_rows(data, with_target=True, most_rows=most),
        *(f"features = {_call(part)}" for part in parts),
        f"model = {kind}(",
        *(f"    {argument}," for argument in arguments),
        f").fit(train{first}, y_train{first})",
    ]


def _scoring(data: PreparedData, measure: Measure) -> tuple[list[str], list[str]]:
    """The imports, and the lines that set `score`."""
    if isinstance(measure, Accuracy):
        likeliest = "likeliest = model.classes_[model.predict_proba(test).argmax(axis=1)]"
        return [], [likeliest, "score = (likeliest == y_test).mean()"]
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
    data: PreparedData, parts: list[Transformer], *more_names: str, with_target: bool
) -> list[str]:
    """The imports, the rows, their split, and the first steps of a pipeline."""
    names = [*more_names, *(["TablePreparation"] if _preparation(data) else [])]
    return [
        *_imports(data, parts, *names),
        "from sklearn.pipeline import make_pipeline",
        *(f"from sklearn.preprocessing import {call.removesuffix('()')}" for call in _scaler(data)),
        *_rows(data, with_target=with_target, most_rows=MOST_TRAINING_ROWS),
        *_preparation(data),
        *(f"features = {_call(part)}" for part in parts),
    ]


def _imports(data: PreparedData, parts: list[Transformer], *more_names: str) -> list[str]:
    names = [*(type(part).__name__ for part in parts), *more_names]
    names += ["split_rows"] if data.dataset.arrangement else []
    lines = [f"from qmcviz import {', '.join(sorted(names))}"]
    if not data.dataset.arrangement:
        lines.append("from sklearn.model_selection import train_test_split")
    sequence = parts[0].get_params()["sequence"] if parts else None
    if sequence and SEQUENCES[sequence].is_added:
        lines.insert(0, f"# First call add_sequence for {sequence!r}, as you did for the page.")
    return lines


def _rows(data: PreparedData, *, with_target: bool, most_rows: int) -> list[str]:
    """The rows and their split, and then an empty line."""
    dataset = data.dataset
    lines = [dataset.code]
    if with_target:
        lines.append(dataset.target_code)
    if with_target and has_fractions(dataset):
        lines.append("y = y.astype(str)  # a class is a whole number or a text")
    sizes = _keywords(split_options(len(dataset.X), most_rows))
    if dataset.arrangement:
        lines += [
            f"training, held_out = split_rows(X, {_keywords(dataset.arranged_by)})",
            f"training, held_out = training[:{most_rows}], held_out[:{MOST_HELD_OUT_ROWS}]",
            "train, test = X.iloc[training], X.iloc[held_out]",
            *(["y_train, y_test = y[training], y[held_out]"] if with_target else []),
        ]
    elif with_target:
        lines.append(f"train, test, y_train, y_test = train_test_split(\n    X, y, {sizes}\n)")
    else:
        lines.append(f"train, test = train_test_split(X, {sizes})")
    return [*filter(None, lines), ""]


def _keywords(values: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _call(estimator: Transformer) -> str:
    """The constructor call, with the arguments that are not the defaults."""
    defaults = type(estimator)().get_params()
    given = estimator.get_params(deep=False)
    inner = ["features"] if given.pop("features", None) else []
    changed = {name: value for name, value in given.items() if value != defaults[name]}
    return f"{type(estimator).__name__}({', '.join([*inner, _keywords(changed)])})"
