"""Looking a category up by its exact text, for the formats that cannot read other spellings."""

import numpy as np

from qmcviz.preparation.cells import MISSING_TEXT, MISSING_TO_PANDAS, category_key
from qmcviz.preparation.columns import NEW_GAP, CategoryColumn, Cells
from qmcviz.preparation.doubts import collected

_GAP_WORDS = {case(word) for word in MISSING_TEXT for case in (str.lower, str.upper, str.title)}
_GAP_WORDS |= {"NaN", *MISSING_TO_PANDAS}


def places_by_text(column: CategoryColumn) -> dict[str, int]:
    """The place that the library gives each known text. Any other text counts as a new category.

    The texts are the categories as `fit` saw them and as files usually write them, and the gaps.
    """
    known = [*column.kept, *column.others]
    truths = [case(text) for text in known for case in (str.lower, str.upper)]
    whole = [text for text in known if text.isdecimal()]
    widths = range(2, max(map(len, ["00", *whole])) + 1)
    texts = [
        *known,
        *column.written,
        *(text for text in truths if text.lower() in ("true", "false")),
        *(each for text in whole for each in (f"{text}.0", *map(text.zfill, widths))),
        *sorted(_GAP_WORDS),
        *(each if isinstance(each, str) else f"{each:g}" for each in column.spelling.markers),
    ]
    with collected([]):
        places = column.read(Cells(texts, np.arange(len(texts)))).tolist()
    most = len(known) if numbers_of(column) else len(column.kept)
    pairs = zip(texts, places, strict=True)
    return {text: place for text, place in pairs if 0 <= place < most or place == NEW_GAP}


def numbers_of(column: CategoryColumn) -> list[float]:
    """The number that each category is, with 1 for true and NaN for a gap, if all are distinct."""
    try:
        keys = [category_key(text, column.spelling) for text in (*column.kept, *column.others)]
        numbers = [float(key or "nan") for key in keys]
    except ValueError:
        return []
    are_distinct = len(np.unique(numbers)) == len(numbers) and not np.isinf(numbers).any()
    return numbers if are_distinct else []


def plain_text(kind: str, text: object) -> bytes:
    """In UTF-8, for a format whose strings end at the first NUL."""
    encoded = text if isinstance(text, bytes) else str(text).encode(errors="replace")
    if b"\0" in encoded:
        raise ValueError(
            f"The {kind} {text!r} holds a NUL character, which ends a string in this format. "
            "Rename it, or export a .py module."
        )
    return encoded
