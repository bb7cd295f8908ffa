"""A description as a Python expression. A user's text enters it only by way of `repr`."""

import base64
import math
import textwrap
import zlib
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

import numpy as np

from qmcviz.compute.support.types import Array

_LINE = 100
_MOST_SPELLED_OUT = 8  # numbers of an array; more are packed


def unpacked(dtype: str, shape: tuple[int, ...], text: str) -> Array:
    """The array whose bytes were compressed, and written in Base64."""
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), dtype).reshape(shape)


class Literals:
    """It notes the definitions that its expressions use, and keeps large arrays apart."""

    def __init__(self) -> None:
        self.definitions: dict[Any, None] = {}
        self.arrays: dict[str, str] = {}  # an expression for each name

    def of(self, value: Any, name: str = "", indent: int = 0) -> str:
        """`name` is what a large array would be called."""
        if is_dataclass(value):
            self.definitions[type(value)] = None
            arguments = [
                f"{key}={self.of(each, key, indent + 4)}" for key, each in _given(value).items()
            ]
            return _bracketed(f"{type(value).__name__}(", arguments, ")", indent)
        if isinstance(value, tuple):
            items = [self.of(each, name, indent + 4) for each in value]
            return _bracketed("(", items, ",)" if len(items) == 1 else ")", indent)
        if isinstance(value, dict):
            return f"{{{', '.join(f'{_scalar(k)}: {_scalar(v)}' for k, v in value.items())}}}"
        if isinstance(value, np.ndarray):
            return self._array(value, name, indent)
        return _scalar(value)

    def _array(self, array: Array, name: str, indent: int) -> str:
        kind = array.dtype.kind
        is_short = array.size <= _MOST_SPELLED_OUT or name == "classes"
        if array.ndim == 1 and is_short and kind not in "mM":
            dtype = {"O": "object", "U": "str", "S": "bytes"}.get(kind, f'"{array.dtype.name}"')
            return _bracketed("np.array([", list(map(_scalar, array)), f"], {dtype})", indent)
        self.definitions[unpacked] = None
        name = f"{name.upper()}_{len(self.arrays)}"
        text = base64.b64encode(zlib.compress(array.tobytes(), 9)).decode()
        lines = "\n".join(text[k : k + _LINE] for k in range(0, len(text), _LINE))
        self.arrays[name] = f'unpacked("{array.dtype.str}", {array.shape}, """\n{lines}\n""")'
        return name


def _given(instance: Any) -> dict[str, Any]:
    """The fields that do not have their defaults."""
    values = {each: getattr(instance, each.name) for each in fields(instance)}
    return {
        each.name: value
        for each, value in values.items()
        if each.default is MISSING or value != each.default
    }


def _scalar(value: Any) -> str:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    if value is None:
        return "None"
    for kind in (bool, int, float, str, bytes):
        if isinstance(value, kind):
            return kind.__repr__(value)  # type: ignore[call-arg]  # a subclass may have its own
    raise ValueError(f"{value!r} cannot be exported, as it is neither a number nor text.")


def _bracketed(opening: str, items: list[str], closing: str, indent: int) -> str:
    """On one line if that fits, and else with a line for each item."""
    line = f"{opening}{', '.join(items)}{closing}"
    if "\n" not in line and indent + len(line) <= _LINE - 20:
        return line
    body = textwrap.indent("".join(f"{item},\n" for item in items), "    ")
    return f"{opening}\n{body}{closing.removeprefix(',')}"
