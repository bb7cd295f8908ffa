"""Checking what an estimator is given: rows, targets and weights, in memory or lazy."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator
from sklearn.utils import assert_all_finite, check_array
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d, validate_data

from qmcviz.preparation.targets import looks_like_labels
from qmcviz.preparation.time_units import with_times_as_numbers
from ..prediction.target import Target
from ..support import checks, dask_arrays
from ..support.columns import column_names
from ..support.types import Array, Rows

_FLOATS = [np.float64, np.float32]
_MOST_VALUES_FOR_A_GLANCE = 2**16


def checked_rows(estimator: BaseEstimator, X: Any, *, reset: bool) -> Rows:
    """Finite floats. With `reset` the estimator notes their columns, else it compares them."""
    if not reset and _is_ready(estimator, X):
        return X
    if not dask_arrays.is_lazy(X):
        X = with_times_as_numbers(estimator, X, reset=reset)
        return validate_data(estimator, X, accept_sparse="csr", dtype=_FLOATS, reset=reset)
    rows = dask_arrays.checked_rows("X", X)
    # scikit-learn would compute lazy rows, so it checks the columns on a stand-in.
    stand_in = np.zeros((0 if rows.shape[0] == 0 else 1, rows.shape[1]))
    validate_data(estimator, pd.DataFrame(stand_in, columns=column_names(X)), reset=reset)
    return rows


def _is_ready(estimator: BaseEstimator, X: Any) -> bool:
    """Whether it is a plain array that passes every check. Those take longer than one row does."""
    return (
        type(X) is np.ndarray
        and X.dtype in _FLOATS
        and X.shape[1:] == (estimator.n_features_in_,)
        and 0 < X.size <= _MOST_VALUES_FOR_A_GLANCE
        and not hasattr(estimator, "feature_names_in_")
        and bool(np.isfinite(X).all())
    )


def check_fitted(estimator: Any) -> None:
    """scikit-learn's check, which is slow, only where it will fail."""
    if not estimator.__sklearn_is_fitted__():
        check_is_fitted(estimator)


def rows_to_fit(estimator: BaseEstimator, X: Any, *, reset: bool = True) -> Rows:
    """`checked_rows`, and counted if they are lazy."""
    rows = checked_rows(estimator, X, reset=reset)
    return dask_arrays.counted("X", rows) if dask_arrays.is_lazy(rows) else rows


def numeric_target(y: Any, rows: Rows, sample_weight: Any = None) -> Target:
    values = _beside(rows, "y", y)
    if values.ndim not in (1, 2):
        raise ValueError(f"y must be a column or a table of numbers; got shape {values.shape}.")
    table = values[:, None] if values.ndim == 1 else values
    check = partial(check_array, dtype=np.float64, ensure_min_samples=0, input_name="y")
    return Target(dask_arrays.by_chunks(check, table), weights=_weights(sample_weight, rows))


def class_target(y: Any, rows: Rows, sample_weight: Any = None, classes: Any = None) -> Target:
    """The classes are those of `y`, unless they are given."""
    values = _beside(rows, "y", y)
    if values.ndim != 1:
        is_lazy_column = dask_arrays.is_lazy(values) and values.shape[1:] == (1,)
        values = values[:, 0] if is_lazy_column else column_or_1d(values, warn=True)
    if dask_arrays.is_lazy(values):
        found = _distinct(dask_arrays.joined(_distinct, values))
    else:
        found = _distinct(values)
    classes = found if classes is None else _distinct(np.asarray(classes))
    known = set(classes.tolist())
    if unknown := [label for label in found.tolist() if label not in known]:
        raise ValueError(f"y has the labels {unknown[:5]}, which are not among the classes.")
    return Target(values, classes, _weights(sample_weight, rows))


def target_for(task: str, y: Any, rows: Rows) -> Target:
    return checks.choice("task", task, TASKS)(y, rows)


def guessed_target(y: Any, rows: Rows) -> Target:
    """Classes if `y` is one column of words, or of whole numbers that look like labels."""
    values = _beside(rows, "y", y)
    if values.ndim == 1 and looks_like_labels(np.asarray(values)):
        return class_target(values, rows)
    return numeric_target(values, rows)


TASKS: dict[str, Callable[[Any, Rows], Target]] = {
    "auto": guessed_target,
    "regression": numeric_target,
    "classification": class_target,
}


def _distinct(labels: Array) -> Array:
    if pd.isna(labels).any():
        raise ValueError("y has missing labels, such as NaN; drop those rows.")
    if labels.dtype.kind == "f":
        assert_all_finite(labels, input_name="y")
    if len(labels):
        check_classification_targets(labels)
    return np.unique(labels)


def _weights(sample_weight: Any, rows: Rows) -> Rows | None:
    if sample_weight is None:
        return None
    if isinstance(sample_weight, int | float):
        sample_weight = np.full(rows.shape[0], sample_weight)
    weights = _beside(rows, "sample_weight", sample_weight).astype(float)
    if weights.ndim != 1:
        raise ValueError(f"sample_weight must be one column; got shape {weights.shape}.")
    least = float(weights.min())
    greatest = float(weights.max())
    if not (least >= 0 and greatest < np.inf):
        raise ValueError(
            f"sample_weight must be finite and at least 0; got values from {least} to {greatest}."
        )
    if greatest == 0:
        raise ValueError("sample_weight must have a weight above zero; all are zero.")
    return weights


def _beside(rows: Rows, name: str, values: Any) -> Rows:
    """An array with one entry for each of the rows, and with their chunks if they are lazy."""
    if values is None:
        raise ValueError("This estimator requires y to be passed, but the target y is None.")
    if sparse.issparse(values):
        raise TypeError(f"{name} must be dense; got a sparse matrix.")
    array = dask_arrays.as_array(values) if dask_arrays.is_lazy(values) else np.asarray(values)
    if array.shape[:1] != rows.shape[:1]:
        raise ValueError(
            f"{name} must have an entry for each of the {rows.shape[0]:,} rows of X; "
            f"got shape {array.shape}."
        )
    return dask_arrays.chunked_like(rows, array)
