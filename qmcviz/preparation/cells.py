"""What one cell means, whichever reader made it: a gap, a number, a category or a date."""

import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

import numpy as np

# These mean "missing" in any column.
MISSING_TEXT = ["", "na", "n/a", "#n/a", "nan", "<na>", "null", "?", "\\n"]
# The further words and the filler do so only among numbers. In text they may be real labels.
MISSING = [*MISSING_TEXT, "n.a.", "n.a", "-nan", "none", "nil", "missing", "nd", "n.d.", "unknown"]
FILLER = r"[-–—.*?]+|#[a-z/0]+[!?]"  # dashes, stars, and spreadsheet errors such as #DIV/0!
# pandas reads these as gaps too, so no model can rely on telling them from one.
MISSING_TO_PANDAS = {"None", "NaT", "#NA", "#N/A N/A", "-NaN", "-nan"}
MISSING_TO_PANDAS |= {"1.#IND", "-1.#IND", "1.#QNAN", "-1.#QNAN"}

PLAIN_DIGITS = str.maketrans(
    "０１２３４５６７８９．，－＋−–’\u00a0\u202f\u2009", "0123456789.,-+--'   "
)
# Each pattern is replaced in turn, in a number's lower-case text.
TIDYING = [
    (r"\s*[$€£¥%]\s*", ""),
    (r"^\((.*)\)$", r"-\1"),  # (1.5) is negative, and so is 1.5-
    (r"^([0-9., ]+)-$", r"-\1"),
    (r"([0-9])d([-+][0-9]+)$", r"\1e\2"),  # Fortran's exponent
]
THOUSANDS_MARKS = {".": "[, ']", ",": "[. ']"}  # by the decimal mark
OTHER_MARK = {".": ",", ",": "."}
FRACTION_OR_THOUSANDS = r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"  # 1.234 or 1,234

_QUANTITY = re.compile(
    r"(?P<number>[^a-zA-Z]*[0-9](?:[eE][-+]?[0-9]+)?\.?)\s*"
    r"(?P<unit>(?:[^\W\d_]|[°/])(?:[^\W\d_]|[°/.·^ ]){0,11}[23]?)"
)
_DAY_AND_TIME = re.compile(r"(?P<day>.*?)(?:[ T,]+(?P<hour>[0-9]{1,2})(?P<rest>:[0-9].*))?", re.S)
# The formats of times that are counted from the start of 1970, with their counts in a second.
UNIX_UNITS = {"Unix s": 1.0, "Unix ms": 1e3, "Unix µs": 1e6, "Unix ns": 1e9}
_TRUTHS = {"true": 1.0, "false": 0.0}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_DAY = timedelta(days=1)


def _number_pattern(decimal: str) -> str:
    """The pattern of a number with this decimal mark, and perhaps marks between thousands."""
    point = re.escape(decimal)
    in_thousands = rf"[1-9][0-9]{{0,2}}(?:{THOUSANDS_MARKS[decimal]}[0-9]{{3}})+"
    in_lakhs = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
    digits = rf"(?:[0-9]+|{in_thousands}|{in_lakhs})(?:{point}[0-9]*)?|{point}[0-9]+"
    return rf"[-+]?(?:(?:{digits})(?:e[-+]?[0-9]+)?|inf|infinity)"


NUMBER_PATTERNS = {decimal: _number_pattern(decimal) for decimal in ".,"}


@dataclass(frozen=True)
class Spelling:
    """How a column writes its values. `markers` are the user's own words or numbers for a gap."""

    decimal: str = "."
    unit: str = ""
    markers: tuple[str | float, ...] = ()


def is_gap(cell: Any) -> bool:
    """Whether the cell is missing in a column of any kind."""
    text = str(cell).strip()  # which also spells None and each library's NaN
    return text.lower() in MISSING_TEXT or text in MISSING_TO_PANDAS


def is_gap_among_numbers(cell: Any) -> bool:
    text = str(cell).strip().lower()
    return is_gap(cell) or text in MISSING or bool(re.fullmatch(FILLER, text))


def tidied(text: str) -> str:
    """Without currency and per cent signs, and with plain digits and a plain minus."""
    text = text.strip().translate(PLAIN_DIGITS).lower()
    for pattern, replacement in TIDYING:
        text = re.sub(pattern, replacement, text)
    return text


def number_and_unit(text: str) -> tuple[str, str]:
    """The two parts of a text such as "1248 CC". Any other text has the unit ""."""
    found = _QUANTITY.fullmatch(text.strip())
    return (found["number"], found["unit"]) if found else (text, "")


def unit_key(unit: str) -> str:
    """One spelling for CC and cc, or for year and years. But mW is not MW."""
    if len(unit) <= 3 and unit[:1] in "mM":
        return unit
    key = unit.lower().replace(".", "").replace(" ", "")
    return key.removesuffix("s") if len(key) > 2 and "/" not in key else key


def number_of(cell: Any, spelling: Spelling) -> float | None:
    """The cell's number. It is NaN for a gap, and None if the cell cannot be read."""
    if not isinstance(cell, str):
        with suppress(TypeError, ValueError, OverflowError):
            return float(cell)
        return math.nan if is_gap(cell) else None
    if cell.strip() in spelling.markers:
        return math.nan
    if spelling.decimal == "." and "_" not in cell:
        with suppress(ValueError):
            return float(cell)
    digits, unit = number_and_unit(cell)
    if not unit or unit_key(unit) == unit_key(spelling.unit):
        digits = tidied(digits)
        for mark in (spelling.decimal, OTHER_MARK[spelling.decimal]):
            if re.fullmatch(NUMBER_PATTERNS[mark], digits):
                return float(re.sub(THOUSANDS_MARKS[mark], "", digits).replace(",", "."))
    is_missing = is_gap_among_numbers(cell.strip().removesuffix(spelling.unit))
    return math.nan if is_missing else _TRUTHS.get(cell.strip().lower())


def could_be_thousands(text: str) -> bool:
    """Whether it is a number with either decimal mark, but not the same one."""
    return bool(re.fullmatch(FRACTION_OR_THOUSANDS, tidied(number_and_unit(text)[0])))


def lead_of_comma(texts: list[str]) -> int:
    """How many more of the texts need a decimal comma to be numbers than need a point."""
    lead = 0
    for text in texts:
        digits = tidied(number_and_unit(text)[0])
        point, comma = (bool(re.fullmatch(NUMBER_PATTERNS[mark], digits)) for mark in ".,")
        lead += comma - point
    return lead


def category_text(cell: Any) -> str:
    """The name of the cell's category."""
    text = str(cell).strip()
    if text.lower() in _TRUTHS:
        return text.title()
    return text.removesuffix(".0") if text.removesuffix(".0").lstrip("-").isdecimal() else text


def category_key(text: str, spelling: Spelling) -> str:
    """One text for all that readers make of a category, such as "01", 1.0 and True.

    A gap has the key "".
    """
    if is_gap(text) or text in spelling.markers:
        return ""
    is_word = text[0].isalpha() and text.lower() not in _TRUTHS
    key = None if is_word else _key_of_value(text, spelling)
    return unicodedata.normalize("NFC", text.replace("\u00a0", " ")) if key is None else key


def _key_of_value(text: str, spelling: Spelling) -> str | None:
    """Of a number or a date. It is None for any other text."""
    if re.fullmatch(r"[-+]?[0-9]{16,100}", text):  # a float would lose some of its digits
        return str(int(text))
    number = number_of(text, spelling)
    if number is not None and math.isfinite(number):
        if number in spelling.markers:
            return ""
        return str(int(number)) if number.is_integer() else f"{number:.7g}"  # as float32 has it
    if re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text) and (days := days_of(text)) is not None:
        return f"day {days}"
    return None


def days_of(cell: Any, date_format: str = "") -> float | None:
    """The days since the start of 1970 in UTC, or the days that a duration lasts.

    It is NaN for a gap, and None if the cell cannot be read.
    """
    moment = moment_of(cell, date_format)
    if moment is None:
        return math.nan if is_gap_among_numbers(cell) else None
    if isinstance(moment, datetime):
        moment = (moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH
    return moment / _DAY


def moment_of(cell: Any, date_format: str = "") -> datetime | timedelta | None:
    """A date keeps its own time zone, and a time of day falls on the first day of 1970.

    Text must be in ISO 8601 or in `date_format`, which is one for `strptime` or of `UNIX_UNITS`.
    """
    if isinstance(cell, np.datetime64 | np.timedelta64):
        cell = cell.astype(f"{cell.dtype.kind}8[us]").item()
    if not isinstance(cell, date | time | timedelta):
        cell = _parsed_date(category_text(cell), date_format)
    if isinstance(cell, time):
        return datetime.combine(_EPOCH, cell)
    return datetime.combine(cell, time()) if type(cell) is date else cell


def _parsed_date(text: str, date_format: str) -> datetime | time | None:
    if date_format in UNIX_UNITS:
        with suppress(ValueError, OverflowError):
            return _EPOCH + timedelta(seconds=float(text) / UNIX_UNITS[date_format])
    elif date_format:
        has_day = "%y" in date_format.lower()
        with suppress(ValueError):
            moment = datetime.strptime(text, date_format)
            return moment if has_day else moment.time()
        if has_day and (parts := _DAY_AND_TIME.fullmatch(text)):
            with suppress(ValueError):  # some cells may leave out the seconds, or the whole time
                day = datetime.strptime(parts["day"], re.split("[ T,]+%[HI]", date_format)[0])
                clock = f"{parts['hour']:0>2}{parts['rest']}" if parts["hour"] else "00:00"
                return datetime.combine(day, time.fromisoformat(clock))
    with suppress(ValueError):
        return time.fromisoformat(text) if text[2:3] == ":" else datetime.fromisoformat(text)
    return None
