"""Rows of delimited text whose cells may have shifted."""

import numpy as np

from qmcviz.preparation.doubts import first_few
from ..reading import Reading
from . import cells
from .grid import Grid
from .header import Top

_SAMPLE_ROWS = 200


def refuse_split_numbers(body: Grid, top: Top, reading: Reading, separator: str) -> None:
    is_guess = reading.options.header is None and reading.options.skip_rows is None
    has_title_alone = top.start and not any(top.names)
    if (
        is_guess
        and has_title_alone
        and separator == ","
        and body.width == 2
        and _has_digit_pair(body)
    ):
        raise ValueError(
            "The file could be one column with decimal commas, or two columns under a title. "
            "Set separator to ';' for the first, or header to False for the second."
        )


def checked_names(names: list[str], body: Grid, reading: Reading, separator: str) -> list[str]:
    """Refuse rows that do not line up, but allow for R's header, which is one short."""
    reaches_the_end = body.is_filled[:, -1]
    if not names[-1] and reaches_the_end.any():
        if _lacks_a_name_for_row_names(names, body, separator):
            return ["", *names[:-1]]
        long_rows = body.row_numbers[reaches_the_end]
        is_rare = reaches_the_end.mean() < 0.5
        if any(names) and (is_rare or separator in ", "):
            raise ValueError(
                f"Row {long_rows[0]} has more cells than the header. Is there a separator "
                "inside a value, such as a decimal comma, with no quotes around it? If the "
                "header is just a title, set skip_rows."
            )
        if is_rare and separator != " ":
            reading.doubt(f"Row {first_few(long_rows)} has more cells than most.")
    if separator == " ":
        _check_no_gaps(names, body)
    return names


def _check_no_gaps(names: list[str], body: Grid) -> None:
    width = max(sum(map(bool, names)), body.is_filled.any(axis=0).sum())
    if len(short_rows := body.row_numbers[~body.is_filled[:, width - 1]]):
        raise ValueError(
            f"Row {short_rows[0]} has fewer cells than the header or other rows, and white space "
            "does not show which are missing. Mark them with NA, and quote names that have spaces. "
            "If it is no part of the table, set skip_rows."
        )


def _lacks_a_name_for_row_names(names: list[str], body: Grid, separator: str) -> bool:
    if not (body.is_filled[:, -1].mean() > 0.9 and any(names) and all(names[:-1])):
        return False
    first = body.column(0)
    is_counted = first.tolist() == [str(k + 1) for k in range(len(first))]
    others = body.with_columns(np.arange(body.width) > 0)
    is_split = separator == "," and _has_digit_pair(others)
    return first.is_unique and not is_split and (is_counted or not cells.is_number(first).any())


def _has_digit_pair(body: Grid) -> bool:
    """Whether two neighbouring columns could be the halves of numbers with a comma in them."""
    head = body.rows(slice(_SAMPLE_ROWS))
    is_whole = np.array(head.shaped(head.flat().str.fullmatch("-?[0-9]*")).all(axis=0))
    return bool((is_whole[1:] & is_whole[:-1]).any())
