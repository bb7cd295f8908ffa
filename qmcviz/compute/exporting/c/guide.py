"""The opening comment of both C files, which says how to call the model."""

from qmcviz.preparation.columns import NEW, CategoryColumn, Column, DateColumn
from ..description.inputs import PlainInputs, PreparedInputs
from .functions import Interface
from .inputs import categories_by_place, codes_by_place, columns_by_place
from .text import string

_MOST_CATEGORIES = 20  # that are listed for a column

_OPENING = """\
A model on Fourier features, exported by qmcviz. It is C99, and needs only math.h (link with -lm).
It allocates nothing and keeps no state, so threads may share it. Compile it with -O2 or -O3, and
without -ffast-math, which cannot tell NAN from a number."""
_GAPS = "Pass NAN for a gap. Among numbers and dates, the column's median then stands in."
_NO_GAPS = "This model cannot fill gaps. A row with NAN or infinity gives NAN, or the class -1."
_CATEGORIES = """\
Pass a category as its code. {name}_category(column, text) gives the code of a text in UTF-8,
written as it was in training, where `column` is the place in the row. Where all of a column's
categories are numbers, each is its own code, with 1 for true and 0 for false."""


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
        unit = f"units of {86_400 / column.units_in_a_day:g} seconds"
        return [f"{start}: a time in {unit}. A date counts from the start of 1970 in UTC"]
    if not isinstance(column, CategoryColumn):
        unit = column.spelling.unit
        return [f"{start}: a number" + (f" in {string('unit', unit)}" if unit else "")]
    known = [*column.kept, *column.others]
    known = known if len(known) == 2 else known[: len(column.kept)]
    codes = codes_by_place(column)
    lines = [
        f"    {codes.get(k, codes[NEW]):>3.10g} for {string('category', text)}"
        for k, text in enumerate(known[:_MOST_CATEGORIES])
    ]
    if n_more := len(known) - len(lines):
        lines.append(f"    and {n_more:,} more")
    return [f"{start}: the code of a category", *lines, f"    {codes[NEW]:>3g} for any other"]
