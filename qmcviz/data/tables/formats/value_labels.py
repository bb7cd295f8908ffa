"""Columns of numbers in which only some values have a label, as in a survey.

Such a label may name a point of a scale (1 = "disagree"), or mark a missing answer (99 =
"refused"). Or the column holds categories, and a label was forgotten.
"""

import re

import numpy as np
import pandas as pd

from qmcviz.preparation.doubts import first_few
from ..reading import Reading
from ..text.cells import MISSING_TEXT

_NO_ANSWER = re.compile(
    r"\b(?:refus(?:ed|al)|declined|missing|unknown|skipped|inapplicable|dk"
    r"|(?:do ?n.?t|do not|does ?n.?t|does not) (?:know|apply)|no (?:answer|response|data)"
    r"|not (?:applicable|answered|asked|ascertained|available|known|stated|in universe))\b"
)
_MISSING_CODE = re.compile(r"-[1-9]|-?(?:9+[6-9]|77+|88+)")  # by the custom of surveys
# A labelled value that is farther than this from all unlabelled ones may be off the scale.
_NEAR = 2


def partly_labelled(
    name: str, numbers: pd.Series, labelled: pd.Series, reading: Reading
) -> pd.Series:
    """`labelled` is the column `numbers` as categories, with each label in place of its value."""
    shown = labelled.groupby(numbers, observed=True).first()
    labels = {value: text for value, text in shown.items() if isinstance(text, str)}
    plain = np.setdiff1d(shown.index, list(labels))
    missing = {value: text for value, text in labels.items() if _is_missing(value, text, plain)}
    points = {value: text for value, text in labels.items() if value not in missing}

    if points and _are_categories(list(points), plain):
        reading.note(f"Column {name!r} holds categories; one with no label keeps its number.")
        names = {value: labels.get(value, _spelt(value)) for value in shown.index}
        return numbers.astype("category").map(names).astype("category")
    is_missing = numbers.isin(list(missing))
    if missing:
        rows = np.flatnonzero(is_missing)[:1000]
        examples = first_few(f"{missing[numbers.iat[k]]!r} in row {k + 1}" for k in rows)
        reading.doubt(f"Column {name!r} has labelled values that count as missing: {examples}.")
    if points:
        listed = first_few(f"{_spelt(value)} is {text!r}" for value, text in points.items())
        kept = f"Column {name!r} has labels for only some values, and keeps its numbers: {listed}."
        if all(_distance(value, plain) <= _NEAR for value in points):
            reading.note(kept)
        else:
            reading.doubt(f"{kept} If one stands for a missing value, set missing.")
    return numbers.mask(is_missing)


def _is_missing(value: float, label: str, plain: np.ndarray) -> bool:
    """The label says so, or the value is a customary code that lies off the scale."""
    words = label.strip().lower()
    if words in MISSING_TEXT[1:] or _NO_ANSWER.search(words):
        return True
    distance = _distance(value, plain)
    is_off_scale = distance > _NEAR or (distance > 1 and value < 0 <= plain.min())
    return bool(is_off_scale and _MISSING_CODE.fullmatch(_spelt(value)))


def _are_categories(points: list[float], plain: np.ndarray) -> bool:
    """Most values have a label. A scale has one for at most every other value, and for its ends."""
    has_labelled_ends = min(points) < plain.min() and plain.max() < max(points)
    return len(points) > len(plain) + has_labelled_ends


def _distance(value: float, plain: np.ndarray) -> float:
    """How far the value lies outside the range of the unlabelled values."""
    return max(plain.min() - value, value - plain.max(), 0)


def _spelt(value: float) -> str:
    return np.format_float_positional(value, trim="-")
