"""Notes on a table whose held-out rows would flatter a model, or whose score one row would rule."""

import numpy as np
import pandas as pd

from qmcviz.preparation.dependent_rows import MOST_ROWS, neighbours_warning, twins_warning
from qmcviz.preparation.roles import DATES, Role
from qmcviz.preparation.targets import ruling_row
from ..dataset import Dataset

_MOST_CLASSES = 100
_MOST_INPUTS = 100


def warnings_about(table: pd.DataFrame, roles: dict[str, Role], dataset: Dataset) -> list[str]:
    """`table` has the rows of the data set, which has a target."""
    assert dataset.y is not None
    found = []
    if not dataset.classes and (row := ruling_row(dataset.y)) is not None:
        found.append(
            f"The target {dataset.y[row]:g}, in row {row + 1:,} of those in use, lies so far from "
            "the others that it rules every score. If it is a mistake, give it as a missing marker."
        )
    if dataset.arrangement is None and len(dataset.classes) <= _MOST_CLASSES:
        found += _of_dependent_rows(table, roles, dataset, dataset.y[:MOST_ROWS])
    return found


def _of_dependent_rows(
    table: pd.DataFrame, roles: dict[str, Role], dataset: Dataset, y: np.ndarray
) -> list[str]:
    Y = np.eye(len(dataset.classes))[y] if dataset.classes else y[:, None]
    flatter = "So the held-out rows flatter every model."
    if twins := twins_warning(table, roles, dataset.X, list(dataset.labels), Y):
        finding, name = twins
        column = repr(name) if name else "their column"
        return [f"{finding} {flatter} To score on new groups, give {column} the role 'group'."]
    if not any(role.reason == DATES for role in roles.values()):
        return []
    residuals = _linear_residuals(dataset.X[: len(Y), :_MOST_INPUTS], Y)
    finding, name = neighbours_warning(table, roles, Y, residuals) or ("", None)
    if name is None or roles[name].reason != DATES:
        return []
    return [f"{finding} {flatter} To score on later rows, give {name!r} the role 'time'."]


def _linear_residuals(X: np.ndarray, Y: np.ndarray) -> np.ndarray:
    design = np.c_[X / np.maximum(np.abs(X).max(axis=0), np.finfo(float).tiny), np.ones(len(X))]
    return Y - design @ np.linalg.lstsq(design, Y, rcond=None)[0]
