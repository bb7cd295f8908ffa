"""Whether a row of numbers is a header all the same, as years or wavelengths can be."""

import numpy as np
import pandas as pd

from . import cells

_ROWS_BELOW = 20


def stands_out(texts: np.ndarray, is_numeric: np.ndarray) -> bool:
    """Whether the first of these rows differs from the others as a header would."""
    row, below = texts[0], texts[1 : 1 + _ROWS_BELOW]
    if len(below) < 2:
        return False
    if row[0] == "" and len(below) > 2 and _are_row_names(below[:, 0]):
        return bool((row[1:] != "").all())
    has_label = not is_numeric[0] and bool(
        cells.could_be_name(pd.Series(row[:1], dtype="str")).all()
    )
    if _names_categories(row[~is_numeric], texts[1:, ~is_numeric]):
        return True
    return _counts_the_columns(texts[: 1 + _ROWS_BELOW, is_numeric], has_label=has_label)


def _are_row_names(column: np.ndarray) -> bool:
    return len(set(column) - {""}) == len(column)


def _names_categories(row: np.ndarray, below: np.ndarray) -> bool:
    """Several columns repeat their few values, and none of them ever has the row's."""
    repeat = np.array([len(set(column)) < 0.7 * len(column) for column in below.T], bool)
    is_new = (below != row).all(axis=0) & (row != "")
    return bool(repeat.sum() >= 2 and is_new[repeat].all())


def _counts_the_columns(texts: np.ndarray, *, has_label: bool) -> bool:
    """The first row runs 0, 1, 2, or at least it rises, where the other rows do not."""
    flat = cells.to_numbers(pd.Series(texts.ravel(), dtype="str"), ".", strict=False)
    first, *others = (row[~np.isnan(row)] for row in flat.to_numpy().reshape(texts.shape))
    is_whole = all(text.isdigit() or not text for text in texts[0])
    alone_is_whole = is_whole and np.mean([(row % 1 != 0).any() for row in others]) > 0.8
    is_counted = np.array_equal(first, range(len(first)))
    if len(first) < 3:
        return bool(alone_is_whole and is_counted and len(others) > 3)
    is_telling = alone_is_whole or is_counted or len(first) >= 5 or has_label
    most_that_rise = len(others) // 4 if alone_is_whole else 0
    return bool(is_telling and _rises(first) and sum(map(_rises, others)) <= most_that_rise)


def _rises(values: np.ndarray) -> bool:
    return bool((np.diff(values) > 0).all())
