"""The kinds of column that a model can know, and how each turns its cells into floats."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .cells import (
    OTHER_MARK,
    UNIX_UNITS,
    Spelling,
    category_key,
    category_text,
    could_be_thousands,
    days_of,
    lead_of_comma,
    number_of,
)
from .doubts import doubt

Floats: TypeAlias = NDArray[np.float64]

CYCLES = {"day": 1.0, "week": 7.0, "year": 365.2425}  # the days that each lasts
LEAST_ROWS_TO_JUDGE = 5
LEAST_ROWS_FOR_AN_EFFECT = 2  # one row has no variance, so its target would not be smoothed at all
NEARLY_ALL = 0.8
NEW = -1  # the place of a category that `fit` never saw
NEW_GAP = -2  # and of a gap, if it saw none
SAMPLE = 1000  # the values that show how a column is spelled


@dataclass(frozen=True, eq=False)
class Cells:
    """A column's distinct values, and the place of each row's among them."""

    values: list[Any]
    codes: NDArray[np.intp]

    @property
    def counts(self) -> NDArray[np.intp]:
        return np.bincount(self.codes, minlength=len(self.values))

    def texts(self) -> list[str]:
        """A sample of the values that are text."""
        return [value for value in self.values[:SAMPLE] if isinstance(value, str)]


@dataclass(frozen=True, kw_only=True)
class NumberColumn:
    """`span` is the least and the greatest value that `fit` saw."""

    name: str
    spelling: Spelling
    fill: float = 0.0
    span: tuple[float, float] | None = None
    is_whole: bool = False
    is_mostly_filled: bool = False

    @property
    def outputs(self) -> list[str]:
        return [self.name]

    def read(self, cells: Cells) -> Floats:
        """NaN for a gap."""
        spelling = replace(self.spelling, decimal=self._decimal_mark(cells.texts()))
        numbers = [number_of(value, spelling) for value in cells.values]
        kind = f"numbers in {spelling.unit}" if spelling.unit else "numbers"
        return _by_row(self.name, kind, numbers, cells)

    def _decimal_mark(self, texts: list[str]) -> str:
        """It matters only to texts such as 1,234. They follow the rest if those are more."""
        known = self.spelling.decimal
        other = replace(self.spelling, decimal=OTHER_MARK[known])
        unsure = [text for text in texts if could_be_thousands(text)]
        if not unsure:
            return known
        lead_of_other = lead_of_comma(texts) * (1 if known == "." else -1)
        if lead_of_other >= max(len(unsure), LEAST_ROWS_TO_JUDGE):
            return other.decimal
        low, high = self.span or (-math.inf, math.inf)
        for text in unsure if lead_of_other >= 0 else ():
            usual, rival = (number_of(text, each) or 0 for each in (self.spelling, other))
            if lead_of_other or (low <= rival <= high and not low <= usual <= high):
                doubt(f"In column {self.name!r}, {text!r} is read as {usual:g}, not {rival:g}.")
                break
        return known


@dataclass(frozen=True, kw_only=True)
class DateColumn:
    """It gives the time, from 0 to 1 over its `span`, and a cosine and a sine for each cycle.

    With `is_number` it was named among the numbers, and has no cycles.
    """

    name: str
    spelling: Spelling
    date_format: str = ""
    fill: float = 0.0
    span: tuple[float, float] = (0.0, 1.0)
    cycles: tuple[str, ...] = ()
    is_number: bool = False

    @property
    def outputs(self) -> list[str]:
        waves = (f"{wave} of {cycle}" for cycle in self.cycles for wave in ("cos", "sin"))
        return [self.name, *(f"{self.name}: {wave}" for wave in waves)]

    @property
    def units_in_a_day(self) -> float:
        """Of the number that C and ONNX take for a date: seconds, or a Unix time's own unit."""
        return 86_400 * UNIX_UNITS.get(self.date_format, 1.0)

    def days(self, values: Sequence[Any]) -> list[float | None]:
        markers = self.spelling.markers
        return [math.nan if each in markers else days_of(each, self.date_format) for each in values]

    def read(self, cells: Cells) -> Floats:
        """The days, with NaN for a gap."""
        kind = f"dates in the format {self.date_format or 'of ISO 8601'}"
        return _by_row(self.name, kind, self.days(cells.values), cells)

    def encode(self, days: Floats) -> Floats:
        days = np.where(np.isnan(days), self.fill, days)
        angles = [2 * np.pi * (days / CYCLES[cycle] % 1) for cycle in self.cycles]
        first, last = self.span
        time = (days - first) / (last - first or 1)
        return np.column_stack([time, *(wave(a) for a in angles for wave in (np.cos, np.sin))])


@dataclass(frozen=True, kw_only=True)
class CategoryColumn:
    """Each of `kept` has a column of 0 and 1, and `fit` also saw the `others`.

    With `knows_most`, the two cover so many rows that a table of new values is suspect.
    With `reads_as_numbers`, the table reader made a gap of each cell that is no number.
    `written` has the texts that they had before they were tidied, such as " Private" or "01".
    `fill` is the output for a gap that is none of the categories.
    """

    name: str
    spelling: Spelling
    kept: tuple[str, ...]
    others: tuple[str, ...] = ()
    knows_most: bool = False
    reads_as_numbers: bool = False
    written: tuple[str, ...] = ()
    fill: float = 0.0

    @property
    def outputs(self) -> list[str]:
        return [f"{self.name} = {category}" for category in self.kept]

    def read(self, cells: Cells) -> NDArray[np.intp]:
        """The place of each row's category among `kept` and then `others`, unless it is new."""
        known = [*self.kept, *self.others]
        by_text = {text: place for place, text in enumerate(known)}
        texts = ["" if value is None else category_text(value) for value in cells.values]
        # A number has lost its spelling, so its own text proves nothing.
        is_sure = [
            isinstance(value, str) and text in by_text
            for value, text in zip(cells.values, texts, strict=True)
        ]
        by_key = {} if all(is_sure) else self._places_by_key(known)
        places = np.array(
            [
                by_text[text] if sure else self._place(text, by_text, by_key)
                for text, sure in zip(texts, is_sure, strict=True)
            ],
            np.intp,
        )
        self._check_new(texts, places, cells.counts)
        return places[cells.codes]

    def encode(self, places: NDArray[np.intp]) -> Floats:
        places = places[:, None]
        return np.where(places == NEW_GAP, self.fill, places == np.arange(len(self.kept)))

    def _places_by_key(self, known: list[str]) -> dict[str, list[int]]:
        by_key: dict[str, list[int]] = {}
        for place, text in enumerate(known):
            by_key.setdefault(category_key(text, self.spelling).casefold(), []).append(place)
        return by_key

    def _place(self, text: str, by_text: dict[str, int], by_key: dict[str, list[int]]) -> int:
        key = category_key(text, self.spelling)
        if self.reads_as_numbers and number_of(text, self.spelling) is None:
            key = ""
        places = by_key.get(key.casefold(), [NEW if key else NEW_GAP])
        if len(places) > 1 and key:
            names = [name for name, place in by_text.items() if place in places]
            doubt(f"In column {self.name!r}, {text!r} could be any of the categories {names[:5]}.")
        return by_text.get(text, places[0])

    def _check_new(
        self, texts: list[str], places: NDArray[np.intp], counts: NDArray[np.intp]
    ) -> None:
        new = np.flatnonzero(places == NEW)
        n_new = counts[new].sum()
        n_filled = n_new + counts[(places >= 0) & np.array([bool(t) for t in texts], bool)].sum()
        if self.knows_most and n_new >= max(LEAST_ROWS_TO_JUDGE, NEARLY_ALL * n_filled):
            doubt(
                f"Nearly all values of column {self.name!r} are new, such as "
                f"{_examples([texts[k] for k in new])}. The model knows {_examples(self.kept)}."
            )


@dataclass(frozen=True, kw_only=True)
class TargetEncodedColumn(CategoryColumn):
    """It has an output for each of the `responses`, the columns that stand for the target.

    `effects[j][k]` is output j of the category `kept[k]`. Any other category gives 0.
    """

    responses: tuple[str, ...] = ()
    effects: tuple[tuple[float, ...], ...] = ()

    @property
    def outputs(self) -> list[str]:
        return [f"{self.name}: effect on {response}" for response in self.responses]

    def encode(self, places: NDArray[np.intp]) -> Floats:
        is_kept = (places >= 0) & (places < len(self.kept))
        rows = np.zeros((len(places), len(self.responses)))
        rows[is_kept] = np.array(self.effects).T[places[is_kept]]
        return rows


Column: TypeAlias = NumberColumn | DateColumn | CategoryColumn


def _by_row(name: str, kind: str, numbers: list[float | None], cells: Cells) -> Floats:
    """The number of each row, given that of each distinct value, with None if it has none."""
    floats = np.array(numbers, float)
    if unread := [k for k, number in enumerate(numbers) if number is None]:
        n_unread = cells.counts[unread].sum()
        examples = _examples([cells.values[k] for k in unread[:3]])
        if n_unread >= LEAST_ROWS_TO_JUDGE and np.isnan(floats).all():
            raise ValueError(f"Column {name!r} must hold {kind}; it has only such as {examples}.")
        doubt(
            f"Column {name!r} must hold {kind}. {n_unread:,} of its cells cannot be read, and "
            f"count as missing: {examples}."
        )
    return floats[cells.codes]


def _examples(values: Sequence[Any]) -> str:
    return ", ".join(repr(str(value)[:40]) for value in values[:3])
