"""The C that turns a caller's row into the prepared row `x`."""

import numpy as np

from qmcviz.preparation.columns import (
    CYCLES,
    NEW,
    NEW_GAP,
    CategoryColumn,
    Column,
    DateColumn,
    NumberColumn,
    TargetEncodedColumn,
)
from qmcviz.preparation.reading import numbers_for_a_gap
from ..categories import numbers_of, places_by_text, plain_text
from ..description.inputs import PlainInputs, PreparedInputs
from .text import array, number, sections, string, strings

_PLAIN = """
/* Copies the row, and says whether all of it is finite. */
static int prepare(const double *row, double *x) {
    int is_finite = 1;
    for (int j = 0; j < N_INPUTS; j++) {
        x[j] = row[j];
        is_finite &= isfinite(row[j]) != 0;
    }
    return is_finite;
}
"""

_PREPARE = """
/* Fills the gaps, and encodes the categories and the dates. Any row can be prepared. */
static int prepare(const double *row, double *x) {{
{statements}
    return 1;
}}
"""

_PLACE = """
/* The place of a code among n, or -1. With no list of codes, each is its own place. */
static int place_of(double code, const double *codes, int n, int place_of_gap) {
    if (isnan(code)) return place_of_gap;
    if (!codes) return code >= 0 && code < n && code == (int)code ? (int)code : -1;
    while (n-- > 0 && codes[n] != code) {}
    return n;
}
"""

_LOOK_UP = """
/* The code of a text, by bisection among n sorted ones. codes[n] is that of any other. */
static double look_up(const char *text, const char *const *texts, const double *codes, int n) {
    int low = 0, high = n;
    while (low < high) {
        const int middle = (low + high) / 2;
        const unsigned char *a = (const unsigned char *)text;
        const unsigned char *b = (const unsigned char *)texts[middle];
        while (*a && *a == *b) a++, b++;
        if (*a == *b) return codes[middle];
        if (*a < *b) high = middle;
        else low = middle + 1;
    }
    return codes[n];
}
"""

_CATEGORY = """
double {name}_category(int column, const char *text) {{
    if (!text) return NAN;
    switch (column) {{
{cases}
    default: return -1;
    }}
}}
"""


def columns_by_place(inputs: PreparedInputs | PlainInputs) -> dict[int, Column]:
    """In the order of their outputs, each under its place in the caller's row."""
    if isinstance(inputs, PlainInputs):
        return {}
    places = np.argsort(np.argsort(inputs.layouts[0].places)).tolist()
    return dict(zip(places, inputs.columns, strict=True))


def categories_by_place(inputs: PreparedInputs | PlainInputs) -> dict[int, CategoryColumn]:
    columns = columns_by_place(inputs).items()
    return {k: each for k, each in columns if isinstance(each, CategoryColumn) and each.outputs}


def inputs_code(inputs: PreparedInputs | PlainInputs, name: str) -> str:
    if isinstance(inputs, PlainInputs):
        return _PLAIN
    lines = []
    first = 0
    for place, column in columns_by_place(inputs).items():
        if column.outputs:
            lines += [f"/* {string('column', column.name)} */", *_statements(column, place, first)]
        first += len(column.outputs)
    prepare = _PREPARE.format(statements="\n".join(f"    {line}" for line in lines))
    return sections(_categories_code(categories_by_place(inputs), name), prepare)


def _statements(column: Column, place: int, first: int) -> list[str]:
    """They set the column's outputs, which begin at x[first]."""
    cell = f"row[{place}]"
    if isinstance(column, NumberColumn):
        markers = np.unique(numbers_for_a_gap(column.spelling.markers))
        tests = "".join(f" && {cell} != {number(each)}" for each in markers[np.isfinite(markers)])
        return [f"x[{first}] = isfinite({cell}){tests} ? {cell} : {number(column.fill)};"]
    is_date = isinstance(column, DateColumn)
    body = _of_date(column, cell, first) if is_date else _of_category(column, place, first)  # type: ignore[arg-type]
    return ["{", *(f"    {line}" for line in body), "}"]


def _of_date(column: DateColumn, cell: str, first: int) -> list[str]:
    earliest, latest = column.span
    in_days = f"{cell} / {number(column.units_in_a_day)}"
    lines = [
        f"const double days = isfinite({cell}) ? {in_days} : {number(column.fill)};",
        f"x[{first}] = (days - {number(earliest)}) / {number(latest - earliest or 1)};",
    ]
    for k, cycle in enumerate(column.cycles):
        angle = f"{number(2 * np.pi)} * fmod(days / {number(CYCLES[cycle])}, 1)"
        lines += [
            f"x[{first + 2 * k + 1}] = cos({angle});",
            f"x[{first + 2 * k + 2}] = sin({angle});",
        ]
    return lines


def _of_category(column: CategoryColumn, place: int, first: int) -> list[str]:
    gap = places_by_text(column).get("", NEW)
    codes = f"numbers_{place}" if numbers_of(column) else "0"
    value = f"place == {NEW_GAP} ? {number(column.fill)} : place == k"
    if isinstance(column, TargetEncodedColumn):
        value = f"place < 0 ? 0 : effects_{place}[k][place]"
    return [
        f"const int place = place_of(row[{place}], {codes}, {len(column.kept)}, {gap});",
        f"for (int k = 0; k < {len(column.outputs)}; k++) x[{first} + k] = {value};",
    ]


def codes_by_place(column: CategoryColumn) -> dict[int, float]:
    """A category that is a number is its own code. The code of any other is its place."""
    codes = dict(enumerate(numbers_of(column) or range(len(column.kept))))
    return codes | {NEW_GAP: np.nan, NEW: np.nanmin([0, *codes.values()]) - 1}


def _categories_code(columns: dict[int, CategoryColumn], name: str) -> str:
    if not columns:
        return ""
    tables = []
    cases = []
    for place, column in sorted(columns.items()):
        places, codes = places_by_text(column), codes_by_place(column)
        texts = sorted(places, key=lambda text: plain_text("category", text))
        tables += [
            strings(f"static const char *const texts_{place}[]", "category", texts),
            array(
                f"codes_{place}",
                np.array([*(codes[places[text]] for text in texts), codes[NEW]], float),
            ),
        ]
        if numbers := numbers_of(column):
            tables.append(array(f"numbers_{place}", np.array(numbers[: len(column.kept)])))
        if isinstance(column, TargetEncodedColumn):
            tables.append(array(f"effects_{place}", np.array(column.effects)))
        arguments = f"text, texts_{place}, codes_{place}, {len(texts)}"
        cases.append(f"    case {place}: return look_up({arguments});")
    return sections(*tables, _LOOK_UP, _CATEGORY.format(name=name, cases="\n".join(cases)), _PLACE)
