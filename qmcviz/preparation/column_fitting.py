"""Learning what a model must know of each column: its spelling, its fill or its categories."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .cells import (
    Spelling,
    category_key,
    category_text,
    could_be_thousands,
    lead_of_comma,
    number_of,
)
from .columns import (
    CYCLES,
    LEAST_ROWS_FOR_AN_EFFECT,
    CategoryColumn,
    Cells,
    DateColumn,
    Floats,
    NumberColumn,
    TargetEncodedColumn,
)
from .dates import plausible_formats, unix_format
from .doubts import doubt
from .frames import cells_of, floats_of, holds_floats
from .guessing import guess_spelling, sample_of
from .reading import read_days, without_gaps

_MOST_KNOWN_CATEGORIES = 1000
_LEAST_TURNS = 2  # of a cycle, before it can be told from a trend


@dataclass(frozen=True)
class CategoryOptions:
    """The arguments of `TablePreparation` that say how categories are encoded."""

    max_categories: int
    encode_target: bool


def number_column(name: str, column: pd.Series, known: Spelling | None) -> NumberColumn:
    """`known` is the column's spelling in its file, if the reader or an earlier fit has said."""
    found = NumberColumn(name=name, spelling=known or Spelling())
    if holds_floats(column.dtype):
        numbers = floats_of(column)
    else:
        sample = sample_of(column)
        found = replace(found, spelling=guess_spelling(sample, known))
        if known is None:
            _check_decimal_mark(name, sample.texts())
        numbers = found.read(cells_of(column))
    numbers = without_gaps(numbers, found.spelling)
    if len(numbers) == 0:
        return found
    span = float(numbers.min()), float(numbers.max())
    is_whole = bool((numbers == numbers.round()).all())
    has_two_values = span[0] < span[1] and np.isin(numbers, span).all()  # the median would be one
    return replace(
        found,
        fill=float(np.sum(numbers / len(numbers))) if has_two_values else _median(numbers),
        span=span,
        is_whole=is_whole,
        is_mostly_filled=len(numbers) > len(column) / 2,
    )


def _check_decimal_mark(name: str, texts: list[str]) -> None:
    unsure = [text for text in texts if "," in text and could_be_thousands(text)]
    if unsure and not lead_of_comma(texts):
        doubt(
            f"In column {name!r}, {unsure[0]!r} is read as thousands. If it is a fraction, read "
            "the file with read_table(..., decimal=',')."
        )


def date_column(values: pd.Series, known: DateColumn, dayfirst: bool | None) -> DateColumn:
    """`known`, with the format, the median and the cycles of these values."""
    found = with_date_format(values, known, dayfirst)
    days = read_days(values, found, dayfirst)
    days = days[~np.isnan(days)]
    if len(days) == 0:
        return found
    span = float(days.min()), float(days.max())
    return replace(
        found, fill=_median(days), span=span, cycles=() if known.is_number else _cycles(days)
    )


def with_date_format(values: pd.Series, known: DateColumn, dayfirst: bool | None) -> DateColumn:
    sample = sample_of(values).values
    if unix := unix_format(np.array([number_of(each, Spelling()) for each in sample], float)):
        return replace(known, date_format=unix)
    formats = plausible_formats(sample, dayfirst) or [""]
    if known.date_format and (known.date_format in formats or formats == [""]):
        return known
    if len(formats) > 1:
        doubt(
            f"The dates of column {known.name!r} are read as {formats[0]}, but could be "
            f"{formats[1]}. That is a guess. The reader's option dayfirst sets their order."
        )
    return replace(known, date_format=formats[0])


def _cycles(days: Floats) -> tuple[str, ...]:
    """Those that the dates go through often enough, in steps that are short enough to show them."""
    distinct = np.unique(days)
    step = np.median(np.diff(distinct)) if len(distinct) > 1 else np.inf
    return tuple(
        cycle
        for cycle, length in CYCLES.items()
        if np.ptp(distinct) >= _LEAST_TURNS * length and step <= length / 2
    )


def _median(numbers: Floats) -> float:
    return float(2 * np.median(numbers / 2))  # halves cannot overflow


def category_column(
    name: str, column: pd.Series, known: Spelling | None, options: CategoryOptions
) -> CategoryColumn:
    """A target-encoded column gets its categories here, and has no effects yet."""
    cells = cells_of(column)
    spelling = guess_spelling(cells, known)
    counts: Counter[str] = Counter()
    categories = category_names(cells, spelling)
    for category, count in zip(categories, cells.counts.tolist(), strict=True):
        counts[category] += count

    def in_order(category: str) -> str:
        """A gap comes first, whatever it is called."""
        return category if category_key(category, spelling) else ""

    by_count = sorted(counts, key=lambda category: (-counts[category], in_order(category)))
    most = options.max_categories
    kind = CategoryColumn
    fill = 0.0
    if options.encode_target and len(by_count) > most:
        kind = TargetEncodedColumn
        repeated = (each for each in by_count if counts[each] >= LEAST_ROWS_FOR_AN_EFFECT)
        kept = sorted(repeated, key=in_order)
    elif len(by_count) == 2:
        kept = by_count[1:]  # the rarer, so that an unknown value counts as the usual one
        fill = counts[kept[0]] / len(column) if all(map(in_order, by_count)) else 0.0
    else:
        kept = sorted(by_count[:most], key=in_order)
    remembered = by_count[: max(len(kept), _MOST_KNOWN_CATEGORIES)]
    n_single = sum(counts[category] == 1 for category in remembered)
    # The share of categories that come once estimates that of the next rows that will be new.
    n_covered = sum(counts[category] for category in remembered) - n_single
    has_a_place = set(remembered)
    pairs = zip(cells.values, categories, strict=True)
    written = {
        cell for cell, category in pairs if isinstance(cell, str) and category in has_a_place
    }
    return kind(
        name=name,
        spelling=spelling,
        kept=tuple(kept),
        others=tuple(sorted(has_a_place - set(kept))),
        knows_most=n_covered >= len(column) / 2,
        written=tuple(sorted(written - has_a_place)),
        fill=fill,
    )


def category_names(cells: Cells, spelling: Spelling) -> list[str]:
    """For each distinct value, the name of its category.

    Values that readers turn into each other share one. Different texts stay apart, as "1.1" and
    "1.10" may need to, unless they are gaps.
    """
    texts = ["" if value is None else category_text(value) for value in cells.values]
    keys = [category_key(text, spelling) for text in texts]
    if len(set(keys)) == len(keys):
        return texts
    is_text = [isinstance(value, str) for value in cells.values]
    names: dict[str, str] = {}
    for k in sorted(range(len(texts)), key=lambda k: (bool(texts[k]), not is_text[k], texts[k])):
        names.setdefault(keys[k], texts[k])
    written = {text for text, is_one in zip(texts, is_text, strict=True) if is_one}
    return [
        text if key and text in written and not _is_other_form(text, key) else names[key]
        for text, key in zip(texts, keys, strict=True)
    ]


def _is_other_form(text: str, key: str) -> bool:
    """Whether the text has the same letters as its key, in other code points."""
    return not text.isascii() and not key.isascii()


def as_categories(column: pd.Series) -> pd.Categorical:
    """The category of each row, with "" for a gap."""
    cells = cells_of(column)
    places, names = pd.factorize(np.array(category_names(cells, guess_spelling(cells)), object))
    return pd.Categorical.from_codes(places[cells.codes], pd.Index(names, dtype=object))


def as_numbers(column: pd.Series) -> Floats:
    """The number of each row, with NaN for whatever is no finite number."""
    if holds_floats(column.dtype):
        numbers = floats_of(column)
    else:
        cells = cells_of(column)
        spelling = guess_spelling(sample_of(column))
        numbers = np.array([number_of(each, spelling) for each in cells.values], float)[cells.codes]
    return np.where(np.isfinite(numbers), numbers, np.nan)
