"""From a grid of text cells to a table: leaving out what is no data.

The grid's index is the number of each row in the file, so that notes can name rows.
"""

from itertools import compress

import numpy as np
import pandas as pd

from . import cells
from .header import Head
from .limits import check_size
from .reading import Reading, first_few

_ROW_NAME_HEADERS = ("", "unnamed: 0", "rownames", "row.names")
_SUMMARY = r"(?:grand |sub)?totals?|sum|summe|gesamt|mean|average"
_BESIDE_SUMMARY = (
    r"s\.?d\.?|st(?:andard|d)?\.? ?(?:dev\w*)?|sem|var(?:iance)?|min\w*|max\w*|median|count|n"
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
    head = Head(grid)
    names, start = head.split(reading)
    body = grid.iloc[start:]
    is_guess = reading.options.header is None and reading.options.skip_rows is None
    if (
        start
        and is_guess
        and not any(names)
        and separator == ","
        and body.shape[1] == 2
        and _has_digit_pair(body)
    ):
        raise ValueError(
            "The file could be one column with decimal commas, or two columns under a title. "
            "Set separator to ';' for the first, or header to False for the second."
        )
    body = body.drop(_rows_of_text(body, head.numeric, reading))
    if len(body) == 0:
        raise ValueError("The table has no rows of data.")
    names = _check_width(names, body, reading, separator) if separator else names
    used = (body != "").any().to_numpy()
    if empty := [repr(name) for name in compress(names, ~used) if name]:
        reading.note(f"Left out empty columns: {first_few(empty)}.")
    body = body.loc[:, used]
    names = list(compress(names, used))
    labels = [name or f"column {k}" for k, name in enumerate(names, 1)]
    sample = body.iloc[:: 1 + body.size // cells.SAMPLE_CELLS].set_axis(labels, axis=1)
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
        reading.doubt(f"Left out rows of text among the data: row {first_few(rows)}.")
    return rows


def _check_width(
    names: list[str], body: pd.DataFrame, reading: Reading, separator: str
) -> list[str]:
    """Refuse rows whose cells may have shifted, and allow for R's header, which is one short."""
    first = body.iloc[:, 0]
    last = body.iloc[:, -1] != ""
    if not names[-1] and last.any():
        is_short = last.mean() > 0.9 and all(names[:-1]) and any(names) and first.is_unique
        is_counted = first.tolist() == [str(k + 1) for k in range(len(first))]
        is_split = separator == "," and _has_digit_pair(body.iloc[:, 1:])
        if is_short and not is_split and (is_counted or not cells.is_number(first).any()):
            return ["", *names[:-1]]
        if any(names) and (last.mean() < 0.5 or separator in ", "):
            raise ValueError(
                f"Row {last.idxmax()} has more cells than the header. Is there a separator "
                "inside a value, such as a decimal comma, with no quotes around it?"
            )
        if last.mean() < 0.5 and separator != " ":
            reading.doubt(f"Row {first_few(last.index[last])} has more cells than most.")
    if separator == " " and not last.all():
        raise ValueError(
            f"Row {last.idxmin()} has fewer cells than the header or other rows, and white space "
            "does not show which are missing. Mark them with NA, and quote names that have spaces."
        )
    return names


def _has_digit_pair(body: pd.DataFrame) -> bool:
    """Whether two neighbouring columns could be the halves of numbers with a comma in them."""
    head = body.head(200)
    is_whole = cells.flat(head).str.fullmatch("-?[0-9]*").to_numpy().reshape(head.shape).all(axis=0)
    return bool((is_whole[1:] & is_whole[:-1]).any())


def _without_summary(table: pd.DataFrame, body: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Without last rows that call themselves a total or a mean, or that add up the others."""
    tail = body.iloc[3:].tail(8)
    labels = cells.flat(tail).str.lower().str.rstrip(":")
    is_summary, is_beside = (
        labels.str.fullmatch(words).to_numpy().reshape(tail.shape)
        for words in (_SUMMARY, _BESIDE_SUMMARY)
    )
    n = int(np.cumprod((is_summary | is_beside).any(axis=1)[::-1]).sum())
    named = [(tail.iat[i, j], j) for i, j in np.argwhere(is_summary) if i >= len(tail) - n]
    if not any((body.iloc[:, j] == label).sum() == 1 for label, j in named):  # not a real class
        numbers = table.select_dtypes("number")
        above = numbers.iloc[:-1]
        last = numbers.iloc[-1]
        adds_up = np.isclose(above.sum(), last, rtol=1e-6) & (last != 0) & ((above != 0).sum() > 2)
        n = int(adds_up.sum() >= 2 and adds_up.mean() > 0.5)
    if n:
        reading.doubt(f"Left out row {first_few(table.index[-n:])}, which sums up the others.")
    return table.iloc[: len(table) - n]


def _are_names(column: pd.Series) -> bool:
    return column.is_unique and (column.dtype.kind != "f" or bool((column % 1 == 0).all()))
