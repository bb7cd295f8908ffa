"""The page's current map, as a few lines of Python and as a file."""

import io
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..compute.quantized import QuantizedFeatures
from ..compute.storage import Model, save
from ..data.split import split_options
from .bench import Bench
from .result import Report, Result
from .specs import MaybeLearned, Quantizing


@dataclass(frozen=True, kw_only=True)
class Export(MaybeLearned, Quantizing):
    """Its result has no series: the facts `code` and `file` are what it makes."""

    quantized: bool

    def quantizers(self) -> list[str]:
        return [self.quantizer] if self.quantized else []

    def draws_box(self) -> bool:
        return False

    def run(self, report: Report) -> Result:
        bench = Bench(self)
        model = self._model(bench)
        code = self._code(bench, model)
        model.fit(bench.train)
        if scaler := bench.split.scaler:
            offset = scaler.transform(np.zeros((1, bench.d)))[0]
            is_factor = hasattr(scaler, "min_")  # MinMaxScaler multiplies, StandardScaler divides
            model._absorb(scaler.scale_ if is_factor else 1 / scaler.scale_, offset)
        if bench.data.columns:
            parts: Any = model, getattr(model, "features_", model)
            for part in parts:
                part.feature_names_in_ = np.array(bench.data.columns, dtype=object)
        save(model, file := io.BytesIO())
        return Result([], "", facts={"code": code, "file": file.getvalue()})

    def _model(self, bench: Bench) -> Model:
        features = bench.estimator(self.s, learned=self.learned)
        if not self.quantized:
            return features
        scheme = self.scheme(self.quantizer)
        options = {name: getattr(scheme, name) for name in ("bits", *scheme.options)}
        features.set_params(n_components=max(2 * self.s, scheme.block))
        return QuantizedFeatures(
            features, quantizer=self.quantizer, random_state=self.seed, **options
        )

    def _code(self, bench: Bench, model: Model) -> str:
        scaler = bench.split.scaler and type(bench.split.scaler).__name__
        names = "FourierFeatures" + (", QuantizedFeatures" if self.quantized else "")
        lines = [
            f"from qmcviz import {names}",
            "from sklearn.model_selection import train_test_split",
            "from sklearn.pipeline import make_pipeline",
            *([f"from sklearn.preprocessing import {scaler}"] if scaler else []),
            bench.data.code,
            f"train, test = train_test_split(X, {_keywords(split_options(len(bench.data.X)))})",
            "",
            f"features = {_call(getattr(model, 'features', model))}",
            *([f"features = {_call(model, 'features')}"] if self.quantized else []),
            f"model = make_pipeline({f'{scaler}(), ' if scaler else ''}features).fit(train)",
            "Z = model.transform(test)",
        ]
        return "\n".join(lines) + "\n"


def _keywords(values: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in values.items())


def _call(estimator: Any, *first: str) -> str:
    """The constructor call, with the arguments that differ from their defaults."""
    defaults, values = type(estimator)().get_params(), estimator.get_params(deep=False)
    changed = {k: v for k, v in values.items() if k not in first and v != defaults[k]}
    return f"{type(estimator).__name__}({', '.join([*first, _keywords(changed)])})"
