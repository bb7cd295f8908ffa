"""From a column of text cells to numbers, however they are spelt."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.types import infer_dtype, is_string_dtype

from qmcviz.preparation.cells import (
    FILLER,
    FRACTION_OR_THOUSANDS,
    MISSING,
    MISSING_TEXT,
    NUMBER_PATTERNS,
    OTHER_MARK,
    PLAIN_DIGITS,
    THOUSANDS_MARKS,
    TIDYING,
)
from qmcviz.preparation.doubts import first_few
from qmcviz.preparation.frames import floats_of, holds_floats
from ..reading import Reading
from . import units
from .grid import Grid, as_series, replaced

SAMPLE_CELLS = 200_000  # enough to judge a table by
_BOUND = r"[<>≤≥~]=? ?[-0-9.,]+"  # "<0.1" is no number, and no name
_CODE = r"[^<>≤≥~]*(?:[A-Za-z].*[0-9].*|[0-9][-/][0-9].*|[0-9][A-Z]+)"  # such as P-1939 or 12B
_ALTERED = r"^\s|\s$|[^ -~]|^[-+]?0[0-9]|^\+|[0-9][.,]0+$"  # such as " Private", 01 or 1.00
_MOST_SPELLINGS = 1000  # of a column
_PEEK = 50  # the cells that show whether a column is likely to hold numbers
_MISSING_TEXT = pa.array(MISSING_TEXT)
_COMMON_GAPS = pa.array(["", "NA", "N/A", "?", "null", "NULL"])


def is_missing(cells: pd.Series) -> pd.Series:
    lower = cells.str.lower()
    return lower.isin(MISSING) | lower.str.fullmatch(FILLER)


def _is_ascii(cells: pd.Series) -> bool:
    return pc.all(pc.string_is_ascii(_in_arrow(cells)), min_count=0).as_py()


def _in_arrow(cells: pd.Series) -> pa.Array:
    return pa.array(cells, pa.large_string(), from_pandas=True)


def _tidied(cells: pd.Series) -> pd.Series:
    """`preparation.cells.tidied`, for a whole column at once."""
    if not _is_ascii(cells):
        cells = cells.str.translate(PLAIN_DIGITS)
    cells = cells.str.lower()
    for pattern, replacement in TIDYING:
        cells = cells.str.replace(pattern, replacement, regex=True)
    return cells


def is_number(cells: pd.Series) -> pd.Series:
    return _tidied(cells).str.fullmatch("|".join(NUMBER_PATTERNS.values()))


def could_be_name(cells: pd.Series) -> pd.Series:
    return ~(is_missing(cells) | cells.str.fullmatch(_BOUND))


def are_numbers(column: pa.Array) -> np.ndarray:
    """`is_number`, which only those cells need that are not plainly one."""
    found = pc.match_substring_regex(column, r"^-?[0-9]+(\.[0-9]*)?$").to_numpy(False).copy()
    found[~found] = is_number(as_series(column.filter(pa.array(~found))))
    return found


def converted(
    body: Grid, labels: list[str], reading: Reading, separator: str | None
) -> pd.DataFrame:
    """Each column as numbers or as text."""
    found = [
        units.without_unit(label, column, reading)
        for label, column in zip(labels, body.columns, strict=True)
    ]
    body = replace(body, columns=[column for column, _ in found])
    sample = body.rows(slice(None, None, 1 + len(body) * body.width // SAMPLE_CELLS))
    marks = _decimal_marks(sample, labels, reading, separator)
    columns = {}
    for k, (label, mark, (_, unit)) in enumerate(zip(labels, marks, found, strict=True)):
        reading.checkpoint()
        plain = _plain_column(body.columns[k], mark)
        columns[k] = (
            _convert(label, body.column(k), mark, reading).array if plain is None else plain
        )
        reading.spelled(label, (mark, unit) if columns[k].dtype.kind == "f" else None)
        most = min(_MOST_SPELLINGS, SAMPLE_CELLS // body.width)
        if altered := _altered_cells(body.written[k], most):
            reading.written[label] = altered
    return pd.DataFrame(columns).set_axis(labels, axis=1)


def _altered_cells(written: pa.Array, most: int) -> list[str]:
    """The distinct cells that reading changes, if the column's first rows could be categories."""
    first = pc.unique(written[: 2 * _MOST_SPELLINGS])
    if len(first) > most or not pc.any(pc.match_substring_regex(first, _ALTERED)).as_py():
        return []
    distinct = pc.unique(written)
    return distinct.filter(pc.match_substring_regex(distinct, _ALTERED))[:most].to_pylist()


def unmixed(name: str, values: np.ndarray, reading: Reading) -> Any:
    """Python's own values, with None for a gap, as numbers, as true and false, or as text."""
    reading.checkpoint()
    kind = infer_dtype(values)
    if kind in ("integer", "floating", "mixed-integer-float", "empty"):
        return values.astype(float)
    if kind == "boolean":
        return pd.Series(values).infer_objects().array
    texts = ["" if pd.isna(value) else str(value) for value in values]
    bare, unit = units.without_unit(name, pa.array(texts, pa.large_string()), reading)
    column = _convert(name, as_series(bare).set_axis(range(1, len(texts) + 1)), ".", reading).array
    reading.spelled(name, (".", unit) if column.dtype.kind == "f" else None)
    return column


def _plain_column(column: pa.Array, decimal: str) -> Any:
    """A column of plain numbers or of plain words, as most are. It is None for any other."""
    if not pc.any(pc.match_substring_regex(column[:_PEEK], "[0-9]")).as_py():
        has_more = pc.any(pc.match_substring_regex(column, r"(?i)[0-9]|inf|[^ -~]")).as_py()
        is_gap = pc.is_in(pc.ascii_lower(column), _MISSING_TEXT)
        return None if has_more else replaced(column, is_gap, None).to_pandas().array
    if decimal == ",":
        if pc.any(pc.match_substring(column, ".")).as_py():
            return None
        column = pc.replace_substring(column, ",", ".")
    with suppress(pa.ArrowInvalid):
        return column.cast(pa.float64()).to_numpy()
    with suppress(pa.ArrowInvalid):
        without_gaps = replaced(column, pc.is_in(column, _COMMON_GAPS), None)
        return without_gaps.cast(pa.float64()).to_numpy(zero_copy_only=False)
    return None


def _decimal_marks(
    sample: Grid, labels: list[str], reading: Reading, separator: str | None
) -> list[str]:
    """Each column's decimal mark: what its own cells prove, or else what the other columns do."""
    if reading.options.decimal:
        return [reading.options.decimal] * sample.width
    flat = sample.flat()
    if separator != ";" and _is_ascii(flat) and not flat.str.contains(",", regex=False).any():
        return ["."] * sample.width
    tidy = _tidied(flat)
    patterns = (*NUMBER_PATTERNS.values(), FRACTION_OR_THOUSANDS)
    point, comma, either = (sample.shaped(tidy.str.fullmatch(pattern)) for pattern in patterns)
    votes = zip((point & ~comma).sum(axis=0), (comma & ~point).sum(axis=0), strict=True)
    proved = ["," if c > p else "." if p else None for p, c in votes]
    pairs = zip(sample.columns, either.T, strict=True)
    unsure = [column[rows.argmax()].as_py() if rows.any() else "" for column, rows in pairs]
    common = set(proved) - {None}
    for name, mark, cell in zip(labels, proved, unsure, strict=True):
        # With nothing to go on, 1.234 is a fraction, unless semicolons hint at a European file.
        if cell and not mark and len(common) != 1 and ("," in cell or separator == ";"):
            raise ValueError(
                f"Column {name!r} holds {cell!r}, which could be a fraction or thousands, and "
                "nothing else in the file tells which. Set decimal to '.' or ','."
            )
        if "," in cell and not mark and common == {"."}:
            say = reading.note if separator == "," else reading.doubt
            say(f"In column {name!r}, {cell!r} is read as thousands; set decimal if it is not.")
    if "," in common:
        reading.note("Numbers have a decimal comma.")
    return [mark or ("," if common == {","} else ".") for mark in proved]


def _floats(cells: pd.Series) -> pd.Series:
    numbers = _in_arrow(cells).cast(pa.float64())
    return pd.Series(numbers.to_numpy(zero_copy_only=False), cells.index)


def to_numbers(cells: pd.Series, decimal: str, *, strict: bool) -> pd.Series:
    """NaN where a cell is no number. Unless `strict`, the other mark counts where it alone fits."""
    if decimal == ".":
        try:
            return _floats(cells.mask(cells == ""))
        except pa.ArrowInvalid:
            pass
    numbers = pd.Series(np.nan, cells.index)
    left = _tidied(cells)
    for mark in [decimal] if strict else [decimal, OTHER_MARK[decimal]]:
        fits = left.str.fullmatch(NUMBER_PATTERNS[mark])
        digits = left[fits].str.replace(THOUSANDS_MARKS[mark], "", regex=True)
        numbers[fits.index[fits]] = _floats(digits.str.replace(",", "."))
        left = left[~fits]
    return numbers


def _convert(name: str, cells: pd.Series, decimal: str, reading: Reading) -> pd.Series:
    """Numbers if most of the cells are, unless the others show them to be codes. Else text."""
    numbers = to_numbers(cells, decimal, strict=reading.options.decimal is not None)
    strays = cells[numbers.isna()]
    if len(strays):
        strays = strays[~is_missing(strays)]
    if len(strays) >= numbers.count() or _are_codes(numbers, strays):
        if numbers.count():
            reading.note(f"Column {name!r} mixes numbers with words or codes, and is read as text.")
        text = cells.mask(cells.str.lower().isin(MISSING_TEXT))
        return text if _is_ascii(cells) else text.str.replace("\u00a0", " ").str.normalize("NFC")
    if len(strays):
        examples = first_few(f"{cell!r} in row {row}" for row, cell in strays.head(1000).items())
        reading.doubt(
            f"Column {name!r} has cells that are no numbers, and count as missing: {examples}."
        )
    if "%" in cells.iat[numbers.notna().argmax()]:
        reading.note(f"Column {name!r} is in per cent: 12% is read as 12.")
    return numbers


def _are_codes(numbers: pd.Series, strays: pd.Series) -> bool:
    """Whole numbers among many different labels that have digits too, as on tickets or parts."""
    codes = strays[strays.str.fullmatch(_CODE)]
    are_many = codes.nunique() >= 3 and len(codes) >= 0.05 * numbers.count()
    return are_many and bool((numbers.dropna() % 1 == 0).all())


def with_numeric_forms(markers: Iterable[str | float]) -> tuple[str | float, ...]:
    """Each marker as text, and also as a number if it is one."""
    texts = pd.Series([str(marker).strip() for marker in markers], dtype="str")
    if texts.empty:
        return ()
    return (*texts, *to_numbers(texts, ".", strict=False).dropna().tolist())


def mark_missing(table: pd.DataFrame, markers: tuple[str | float, ...]) -> pd.DataFrame:
    """NaN for each marker, whether the column holds it as text or as a number of any precision."""
    if not markers:
        return table
    texts = [marker for marker in markers if isinstance(marker, str)]
    numbers = np.array([marker for marker in markers if not isinstance(marker, str)])
    is_marker = np.zeros(table.shape, bool)
    for k, (_, column) in enumerate(table.items()):
        if column.dtype == object or isinstance(column.dtype, pd.CategoricalDtype):
            is_marker[:, k] = column.isin(markers)
        elif holds_floats(column.dtype):
            precision = f"f{column.dtype.itemsize}" if column.dtype.kind == "f" else "f8"
            with np.errstate(over="ignore"):
                is_marker[:, k] = np.isin(floats_of(column), numbers.astype(precision))
        elif is_string_dtype(column.dtype):
            is_marker[:, k] = column.isin(texts)
    return table.mask(is_marker)
