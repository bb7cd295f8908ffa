"""Looking a category up by its exact text, for the formats that cannot read other spellings."""

import numpy as np

from qmcviz.preparation.cells import MISSING_TEXT, MISSING_TO_PANDAS
from qmcviz.preparation.columns import CategoryColumn, Cells
from qmcviz.preparation.doubts import collected

_GAP_WORDS = {case(word) for word in MISSING_TEXT for case in (str.lower, str.upper, str.title)}
_GAP_WORDS |= {"NaN", *MISSING_TO_PANDAS}


def codes_by_text(column: CategoryColumn) -> dict[str, int]:
    """A code is a place among the kept categories. A text that is left out here counts as −1.

    A gap is "", or any of the usual words for one. The library itself gives each text its code.
    """
    truths = [case(text) for text in column.kept for case in (str.lower, str.upper)]
    truths = [text for text in truths if text.lower() in ("true", "false")]
    markers = [each if isinstance(each, str) else f"{each:g}" for each in column.spelling.markers]
    texts = list(dict.fromkeys([*column.kept, *truths, *sorted(_GAP_WORDS), *markers]))
    with collected([]):
        codes = column.read(Cells(texts, np.arange(len(texts)))).tolist()
    pairs = zip(texts, codes, strict=True)
    return {text: code for text, code in pairs if 0 <= code < len(column.kept)}


def plain_text(kind: str, text: object) -> bytes:
    """In UTF-8, for a format whose strings end at the first NUL."""
    encoded = text if isinstance(text, bytes) else str(text).encode(errors="replace")
    if b"\0" in encoded:
        raise ValueError(
            f"The {kind} {text!r} holds a NUL character, which ends a string in this format. "
            "Rename it, or export a .py module."
        )
    return encoded
