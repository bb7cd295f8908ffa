"""Parquet files. A small one can stand for a huge table, so its size is found before it is read."""

import io
import math
from collections.abc import Iterator

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from . import limits
from .reading import Reading

_NUMBER_BYTES = 8
_MOST_ROWS_AT_ONCE = 65_536


def read_parquet(data: bytes, reading: Reading) -> pd.DataFrame:
    file = pq.ParquetFile(io.BytesIO(data))
    limits.check_size(file.metadata.num_rows, file.metadata.num_columns)
    _check_unpacked_size(data, file, reading)
    table = file.read()
    reading.checkpoint()
    fields = [
        field.with_type(pa.float64()) if pa.types.is_decimal(field.type) else field
        for field in table.schema
    ]
    return table.cast(pa.schema(fields, table.schema.metadata)).to_pandas()


def _check_unpacked_size(data: bytes, file: pq.ParquetFile, reading: Reading) -> None:
    """The file records the sizes of its columns as encoded, where a repeated text counts once."""
    groups = [file.metadata.row_group(k) for k in range(file.metadata.num_row_groups)]
    limits.check_unpacked(sum(group.total_byte_size for group in groups))
    # A column of categories stays encoded in memory too.
    categories = {field.name for field in file.schema_arrow if pa.types.is_dictionary(field.type)}
    texts = {}
    n_bytes = 0
    for k, column in enumerate(file.schema):
        chunks = [group.column(k) for group in groups]
        n_values = sum(chunk.num_values for chunk in chunks)  # more than the rows, in lists
        is_text = column.physical_type == "BYTE_ARRAY"
        if is_text and column.path not in categories:
            texts[column.path] = chunks
        is_wide = column.physical_type == "FIXED_LEN_BYTE_ARRAY"
        n_bytes += n_values * (column.length if is_wide else 1 if is_text else _NUMBER_BYTES)
    limits.check_unpacked(n_bytes)
    for path, chunks in texts.items():
        for batch in _small_batches(data, path, chunks):
            reading.checkpoint()
            n_bytes += sum(_text_bytes(values) for values in batch.columns)
            limits.check_unpacked(n_bytes)


def _small_batches(
    data: bytes, path: str, chunks: list[pq.ColumnChunkMetaData]
) -> Iterator[pa.RecordBatch]:
    """A column of text in batches that each fit in memory, however often it repeats itself."""
    if not any("DELTA" in encoding for chunk in chunks for encoding in chunk.encodings):
        file = pq.ParquetFile(io.BytesIO(data), read_dictionary=[path])
        return file.iter_batches(_MOST_ROWS_AT_ONCE, columns=[path])
    # These encodings cannot be read as a dictionary. But no text is longer than its whole chunk.
    longest = max(chunk.total_uncompressed_size for chunk in chunks)
    n_rows = min(math.ceil(limits.MOST_UNPACKED_BYTES / longest), _MOST_ROWS_AT_ONCE)
    return pq.ParquetFile(io.BytesIO(data)).iter_batches(n_rows, columns=[path])


def _text_bytes(values: pa.Array) -> int:
    """The bytes that the texts in an array take once each is written out."""
    if pa.types.is_dictionary(values.type):
        lengths = pc.binary_length(values.dictionary).take(values.indices)
        return pc.sum(lengths).as_py() or 0
    if pa.types.is_struct(values.type):
        return sum(_text_bytes(child) for child in values.flatten())
    if pa.types.is_nested(values.type):
        return _text_bytes(values.values)
    return values.nbytes
