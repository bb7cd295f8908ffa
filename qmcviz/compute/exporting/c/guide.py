"""The opening comment of both C files, which says how to call the model."""

from qmcviz.preparation.columns import CategoryColumn, Column, DateColumn
from ..description.inputs import PlainInputs, PreparedInputs
from .functions import Interface
from .inputs import categories_by_place, columns_by_place
from .text import string

_MOST_CATEGORIES = 20  # that are listed for a column

_OPENING = """\
A model on Fourier features, exported by qmcviz. It is C99, and needs only math.h (link with -lm).
It allocates nothing and keeps no state, so threads may share it. Compile it with -O2 or -O3, and
without -ffast-math, which cannot tell NAN from a number."""
_GAPS = "Pass NAN for a gap. Among numbers and dates, the column's median then stands in."
_NO_GAPS = "This model cannot fill gaps. A row with NAN or infinity gives NAN, or the class -1."
_CATEGORIES = """\
Pass a category as its code, also if it looks like a number. {name}_category(column, text)
gives the code of an exact text in UTF-8, where `column` is the place in the row. Any other
category, also one that the model never saw, has the code -1."""


def guide(inputs: PreparedInputs | PlainInputs, interface: Interface, name: str) -> str:
    size = f"{name.upper()}_N_COLUMNS"
    example = [f"double row[{size}];", "... fill the row ...", *interface.example]
    paragraphs = [
        _OPENING,
        "\n".join(f"    {line}" for line in example),
        _GAPS if isinstance(inputs, PreparedInputs) else _NO_GAPS,
        _CATEGORIES.format(name=name) if categories_by_place(inputs) else "",
        "A row is an array of doubles:",
        "\n".join(f"    {line}" for line in _places(inputs)),
    ]
    lines = "\n\n".join(filter(None, paragraphs)).split("\n")
    return "\n".join(["/*", *(f" * {line}".rstrip() for line in lines), " */"])


def _places(inputs: PreparedInputs | PlainInputs) -> list[str]:
    if isinstance(inputs, PreparedInputs):
        columns = sorted(columns_by_place(inputs).items())
        return [line for place, column in columns for line in _about(place, column)]
    lines = [f"row[{k}]  {string('column', name)}" for k, name in enumerate(inputs.names)]
    lines = lines or [f"the {inputs.width} columns that the model was fitted on, in their order"]
    times = "row[{}] is a time in units of {:g} seconds. A date counts from the start of 1970."
    return lines + [times.format(*each) for each in inputs.seconds.items()]


def _about(place: int, column: Column) -> list[str]:
    start = f"row[{place}]  {string('column', column.name)}"
    if isinstance(column, DateColumn):
        return [f"{start}: a date in seconds since the start of 1970 in UTC, or a time in seconds"]
    if not isinstance(column, CategoryColumn):
        unit = column.spelling.unit
        return [f"{start}: a number" + (f" in {string('unit', unit)}" if unit else "")]
    listed = column.kept[:_MOST_CATEGORIES]
    lines = [f"    {code:>3} for {string('category', text)}" for code, text in enumerate(listed)]
    if n_more := len(column.kept) - len(listed):
        lines.append(f"    and {n_more:,} more")
    return [f"{start}: the code of a category", *lines]
