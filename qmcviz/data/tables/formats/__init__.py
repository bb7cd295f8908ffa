"""The file formats, known by their contents. None of them can run code."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.datasets import load_svmlight_file
from sklearn.externals import _arff as liac_arff  # unlike SciPy's, it reads strings and sparse rows

from .delimited import read_delimited
from .limits import check_size, check_unpacked
from .parquet import read_parquet
from .reading import Reading
from .source import decode, wide_encoding
from .workbook import read_workbook

_REFUSED = {
    rb"\x80[\x02-\x05]": "a pickle, which could run code and is never loaded",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
    rb"%PDF-": "a PDF",
    rb"BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd": "packed in a way other than gzip",
    rb"\s*(?:\[\s*[\[{]|\{\s*\")": "JSON",
    rb"(?i)\s*<(?:\?xml|!doctype|html)": "a web page or XML",
}


@dataclass(frozen=True)
class Format:
    label: str
    reader: Callable[[bytes, Reading], pd.DataFrame]

    def parse(self, data: bytes, reading: Reading) -> pd.DataFrame:
        try:
            return self.reader(data, reading)
        except Exception as error:  # each library has its own kinds for a damaged file
            raise ValueError(f"Cannot read the file as {self.label}. {error}") from error


def _npy(data: bytes, reading: Reading) -> pd.DataFrame:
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


def _libsvm(data: bytes, reading: Reading) -> pd.DataFrame:
    X, y = load_svmlight_file(io.BytesIO(decode(data, reading).encode()))
    check_size(*X.shape)
    reading.note("An absent entry is 0.")
    names = ["label", *(f"feature {k + 1}" for k in range(X.shape[1]))]
    return pd.DataFrame(np.c_[y, X.toarray()], columns=names)


def _arff(data: bytes, reading: Reading) -> pd.DataFrame:
    text = re.sub(r"(?m)^[ \t]+", "", decode(data, reading))
    text = re.sub(r"""(?im)^(@attribute\s+(?:'.*?'|".*?"|\S+)\s+)date\b.*$""", r"\1string", text)
    check_size(text.count("\n"), text.lower().count("@attribute"))
    parsed = liac_arff.loads(re.sub(r"(?im)^(@\w+)\t", r"\1 ", text))
    reading.checkpoint()
    # A sparse row leaves out each column's first category, however long its name is.
    check_unpacked(sum(len(cell) for row in parsed["data"] for cell in row if type(cell) is str))
    kinds = dict(parsed["attributes"])
    table = pd.DataFrame(parsed["data"], columns=list(kinds))
    is_numeric = {name: kind in ("NUMERIC", "REAL", "INTEGER") for name, kind in kinds.items()}
    types = {name: float if is_numeric[name] else "str" for name in kinds}
    return table.astype(types).mask(table.isna())  # before version 3, pandas spells out "None"


FORMATS = {
    "text": Format("delimited text", read_delimited),
    "xlsx": Format("an Excel workbook", read_workbook),
    "parquet": Format("Parquet", read_parquet),
    "npy": Format("a NumPy array", _npy),
    "libsvm": Format("LIBSVM", _libsvm),
    "arff": Format("ARFF", _arff),
}


def guess_format(data: bytes) -> str:
    for magic, name in ((b"PAR1", "parquet"), (b"\x93NUMPY", "npy")):
        if data.startswith(magic):
            return name
    if data.startswith(b"PK\x03\x04") and b"xl/" in data:
        return "xlsx"
    head = data[:100_000]
    wide = wide_encoding(data)
    refused = next((what for magic, what in _REFUSED.items() if re.match(magic, head)), None)
    if refused or data.startswith(b"PK\x03\x04"):
        raise ValueError(
            f"The file is {refused or 'a zip archive'}. Save the table as CSV, xlsx or Parquet."
        )
    if not wide and len(re.findall(rb"[\x00-\x08\x0e-\x19]", head)) > 4 + len(head) / 50:
        raise ValueError(
            "The file is not text, xlsx, Parquet or npy. Save the table as one of those."
        )
    text = head.decode(wide or "utf-8-sig", errors="replace")
    lines = [line.split("#")[0] for line in text.splitlines() if line.strip()[:1] not in "#%"][:20]
    if lines and lines[0].lstrip().lower().startswith("@relation"):
        return "arff"
    return "libsvm" if _is_libsvm(lines) else "text"


def _is_libsvm(lines: list[str]) -> bool:
    entry = r"\s+(\d+):[-+.\deE]+"
    row = rf"\s*[-+.\deE]+(\s+qid:\d+)?({entry})*\s*"
    whole_lines = lines[:-1] or lines  # the last may be cut off
    if not all(re.fullmatch(row, line) for line in whole_lines):
        return False
    # A time of day looks like one entry, so a row must have several, or every index must be 1.
    indices = [re.findall(entry, line) for line in lines]
    return any(len(row) > 1 for row in indices) or {k for row in indices for k in row} == {"1"}
