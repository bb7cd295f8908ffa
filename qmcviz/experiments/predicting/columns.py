"""The columns that a model adds to new rows, and the rows that it should not be trusted on."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from qmcviz.compute.estimators.fourier_classifier import FourierClassifier
from qmcviz.compute.estimators.pipelines import parts_of
from qmcviz.compute.estimators.predictor_format import Predictor
from qmcviz.compute.support.types import Array
from qmcviz.preparation import TablePreparation
from qmcviz.preparation.columns import Column, DateColumn, NumberColumn
from qmcviz.preparation.doubts import doubt, first_few

_EXAMPLES = 5


class Predictions:
    """It is given a table's rows a piece at a time, and counts those far from the training rows."""

    def __init__(self, model: Any, confidence: float) -> None:
        if not 0 < confidence < 1:
            raise ValueError(f"confidence must be between 0 and 1; got {confidence!r}.")
        self._preparation, estimator = parts_of(model)
        if not isinstance(estimator, Predictor):
            raise ValueError("The file holds a feature map, which predicts nothing. Save a model.")
        self._estimator = estimator
        self._confidence = confidence
        self._names, self._spans = _spans(self._preparation, estimator)
        self.n_rows = 0
        self._n_far = 0
        self._far_rows: list[int] = []
        self._far_columns: Counter[str] = Counter()
        self._new_categories: Counter[str] = Counter()

    def columns_for(self, table: pd.DataFrame) -> dict[str, Array]:
        rows = self._numbers(table)
        self._count_far(rows)
        if self._preparation:
            self._new_categories += Counter(self._preparation.schema_.new_categories(table))
        if self._preparation is None and hasattr(self._estimator, "feature_names_in_"):
            rows = pd.DataFrame(rows, columns=self._names)
        if isinstance(self._estimator, FourierClassifier):
            return _of_classes(self._estimator, rows)
        return self._of_numbers(self._estimator, rows)

    def warnings(self) -> list[str]:
        """About all rows so far."""
        found = [self._far_rows_warning()] if self._n_far else []
        if counts := first_few(f"{n:,} in {name!r}" for name, n in self._new_categories.items()):
            found.append(f"Some rows have a category that training never saw: {counts}.")
        return found

    def _far_rows_warning(self) -> str:
        columns = first_few(repr(name) for name, _ in self._far_columns.most_common())
        rows = ", ".join(f"{row:,}" for row in self._far_rows)
        return (
            f"{self._n_far:,} of {self.n_rows:,} rows lie far outside the training data, in "
            f"{columns}. Do not trust their predictions. See data row {rows}."
        )

    def _numbers(self, table: pd.DataFrame) -> Any:
        if self._preparation:
            return self._preparation.prepared(table)
        if hasattr(self._estimator, "feature_names_in_"):
            if missing := [repr(name) for name in self._names if name not in table]:
                raise ValueError(f"The table lacks the columns {first_few(missing)}.")
            table = table[self._names]
        if texts := [repr(name) for name in table if table[name].dtype.kind not in "biuf"]:
            raise ValueError(f"This model takes only numbers, and {first_few(texts)} hold others.")
        if table.shape[1] != len(self._names):
            n_wanted = len(self._names)
            raise ValueError(f"The model takes {n_wanted} columns; the table has {table.shape[1]}.")
        return table.to_numpy(float)

    def _count_far(self, rows: Array) -> None:
        """A value is far if it lies beyond its column's range by more than that range's width."""
        low, high = self._spans
        is_far = (rows < low - (high - low)) | (rows > high + (high - low))
        places = np.flatnonzero(is_far.any(axis=1))
        self._far_rows = [*self._far_rows, *(self.n_rows + 1 + places[:_EXAMPLES])][:_EXAMPLES]
        self._far_columns += Counter(dict(zip(self._names, is_far.sum(axis=0), strict=True)))
        self._n_far += len(places)
        self.n_rows += len(rows)

    def _of_numbers(self, estimator: Any, rows: Any) -> dict[str, Array]:
        predicted = estimator.predict(rows).reshape(len(rows), -1)
        try:
            ends = estimator.predict_interval(rows, self._confidence).reshape(len(rows), -1, 2)
        except ValueError as error:
            doubt(f"There are no intervals. {error}")
            ends = None
        columns = {}
        for k, values in enumerate(predicted.T):
            name = "prediction" if predicted.shape[1] == 1 else f"prediction_{k + 1}"
            columns[name] = values
            if ends is not None:
                columns[f"{name}_low"], columns[f"{name}_high"] = ends[:, k].T
        return columns


def _of_classes(estimator: FourierClassifier, rows: Any) -> dict[str, Array]:
    labels, predicted = estimator.classes_, estimator.predict(rows)
    if labels.dtype.kind == "f":  # the reader makes floats of whole numbers
        labels, predicted = labels.astype(np.int64), predicted.astype(np.int64)
    probabilities = zip(labels, estimator.predict_proba(rows).T, strict=True)
    return {"prediction": predicted} | {f"probability_{name}": p for name, p in probabilities}


def _spans(preparation: TablePreparation | None, estimator: Any) -> tuple[list[str], Array]:
    """The name of each input, and its least and greatest training value. NaN is unknown."""
    if preparation:
        spans = [
            _span(column) if k == 0 else (np.nan, np.nan)
            for column in preparation.schema_.columns
            for k in range(len(column.outputs))
        ]
        return list(preparation.get_feature_names_out()), np.array(spans).T
    numbered = (f"column {k + 1}" for k in range(estimator.n_features_in_))
    names = list(getattr(estimator, "feature_names_in_", numbered))
    extent = getattr(estimator.features_.map_, "extent", None)
    if extent is None:
        return names, np.full((2, len(names)), np.nan)
    reach = np.where(extent.reach > 0, extent.reach, np.nan)  # it comes from a sample of rows
    return names, np.array([extent.centre - reach, extent.centre + reach])


def _span(column: Column) -> tuple[float, float]:
    if isinstance(column, DateColumn):
        return 0, 1
    return (isinstance(column, NumberColumn) and column.span) or (np.nan, np.nan)
