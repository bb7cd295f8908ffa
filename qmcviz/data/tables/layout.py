"""From a grid of text cells to a table: finding the header, and what is no data.

The grid's index is the number of each row in the file, so that notes can name rows.
"""

import numpy as np
import pandas as pd

from . import cells
from .limits import check_size
from .reading import Reading, some

_HEAD_ROWS = 200
_SAMPLE_CELLS = 200_000
_ROW_NAME_HEADERS = ("", "unnamed: 0", "rownames", "row.names")
_SUMMARY = r"(?:grand |sub)?totals?|sum|summe|gesamt|mean|average"


class _Head:
    """What kind of cell each of the first rows has in each column."""

    def __init__(self, grid: pd.DataFrame) -> None:
        self.grid = grid = grid.head(min(_HEAD_ROWS, max(20, _SAMPLE_CELLS // grid.shape[1])))
        flat = cells.flat(grid)
        self.number = cells.is_number(flat).to_numpy().reshape(grid.shape)
        self.text = ~cells.is_missing(flat).to_numpy().reshape(grid.shape) & ~self.number
        lower = slice(len(grid) // 2, None)
        self.numeric = self.number[lower].sum(axis=0) >= self.text[lower].sum(axis=0).clip(1)
        filled = (grid != "").to_numpy().sum(axis=1)
        is_wide = filled >= 0.6 * np.median(filled[lower])
        numbers, texts = (kind[:, self.numeric].sum(axis=1) for kind in (self.number, self.text))
        self.is_data = is_wide & (numbers > texts)
        self.is_names = is_wide & (texts > 0) & ~self.is_data

    def find_header(self) -> tuple[int | None, int]:
        """The position of the row of names, if there is one, and of the first row of data."""
        if not self.is_data.any():
            return 0, 1
        first = int(self.is_data.argmax())
        # "Rows, 14" looks like data in a narrow table, but a gap and a header follow it.
        after_gap = np.diff(self.grid.index, prepend=self.grid.index[0]) > 1
        for k in np.flatnonzero(self.is_names & after_gap):
            if first < k < first + 8 and self.is_data[k:].any():
                first = int(k + self.is_data[k:].argmax())
        above = np.flatnonzero(self.is_names[:first])
        if len(above):
            # Of a run of such rows, units and group names repeat themselves; the names do not.
            run = above[above - np.arange(len(above)) == above[-1] - len(above) + 1]
            return int(max(run, key=lambda k: len(set(self.grid.iloc[k]) - {""}))), above[-1] + 1
        if self.text[first, self.numeric].any() or self._counts_up(first):
            return first, first + 1
        has_number = self.number[:first, self.numeric].any(axis=1)
        return None, int(has_number.argmax()) if has_number.any() else first

    def _counts_up(self, k: int) -> bool:
        """Whether row k alone is whole numbers in equal steps, as years or 0, 1, 2 are."""

        def counts_up(row: pd.Series, least: int) -> bool:
            row = row[self.numeric & (row != "")]
            if len(row) < least or not row.str.fullmatch("[0-9]{1,9}").all():
                return False
            steps = np.diff(row.astype(int))
            return bool(steps[0] > 0 and (steps == steps[0]).all())

        rest = self.grid.iloc[k + 1 : k + 20]
        has_fractions = cells.flat(rest.loc[:, self.numeric]).str.contains("[.,]").mean() > 0.5
        least = 5 if not has_fractions else 2 if "0" in list(self.grid.iloc[k])[:2] else 3
        return counts_up(self.grid.iloc[k], least) and not any(
            counts_up(row, 2) for _, row in rest.iterrows()
        )


def tabulate(grid: pd.DataFrame, reading: Reading, separator: str | None = None) -> pd.DataFrame:
    grid = grid.loc[(reading.options.skip_rows or 0) + 1 :]
    if markers := [marker for marker in reading.options.missing if isinstance(marker, str)]:
        grid = grid.mask(grid.isin(markers), "NA")
    filled = grid != ""
    grid = grid.loc[filled.any(axis=1), filled.any(axis=0)]
    if len(grid) == 0:
        raise ValueError("The table has no rows of data.")
    check_size(*grid.shape)
    head = _Head(grid)
    names, body = _split_header(grid, head, reading, separator)
    body = body.drop(_rows_of_text(body, head.numeric, reading))
    if len(body) == 0:
        raise ValueError("The table has no rows of data.")
    names = _check_width(names, body, separator)
    used = (body != "").any().to_numpy()
    if empty := [
        repr(name) for name, is_used in zip(names, used, strict=True) if name and not is_used
    ]:
        reading.note(f"Left out empty columns: {some(empty)}.")
    body, names = (
        body.loc[:, used],
        [name for name, is_used in zip(names, used, strict=True) if is_used],
    )
    labels = [name or f"column {k}" for k, name in enumerate(names, 1)]
    sample = body.iloc[:: 1 + body.size // _SAMPLE_CELLS].set_axis(labels, axis=1)
    marks = cells.decimal_marks(sample, reading, separator)
    columns = [
        cells.convert(labels[k], body.iloc[:, k], mark, reading) for k, mark in enumerate(marks)
    ]
    table = _without_summary(pd.concat(columns, axis=1).set_axis(labels, axis=1), body, reading)
    first = table.iloc[:, 0]
    if (
        any(names)
        and names[0].lower() in _ROW_NAME_HEADERS
        and len(names) > 1
        and _are_names(first)
    ):
        reading.note("The first column holds row names.")
        return table.iloc[:, 1:].set_axis(pd.Index(body.iloc[: len(table), 0]).rename(None))
    return table.reset_index(drop=True)


def _split_header(
    grid: pd.DataFrame, head: _Head, reading: Reading, separator: str | None
) -> tuple[list[str], pd.DataFrame]:
    options = reading.options
    at, start = head.find_header()
    if options.header is not None or options.skip_rows is not None:
        top = 0 if options.skip_rows is not None else start if at is None else at
        has_header = at == 0 if options.header is None else options.header
        start = max(start, top + 1) if has_header and at == top else top + has_header
        at = top if has_header else None
    elif at is None and start and separator == "," and _are_digit_pairs(grid.iloc[start:]):
        raise ValueError(
            "The file could be one column with decimal commas, or two columns under a title. "
            "Set separator to ';' for the first, or header to False for the second."
        )
    if skipped := [grid.index[k] for k in range(start) if k != at]:
        reading.note(f"Left out titles and notes above the data: row {some(skipped)}.")
    if at is None:
        reading.note("No header: the first row is data.")
        return [""] * grid.shape[1], grid.iloc[start:]
    say = reading.doubt if head.is_data[at] and options.header is None else reading.note
    say(f"Row {grid.index[at]} is the header.")
    names = grid.iloc[at].str.replace(r"\s+", " ", regex=True).str.normalize("NFC")
    return list(names), grid.iloc[start:]


def _rows_of_text(body: pd.DataFrame, numeric: np.ndarray, reading: Reading) -> pd.Index:
    """Footnotes and repeated headers: rows with words, and no digit where numbers belong."""
    suspects = body if numeric.any() else body.head(0)
    for k in np.flatnonzero(numeric):
        if suspects.empty:
            break
        column = suspects.iloc[:, k]
        maybe = ~column.str.fullmatch(r"[-+0-9.,e]*[0-9][-+0-9.,e]*")
        suspects = suspects[maybe][~cells.is_number(column[maybe])]
    if suspects.empty:
        return suspects.index
    words = suspects.apply(lambda column: ~cells.is_missing(column))
    is_note = ((suspects != "").sum(axis=1) == 1) & words.iloc[:, 0] & (body.shape[1] > 2)
    rows = suspects.index[is_note | (words.loc[:, numeric].sum(axis=1) >= 2)]
    if len(rows):
        reading.doubt(f"Left out rows of text among the data: row {some(rows)}.")
    return rows


def _check_width(names: list[str], body: pd.DataFrame, separator: str | None) -> list[str]:
    """Refuse rows whose cells may have shifted, and allow for R's header, which is one short."""
    last = body.iloc[:, -1] != ""
    if separator and any(names) and not names[-1] and last.any():
        if last.mean() > 0.9 and all(names[:-1]) and body.iloc[:, 0].is_unique:
            first = body.iloc[:, 0]
            if first.str.fullmatch("[0-9]+").all() or not cells.is_number(first).any():
                return ["", *names[:-1]]
        if last.mean() < 0.5 or separator == ",":
            raise ValueError(
                f"Row {last.idxmax()} has more cells than the header. Is there a separator "
                "inside a value, such as a decimal comma, with no quotes around it?"
            )
    if separator == " " and (last != last.iloc[0]).any():
        raise ValueError(
            f"Row {(last != last.iloc[0]).idxmax()} has another number of cells than the rows "
            "above, and white space does not show which are missing. Mark them with NA."
        )
    return names


def _without_summary(table: pd.DataFrame, body: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Without last rows that call themselves a total or a mean, or that add up the others."""
    while len(table) > 3:
        labels = body.iloc[len(table) - 1].str.lower().str.rstrip(":")
        named = labels.str.fullmatch(_SUMMARY).to_numpy()
        is_new = any(
            (body.iloc[:, k] == body.iloc[len(table) - 1, k]).sum() == 1
            for k in np.flatnonzero(named)
        )
        numbers = table.select_dtypes("number")
        above, last = numbers.iloc[:-1], numbers.iloc[-1]
        adds_up = np.isclose(above.sum(), last, rtol=1e-6) & (last != 0) & ((above != 0).sum() > 2)
        if not (is_new or (adds_up.sum() >= 2 and adds_up.mean() > 0.5)):
            break
        reading.doubt(f"Left out row {table.index[-1]}, which sums up the others.")
        table = table.iloc[:-1]
    return table


def _are_digit_pairs(body: pd.DataFrame) -> bool:
    return body.shape[1] == 2 and cells.flat(body).str.fullmatch("-?[0-9]*").all()


def _are_names(column: pd.Series) -> bool:
    return column.is_unique and (column.dtype.kind != "f" or bool((column % 1 == 0).all()))
