"""Argument checks. Each error names the argument, its value and what would do."""

import difflib
import numbers
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .types import Array, Seed

T = TypeVar("T")


def choice(name: str, value: object, table: Mapping[str, T]) -> T:
    """The entry of `table` that `value` names."""
    if isinstance(value, str) and value in table:
        return table[value]
    close = difflib.get_close_matches(str(value).lower(), list(table), n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise ValueError(f"{name} must be one of {', '.join(map(repr, table))}; got {value!r}.{hint}")


def roles(value: object, allowed: Iterable[str]) -> dict[str, str]:
    """The argument that gives columns their roles."""
    if value is not None and not isinstance(value, Mapping):
        raise TypeError(f"roles must be a dict from columns to their roles; got {value!r}.")
    table = {role: role for role in allowed}
    pairs = (value or {}).items()
    return {str(name): choice(f"The role of {name!r}", role, table) for name, role in pairs}


def count(name: str, value: Any, least: int = 1, most: int | None = None) -> int:
    wanted = f"of at least {least}" if most is None else f"from {least} to {most}"
    message = f"{name} must be a whole number {wanted}; got {value!r}."
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(message)
    if not isinstance(value, int | np.integer) or value < least or (most and value > most):
        raise ValueError(message)
    return int(value)


def between(name: str, value: Any, low: float, high: float = np.inf) -> float:
    """A number in the open interval (low, high)."""
    wanted = f"above {low:g}" if high == np.inf else f"strictly between {low:g} and {high:g}"
    message = f"{name} must be a finite number {wanted}; got {value!r}."
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(message)
    if not low < float(value) < high:
        raise ValueError(message)
    return float(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; got {value!r}.")
    return bool(value)


def verbosity(value: object) -> bool:
    """`verbose`, for which scikit-learn's convention also allows 0 and 1."""
    return bool(value) if value in (0, 1) else flag("verbose", value)


def one_or_each(name: str, value: ArrayLike, n: int, *, allow_zero: bool = False) -> Array:
    """One positive number, or `n` of them, as an array of length `n`."""
    sign = "non-negative" if allow_zero else "positive"
    message = f"{name} must be a finite {sign} number, or a list of {n}; got {value!r}."
    values = np.asarray(value)
    if values.dtype.kind not in "iuf":
        raise TypeError(message)
    valid = np.isfinite(values) & (values >= 0 if allow_zero else values > 0)
    if values.shape not in ((), (n,)) or not valid.all():
        raise ValueError(message)
    return np.full(n, values, dtype=float)


def rows(name: str, value: Any) -> Array:
    """A dense, finite table of floats. A one-dimensional array is one column."""
    table = np.asarray(value.toarray() if sparse.issparse(value) else value)
    if table.dtype.kind in "cmM":
        raise TypeError(f"{name} must hold real numbers; got {table.dtype}.")
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values; drop or fill them.")
    try:
        table = table.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold numbers only, with none missing: {error}") from None
    if table.ndim == 1:
        table = table[:, None]
    if table.ndim != 2 or table.shape[1] == 0:
        raise ValueError(f"{name} must be a table of rows and columns; got shape {table.shape}.")
    enough_rows(name, table, 1)
    if not np.isfinite(table).all():
        row, column = np.argwhere(~np.isfinite(table))[0]
        kind = "NaN" if np.isnan(table[row, column]) else "infinity"
        raise ValueError(f"{name} contains {kind} at row {row}, column {column}; drop or fill it.")
    return table


def enough_rows(name: str, table: Any, least: int) -> None:
    if len(table) < least:
        raise ValueError(f"{name} has too few rows: {len(table)}, and needs at least {least}.")


def same_columns(X: Any, Y: Any) -> None:
    if X.shape[1] != Y.shape[1]:
        raise ValueError(
            f"X and Y must have the same number of columns; got {X.shape[1]} and {Y.shape[1]}."
        )


def generator(name: str, seed: Seed) -> np.random.Generator:
    if isinstance(seed, np.random.RandomState):
        return np.random.default_rng(seed.randint(2**31, size=4))
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"{name} must be None, a non-negative integer or a NumPy generator; got {seed!r}."
        ) from None
