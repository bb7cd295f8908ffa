"""Weka's ARFF files.

SciPy's reader knows neither strings nor sparse rows, and the others do not install from wheels.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..limits import check_size, check_unpacked
from ..reading import Reading
from ..source import decode
from .sheets import CELL_BYTES

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\S.*)", re.IGNORECASE)
# A value, a comment to the end of the line, or a brace. Commas and white space only separate.
_TOKEN = re.compile(rf"{_QUOTED}|%.*|[{{}}]|[^\s,{{}}%]+")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_NUMERIC = ("numeric", "real", "integer")


@dataclass(frozen=True)
class _Attribute:
    name: str
    is_numeric: bool
    absent: str  # what a sparse row means by leaving it out


def read_arff(data: bytes, reading: Reading) -> pd.DataFrame:
    text = decode(data, reading)
    stripped = (line.strip() for line in text.split("\n"))
    lines = ((k, line) for k, line in enumerate(stripped, 1) if line and line[0] != "%")
    attributes = list(_attributes(lines))
    check_size(text.count("\n") - len(attributes), len(attributes))
    rows = []
    n_bytes = 0
    for number, line in lines:
        reading.checkpoint()
        rows.append(_row(line, attributes, number))
        n_bytes += sum(map(len, rows[-1])) + CELL_BYTES * len(attributes)
        check_unpacked(n_bytes)
    columns = zip(attributes, zip(*rows, strict=True), strict=False)
    table = pd.DataFrame({k: _column(*pair, reading) for k, pair in enumerate(columns)})
    return table.set_axis([each.name for each in attributes], axis=1) if rows else table


def _attributes(lines: Iterator[tuple[int, str]]) -> Iterator[_Attribute]:
    """Takes the lines up to @data."""
    for number, line in lines:
        if line.lower().startswith("@data"):
            return
        if found := _ATTRIBUTE.match(line):
            name, kind = _unquoted(found[1]), found[2]
            if kind.lower().startswith("relational"):
                raise ValueError(f"Attribute {name!r} holds a table of its own in each row.")
            first_value = _tokens(kind)[1] if kind.startswith("{") else "0"
            yield _Attribute(name, kind.lower().startswith(_NUMERIC), first_value)
        elif not line.lower().startswith("@relation"):
            raise ValueError(f"Line {number} is no @attribute, and no @data has come before it.")


def _tokens(line: str) -> list[str]:
    return [token for token in _TOKEN.findall(line) if token[0] != "%"]


def _row(line: str, attributes: list[_Attribute], number: int) -> list[str]:
    """The values, still in their quotes."""
    values = _tokens(line)
    if len(values) > 3 and values[-3] == "{" and values[-1] == "}":
        values = values[:-3]  # the row's weight
    if values[:1] == ["{"] and values[-1] == "}":
        row = [attribute.absent for attribute in attributes]
        for place, value in zip(values[1:-1:2], values[2:-1:2], strict=False):
            if not (place.isdecimal() and int(place) < len(row)) or len(values) % 2:
                raise ValueError(
                    f"Line {number} must hold pairs of an attribute's place and a value."
                )
            row[int(place)] = value
        return row
    if len(values) != len(attributes) and not {"'", '"'} & set(line):
        values = [value.strip() or "?" for value in line.split(",")]  # with spaces inside values
    if len(values) != len(attributes):
        raise ValueError(
            f"Line {number} has {len(values)} values for {len(attributes)} attributes."
        )
    return values


def _column(attribute: _Attribute, values: tuple[str, ...], reading: Reading) -> np.ndarray:
    reading.checkpoint()
    texts = [np.nan if value == "?" else _unquoted(value) for value in values]
    try:
        return np.array(texts, float if attribute.is_numeric else object)
    except ValueError as error:
        raise ValueError(f"Attribute {attribute.name!r} is numeric, but: {error}.") from None


def _unquoted(token: str) -> str:
    if len(token) < 2 or token[0] not in "'\"" or token[-1] != token[0]:
        return token
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), token[1:-1])
