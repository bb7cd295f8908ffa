"""Telling whether a column holds dates, and in which format."""

import re
from collections.abc import Sequence
from datetime import date, time, timedelta
from typing import Any

import numpy as np
from pandas.tseries.api import guess_datetime_format

from ..quiet import ignoring
from .cells import UNIX_UNITS, Spelling, category_text, days_of, is_gap_among_numbers, number_of
from .columns import LEAST_ROWS_TO_JUDGE, SAMPLE, Cells, Floats

MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_TIME = r"\d{1,2}(?::\d\d|\.\d\d\.\d\d)(?:[:.,]\d+)* ?(?:[ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?"
_DAY = (
    rf"\d{{4}}[-/.]\d\d?(?:[-/.]\d\d?)?|\d\d?[-/.]\d\d?[-/.]\d{{2,4}}"
    rf"|(?:\d\d?[-. ]+)?{MONTH}[- ]+(?:\d\d?,? )?\d{{2,4}}"
)
_DATE = re.compile(rf"(?:[a-z]{{3,9}},? )?(?:{_DAY})(?:[ t,]+{_TIME})?|{_TIME}", re.IGNORECASE)
# The formats that pandas does not guess: years of two digits, and times with no day.
_SHORT_DATES = ["%m/%d/%y", "%d/%m/%y", "%d.%m.%y", "%m-%d-%y", "%d-%m-%y", "%d-%b-%y", "%b-%y"]
_TIMES = ["%H:%M", "%H:%M:%S", "%H.%M.%S", "%I:%M %p", "%I:%M:%S %p"]
_MORE_FORMATS = _SHORT_DATES + _TIMES + [f"{d} {t}" for d in _SHORT_DATES[:5] for t in _TIMES[2:]]
_UNIX_SECONDS = 6.3e8, 2.5e9  # from 1990 to 2049
_FAR_MORE_EVEN = 10


def holds_dates(cells: Cells) -> bool:
    """Whether they are dates, times or durations, as such or as text in a known format."""
    return looks_like_dates(cells) and bool(date_formats(cells.values, least_share=0.8))


def looks_like_dates(cells: Cells) -> bool:
    filled = [value for value in cells.values[:SAMPLE] if not is_gap_among_numbers(value)]
    n_dates = sum(
        bool(_DATE.fullmatch(value.strip())) and number_of(value, Spelling()) is None
        if isinstance(value, str)
        else isinstance(value, date | time | timedelta | np.datetime64)
        for value in filled
    )
    return n_dates > 0.8 * len(filled)


def unix_format(numbers: Floats) -> str:
    """The unit in which nearly all the numbers are Unix times of our age. It is "" if none is."""
    first, last = _UNIX_SECONDS
    known = numbers[~np.isnan(numbers)]
    for name, in_a_second in UNIX_UNITS.items():
        seconds = known / in_a_second
        if np.sum((first < seconds) & (seconds < last)) > 0.95 * len(known):
            return name
    return ""


def date_formats(values: Sequence[Any], least_share: float = 0.0) -> list[str]:
    """The formats that read the most values, and above `least_share` of them. "" is ISO 8601.

    Several mean that no value says which is right, as with 01/02/2024.
    """
    filled = [value for value in values if not is_gap_among_numbers(value)]
    filled = filled[:: 1 + len(filled) // SAMPLE]
    texts = [category_text(value) for value in filled if days_of(value) is None]
    if not texts:
        return [""]
    readings: dict[tuple[float | None, ...], str] = {}
    for each in ["", *_likely_formats(texts)]:
        readings.setdefault(tuple(days_of(value, each) for value in filled), each)
    n_read = {each: len(days) - days.count(None) for days, each in readings.items()}
    most = max(n_read.values())
    return [each for each, n in n_read.items() if n == most and n > least_share * len(filled)]


def _likely_formats(texts: list[str]) -> list[str]:
    """The day comes first between points, and otherwise the month does, as in pandas."""
    few = texts[:: 1 + len(texts) // 10]
    orders = (True, False) if re.match(r"\d\d?\.", few[0]) else (False, True)
    with ignoring(UserWarning):  # pandas remarks on the order that it found
        guesses = [guess_datetime_format(text, day_first) for day_first in orders for text in few]
    # Where the year comes first, the month always follows it.
    formats = [each for each in guesses if each and not re.match(r"%Y.?%d", each)]
    formats += [each for each in _MORE_FORMATS if any(days_of(t, each) is not None for t in few)]
    return list(dict.fromkeys(formats))


def in_given_order(date_format: str, dayfirst: bool | None) -> str:
    """With the day and the month as the reader's option has them, if it was set."""
    if dayfirst is None:
        return date_format
    return re.sub(r"%[dm](.)%[dm](?=.%[Yy])", r"%d\1%m" if dayfirst else r"%m\1%d", date_format)


def plausible_formats(values: Sequence[Any], dayfirst: bool | None) -> list[str]:
    """`date_formats`, less those that the option, or the dates' spacing or order, rules out.

    The likeliest comes first.
    """
    formats = list(dict.fromkeys(in_given_order(each, dayfirst) for each in date_formats(values)))
    if len(formats) < 2:
        return formats
    read = {each: np.array([days_of(value, each) for value in values], float) for each in formats}
    days = {each: found[~np.isnan(found)] for each, found in read.items()}
    if len(np.unique(days[formats[0]])) < LEAST_ROWS_TO_JUDGE:
        return formats
    least = min(map(_unevenness, days.values()))
    formats = [each for each in formats if _unevenness(days[each]) < _FAR_MORE_EVEN * least]
    formats = [each for each in formats if is_sorted(days[each])] or formats
    if formats[0].startswith("%d."):
        return formats
    return sorted(formats, key=lambda each: _calendar_rank(days[each]))


def is_sorted(values: Floats) -> bool:
    """In either direction."""
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _unevenness(days: Floats) -> float:
    """The longest step between dates, in typical steps."""
    steps = np.diff(np.unique(days))
    return float(steps.max() / np.median(steps))


def _calendar_rank(days: Floats) -> int:
    """The firsts of months are likelier than days in a row, and those than any other dates."""
    whole_days = np.unique(np.floor(days)).astype(int).astype("datetime64[D]")
    if (whole_days == whole_days.astype("datetime64[M]")).all():
        return 0
    return 1 if np.ptp(days) < 2 * len(whole_days) else 2
