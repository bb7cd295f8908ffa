"""Parquet files. A small one can stand for a huge table, so its size is found before it is read."""

import io
import math
from collections.abc import Iterator
from itertools import product

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from qmcviz.preparation.doubts import first_few
from .. import limits
from ..reading import Reading

_NUMBER_BYTES = 8
_MOST_ROWS_AT_ONCE = 65_536


def read_parquet(data: bytes, reading: Reading) -> pd.DataFrame:
    file = pq.ParquetFile(io.BytesIO(data))
    limits.check_size(file.metadata.num_rows, _n_columns(file))
    _check_unpacked_size(data, file, reading)
    table = file.read()
    reading.checkpoint()
    return frame_of(table, reading)


def frame_of(table: pa.Table, reading: Reading, n_before: int = 0) -> pd.DataFrame:
    """Of a file's rows, or of some that follow `n_before` others."""
    fields = [
        field.with_type(pa.float64()) if pa.types.is_decimal(field.type) else field
        for field in table.schema
    ]
    frame = table.cast(pa.schema(fields, table.schema.metadata)).to_pandas()
    for level in (table.schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(level, dict):  # a range, of which only the ends are stored
            whole = pd.RangeIndex(level["start"], level["stop"], level["step"], name=level["name"])
            if len(part := whole[n_before:][: len(frame)]) == len(frame):
                frame.index = part
    return _with_index_as_columns(frame, reading)


def _n_columns(file: pq.ParquetFile) -> int:
    """An unnamed index gives no column. A named range does, though only its ends are stored."""
    levels = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    n_ranges = sum(isinstance(level, dict) and level["name"] is not None for level in levels)
    n_unnamed = sum(str(level).startswith("__index_level_") for level in levels)
    return file.metadata.num_columns + n_ranges - n_unnamed


def _with_index_as_columns(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A named index is data that pandas has set apart. One with no name only labels the rows."""
    names = frame.index.names
    named = [level for level, name in enumerate(names) if name is not None]
    if len(named) < len(names) and not isinstance(frame.index, pd.RangeIndex):
        reading.note("An index with no name holds row names, and is no column.")
    if not named:
        return frame
    reading.note(f"The index is read as data: {first_few(repr(names[k]) for k in named)}.")
    # The levels are taken by their places, as a level's name may itself be a number.
    index = frame.index.set_names([None] * len(names))
    columns = [pd.Series(index.get_level_values(k), name=names[k]) for k in named]
    table = pd.concat([*columns, frame.reset_index(drop=True)], axis=1)
    return table if len(named) == len(names) else table.set_axis(index.droplevel(named))


def _check_unpacked_size(data: bytes, file: pq.ParquetFile, reading: Reading) -> None:
    """The file records the sizes of its columns as encoded, where a repeated text counts once.

    So those are checked first, then what the numbers of values imply, and last the texts.
    """
    groups = [file.metadata.row_group(k) for k in range(file.metadata.num_row_groups)]
    limits.check_unpacked(sum(group.total_byte_size for group in groups))

    chunks = [group.column(k) for group in groups for k in range(group.num_columns)]
    widths = {column.path: _least_bytes_a_value(column) for column in file.schema}
    n_bytes = sum(chunk.num_values * widths[chunk.path_in_schema] for chunk in chunks)
    limits.check_unpacked(n_bytes)

    for batch in _batches_of_text(data, file):
        reading.checkpoint()
        n_bytes += sum(_text_bytes(values) for values in batch.columns)
        limits.check_unpacked(n_bytes)


def _least_bytes_a_value(column: pq.ColumnSchema) -> int:
    if column.physical_type == "FIXED_LEN_BYTE_ARRAY":
        return column.length
    return 1 if column.physical_type == "BYTE_ARRAY" else _NUMBER_BYTES


def _batches_of_text(data: bytes, file: pq.ParquetFile) -> Iterator[pa.RecordBatch]:
    """The columns of text, in batches that each fit in memory however much they repeat."""
    # A column of categories stays encoded in memory too.
    categories = {field.name for field in file.schema_arrow if pa.types.is_dictionary(field.type)}
    texts = {
        k: column.path
        for k, column in enumerate(file.schema)
        if column.physical_type == "BYTE_ARRAY" and column.path not in categories
    }
    still_encoded = pq.ParquetFile(io.BytesIO(data), read_dictionary=list(texts.values()))
    for group, k in product(range(file.metadata.num_row_groups), texts):
        chunk = file.metadata.row_group(group).column(k)
        if any("DELTA" in encoding for encoding in chunk.encodings):
            # These cannot be read as a dictionary. But no text is longer than its whole chunk.
            n_rows = math.ceil(limits.MOST_UNPACKED_BYTES / max(chunk.total_uncompressed_size, 1))
            yield from file.iter_batches(min(n_rows, _MOST_ROWS_AT_ONCE), [group], [texts[k]])
        else:
            # Each batch copies the dictionary, and the whole group's indices are small.
            yield from still_encoded.read_row_group(group, [texts[k]]).to_batches()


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
