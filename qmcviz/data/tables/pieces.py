"""Reading a large file a piece at a time, so that memory does not grow with it.

Each piece of delimited text is read after the file's first lines, just as a whole file would be.
So every piece has the same header, the same separator and the same evidence of a decimal mark.
"""

import gzip
import os
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from . import read
from .formats import guess_format
from .formats.parquet import frame_of
from .reading import Options, Reading
from .source import wide_encoding

PIECE_BYTES = 4 * 10**6
_PIECE_CELLS = 10**6  # of Parquet
_FIRST_LINES = 400  # the header is guessed from the first 200 rows
_MOST_PIECES_IN_A_ROW = 10  # beyond that, a quote is taken to be a stray one


@dataclass(frozen=True, eq=False)
class Piece:
    table: pd.DataFrame  # as `read_table` gives it, but with any empty columns
    written: pd.DataFrame  # the same rows, with each cell as the file has it
    share_done: float  # of the file, with this piece
    separator: str | None  # of delimited text


def pieces(file: IO[bytes], reading: Reading) -> Iterator[Piece]:
    """Delimited text, also gzipped, and Parquet come in many. Any other format comes in one."""
    size = max(file.seek(0, os.SEEK_END), 1)
    file.seek(0)
    is_gzipped = file.read(2) == b"\x1f\x8b"
    file.seek(0)
    stream = gzip.GzipFile(fileobj=file) if is_gzipped else file
    start = _next_bytes(stream)
    kind = None if start.startswith(b"PK") else reading.options.format or guess_format(start)
    is_cut_at_newlines = b"\n" in start and not wide_encoding(start)
    if kind == "parquet" and not is_gzipped:
        yield from _of_parquet(file, reading)
    elif kind == "text" and len(start) == PIECE_BYTES and is_cut_at_newlines:
        for block, part in _blocks(start, stream, reading):
            yield _piece(block, part, file.tell() / size, reading)
    else:
        file.seek(0)
        yield _piece(file, Reading(reading.options, reading.checkpoint), 1, reading)


def _next_bytes(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    try:
        return stream.read(PIECE_BYTES)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise ValueError(f"The gzip file is damaged: {error}.") from None


def _piece(source: object, part: Reading, share_done: float, whole: Reading) -> Piece:
    part.keeps_written = True
    table = read(source, part)
    for text in part.doubts:
        if text not in whole.doubts:
            whole.doubt(text)
    written = table if part.as_written is None else part.as_written
    is_new = np.ones(len(table), bool) if part.is_new is None else part.is_new
    empty = [name for name in part.empty if name not in table]
    table = table[is_new].assign(**dict.fromkeys(empty, np.nan))
    return Piece(table, written[is_new].reset_index(drop=True), share_done, part.separator)


def _blocks(
    start: bytes, stream: IO[bytes] | gzip.GzipFile, reading: Reading
) -> Iterator[tuple[bytes, Reading]]:
    """Whole rows, each time after the first lines, and a reading that knows which those are."""
    options = replace(reading.options, format="text")
    most_lines = _FIRST_LINES + (options.skip_rows or 0)
    first_lines = start[: _end_of_rows(b"\n".join(start.split(b"\n", most_lines)[:-1]) + b"\n")]
    n_first = _n_rows(first_lines, options)
    n_done = 0
    waiting = start
    while waiting:
        following = _next_bytes(stream)
        is_last = not following.strip() and len(following) < PIECE_BYTES
        end = len(waiting) if is_last else _end_of_rows(waiting)
        if not end and len(waiting) >= _MOST_PIECES_IN_A_ROW * PIECE_BYTES:
            end = waiting.rfind(b"\n") + 1
        block, waiting = waiting[:end], b"" if is_last else waiting[end:] + following
        if not block:
            continue
        part = Reading(options, reading.checkpoint, goes_on=not is_last)
        if n_done:
            part.n_repeated, part.n_passed_over = n_first, n_done - n_first
        yield (first_lines + block if n_done else block), part
        n_done = part.n_rows + part.n_passed_over


def _n_rows(text: bytes, options: Options) -> int:
    """As the reader counts them: a cell in quotes may hold several lines."""
    reading = Reading(options, n_rows=text.count(b"\n"))
    with suppress(ValueError):  # if it is no table by itself, its rows have still been counted
        read(text, reading)
    return reading.n_rows


def _end_of_rows(text: bytes) -> int:
    """The place after the last newline that stands outside quotes, or 0."""
    characters = np.frombuffer(text, np.uint8)
    newlines = np.flatnonzero(characters == ord("\n"))
    n_quotes_before = np.flatnonzero(characters == ord('"')).searchsorted(newlines)
    return int(newlines[n_quotes_before % 2 == 0].max(initial=-1)) + 1


def _of_parquet(file: IO[bytes], reading: Reading) -> Iterator[Piece]:
    options = replace(reading.options, format=None)
    try:
        parquet = pq.ParquetFile(file)
        n_rows = parquet.metadata.num_rows
        if n_rows * parquet.metadata.num_columns <= _PIECE_CELLS:
            file.seek(0)
            yield _piece(file, Reading(reading.options, reading.checkpoint), 1, reading)
            return
        n_done = 0
        for batch in parquet.iter_batches(max(_PIECE_CELLS // parquet.metadata.num_columns, 1)):
            part = Reading(options, reading.checkpoint)
            frame = part.as_written = frame_of(pa.Table.from_batches([batch]), part, n_done)
            n_done += len(batch)
            yield _piece(frame, part, n_done / n_rows, reading)
    except pa.ArrowException as error:
        raise ValueError(f"Cannot read the file as Parquet. {error}") from error
