"""Users' text, made safe for the files that they download."""

import re

# Control characters, line and paragraph separators, lone surrogates, and two that XML forbids.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
# Where the decimal mark is a comma, a spreadsheet also starts a new cell at a semicolon.
_FORMULA = re.compile(r"(^|;)(?=\s*[=+\-@])")


def printable(text: str) -> str:
    r"""With each unprintable character written as in Python, such as \r or \x0b."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def without_formula(text: str) -> str:
    """With a quote before what a spreadsheet would run as a formula."""
    return _FORMULA.sub(r"\1'", text)


def csv_cell(text: str) -> str:
    """On one line too."""
    return without_formula(printable(text))
