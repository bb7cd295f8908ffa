"""Writing a file's rows with their predictions, a piece at a time."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePath
from typing import IO, Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from qmcviz.data.tables.pieces import Piece, pieces
from qmcviz.data.tables.reading import Reading
from qmcviz.data.tables.text.cells import is_number
from qmcviz.preparation.doubts import collected, doubt
from qmcviz.preparation.record import Record
from ..framework.users_text import without_formula
from .columns import Predictions

CONFIDENCE = 0.95
_SUFFIXES = (".csv", ".tsv", ".txt", ".parquet")

Rows = Iterable[tuple[Piece, pd.DataFrame]]  # each piece, and its rows with their predictions


def write_predictions(
    model: Any,
    source: IO[bytes],
    reading: Reading,
    out: IO[bytes],
    out_name: str,
    *,
    confidence: float = CONFIDENCE,
    on_progress: Callable[[float], None] = lambda share: None,
) -> tuple[int, list[str]]:
    """The number of rows, and the warnings. The suffix of `out_name` chooses the format."""
    suffix = PurePath(out_name).suffix.lower()
    if suffix not in _SUFFIXES:
        raise ValueError(f"The output must end in {', '.join(_SUFFIXES)}; got {out_name!r}.")
    predictions = Predictions(model, confidence)

    def rows() -> Iterator[tuple[Piece, pd.DataFrame]]:
        for piece in pieces(source, reading):
            if len(piece.table):
                yield piece, _joined(piece.written, predictions.columns_for(piece.table))
            on_progress(piece.share_done)

    doubts: list[str] = []
    with collected(doubts):
        if suffix == ".parquet":
            _write_parquet(rows(), out)
        else:
            _write_text(rows(), out, "\t" if suffix == ".tsv" else None)
    for text in doubts:
        reading.doubt(text)
    return predictions.n_rows, [*reading.doubts, *predictions.warnings()]


def _joined(written: pd.DataFrame, added: dict[str, Any]) -> pd.DataFrame:
    """No column of the user's is overwritten."""
    columns = {}
    for name, values in added.items():
        copies = (name, *(f"{name} ({k})" for k in range(2, written.shape[1] + 2)))
        free = next(each for each in copies if each not in written)
        if free != name:
            doubt(f"The table has a column {name!r} already, so the new one is {free!r}.")
        columns[free] = values
    return pd.concat([written, pd.DataFrame(columns)], axis=1)


def _write_text(rows: Rows, out: IO[bytes], separator: str | None) -> None:
    """It keeps the separator and the decimal mark of a text file."""
    decimal = None
    for piece, frame in rows:
        is_first = decimal is None
        separator = separator or (piece.separator or ",").replace(" ", ",")
        if decimal is None:
            marks = {mark for mark, _ in Record.of(piece.table).numbers.values()}
            decimal = "," if "," in marks and piece.separator not in (None, ",", " ") else "."
        for k in range(frame.shape[1]):
            frame.isetitem(k, _as_text(frame.iloc[:, k]))
        header = [without_formula(str(name)) for name in frame] if is_first else False
        text = io.StringIO()
        frame.to_csv(
            text,
            sep=separator,
            decimal=decimal,
            header=header,
            index=False,
            quoting=csv.QUOTE_MINIMAL,
            lineterminator="\r\n",  # with it, a lone \r in a cell is quoted too
        )
        out.write(text.getvalue().encode(errors="replace"))


def _as_text(column: pd.Series) -> pd.Series:
    """So that no spreadsheet runs it as a formula. A number keeps its sign."""
    if column.dtype.kind in "biufmM":
        return column
    texts = column.astype("str")
    suspects = texts[texts.str.contains(r"[=+\-@]", na=False)]
    suspects = suspects[~is_number(suspects.str.strip()) | suspects.str.contains("[=@]")]
    return texts.mask(texts.index.isin(suspects.index), suspects.map(without_formula))


def _write_parquet(rows: Rows, out: IO[bytes]) -> None:
    """The cells of a text file stay text."""
    writer = None
    try:
        for _, frame in rows:
            table = pa.Table.from_pandas(frame, preserve_index=False)
            writer = writer or pq.ParquetWriter(out, table.schema)
            writer.write_table(table.cast(writer.schema))
    except pa.ArrowException as error:
        raise ValueError(f"These rows cannot be written as Parquet, so try CSV. {error}") from error
    finally:
        if writer:
            writer.close()
