"""From a column of text cells to numbers, however they are spelt."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .reading import Reading, first_few

# In a column of text only the first few mean "missing": "none" or "-" may be a real label there.
MISSING_TEXT = ["", "na", "n/a", "#n/a", "nan", "<na>", "null", "?", "\\n"]
MISSING = [*MISSING_TEXT, "n.a.", "n.a", "-nan", "none", "nil", "missing", "nd", "n.d.", "unknown"]
SAMPLE_CELLS = 200_000  # enough to judge a table by
_FILLER = r"[-–—.*?]+|#[a-z/0]+[!?]"  # dashes, stars, and spreadsheet errors such as #DIV/0!
_PLAIN_DIGITS = str.maketrans(
    "０１２３４５６７８９．，－＋−–’\u00a0\u202f\u2009", "0123456789.,-+--'   "
)
_EITHER = r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"  # 1.234 or 1,234: a fraction, or thousands?


def _spelling(decimal: str) -> str:
    """The pattern of a number with this decimal mark, and perhaps marks between thousands."""
    point = re.escape(decimal)
    groups = "[, ']" if decimal == "." else "[. ']"
    whole = (
        rf"[0-9]+|[1-9][0-9]{{0,2}}(?:{groups}[0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}"
    )
    return (
        rf"[-+]?(?:(?:(?:{whole})(?:{point}[0-9]*)?|{point}[0-9]+)(?:e[-+]?[0-9]+)?|inf|infinity)"
    )


_SPELLINGS = {decimal: _spelling(decimal) for decimal in ".,"}


def flat(grid: pd.DataFrame) -> pd.Series:
    """All the cells, row by row. One pass over them is far quicker than one for each column."""
    return pd.Series(grid.to_numpy().ravel(), dtype="str")


def is_missing(cells: pd.Series) -> pd.Series:
    lower = cells.str.lower()
    return lower.isin(MISSING) | lower.str.fullmatch(_FILLER)


def _is_ascii(cells: pd.Series) -> bool:
    return pc.all(pc.string_is_ascii(_in_arrow(cells)), min_count=0).as_py()


def _in_arrow(cells: pd.Series) -> pa.Array:
    return pa.array(cells, pa.large_string(), from_pandas=True)


def _tidied(cells: pd.Series) -> pd.Series:
    """Without currency and per cent signs, and with a plain minus for (1.5) and 1.5-."""
    if not _is_ascii(cells):
        cells = cells.str.translate(_PLAIN_DIGITS)
    cells = cells.str.lower().str.replace(r"\s*[$€£¥%]\s*", "", regex=True)
    cells = cells.str.replace(r"^\((.*)\)$", r"-\1", regex=True)
    cells = cells.str.replace(r"^([0-9., ]+)-$", r"-\1", regex=True)
    return cells.str.replace(r"([0-9])d([-+][0-9]+)$", r"\1e\2", regex=True)  # Fortran's exponent


def is_number(cells: pd.Series) -> pd.Series:
    return _tidied(cells).str.fullmatch("|".join(_SPELLINGS.values()))


def decimal_marks(cells: pd.DataFrame, reading: Reading, separator: str | None) -> list[str]:
    """Each column's decimal mark: what its own cells prove, or else what the other columns do."""
    if reading.options.decimal:
        return [reading.options.decimal] * cells.shape[1]
    tidy = _tidied(flat(cells))
    point, comma, either = (
        tidy.str.fullmatch(pattern).to_numpy().reshape(cells.shape)
        for pattern in (*_SPELLINGS.values(), _EITHER)
    )
    votes = zip((point & ~comma).sum(axis=0), (comma & ~point).sum(axis=0), strict=True)
    proved = ["," if c > p else "." if p else None for p, c in votes]
    unsure = [cells.iat[rows.argmax(), k] if rows.any() else "" for k, rows in enumerate(either.T)]
    common = set(proved) - {None}
    for name, mark, cell in zip(cells.columns, proved, unsure, strict=True):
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
    for mark in [decimal] if strict else [decimal, "," if decimal == "." else "."]:
        fits = left.str.fullmatch(_SPELLINGS[mark])
        digits = left[fits].str.replace("[, ']" if mark == "." else "[. ']", "", regex=True)
        numbers[fits.index[fits]] = _floats(digits.str.replace(",", "."))
        left = left[~fits]
    return numbers


def convert(name: str, cells: pd.Series, decimal: str, reading: Reading) -> pd.Series:
    """Numbers if most of the cells are, else text."""
    reading.checkpoint()
    numbers = to_numbers(cells, decimal, strict=reading.options.decimal is not None)
    strays = cells[numbers.isna()]
    if len(strays):
        strays = strays[~is_missing(strays)]
    if len(strays) >= numbers.count():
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


def mark_missing(table: pd.DataFrame, markers: Iterable[str | float]) -> pd.DataFrame:
    """NaN for each marker, whether the column holds it as text or as a number."""
    texts = pd.Series([str(marker).strip() for marker in markers], dtype="str")
    if texts.empty:
        return table
    numbers = to_numbers(texts, ".", strict=False).dropna()
    return table.mask(table.isin([*texts, *numbers]))
