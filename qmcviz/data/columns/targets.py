"""Which column is the target, and what it holds."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from qmcviz.preparation.choices import ColumnChoices
from qmcviz.preparation.column_fitting import as_numbers
from qmcviz.preparation.doubts import first_few
from qmcviz.preparation.guessing import NUMBER
from qmcviz.preparation.roles import LEFT_OUT, Role, obstacle_to_use, words_of

MOST_CLASSES = 100
TARGET_KINDS = {"guess": "Guess", "classes": "Classes", "numbers": "Numbers"}
_SURE_NAMES = ("target", "label", "class")
_LIKELY_WORDS = {
    *_SURE_NAMES,
    *("y", "outcome", "response", "result", "survived", "churn", "exited", "default", "fraud"),
    *("diagnosis", "species", "price", "quality"),
}


class TargetValues(NamedTuple):
    """As `Dataset` takes them."""

    y: Any
    classes: tuple[str, ...] = ()
    class_values: tuple[Any, ...] = ()


def chosen_target(table: pd.DataFrame, choices: ColumnChoices) -> str:
    if choices.target is None:
        return _named_target(table, choices.columns or ())
    if choices.target and choices.target not in table:
        examples = first_few(map(repr, table))
        raise ValueError(f"target must be a column, such as {examples}; got {choices.target!r}.")
    return choices.target


def _named_target(table: pd.DataFrame, features: Collection[str]) -> str:
    """A column with a target's name that could serve as one, and is not wanted as a feature."""
    for name in table.columns:
        if name.lower() in _SURE_NAMES and name not in features:
            column = table[name]
            if column.notna().mean() > 0.5 and _could_be_target(column):
                return name
    return ""


def likely_target(table: pd.DataFrame, roles: dict[str, Role]) -> str:
    """The last column with a telling name, or else the last one that could be a target."""
    usable = [name for name in reversed(roles) if roles[name].name != LEFT_OUT]
    if len(usable) < 2:
        return ""
    usable.sort(key=lambda name: not _LIKELY_WORDS & set(words_of(name)[-1:]))
    fitting = (
        name for name in usable if roles[name].name == NUMBER or _could_be_target(table[name])
    )
    return next(fitting, "")


def _could_be_target(column: pd.Series) -> bool:
    if obstacle_to_use(column):
        return False
    return is_numeric_dtype(column) or column.nunique() <= MOST_CLASSES


def target_values(column: pd.Series, kind: str) -> TargetValues:
    """Of a column with no gaps."""
    if obstacle := obstacle_to_use(column):
        raise ValueError(f"The target {column.name!r} holds {obstacle}. Pick another column.")
    is_numeric = is_numeric_dtype(column)
    if kind == "guess":
        few = is_numeric and column.nunique() <= 10 and (column.astype(float) % 1 == 0).all()
        kind = "classes" if few or not is_numeric else "numbers"
    if kind == "numbers":
        if not is_numeric:
            raise ValueError(f"The target {column.name!r} holds text, so it can only be classes.")
        return TargetValues(as_numbers(column))
    # Texts stay Python's own: an array of them would give every row the room of the longest.
    codes, values = pd.factorize(column)
    if len(values) > MOST_CLASSES:
        raise ValueError(
            f"The target {column.name!r} has {len(values):,} classes; the limit is {MOST_CLASSES}."
        )
    keys = np.array([float(value) if is_numeric else str(value) for value in values], object)
    distinct, firsts, positions = np.unique(keys, return_index=True, return_inverse=True)
    classes = tuple(f"{key:.12g}" if is_numeric else key for key in distinct)
    return TargetValues(positions[codes], classes, tuple(values[firsts].tolist()))
