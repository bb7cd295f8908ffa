"""What a target holds, and the few columns of numbers that stand for it in target encoding."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .columns import Floats
from .frames import is_lazy

_MOST_WHOLE_VALUES = 10  # whole numbers with so few values are taken for classes
_MOST_COUNTED_CLASSES = 100  # and so are integers that count up to this without a gap
_MOST_RESPONSES = 10
_RULING_SHARE = 1 / 3
_RULING_GAP = 3  # it is so many times as far out as the next, unlike the end of a long tail
_LEAST_ROWS_TO_RULE = 60  # among fewer, an ordinary tail can have that share


@dataclass(frozen=True, eq=False)
class Responses:
    """The target as named columns of numbers, each of which is standardized."""

    names: tuple[str, ...]
    values: Floats


def looks_like_labels(values: np.ndarray) -> bool:
    """Whether one column holds classes: words, or whole numbers that have few values."""
    if values.dtype == object:
        values = np.asarray(pd.Series(values).infer_objects())
    if values.dtype.kind not in "iuf":
        return True
    distinct = np.unique(values)
    if values.dtype.kind == "f":
        return len(distinct) <= _MOST_WHOLE_VALUES and bool(np.all(distinct == distinct.round()))
    counts_up = distinct[0] in (0, 1) and distinct[-1] - distinct[0] == len(distinct) - 1
    return len(distinct) <= (_MOST_COUNTED_CLASSES if counts_up else _MOST_WHOLE_VALUES)


def ruling_row(values: Floats) -> int | None:
    """The place of a row whose target has a third of all the variance and stands alone, if any."""
    if len(values) < _LEAST_ROWS_TO_RULE:
        return None
    squares = _standardized(values[:, None])[:, 0] ** 2
    second, first = np.partition(squares, -2)[-2:]
    is_ruling = first > max(_RULING_SHARE * len(values), _RULING_GAP**2 * second)
    return int(squares.argmax()) if is_ruling else None


def responses_of(y: Any, n_rows: int) -> Responses:
    """There is one for each output or class, up to a limit. Two classes need only one."""
    table = _checked(y, n_rows)
    if table.shape[1] > 1:
        return _of_outputs(table)
    if looks_like_labels(table[:, 0]):
        return _of_classes(table[:, 0])
    return Responses(("y",), _standardized(table))


def _checked(y: Any, n_rows: int) -> np.ndarray:
    """`y` as a table in memory. It holds numbers if every cell is one, of whatever type."""
    if sparse.issparse(y):
        raise TypeError("y must be dense; got a sparse matrix.")
    values = np.asarray(y.compute() if is_lazy(y) else y)
    if values.ndim not in (1, 2) or len(values) != n_rows or values.size == 0:
        raise ValueError(
            f"y must have an entry for each of the {n_rows:,} rows of X; got shape {values.shape}."
        )
    cells = values.ravel()
    if cells.dtype.kind in "OU":
        with suppress(TypeError, ValueError):
            cells = np.asarray(pd.to_numeric(cells.astype(object)))
    if pd.isna(values).any() or (cells.dtype.kind == "f" and not np.isfinite(cells).all()):
        raise ValueError("y has missing or infinite values; drop those rows.")
    return cells.reshape(n_rows, -1)


def _of_outputs(table: np.ndarray) -> Responses:
    if table.dtype.kind not in "biuf":
        raise ValueError(f"A y of several columns must hold numbers; got {table[0].tolist()[:5]}.")
    n_outputs = table.shape[1]
    outputs = _standardized(table)
    if n_outputs <= _MOST_RESPONSES:
        return Responses(tuple(f"y{k}" for k in range(n_outputs)), outputs)
    names, weights = _random_projection(n_outputs)
    return Responses(names, _standardized(outputs @ weights))


def _of_classes(labels: np.ndarray) -> Responses:
    are_numbers = labels.dtype.kind in "iuf"
    classes, codes = np.unique(labels if are_numbers else labels.astype(str), return_inverse=True)
    if len(classes) <= _MOST_RESPONSES:
        kept = [1] if len(classes) == 2 else list(range(len(classes)))
        names = tuple(f"y = {label}" for label in classes[kept])
        return Responses(names, _standardized(codes[:, None] == kept))
    names, weights = _random_projection(len(classes))
    if are_numbers:  # they may be counts, of which the mean says most
        names = ("y", *names[:-1])
        weights = np.column_stack([classes, weights[:, :-1]])
    return Responses(names, _standardized(weights[codes]))


def _random_projection(n_columns: int) -> tuple[tuple[str, ...], Floats]:
    """The names and the weights of a few mixtures, which keep all of many columns apart."""
    names = tuple(f"projection {k} of y" for k in range(_MOST_RESPONSES))
    return names, np.random.default_rng(0).normal(size=(n_columns, _MOST_RESPONSES))


def _standardized(table: np.ndarray) -> Floats:
    """A constant column becomes 0."""
    values = table.astype(float)
    sizes = np.abs(values).max(axis=0)
    values /= np.where(sizes > 0, sizes, 1)  # so that no square overflows
    deviations = values.std(axis=0)
    return (values - values.mean(axis=0)) / np.where(deviations > 0, deviations, 1)
