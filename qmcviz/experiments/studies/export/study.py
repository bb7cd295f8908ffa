"""The page's current map, or a model on it, as a few lines of Python and as a file."""

import copy
import io
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from sklearn.pipeline import make_pipeline

from qmcviz.compute.estimators.arranged import fit_arranged
from qmcviz.compute.estimators.fourier_features import FourierFeatures
from qmcviz.compute.estimators.pipelines import Model
from qmcviz.compute.estimators.predictor import Transformer
from qmcviz.compute.estimators.quantized_features import QuantizedFeatures
from qmcviz.compute.estimators.saving import save
from qmcviz.compute.support.types import Array
from qmcviz.data.split import places_in
from qmcviz.experiments.framework.auto_model import auto_demands, auto_model, n_training_rows
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.memory import Demand, learning_demands, map_demands, model_demands
from qmcviz.experiments.framework.models import class_of_interest, estimator_for, labels_of
from qmcviz.experiments.framework.options import (
    DataOptions,
    LearningOptions,
    MapOptions,
    QuantizerOptions,
)
from qmcviz.experiments.framework.prepared import NoTargetError, PreparedData, load_dataset, prepare
from qmcviz.experiments.framework.result import Report, Result
from qmcviz.experiments.framework.scores import measure_for
from qmcviz.experiments.framework.study import Study
from qmcviz.preparation.scalings import Scaler
from ..learn.stages import Stages
from ..learn.study import LearnStudy
from .code import auto_code, loading_code, map_code, model_code

_ROWS_TO_CHECK = 200


@dataclass(frozen=True, eq=False, kw_only=True)
class Saved(Result):
    """The result of an `Export`, which has code and no series."""

    file: bytes
    rows: Array  # some held-out ones


@dataclass(frozen=True, kw_only=True)
class Export(Study):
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
            return map_demands(self.source, self.map.s, quantizes=self.quantized)
        has_sines = not self.quantized or self.quantizing.make().form == "cos_sin"
        return learning_demands(self.source, self.learning, self.map.s * (1 if has_sines else 2))

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        features = self._features(data)
        code = map_code(data, features)
        features.fit_checked(data.train, None, data.target() if features.uses_target else None)
        return _result(code, data, data.split.scaler, features)

    def _features(self, data: PreparedData) -> Transformer:
        """The map as a user of the library would write it, not yet fitted."""
        recipe = StudyMaps(data, self.map, self.learning).recipe(self.map.s, learned=self.learned)
        features = FourierFeatures(**asdict(recipe), random_state=self.map.seed)
        if recipe.uses_target:
            features.set_params(task="classification" if data.dataset.classes else "regression")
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


@dataclass(frozen=True, kw_only=True)
class SteeredExport(Export):
    """The map that the Learn view ends on, after a reader has stopped it or moved a frequency."""

    stages: Stages
    rows: int
    x_axis: int
    y_axis: int

    def unused(self) -> set[str]:
        return self._learning().unused() | self.quantizing.unused([]) | {"learned", "quantized"}

    def memory_demands(self) -> list[Demand]:
        return self._learning().memory_demands()

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        _, steered = self._learning().course(data).follow(self.stages)
        recipe = StudyMaps(data, self.map).recipe(len(steered.frequencies))
        features = FourierFeatures(**asdict(recipe), random_state=self.map.seed).fit(data.train)
        features.map_ = steered
        return _result(loading_code("steered by hand"), data, data.split.scaler, features)

    def _learning(self) -> LearnStudy:
        return LearnStudy.from_settings(self.settings() | {"detail": False})


@dataclass(frozen=True, kw_only=True)
class ModelExport(Export):
    """A regressor or a classifier on that map, or else the table's "auto" model."""

    train_rows: int
    is_auto: bool = False
    cutoff: float = 0.5  # the threshold of the class of interest, which only Predict sets

    def unused(self) -> set[str]:
        if self.is_auto:
            return set(self.settings()) - {"data", "table", "is_auto", "cutoff"}
        return super().unused()

    def memory_demands(self) -> list[Demand]:
        if self.is_auto:
            return auto_demands(load_dataset(self.source))
        return super().memory_demands() + model_demands(self.source, self.map.s, self.train_rows)

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        if data.split.y_train is None:
            raise NoTargetError
        if self.is_auto:
            model = self._deciding(data, auto_model(data.dataset).estimator)
            code = auto_code(data, model, n_training_rows(data.dataset), measure_for(data))
            return _result(code, data, None, model)
        seen = data.with_training_rows(self.train_rows)
        model = estimator_for(data.dataset, self._features(data))
        y = labels_of(data.dataset, data.split.y_train[: self.train_rows])
        fit_arranged(model, seen.train, y, None, seen.split.train_arrangement)
        model = self._deciding(data, model)
        return _result(model_code(data, model, len(seen.train)), data, data.split.scaler, model)

    def _deciding(self, data: PreparedData, model: Any) -> Any:
        """With the threshold, which a classifier takes for the second of its classes."""
        if self.cutoff == 0.5 or len(getattr(model, "classes_", ())) != 2:
            return model
        (of_interest,) = labels_of(data.dataset, np.array([class_of_interest(data.dataset)]))
        model = copy.copy(model)  # the cache keeps the one that was fitted
        is_second = of_interest == model.classes_[1]
        model.threshold_ = self.cutoff if is_second else round(1 - self.cutoff, 12)
        return model


def _result(code: str, data: PreparedData, scaler: Scaler | None, model: Model) -> Result:
    """The saved model takes the table's raw rows, under their own names."""
    steps = [data.dataset.preparation, scaler, model]
    file = io.BytesIO()
    save(make_pipeline(*(step for step in steps if step is not None)), file)
    _, held_out = places_in(data.dataset)
    rows = data.dataset.X[held_out[:_ROWS_TO_CHECK]]
    return Saved([], "", code=code, file=file.getvalue(), rows=rows)
