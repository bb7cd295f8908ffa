"""Columns of numbers that all carry one unit, such as "1248 CC"."""

import re
from collections import Counter
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from qmcviz.preparation.cells import number_and_unit
from qmcviz.preparation.guessing import unit_spellings
from ..reading import Reading

_SAMPLE = 1000
_MAY_HAVE_A_UNIT = r"^[^A-Za-z]*[0-9]\.?\s*[^0-9.,\s]"


def seems_to_have_unit(top: Sequence[str]) -> bool:
    """Judged by the lower half of a column's first cells, which is below any header."""
    lower_half = top[len(top) // 2 :]
    is_likely = any(re.match(_MAY_HAVE_A_UNIT, text) for text in lower_half[:3])
    return is_likely and bool(unit_spellings(Counter(lower_half), least_share=0.7))


def bare_texts(top: Sequence[str]) -> Sequence[str]:
    """A column's first cells, less any unit."""
    return [number_and_unit(text)[0] for text in top] if seems_to_have_unit(top) else top


def without_unit(name: str, column: pa.Array, reading: Reading) -> tuple[pa.Array, str]:
    """The cells less their unit, and that unit. A column with none or with several is unchanged."""
    if not pc.any(pc.match_substring_regex(column[:_SAMPLE], _MAY_HAVE_A_UNIT)).as_py():
        return column, ""
    reading.checkpoint()
    sample = column.take(pa.array(range(0, len(column), 1 + len(column) // _SAMPLE)))
    spellings = unit_spellings(Counter(sample.to_pylist()))
    if not spellings:
        return column, ""
    reading.note(f"Column {name!r} is in {spellings[0]!r}, and is read as numbers.")
    # RE2 refuses an escaped space, which Python would write.
    any_spelling = "|".join(re.escape(each).replace("\\ ", " ") for each in spellings)
    ending = rf"(^|[0-9]\.?|\s)[\s\x{{a0}}\x{{202f}}]*(?:{any_spelling})$"
    bare = pc.replace_substring_regex(column, ending, r"\1")
    return pc.utf8_trim_whitespace(bare), spellings[0]
