"""The file formats, known by their contents. None of them can run code."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from sklearn.datasets import load_svmlight_file
from sklearn.externals import _arff as liac_arff  # unlike SciPy's, it reads strings and sparse rows

from .delimited import read_delimited
from .limits import check_size, check_unpacked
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


def _parquet(data: bytes, reading: Reading) -> pd.DataFrame:
    file = pq.ParquetFile(io.BytesIO(data))
    about = file.metadata
    check_size(about.num_rows, about.num_columns)
    check_unpacked(sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups)))
    table = file.read()
    fields = [f.with_type(pa.float64()) if pa.types.is_decimal(f.type) else f for f in table.schema]
    return table.cast(pa.schema(fields, table.schema.metadata)).to_pandas()


def _npy(data: bytes, reading: Reading) -> pd.DataFrame:
    file, layout = io.BytesIO(data), np.lib.format
    is_first = layout.read_magic(file) == (1, 0)
    shape, _, dtype = (layout.read_array_header_1_0 if is_first else layout.read_array_header_2_0)(
        file
    )
    if dtype.hasobject:
        raise ValueError("It holds Python objects, as a pickle, which is never loaded.")
    if len(shape) not in (1, 2):
        raise ValueError(f"An array must have rows and columns; got shape {shape}.")
    check_size(*(*shape, 1)[:2])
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
    table = pd.DataFrame(parsed["data"], columns=[name for name, _ in parsed["attributes"]])
    numeric = ("NUMERIC", "REAL", "INTEGER")
    return table.astype(
        {name: float if kind in numeric else "str" for name, kind in parsed["attributes"]}
    )


FORMATS = {
    "text": Format("delimited text", read_delimited),
    "xlsx": Format("an Excel workbook", read_workbook),
    "parquet": Format("Parquet", _parquet),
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
    head, wide = data[:100_000], wide_encoding(data)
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
    # A time of day looks like one entry, so LIBSVM needs entries whose indices rise.
    entry = r"\s+(\d+):[-+.\deE]+"
    if all(
        re.fullmatch(rf"\s*[-+.\deE]+(\s+qid:\d+)?({entry})*\s*", line)
        for line in lines[:-1] or lines
    ):
        indices = [re.findall(entry, line) for line in lines]
        if any(len(row) > 1 for row in indices) or {k for row in indices for k in row} == {"1"}:
            return "libsvm"
    return "text"
