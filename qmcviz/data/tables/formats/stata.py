"""Stata's dta files, by pandas."""

import io
import re
import struct
from typing import Literal

import numpy as np
import pandas as pd

from ....quiet import ignoring
from ..limits import check_size, check_unpacked
from ..reading import Reading
from ..text.cells import unmixed

_LONG_TEXT = 32768  # the type of a column that points to texts kept elsewhere in the file


def read_stata(data: bytes, reading: Reading) -> pd.DataFrame:
    _check_size(data)
    with ignoring(UnicodeWarning):
        try:
            table = pd.read_stata(io.BytesIO(data))
        except ValueError as error:
            if "labels" not in str(error):
                raise
            reading.doubt("Some values share a label, so all columns keep their numbers.")
            table = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
    for name, column in table.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            # A column of numbers may have labels for a few, such as 99 for "refused".
            if column.cat.categories.inferred_type.startswith("mixed"):
                table[name] = unmixed(name, column.to_numpy(object), reading)
        elif column.dtype.kind == "O":
            table[name] = column.mask(column == "")
    return table.astype({name: float for name in table if table[name].dtype.kind in "iuf"})


def _check_size(data: bytes) -> None:
    """From the header. A long text is counted as if every row pointed to the longest one."""
    header = re.match(
        rb"(?s)<stata_dta>.*?<release>(\d+).*?(LSF|MSF).*?<K>(.+?)</K><N>(.+?)</N>", data
    )
    if header is None:  # the formats before 117 have no tags, and no long texts
        n_columns, n_rows = struct.unpack(">HI" if data[1] == 1 else "<HI", data[4:10])
        check_size(n_rows, n_columns)
        return
    order: Literal["little", "big"] = "little" if header[2] == b"LSF" else "big"
    n_columns = int.from_bytes(header[3], order)
    n_rows = int.from_bytes(header[4], order)
    check_size(n_rows, n_columns)
    types_start = data.index(b"<variable_types>") + len(b"<variable_types>")
    types = np.frombuffer(data, "<u2" if order == "little" else ">u2", n_columns, types_start)

    longest = 0
    before_length = 12 if header[1] == b"117" else 16  # "GSO", the column, the row and a kind
    at = data.rfind(b"</data><strls>") + len(b"</data><strls>")
    while data[at : at + 3] == b"GSO":
        length = int.from_bytes(data[at + before_length : at + before_length + 4], order)
        longest = max(longest, length)
        at += before_length + 4 + length
    check_unpacked(n_rows * int(np.sum(types == _LONG_TEXT)) * longest)
