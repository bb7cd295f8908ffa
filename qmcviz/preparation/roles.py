"""Guessing whether a column holds numbers or categories, or is best left out."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_complex_dtype, is_hashable

from .column_fitting import as_categories, as_numbers
from .dates import is_sorted, looks_like_dates, unix_format
from .frames import cells_of
from .guessing import CATEGORY, DATE, NUMBER, guess_kind, sample_of

TARGET = "target"
LEFT_OUT = "left out"
GROUP, TIME = "group", "time"  # these say how rows are held out, and are no inputs
INPUT_ROLES = NUMBER, CATEGORY, DATE
ROLES = *INPUT_ROLES, TARGET, GROUP, TIME, LEFT_OUT
DATES = "dates or times"
FREE_TEXT = "free text"
NO_VALUES = "no values"
ONE_VALUE = "one value in all rows"
MOSTLY_MISSING = "mostly missing"

_LEAST_ROWS_FOR_A_PATTERN = 10
_SAMPLE = 200
_IDENTIFYING_WORDS = {"id", "uuid", "guid", "key", "idx", "serial", "zip", "zipcode", "postcode"}
# These also end the names of measurements, so they count only if the values agree.
_COUNTING_WORDS = {"index", "row", "no", "nr", "num", "number", "code", "#", "unnamed"}
_DATE_WORDS = {"date", "datetime", "timestamp"}
_TIME_WORDS = {"time", "ts", "epoch", "unix", "at", "created", "updated"}


class Role(NamedTuple):
    name: str
    reason: str
    gaps: float  # the share of the rows that have no value


def guess_role(name: str, column: pd.Series) -> Role:
    if obstacle := obstacle_to_use(column):
        return Role(LEFT_OUT, obstacle, float(column.isna().mean()))
    if guess_kind(column, is_typed=False) == NUMBER:
        numbers = as_numbers(column)
        known = numbers[~np.isnan(numbers)]
        gaps = 1 - len(known) / len(column)
        role, reason = _of_numbers(name, known)
    else:
        counts = as_categories(column).value_counts()
        is_gap = np.asarray(counts.index) == ""
        gaps = float(counts[is_gap].sum()) / len(column)
        role, reason = _of_text(column, counts[~is_gap & (counts > 0)])
    if gaps > 0.5 and role != LEFT_OUT:
        return Role(LEFT_OUT, MOSTLY_MISSING, gaps)
    return Role(role, reason, gaps)


def obstacle_to_use(column: pd.Series) -> str:
    """Why the column can be neither numbers nor categories, if that is so."""
    if column.dtype.kind in "biuf":
        return ""
    if is_complex_dtype(column.dtype):
        return "complex numbers"
    if column.dtype == object and not all(map(is_hashable, column)):
        return "lists or other objects"
    is_nested = isinstance(column.dtype, pd.ArrowDtype) and column.dtype.type in (list, dict)
    if is_nested:
        return "lists or other objects"
    sample = cells_of(column.dropna().head(_SAMPLE))
    return DATES if not sample.texts() and looks_like_dates(sample) else ""


def words_of(name: str) -> list[str]:
    """ "PassengerId" and "passenger_id" both give passenger and id."""
    return re.findall(r"[^\W\d_]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def _of_numbers(name: str, values: np.ndarray) -> tuple[str, str]:
    if len(values) == 0:
        return LEFT_OUT, NO_VALUES
    words = words_of(name)
    if _DATE_WORDS & set(words[-1:]) and values.min() > 20_000:  # as days or as seconds
        return LEFT_OUT, DATES
    goes_on = is_sorted(values) and np.count_nonzero(np.diff(values)) >= _LEAST_ROWS_FOR_A_PATTERN
    if (goes_on or _TIME_WORDS & set(words)) and unix_format(values):
        return LEFT_OUT, DATES
    if (values != values.round()).any() or len(values) < _LEAST_ROWS_FOR_A_PATTERN:
        return NUMBER, "numbers"
    distinct = np.unique(values)
    if len(distinct) <= 2:
        return NUMBER, "numbers"
    if reason := _pattern_of_whole_numbers(words, values, distinct):
        return LEFT_OUT, reason
    if _IDENTIFYING_WORDS & set(words[-1:]) or words[:1] == ["id"]:
        if len(distinct) > len(values) / 2:
            return LEFT_OUT, "identifiers"
        return CATEGORY, f"named as a code, with {len(distinct):,} values"
    if _COUNTING_WORDS & set(words[-1:]):
        if len(distinct) > 0.9 * len(values):
            return LEFT_OUT, "identifiers"
        if np.mean(np.diff(values) == 1) > 0.9:
            return LEFT_OUT, "only counts the rows within groups"
    return NUMBER, "numbers"


def _pattern_of_whole_numbers(words: list[str], values: np.ndarray, distinct: np.ndarray) -> str:
    """What the values alone show them to be, if they are no measurements."""
    low, high = distinct[[0, -1]]
    are_distinct = len(distinct) == len(values)
    are_years = "year" in words or (low >= 1500 and high <= 2100)
    # A counter may have been shuffled, or, if it is still in order, have lost some rows.
    most_span = len(values) * (3 if is_sorted(values) else 1.1)
    if are_distinct and high - low < most_span and not are_years:
        return "only counts the rows"
    if low >= 1900_01_01 and high <= 2100_12_31:
        months, days = np.divmod(distinct % 10_000, 100)
        if ((months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)).all():
            return DATES
    are_long_and_alike = low >= 10**6 and high < 10 * 10 ** np.floor(np.log10(low))
    if (
        are_long_and_alike
        and len(distinct) > 0.9 * len(values)
        and (distinct % 10 != 0).mean() > 0.5
    ):
        return "identifiers or time stamps"
    return ""


def _of_text(column: pd.Series, counts: pd.Series) -> tuple[str, str]:
    """Given how often each distinct value comes."""
    n_values = len(counts)
    if n_values == 0 or counts.iloc[0] == len(column):
        return LEFT_OUT, ONE_VALUE if n_values else NO_VALUES
    if looks_like_dates(sample_of(column)):
        return LEFT_OUT, DATES
    if n_values <= 2:
        return (
            CATEGORY,
            "yes or no, or two other values" if n_values == 2 else "one value, or a gap",
        )
    n_rows = counts.sum()
    if n_values == n_rows or n_values > max(n_rows / 2, 8):
        is_prose = np.median([len(text.split()) for text in counts.index[:_SAMPLE]]) >= 4
        return LEFT_OUT, FREE_TEXT if is_prose else "names or codes, nearly all different"
    return CATEGORY, f"{n_values:,} values"
