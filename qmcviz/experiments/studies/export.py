"""The page's current map, as a few lines of Python and as a file."""

import io
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...compute.estimators.fourier_features import FourierFeatures
from ...compute.estimators.predictor import Transformer as Model
from ...compute.estimators.quantized_features import QuantizedFeatures
from ...compute.estimators.saving import save
from ...compute.estimators.scaling import build_in_scaling
from ...data.split import scale_and_offset, split_options
from ..framework.maps import StudyMaps
from ..framework.memory import Demand, learning_demands
from ..framework.options import DataOptions, LearningOptions, MapOptions, QuantizerOptions
from ..framework.prepared import PreparedData, prepare
from ..framework.result import Report, Result
from ..framework.study import Study


@dataclass(frozen=True, kw_only=True)
class Export(Study):
    """Its result has no series: the facts `code` and `file` are what it makes."""

    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    quantizing: QuantizerOptions
    learned: bool
    quantized: bool

    def unused(self) -> set[str]:
        return (
            self.source.unused()
            | self.map.unused()
            | self.learning.unused(learns=self.learned, draws_box=False)
            | self.quantizing.unused([self.quantizing.quantizer] if self.quantized else [])
        )

    def memory_demands(self) -> list[Demand]:
        if not self.learned:
            return []
        has_sines = not self.quantized or self.quantizing.make().form == "cos_sin"
        return learning_demands(self.source, self.learning, self.map.s * (1 if has_sines else 2))

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        model = self._model(data)
        code = _code(data, model)
        return Result([], "", facts={"code": code, "file": _file(data, model.fit(data.train))})

    def _model(self, data: PreparedData) -> Model:
        """The map as a user of the library would write it, not yet fitted."""
        recipe = StudyMaps(data, self.map, self.learning).recipe(self.map.s, learned=self.learned)
        features = FourierFeatures(**asdict(recipe), random_state=self.map.seed)
        if not self.quantized:
            return features
        quantizer = self.quantizing.make()
        features.set_params(n_components=max(recipe.n_components, quantizer.block))
        return QuantizedFeatures(
            features,
            quantizer=self.quantizing.quantizer,
            random_state=self.map.seed,
            **quantizer.arguments(),
        )


def _file(data: PreparedData, model: Model) -> bytes:
    """The saved model, changed to take the table's raw rows under their own names."""
    if data.split.scaler is not None:
        build_in_scaling(model, *scale_and_offset(data.split.scaler))
    if data.dataset.columns:
        model.feature_names_in_ = np.array(data.dataset.columns, dtype=object)
    file = io.BytesIO()
    save(model, file)
    return file.getvalue()


def _code(data: PreparedData, model: Model) -> str:
    classes = ["FourierFeatures"]
    if isinstance(model, QuantizedFeatures):
        classes.append("QuantizedFeatures")
        assert model.features is not None
        calls = [_call(model.features), _call(model, "features")]
    else:
        calls = [_call(model)]
    imports = [
        f"from qmcviz import {', '.join(classes)}",
        "from sklearn.model_selection import train_test_split",
        "from sklearn.pipeline import make_pipeline",
    ]
    steps = "features"
    if data.split.scaler is not None:
        scaler = type(data.split.scaler).__name__
        imports.append(f"from sklearn.preprocessing import {scaler}")
        steps = f"{scaler}(), features"
    lines = [
        *imports,
        data.dataset.code,
        f"train, test = train_test_split(X, {_keywords(split_options(len(data.dataset.X)))})",
        "",
        *(f"features = {call}" for call in calls),
        f"model = make_pipeline({steps}).fit(train)",
        "Z = model.transform(test)",
    ]
    return "\n".join(lines) + "\n"


def _keywords(values: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _call(estimator: Model, *variables: str) -> str:
    """The constructor call: `variables` by name, then the arguments that are not the defaults."""
    defaults = type(estimator)().get_params()
    changed = {
        name: value
        for name, value in estimator.get_params(deep=False).items()
        if name not in variables and value != defaults[name]
    }
    return f"{type(estimator).__name__}({', '.join([*variables, _keywords(changed)])})"
