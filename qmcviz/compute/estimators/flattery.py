"""The warning for a table model whose rows depend on each other, with no group or time named."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import is_regressor

from qmcviz.preparation import TablePreparation
from qmcviz.preparation.dependent_rows import MOST_ROWS, neighbours_warning, twins_warning
from qmcviz.preparation.roles import Role
from ..prediction.target import one_hot
from ..support.types import Array, Rows
from .inputs import class_target, numeric_target

_MOST_PREDICTED_ROWS = 4000
_MOST_CLASSES = 100


def warn_of_dependent_rows(
    table: pd.DataFrame,
    roles: dict[str, Role],
    preparation: TablePreparation,
    estimator: Any,
    rows: Rows,
    y: Any,
) -> None:
    """`table` has the same rows as `rows`, unless it is a sample of a large lazy one."""
    if len(table) != rows.shape[0] or len(getattr(estimator, "classes_", ())) > _MOST_CLASSES:
        return None
    first = np.asarray(rows[:MOST_ROWS])
    Y = _as_numbers(estimator, rows, y)
    if found := twins_warning(table, roles, first, preparation.sources(), Y):
        return _warn(*found, "group", "groups")
    some = slice(_MOST_PREDICTED_ROWS)
    predict = estimator.predict if is_regressor(estimator) else estimator.predict_proba
    residuals = Y[some] - predict(first[some]).reshape(Y[some].shape)
    if found := neighbours_warning(table, roles, Y[some], residuals):
        return _warn(*found, "time", "times")
    return None


def _as_numbers(estimator: Any, rows: Rows, y: Any) -> Array:
    if is_regressor(estimator):
        return numeric_target(y, rows).part(slice(MOST_ROWS)).values
    labels = class_target(y, rows).part(slice(MOST_ROWS)).class_indices()
    return one_hot(labels, len(estimator.classes_))


def _warn(finding: str, column: str | None, argument: str, noun: str) -> None:
    remedy = f"{argument}={column!r}" if column else f"{argument}=, with a column of their {noun}"
    warnings.warn(
        f"{finding} So held-out rows flatter the model, and its intervals or probabilities will "
        f"not hold for new {noun}. To predict those, give {remedy}.",
        stacklevel=4,
    )
