"""Small files that stand for large tables are refused before they are unpacked."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from helpers import peak_memory

from qmcviz import explore, read_table
from qmcviz.data.tables import limits

TEXT = "x" * 1000


def repeated(n_rows, value=TEXT):
    return pa.DictionaryArray.from_arrays(np.zeros(n_rows, np.int32), pa.array([value]))


def parquet(column, **options):
    file = io.BytesIO()
    pq.write_table(pa.table({"a": column}), file, **{"store_schema": False} | options)
    return file.getvalue()


def in_lists(values, length):
    return pa.ListArray.from_arrays(np.arange(0, len(values) + 1, length), values)


def test_a_million_repeats_of_a_long_text_are_refused_in_little_memory():
    data = parquet(repeated(10**6))
    assert len(data) < 200_000
    usual = pa.default_memory_pool()
    pool = pa.proxy_memory_pool(usual)
    pa.set_memory_pool(pool)
    try:
        with pytest.raises(ValueError, match="unpacks to more than the limit of 400 MB"):
            read_table(data)
    finally:
        pa.set_memory_pool(usual)
        KEPT_POOLS.append(pool)
    assert pool.max_memory() < 20 * 10**6


KEPT_POOLS = []  # a pool must outlive whatever was allocated from it


def workbook(n_rows):
    book = openpyxl.Workbook()
    for k in range(n_rows):
        book.active.append([k, TEXT])
    book.save(file := io.BytesIO())
    return file.getvalue()


def sparse_arff(n_rows):
    header = f"@relation r\n@attribute a numeric\n@attribute b {{{TEXT},y}}\n@data\n"
    return (header + "{0 1}\n" * n_rows).encode()


DELTA = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
FILES = {
    "dictionary": lambda n: parquet(repeated(n)),
    "row groups": lambda n: parquet(repeated(n), row_group_size=100),
    "shared prefixes": lambda n: parquet(pa.array([TEXT] * n), **DELTA),
    "fixed width": lambda n: parquet(pa.array([TEXT.encode()] * n, pa.binary(1000))),
    "lists of text": lambda n: parquet(in_lists(pa.array([TEXT] * n), 10)),
    "lists in row groups": lambda n: parquet(in_lists(pa.array([TEXT] * n), 10), row_group_size=9),
    "structs": lambda n: parquet(pa.array([{"b": 1, "c": TEXT}] * n)),
    "lists of numbers": lambda n: parquet(in_lists(np.zeros(125 * n), 125)),
    "sparse ARFF": sparse_arff,
    "workbook": workbook,
}


@pytest.mark.parametrize("kind", FILES)
def test_the_limit_is_on_the_bytes_that_the_table_takes(kind, monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 2 * 10**6)
    assert len(read_table(FILES[kind](1500))) in (150, 1500)
    with pytest.raises(ValueError, match="unpacks to more than the limit of 2 MB"):
        read_table(FILES[kind](2500))


def test_a_column_of_categories_stays_small_also_as_the_target():
    n_rows = 500_000
    table = pa.table({"a": np.arange(n_rows) % 7.0, "label": repeated(n_rows)})
    pq.write_table(table, file := io.BytesIO())
    with peak_memory() as peak:
        own = explore(file.getvalue()).settings.own
    assert isinstance(own.parsed.table["label"].dtype, pd.CategoricalDtype)
    assert own.dataset.classes == (TEXT,)
    assert peak.bytes < 200 * n_rows
