"""MATLAB's mat files of versions 5 to 7, by SciPy. Only matrices of numbers are read."""

import io
import struct
import zlib
from collections.abc import Iterator

import pandas as pd
from scipy import sparse
from scipy.io import loadmat, whosmat

from .. import limits
from ..reading import Reading, first_few

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16}
_NUMERIC_CLASSES = range(5, 16)  # sparse, then the floats and the integers
_COMPLEX_FLAG = 0x800


def read_matlab(data: bytes, reading: Reading) -> pd.DataFrame:
    if data.startswith(b"MATLAB 7.3"):
        raise ValueError("It has version 7.3. In MATLAB, save it with the option -v7.")
    plain = _real_matrices_alone(data, reading)
    shapes = {name: shape for name, shape, _ in whosmat(io.BytesIO(plain)) if len(shape) == 2}
    names = _chosen(shapes, reading)
    heights = [_upright(shapes[name]) for name in names]
    limits.check_size(heights[0][0], sum(width for _, width in heights))
    variables = loadmat(io.BytesIO(plain), variable_names=names, spmatrix=False)
    parts = []
    for name, (n_rows, width) in zip(names, heights, strict=True):
        reading.checkpoint()
        matrix = variables[name]
        if sparse.issparse(matrix):
            matrix.check_format(full_check=True)
            matrix = matrix.toarray()
        labels = [name] if width == 1 else [f"{name} {k + 1}" for k in range(width)]
        parts.append(pd.DataFrame(matrix.reshape(n_rows, width).astype(float), columns=labels))
    return pd.concat(parts, axis=1)


def _upright(shape: tuple[int, ...]) -> tuple[int, int]:
    """A row vector is read as a column."""
    n_rows, width = shape
    return (width, 1) if n_rows == 1 else (n_rows, width)


def _chosen(shapes: dict[str, tuple[int, ...]], reading: Reading) -> list[str]:
    """The variable asked for, or the largest one and all others with as many rows."""
    if (asked := reading.options.sheet) is not None:
        if asked not in shapes:
            raise ValueError(f"sheet must be one of the matrices {list(shapes)}; got {asked!r}.")
        return [asked]
    if not shapes:
        raise ValueError("It holds no matrix of real numbers. Structs and tables cannot be read.")
    by_size = sorted(shapes, key=lambda name: -shapes[name][0] * shapes[name][1])
    n_rows, _ = _upright(shapes[by_size[0]])
    chosen = [name for name in by_size if _upright(shapes[name])[0] == n_rows]
    reading.note(f"Variables: {first_few(map(repr, chosen))}.")
    if others := [repr(name) for name in shapes if name not in chosen and shapes[name] != (1, 1)]:
        reading.doubt(
            f"Left out variables with other numbers of rows: {first_few(others)}. "
            "Set sheet to read one."
        )
    return chosen


def _real_matrices_alone(data: bytes, reading: Reading) -> bytes:
    """The file, unpacked within the limit, and with only its well-formed matrices of real numbers.

    SciPy unpacks without a limit, and an element of an unknown type can crash it.
    """
    order = "<" if data[126:_HEADER_BYTES] == b"IM" else ">"
    kept = [data[:_HEADER_BYTES]]
    room = limits.MOST_UNPACKED_BYTES
    n_others = 0
    for kind, body in _elements(data[_HEADER_BYTES:], order):
        reading.checkpoint()
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, room + 1)
            room -= len(unpacked)
            limits.check_unpacked(limits.MOST_UNPACKED_BYTES - room)
            kind, body = next(_elements(unpacked, order))
        if kind == _MATRIX and _is_real_matrix(body, order):
            kept += [struct.pack(f"{order}II", kind, len(body)), body]
        else:
            n_others += 1
    if n_others:
        reading.doubt(f"Left out {n_others:,} of its variables, which are no real matrices.")
    return b"".join(kept)


def _is_real_matrix(body: bytes, order: str) -> bool:
    (flags,) = struct.unpack_from(f"{order}I", body, 8)
    if flags & 0xFF not in _NUMERIC_CLASSES or flags & _COMPLEX_FLAG:
        return False
    kinds = [kind for kind, _ in _elements(body, order)]
    n_parts = 6 if flags & 0xFF == _NUMERIC_CLASSES[0] else 4
    if (
        len(kinds) != n_parts
        or not set(kinds) <= _NUMBER_TYPES
        or body[:8] != struct.pack(f"{order}II", 6, 8)
    ):
        raise ValueError("One of its matrices is damaged.")
    return True


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    """The type and the body of each element. One of up to four bytes shares its tag's eight."""
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:
            yield kind & 0xFFFF, data[at + 4 : at + 8]
            size = 0
        elif at + 8 + size > len(data):
            raise ValueError("It ends too soon.")
        else:
            yield kind, data[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)
