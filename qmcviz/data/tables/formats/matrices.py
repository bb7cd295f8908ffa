"""NumPy's npy files, and LIBSVM's sparse text."""

import io
import re

import numpy as np
import pandas as pd
from sklearn.datasets import load_svmlight_file

from ..limits import check_size, check_unpacked
from ..reading import Reading
from ..source import decode

_ENTRY = r"\s+(\d+):[-+.\deE]+"


def read_npy(data: bytes, reading: Reading) -> pd.DataFrame:
    file = io.BytesIO(data)
    if np.lib.format.read_magic(file) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    if dtype.hasobject:
        raise ValueError("It holds Python objects, as a pickle, which is never loaded.")
    if len(shape) not in (1, 2):
        raise ValueError(f"An array must have rows and columns; got shape {shape}.")
    check_size(shape[0], shape[1] if len(shape) == 2 else 1)
    check_unpacked(int(np.prod(shape)) * dtype.itemsize)
    array = np.load(io.BytesIO(data), allow_pickle=False)
    table = pd.DataFrame(array.astype(array.dtype.newbyteorder("=")))
    return table if dtype.names else table.rename(columns=lambda k: f"column {k + 1}")


def read_libsvm(data: bytes, reading: Reading) -> pd.DataFrame:
    text = decode(data, reading)
    if re.search(r"(?m)^[-+\d]+,[-+\d,]+\s", text):
        raise ValueError(
            "It is multi-label LIBSVM, with several labels in a row. Keep one label for each row."
        )
    X, y = load_svmlight_file(io.BytesIO(text.encode()))
    check_size(*X.shape)
    reading.note("An absent entry is 0.")
    names = ["label", *(f"feature {k + 1}" for k in range(X.shape[1]))]
    return pd.DataFrame(np.c_[y, X.toarray()], columns=names)


def is_libsvm(lines: list[str]) -> bool:
    row = rf"\s*[-+.,\deE]*(\s+qid:\d+)?({_ENTRY})*\s*"
    whole_lines = lines[:-1] or lines  # the last may be cut off
    if not all(re.fullmatch(row, line) for line in whole_lines):
        return False
    # A time of day looks like one entry, so a row must have several, or every index must be 1.
    indices = [re.findall(_ENTRY, line) for line in lines]
    return any(len(row) > 1 for row in indices) or {k for row in indices for k in row} == {"1"}
