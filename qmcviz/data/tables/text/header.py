"""Finding the header among the first rows of a grid of text cells."""

import numpy as np
import pandas as pd

from . import cells
from .reading import Reading, first_few

_HEAD_ROWS = 200
_UNIT = r"|[(\[].*[)\]]|.{0,8}[/°%²³].{0,8}|[mkcµn]?[gmsl]|k|c|h|min|pa|hpa|hz|kwh?|ppm|eur|usd"


class Head:
    """What kind of cell each of the first rows has in each column."""

    def __init__(self, grid: pd.DataFrame) -> None:
        self.grid = grid = grid.head(min(_HEAD_ROWS, max(20, cells.SAMPLE_CELLS // grid.shape[1])))
        flat = cells.flat(grid)
        self.number = cells.is_number(flat).to_numpy().reshape(grid.shape)
        is_bound = flat.str.fullmatch(r"[<>≤≥~]=? ?[-0-9.,]+")  # "<0.1" is no number, and no name
        self.text = (
            ~(cells.is_missing(flat) | is_bound).to_numpy().reshape(grid.shape) & ~self.number
        )
        lower = slice(len(grid) // 2, None)
        self.numeric = self.number[lower].sum(axis=0) >= self.text[lower].sum(axis=0).clip(1)
        filled = (grid != "").to_numpy().sum(axis=1)
        is_wide = filled >= 0.6 * np.median(filled[lower])
        numbers, texts = (kind[:, self.numeric].sum(axis=1) for kind in (self.number, self.text))
        self.is_data = is_wide & (numbers > texts)
        self.is_names = is_wide & (texts > 0) & ~self.is_data

    def split(self, reading: Reading) -> tuple[list[str], int]:
        """The names, which are empty if there is no header, and the position of the first data."""
        options = reading.options
        rows = self.grid.index
        is_told = options.header is not None or options.skip_rows is not None
        at, start = self._guess(Reading(options) if is_told else reading)
        if is_told:
            top = 0 if options.skip_rows is not None else start if at is None else at
            has_header = options.header
            if has_header is None:
                has_header = at == 0 or bool(self.is_names[0])
            start = max(start, top + 1) if has_header and at == top else top + has_header
            at = top if has_header else None
        if skipped := [k for k in range(start) if k != at]:
            say = reading.doubt if self.is_data[skipped].any() else reading.note
            say(f"Left out what stands above the data: row {first_few(rows[skipped])}.")
        if at is None:
            reading.note("No header: the first row is data.")
            return [""] * self.grid.shape[1], start
        say = reading.doubt if self.is_data[at] and options.header is None else reading.note
        say(f"Row {rows[at]} is the header.")
        names = self.grid.iloc[at].str.replace(r"\s+", " ", regex=True).str.normalize("NFC")
        return list(names), start

    def _guess(self, reading: Reading) -> tuple[int | None, int]:
        if not self.is_data.any():
            return 0, 1
        first = int(self.is_data.argmax())
        # "Rows, 14" looks like data in a narrow table, but a gap and a new header follow it.
        after_gap = np.diff(self.grid.index, prepend=self.grid.index[0]) > 1
        for k in np.flatnonzero(self.is_names & after_gap & ~self.grid.duplicated().to_numpy()):
            if first < k < first + 8 and self.is_data[k:].any():
                first = int(k + self.is_data[k:].argmax())
        above = np.flatnonzero(self.is_names[:first])
        if len(above):
            run = above[above - np.arange(len(above)) == above[-1] - len(above) + 1]
            return self._names_among(run.tolist(), reading), above[-1] + 1
        if self.text[first, self.numeric].any() or self._labels_with_numbers(first):
            return first, first + 1
        has_number = self.number[:first, self.numeric].any(axis=1)
        return None, int(has_number.argmax()) if has_number.any() else first

    def _names_among(self, run: list[int], reading: Reading) -> int:
        """Titles stand above the names, and units below. Names of groups repeat themselves."""
        if len(run) > 1 and self.grid.iloc[run[-1]].str.lower().str.fullmatch(_UNIT).mean() > 0.7:
            run = run[:-1]
        distinct = {k: len(set(self.grid.iloc[k]) - {""}) for k in run}
        best = [k for k in run if distinct[k] == max(distinct.values())]
        if len(best) > 1 and not self.number[best[-2]].any():
            reading.doubt(
                f"Row {self.grid.index[best[-2]]} could be the header too; set skip_rows."
            )
        return best[-1]

    def _labels_with_numbers(self, k: int) -> bool:
        """Whether row k names its columns 0, 1, 2 or by rising numbers, such as years."""
        row = self.grid.iloc[k]
        rest = self.grid.iloc[k + 1 : k + 20]
        if (
            row.iloc[0] == ""
            and len(rest) > 2
            and rest.iloc[:, 0].replace("", None).dropna().nunique() == len(rest)
        ):
            return bool((row.iloc[1:] != "").all())  # the empty corner above the row names

        def numbers(row: pd.Series) -> np.ndarray:
            return cells.to_numbers(row[self.numeric], ".", strict=False).dropna().to_numpy()

        def rises(values: np.ndarray) -> bool:
            return bool((np.diff(values) > 0).all())

        values = numbers(row)
        below = [numbers(other) for _, other in rest.iterrows()]
        is_whole = row[self.numeric].str.fullmatch("[0-9]*").all()
        stands_out = is_whole and np.mean([(other % 1 != 0).any() for other in below] or 0) > 0.8
        if len(values) < 3:
            return bool(
                stands_out and len(below) > 3 and np.array_equal(values, range(len(values)))
            )
        is_counted = np.array_equal(values, range(len(values))) or len(values) >= 5
        is_telling = stands_out or is_counted or self.text[k, 0]
        return bool(
            is_telling and rises(values) and sum(map(rises, below)) <= len(below) // 4 * stands_out
        )
