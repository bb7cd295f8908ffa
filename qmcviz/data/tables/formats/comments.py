"""Comments in text files. In delimited text, one of them may be the header, as NumPy writes it."""

import re
from collections.abc import Callable

import pandas as pd

from qmcviz.preparation.doubts import first_few
from ..reading import Reading
from ..text import cells

_COMMENT = r"(?:(?:#+|%+|//)(?: .*)?|```\w*)(?=\n|$)"
_LATER_COMMENT = re.compile(rf"\n({_COMMENT})")
# A line such as "#id,x" is no comment, unless it stands above one.
_OPENING = re.compile(rf"(?:(?:#.*)?\n)*{_COMMENT}")
_MOST_JUDGED = 200

Comments = dict[int, str]  # by the number of the line


def without_comments(text: str) -> tuple[str, Comments]:
    """The text with every comment made an empty line, and the comments."""
    comments = {}
    if opening := _OPENING.match(text):
        lines = opening[0].split("\n")
        comments = {number: line for number, line in enumerate(lines, 1) if line}
        text = "\n" * (len(lines) - 1) + text[opening.end() :]
    if not any(mark in text for mark in "#%/`"):  # which is far quicker than the pattern
        return text, comments
    number = 1
    counted_to = 0
    for found in _LATER_COMMENT.finditer(text):
        number += text.count("\n", counted_to, found.start(1))
        counted_to = found.start(1)
        comments[number] = found[1]
    return (_LATER_COMMENT.sub("\n", text) if counted_to else text), comments


def restore_header(
    text: str, comments: Comments, width: int, split: Callable[[str], list[str]], reading: Reading
) -> str:
    """The text with those comments back that could name the columns, if no other line does."""
    *head, rest = (text + "\n").split("\n", _MOST_JUDGED)
    has_header, data_starts = _survey(head, width, split)
    lines = {number: re.sub("^#+ (?!of )", "", line) for number, line in comments.items()}
    nearest = sorted(lines, key=lambda number: abs(number - data_starts))[:_MOST_JUDGED]
    rows = {number: split(lines[number]) for number in sorted(nearest)}
    fitting = [number for number, row in rows.items() if len(row) == width > 1]
    like_names = [number for number in fitting if 2 * _n_numbers(rows[number]) < width]
    names = [] if has_header else [number for number in like_names if number < data_starts]

    if left_out := [number for number in comments if number not in names]:
        say = reading.doubt if set(fitting) - set(names) else reading.note
        say(f"Left out comments: line {first_few(reading.in_file(left_out))}.")
    for number in names:
        head[number - 1] = lines[number]
    return "\n".join([*head, rest])[:-1]


def _survey(head: list[str], width: int, split: Callable[[str], list[str]]) -> tuple[bool, int]:
    """Whether a full row of words comes first, and the first of two lines with numbers in a row."""
    has_header = False
    first_with_numbers = 0
    for number, line in enumerate(head, 1):
        row = split(line)
        if len(row) < width or not any(row):
            continue
        if not _n_numbers(row):
            has_header |= all(row[1:])
            first_with_numbers = 0
        elif first_with_numbers:
            break
        else:
            first_with_numbers = number
    return has_header, first_with_numbers


def _n_numbers(row: list[str]) -> int:
    return int(cells.is_number(pd.Series(row, dtype="str")).sum())
