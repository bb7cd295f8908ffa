"""Telling from a column's cells what kind of values it holds, and how it spells them."""

import math
import re
from collections import Counter
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

from .cells import (
    Spelling,
    category_text,
    is_gap_among_numbers,
    lead_of_comma,
    number_and_unit,
    number_of,
    unit_key,
)
from .columns import SAMPLE, Cells
from .dates import MONTH, holds_dates
from .frames import cells_of, holds_floats

NUMBER, CATEGORY, DATE = "number", "category", "date"
MOST_CATEGORIES = 20

_MOST = 0.95  # the share of a column's cells that must agree on its kind, or on its unit
_HIGHEST_RANK = 10
_NO_UNIT = rf"(?i)st|nd|rd|th|[ap]\.?m\.?|(?!decibel|mark){MONTH}"
_MULTIPLIER = r"(?i)k|m|mn|b|bn|thousands?|millions?|billions?|lakhs?|crores?"


def sample_of(column: pd.Series) -> Cells:
    """The cells of at most a few thousand rows that have a value, from all through the column."""
    filled = column.dropna()
    return cells_of(filled.iloc[:: 1 + len(filled) // (2 * SAMPLE)])


def guess_kind(column: pd.Series, *, is_typed: bool) -> str:
    """`is_typed` says that the table holds other numbers as numbers, so that digits are codes."""
    if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind == "b":
        return CATEGORY
    if holds_floats(column.dtype):
        return NUMBER
    cells = sample_of(column)
    if holds_dates(cells):
        return DATE
    return NUMBER if holds_numbers(cells, digits_are_codes=is_typed) else CATEGORY


def holds_numbers(cells: Cells, *, digits_are_codes: bool) -> bool:
    """Whether they are numbers, as such or as text. A few texts that repeat are categories."""
    spelling = guess_spelling(cells)
    numbers = [number_of(value, spelling) for value in cells.values]
    is_read = np.array([n is not None and not math.isnan(n) for n in numbers], bool)
    is_read &= np.array([category_text(v) not in ("True", "False") for v in cells.values], bool)
    n_read = cells.counts[is_read].sum()
    n_gaps = cells.counts[[n is not None and math.isnan(n) for n in numbers]].sum()
    if not n_read or n_read < _MOST * (len(cells.codes) - n_gaps):
        return False
    if any(isinstance(value, Real | Decimal) for value in cells.values):
        return True
    texts = [text.strip() for text in cells.texts()]
    if all(text.isdecimal() for text in texts):
        has_leading_zeros = any(re.match("0[0-9]", text) for text in texts)
        return len(texts) > MOST_CATEGORIES and not (digits_are_codes or has_leading_zeros)
    return bool(spelling.unit or is_read.sum() > min(MOST_CATEGORIES, n_read / 2))


def guess_spelling(cells: Cells, known: Spelling | None = None) -> Spelling:
    """What the cells show, or else what is `known`."""
    known = known or Spelling()
    pairs = zip(cells.values[:SAMPLE], cells.counts.tolist(), strict=False)
    counts = {value: count for value, count in pairs if isinstance(value, str)}
    units = unit_spellings(counts)
    lead = lead_of_comma(list(counts))
    decimal = known.decimal if lead == 0 else "," if lead > 0 else "."
    return Spelling(decimal, units[0] if units else known.unit, known.markers)


def unit_spellings(counts: dict[str, int], least_share: float = _MOST) -> list[str]:
    """The ways in which texts, each with its count, write their one unit, the commonest first.

    It is empty if they have no unit or several, or if they are labels such as 12B or "3 stars".
    """
    units: Counter[str] = Counter()
    n_filled = 0
    n_bare = 0
    for text, count in counts.items():
        digits, unit = number_and_unit(text)
        number = number_of(digits, Spelling())
        if number is not None and unit:
            units[unit] += count
        elif number == 0 or is_gap_among_numbers(text):
            continue
        n_filled += count
        n_bare += count * (number is not None and not unit)
    if not units:
        return []
    commonest = max(units, key=units.__getitem__)
    same = [unit for unit, _ in units.most_common() if unit_key(unit) == unit_key(commonest)]
    is_unit = not re.fullmatch(_NO_UNIT, commonest) and not _are_labels(counts, commonest)
    could_multiply = n_bare and re.fullmatch(_MULTIPLIER, commonest)  # 950 beside 1.2k
    is_the_only = sum(units[unit] for unit in same) >= least_share * n_filled
    return same if is_unit and is_the_only and not could_multiply else []


def _are_labels(counts: dict[str, int], unit: str) -> bool:
    """A few whole numbers that run into capitals, as in 4WD, or a few values that repeat and are
    not all measurements, as in "3 stars", or in "2 bed" beside "Studio".
    """
    texts = [text.strip() for text in counts if not is_gap_among_numbers(text)]
    if len(texts) > MOST_CATEGORIES:
        return False
    if all(re.fullmatch("[0-9]+[A-Z]+", text) for text in texts if text.endswith(unit)):
        return True
    numbers = [number_of(text, Spelling(unit=unit)) for text in texts]
    do_repeat = sum(counts.values()) >= 2 * len(texts)
    return do_repeat and (None in numbers or set(numbers) <= set(range(_HIGHEST_RANK + 1)))
