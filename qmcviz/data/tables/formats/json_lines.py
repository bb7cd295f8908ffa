"""JSON lines: one object on each line."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from qmcviz.preparation.doubts import first_few
from ..limits import check_size
from ..reading import Reading
from ..source import decode
from ..text.cells import unmixed
from .comments import without_comments
from .lines import Lines, blocks_of_lines, filled_lines

_SAMPLE_BYTES = 2000  # of each block of lines
_SHORTEST_LINE = len('{"a":1}')
# A bracket or a string. After a key come a colon and, if its value is an object, a brace.
_TOKEN = re.compile(r'[\[\]]|"(?:[^"\\]++|\\.)*+"?(\s*:\s*(\{)?)?')


def read_json_lines(data: bytes, reading: Reading) -> pd.DataFrame:
    n_objects = _checked_count(data, reading)
    text, comments = without_comments(decode(data, reading))
    if comments:
        reading.note(f"Left out comments: line {first_few(comments)}.")
    columns: dict[str, list[Any]] = {}
    n_rows = 0
    for number, line in filled_lines(text):
        reading.checkpoint()
        row = dict(_flattened(_parsed(line, number)))
        if new_names := [name for name in row if name not in columns]:
            check_size(n_objects, len(columns) + len(new_names), at_least=True)
        for name, value in row.items():
            column = columns.setdefault(name, [])
            column += [None] * (n_rows - len(column))
            column.append(value)
        n_rows += 1
    table = {}
    for name in list(columns):
        column = columns.pop(name)
        values = np.array(column + [None] * (n_rows - len(column)), object)
        table[name] = unmixed(name, values, reading)
    return pd.DataFrame(table)


def _checked_count(data: bytes, reading: Reading) -> int:
    """The number of objects. Each key widens all rows, so keys are sought all through the file."""
    n_objects = 0
    names: set[str] = set()
    for lines in blocks_of_lines(data, reading):
        objects = np.flatnonzero(lines.initials() == ord("{"))
        n_objects += len(objects)
        for k in _sample(lines, objects):
            line = lines[k].decode(errors="replace")
            try:
                names.update(name for name, _ in _flattened(json.loads(line)))
            except json.JSONDecodeError:  # it was cut, or it is refused once it is read
                check_size(1, _n_columns_begun(line), at_least=True)
        check_size(n_objects, max(len(names), 1), at_least=True)
    return n_objects


def _sample(lines: Lines, objects: np.ndarray) -> list[int]:
    """The lines that are likeliest to have new keys: the longest, and those of rare lengths."""
    if len(objects) == 0:
        return []
    lengths = lines.lengths()[objects]
    n_alike = np.bincount(lengths)[lengths]
    # No more lines than this fit in the sample, so the others need not be sorted.
    n_candidates = min(len(objects), _SAMPLE_BYTES // _SHORTEST_LINE)
    candidates = np.argpartition(n_alike, n_candidates - 1)[:n_candidates]
    rarest = candidates[np.argsort(n_alike[candidates])]
    affordable = rarest[np.cumsum(lengths[rarest]) <= _SAMPLE_BYTES]
    return objects[np.union1d(affordable, [lengths.argmax()])].tolist()


def _n_columns_begun(line: str) -> int:
    """How many columns the start of an object gives. The keys inside a list give none."""
    n_columns = depth = 0
    for token in _TOKEN.finditer(line):
        depth += (token[0] == "[") - (token[0] == "]")
        n_columns += depth == 0 and bool(token[1]) and not token[2]
    return n_columns


def _parsed(line: str, number: int) -> dict[str, Any]:
    try:
        row = json.loads(line)
    except json.JSONDecodeError as error:
        raise ValueError(f"Line {number} is no whole JSON object: {error.msg}.") from None
    if not isinstance(row, dict):
        raise ValueError(f"Line {number} must be a JSON object, with a key for each column.")
    return row


def _flattened(row: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """An inner object gives columns such as "size.width". A list stays as its text."""
    for key, value in row.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, json.dumps(value) if isinstance(value, list) else value
