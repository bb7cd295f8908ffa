"""Numbers, arrays and strings as C writes them."""

import re
import textwrap
from collections.abc import Iterable

import numpy as np

from qmcviz.compute.support.types import Array
from ..categories import plain_text

TYPES = {
    "int8": "signed char",
    "int16": "short",
    "int32": "int",
    "float32": "float",
    "float64": "double",
}
# What could end a string, begin or end a comment, form a trigraph, or is not printable ASCII.
_UNSAFE = re.compile(rb'["\\]|(?<=\?)\?|(?<=\*)/|/(?=\*)|[^ -~]')
_NUMBERS_IN_A_LINE = {"i": 20, "f": 5}


def number(value: float) -> str:
    """As a double."""
    return repr(float(value))


def string(kind: str, text: object) -> str:
    """A literal that is safe in a comment too. `kind` names the text in an error."""
    escaped = _UNSAFE.sub(lambda found: b"\\%03o" % found[0][0], plain_text(kind, text))
    return f'"{escaped.decode()}"'


def array(name: str, values: Array) -> str:
    """The definition of a constant array, of one or two dimensions."""
    sizes = "".join(f"[{size}]" for size in values.shape)
    body = _numbers(values) if values.ndim == 1 else ",\n".join(map(_braced_numbers, values))
    declaration = f"static const {TYPES[values.dtype.name]} {name}{sizes}"
    return f"{declaration} = {{\n{textwrap.indent(body, '    ')}\n}};"


def strings(declaration: str, kind: str, texts: Iterable[object]) -> str:
    body = "".join(f"    {string(kind, text)},\n" for text in texts)
    return f"{declaration} = {{\n{body}}};"


def sections(*parts: str) -> str:
    return "\n\n".join(part.strip("\n") for part in parts if part)


def _braced_numbers(values: Array) -> str:
    return "{" + _numbers(values).replace("\n", "\n ") + "}"


def _numbers(values: Array) -> str:
    if values.dtype == np.float32:
        texts = [f"{value}f" for value in values.astype(str)]
    else:
        texts = [repr(value).replace("nan", "NAN") for value in values.tolist()]
    n = _NUMBERS_IN_A_LINE[values.dtype.kind]
    return ",\n".join(", ".join(texts[k : k + n]) for k in range(0, len(texts), n))
