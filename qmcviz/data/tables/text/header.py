"""Finding the header among the first rows of a grid.

A column is numeric if most of its lower half is numbers. The rule is then:

1. The data is sure to have begun at the first full row with more numbers than words in the numeric
   columns.
2. Of the rows above that one, the header is the one that names most columns. A name is a word that
   does not come again in its column. Of equals the lowest wins, unless it holds units.
3. If no row names the numeric columns, the first row with a number is the header only if it stands
   out from those below: by an empty corner, by rising numbers, or by words among repeated labels.
4. All below the header is data, but for units. All above it is left out.

A row that is left out or made the header gives a warning, unless it could be nothing else. Names
that repeat are joined with the names of their groups, in the row above. Of two tables in one file,
`blocks.main_block` has already chosen the larger, by its count of numbers, with a warning.

A header of numbers in no order cannot be told from data, and needs the option `header`.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from qmcviz.preparation.doubts import first_few
from ..reading import Reading
from . import cells, units
from .grid import Grid
from .number_headers import stands_out

_HEAD_ROWS = 200
_FULL = 0.6  # a full row has this share of the cells that rows of data have
_UNIT = (
    r"[(\[].*[)\]]|.{0,8}[/°%²³$€£].{0,8}|[gmkcµμun]?(?:[gmslvawjnt]|pa|hz|wh|mol|ohm|ω|bar)|[kcfh-]"
    r"|hpa|min|sec|hrs?|days?|years?|deg\w{0,4}|rad|pp[mb]|rpm|db|psi|lbs?|ft|in|eur|usd|gbp"
)


@dataclass(frozen=True)
class Top:
    """The names, which are empty if there is no header, and the place of the first row of data."""

    names: list[str]
    start: int


class Head:
    """What kind of cell each of the first rows has in each column."""

    def __init__(self, grid: Grid, *, has_gaps: bool = True) -> None:
        """Without `has_gaps`, as between white space, a row of data has every cell."""
        grid = grid.rows(slice(min(_HEAD_ROWS, max(20, cells.SAMPLE_CELLS // grid.width))))
        flat = grid.flat()
        self._row_numbers = grid.row_numbers
        self._texts = grid.texts()
        self._is_filled = grid.is_filled
        self._is_number = grid.shaped(cells.is_number(flat))
        self._is_word = grid.shaped(cells.could_be_name(flat)) & ~self._is_number
        lower = slice(len(grid) // 2, None)
        n_numbers = self._is_number[lower].sum(axis=0)
        self.is_numeric = n_numbers >= self._is_word[lower].sum(axis=0).clip(1)
        for k in np.flatnonzero(self.is_numeric & self._is_word[lower].any(axis=0)):
            self.is_numeric[k] = not units.seems_to_have_unit(self._texts[:, k].tolist())
        self._in_use = grid.is_filled[lower].any(axis=0)

        n_filled = grid.is_filled.sum(axis=1)
        usual = np.median(n_filled[lower])
        self._is_full = n_filled >= (_FULL * usual if has_gaps else max(usual - 1, _FULL * usual))
        self._n_numbers = self._is_number[:, self.is_numeric].sum(axis=1)
        self._n_words = self._is_word[:, self.is_numeric].sum(axis=1)
        self._could_be_data = (self._n_numbers > 0) & (has_gaps | (n_filled >= usual))

    def top(self, reading: Reading) -> Top:
        options = reading.options
        header, start = self._guess()
        if options.skip_rows is not None and header != 0:
            header, start = (0, 1) if self._names_numbers(0) else _no_header(0)
        if options.header is False and header is not None:
            header, start = _no_header(header)
        if options.header and header is None:
            header, start = start, start + 1

        self._account(header, start, reading)
        return Top([""] * len(self.is_numeric) if header is None else self._names(header), start)

    def _guess(self) -> tuple[int | None, int]:
        """The place of the header, if there is one, and of the first row of data."""
        if not self.is_numeric.any():
            first = int(np.argmax(self._is_filled[:, self._in_use].mean(axis=1) > _FULL))
            return (first, first + 1) if self._names_text(first) else (None, first)
        is_sure = self._could_be_data & self._is_full & (self._n_numbers > self._n_words)
        above = range(np.argmax(is_sure) if is_sure.any() else (len(is_sure) + 1) // 2)
        candidates = [k for k in above if self._is_full[k] and self._names_numbers(k)]
        if len(candidates) > 1 and self._holds_units(candidates[-1]):
            candidates.pop()
        if candidates:
            header = max(reversed(candidates), key=self._merit)
            return header, self._after_units(header)
        first = int(np.argmax(self._could_be_data | (self._is_full & (self._n_words > 0))))
        has_a_name = self._are_names(first)[self.is_numeric].any()
        if has_a_name or stands_out(self._texts[first:], self.is_numeric):
            return first, self._after_units(first)
        return None, first

    def _are_names(self, k: int) -> np.ndarray:
        """For each cell of row k, whether it is a word that the rows of data do not have too."""
        is_data = self._could_be_data if self.is_numeric.any() else self._differs_from(k)
        below = self._texts[k + 1 :][is_data[k + 1 :]]
        return self._is_word[k] & (below != self._texts[k]).all(axis=0)

    def _differs_from(self, k: int) -> np.ndarray:
        return (self._texts != self._texts[k]).any(axis=1)

    def _names_numbers(self, k: int) -> bool:
        return bool(self._are_names(k)[self.is_numeric].sum() > self._n_numbers[k])

    def _names_text(self, k: int) -> bool:
        return bool(self._are_names(k).sum() > self._is_filled[k].sum() / 2)

    def _merit(self, k: int) -> tuple[int, int]:
        names = self._texts[k, self._are_names(k) & self._in_use]
        return len(names), len(set(names))

    def _holds_units(self, k: int) -> bool:
        filled = pd.Series(self._texts[k, self._is_filled[k]], dtype="str")
        return not self._n_numbers[k] and filled.str.lower().str.fullmatch(_UNIT).mean() > 0.6

    def _after_units(self, header: int) -> int:
        below = header + 1
        if below == len(self._texts):
            return below
        are_dashes = not "".join(self._texts[below]).strip("-")
        return below + bool(are_dashes or (self._n_words[below] and self._holds_units(below)))

    def _names(self, header: int) -> list[str]:
        """Names that repeat are told apart by the names of their groups, in the row above."""
        names = _tidy(self._texts[header])
        if header == 0 or self._is_filled[header - 1].sum() < 2:
            return list(names)
        above = _tidy(self._texts[header - 1])
        groups = above.mask(above == "").ffill().fillna("")
        repeats = names.duplicated(keep=False) & (names != "")
        joined = names.mask(repeats, (groups + " " + names).str.strip()).mask(names == "", above)
        return list(joined if repeats.any() and not joined[repeats].duplicated().any() else names)

    def _account(self, header: int | None, start: int, reading: Reading) -> None:
        rows = self._row_numbers
        left_out = [k for k in range(start) if k != header]
        doubtful = [
            k for k in left_out if self._could_matter(k, start if header is None else header)
        ]
        if plain := [k for k in left_out if k not in doubtful]:
            reading.note(f"Left out what stands above the data: row {first_few(rows[plain])}.")
        if doubtful:
            reading.doubt(
                f"Row {first_few(rows[doubtful])} could be the header too, or data, and is left "
                "out. If it should not be, set skip_rows and header."
            )
        if header is None:
            say = reading.note if self.is_numeric.any() or not _is_guess(reading) else reading.doubt
            say("No header: the first row is data.")
        elif _is_guess(reading) and self._is_doubtful_header(header):
            reading.doubt(f"Row {rows[header]} is the header. If it is data, set header to False.")
        else:
            reading.note(f"Row {rows[header]} is the header.")

    def _could_matter(self, k: int, table_starts: int) -> bool:
        """Whether a row that is left out could be the header, or data."""
        if self._is_filled[k, self._in_use].all() and self._in_use.sum() > 1:
            return not all(text[:1] in "([" for text in self._texts[k])  # those are units
        if k > table_starts:
            return bool(self._is_filled[k, self.is_numeric].all() and self._is_filled[k].sum() > 2)
        is_set_apart = self._row_numbers[table_starts] - self._row_numbers[k] > table_starts - k
        return bool(self._n_numbers[k] > is_set_apart)

    def _is_doubtful_header(self, k: int) -> bool:
        """It has numbers, or one word for all of them, or a cell that the data has too, or gaps."""
        words = self._texts[k, self._is_word[k] & self.is_numeric]
        is_one_word = len(set(words)) == 1 < len(words)
        recurs = (self._is_word[k] & ~self._are_names(k)).any()
        is_unnamed = self._in_use & (np.array(self._names(k)) == "")
        # R leaves out the name of the row names, which seems to leave the last column unnamed.
        has_gaps = is_unnamed[1:].any() and (is_unnamed[1:-1].any() or self.is_numeric[0])
        return bool(self._n_numbers[k] or is_one_word or recurs or has_gaps)


def _no_header(start: int) -> tuple[int | None, int]:
    return None, start


def _is_guess(reading: Reading) -> bool:
    return reading.options.header is None


def _tidy(texts: np.ndarray) -> pd.Series:
    return pd.Series(texts, dtype="str").str.replace(r"\s+", " ", regex=True).str.normalize("NFC")
