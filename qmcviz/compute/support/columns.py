"""The names of columns, and arguments that give a value for each column by name."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from qmcviz.preparation.frames import frame_names

Names = list[Hashable]


def column_names(X: Any, Y: Any = None) -> Names | None:
    """The names that one or both tables give their columns. Two tables must agree on them."""
    named = [names for names in map(frame_names, (X, Y)) if names is not None]
    if len(named) == 2 and named[0] != named[1]:
        raise ValueError(
            f"X and Y must have the same columns in the same order; got {named[0]} and {named[1]}."
        )
    return named[0] if named else None


def in_column_order(argument: str, value: Any, names: Names | None) -> Any:
    """The values of a Series in the order of `names`. Any other `value` is returned as it is.

    A Series goes by position only where there is nothing to match: when the columns have no
    names, or when it is labelled 0, 1, 2, … and they are not.
    """
    if names is None or not isinstance(value, pd.Series) or list(value.index) == names:
        return value
    missing = [name for name in names if name not in value.index]
    if missing and list(value.index) == list(range(len(names))):
        return value
    if missing:
        raise ValueError(
            f"{argument} is a Series, so it must have a value for every column's name; it has none "
            f"for {missing[:5]}. To match by position, pass {argument}.to_numpy()."
        )
    if not value.index.is_unique:
        repeated = list(value.index[value.index.duplicated()])
        raise ValueError(f"{argument} must name each column once; it repeats {repeated[:5]}.")
    return value.loc[names].to_numpy()
