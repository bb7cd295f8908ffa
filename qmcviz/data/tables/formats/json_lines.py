"""JSON lines: one object on each line."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..limits import check_size, check_unpacked
from ..reading import Reading, first_few
from ..source import decode
from ..text.cells import unmixed
from .comments import without_comments
from .sheets import CELL_BYTES


def read_json_lines(data: bytes, reading: Reading) -> pd.DataFrame:
    """Each new key widens all the rows, so the size is checked line by line."""
    text, comments = without_comments(decode(data, reading))
    if comments:
        reading.note(f"Left out comments: line {first_few(comments)}.")
    columns: dict[str, list[Any]] = {}
    n_rows = 0
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        reading.checkpoint()
        for name, value in dict(_flattened(_parsed(line, number))).items():
            column = columns.setdefault(name, [])
            column += [None] * (n_rows - len(column))
            column.append(value)
        n_rows += 1
        check_size(n_rows, len(columns))
        check_unpacked(CELL_BYTES * n_rows * len(columns))
    table = {}
    for name, column in columns.items():
        values = np.array(column + [None] * (n_rows - len(column)), object)
        table[name] = unmixed(name, values, reading)
    return pd.DataFrame(table)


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
