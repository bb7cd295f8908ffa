"""No line that could be data or the header is dropped or promoted in silence."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest

from qmcviz import read_table

NAMES = ["time", "mass", "Power (kW)", "dose", "speed", "height", "rate", "cost"]
UNITS = ["s", "kg", "V", "A", "(m)", "°C", "mg/L", "furlongs", ""]
WORDS = ["BDL", "trace", "<0.1", "error", "ND"]
GAPS = ["", "NA", "?"]
TITLES = [["Results"], ["Run 7", "Oslo"], ["Exported", "2024"], ["Site", "17", "north"]]


def read(text, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        table = read_table(text.encode(), **options)
    return table, " ".join(str(warning.message) for warning in caught)


def made_up_file(seed):
    """Its text, the names if it has any, and the numbers of its numeric columns."""
    rng = np.random.default_rng(seed)
    separator = rng.choice([",", ";", "\t"])
    n_rows, n_numeric = rng.integers(6, 40), rng.integers(2, 7)
    values = rng.normal(50, 30, (n_rows, n_numeric)).round(2)
    values[:, rng.random(n_numeric) < 0.3] //= 1
    cells = np.array([[f"{value:g}" for value in row] for row in values], object)
    for odd_cells in (WORDS, GAPS):
        if rng.random() < 0.4:
            chance = np.where(np.arange(n_rows) < 2, 0.4, 0.05)[:, None]
            is_odd = rng.random(values.shape) < chance
            is_odd[np.arange(n_rows), rng.integers(n_numeric, size=n_rows)] = False
            is_odd &= (~np.isnan(values)).all(axis=1, keepdims=True)
            cells[is_odd] = rng.choice(odd_cells, is_odd.sum())
            values[is_odd] = np.nan
    rows = cells.tolist()
    names = list(rng.choice(NAMES, n_numeric, replace=False))
    units = list(rng.choice(UNITS, n_numeric))
    if rng.random() < 0.5:
        place = rng.integers(n_numeric + 1)
        for row, text in zip(
            [names, units, *rows], ["kind", "", *rng.choice(list("xyz"), n_rows)], strict=True
        ):
            row.insert(place, text)

    lines = [separator.join(row) for row in rows]
    has_header = rng.random() < 0.8
    if has_header:
        above = [names, units] if rng.random() < 0.3 else [names]
        mark = "# " if rng.random() < 0.15 else ""
        lines = [mark + separator.join(row) for row in above] + lines
    for _ in range(rng.integers(3)):
        title = TITLES[rng.integers(len(TITLES))]
        padding = [""] * (len(names) - len(title)) * rng.integers(2)
        lines = [separator.join(title + padding), *[""] * rng.integers(2), *lines]
    for _ in range(rng.integers(3)):
        comment = rng.choice(["# made by a logger", "# a, b; c", "% checked", ""])
        lines.insert(rng.integers(len(lines) + 1), comment)
    return "\n".join(lines) + "\n", names if has_header else None, values


def is_right(table, names, values):
    numbers = table.select_dtypes("number").to_numpy()
    expected_names = names or [f"column {k + 1}" for k in range(table.shape[1])]
    return list(table.columns) == expected_names and np.array_equal(numbers, values, equal_nan=True)


def test_a_made_up_file_is_read_right_or_not_in_silence():
    outcomes = []
    for seed in range(300):
        text, names, values = made_up_file(seed)
        try:
            table, warning = read(text)
        except ValueError as error:
            outcomes.append("refused")
            assert any(advice in str(error) for advice in ("skip_rows", "decimal", "line up")), text  # noqa: PT017
            continue
        outcomes.append("right" if is_right(table, names, values) else "warned")
        assert outcomes[-1] == "right" or re.search(r"(?i)(rows?|line) \d", warning), text
    assert outcomes.count("right") > 0.85 * len(outcomes)


@pytest.mark.parametrize(
    ("text", "names", "n_rows", "warning"),
    [
        ("a,b,c\n1,low,x\n2,low,x\n3,1.5,y\n4,2,y\n5,3,y\n6,4,y\n", "a b c", 6, "no numbers"),
        ("a,b\nlow,low\nlow,2\n3,1.5\n4,2\n5,3\n", "a b", 4, "rows of text"),
        (",300.5\n0.5,1.5\n0.6,1.25\n0.7,1.75\n0.8,2.5\n", "column 1|300.5", 4, "is the header"),
        (
            "id,7,ok,9,ok\np,-2,Y,3,N\nq,4,N,-7,Y\nr,1,Y,9,N\n",
            "id|7|ok|9|ok (2)",
            3,
            "is the header",
        ),
        ("From,Lab,Town,Zone\nus,3,-,-\nday,rain,,\n1,0.5,,\n2,1.5,,\n", "day rain", 2, "Row 1"),
        ("t,u,i\nms,kV,mA\n1,2.5,3\n2,3.5,4\n", "t u i", 2, "Row 2 could be the header"),
        ("t,u,i\n[ms],[kV],[mA]\n1,2.5,3\n2,3.5,4\n", "t u i", 2, ""),
        ("who,when,size,n\n,,cm,\np,Mon,1.5,2\nq,Tue,2.5,3\n", "who when size n", 2, ""),
        ("#1. in kW; mean\n# t;p;q\n1;2.5;3.5\n2;2.6;3.6\n", "t p q", 2, ""),
        ("#id,x\n1,2.5\n2,2.6\n", "#id x", 2, ""),
        ("a\tb\tc\n" + "1\t2.5\t3\n" * 9 + "\nt\tv\n1\t-3\n2\t-4\n", "a b c", 9, "another table"),
        (
            "Buoy\n1.5 8.5 30 m\n" + "1 2 3.5 4 5 6\n" * 4,
            "|".join(f"column {k}" for k in range(1, 7)),
            4,
            "Row 2",
        ),
        ("at,Old,,New,\n,x,y,x,y\np,1,2,3,4\nq,2,3,4,6\n", "at|Old x|Old y|New x|New y", 2, ""),
        ("Pets\nname,kind\nRex,dog\nTom,cat\nBo,dog\n", "name kind", 3, ""),
        ("red,dog\nblue,cat\nred,cat\nblue,dog\n", "column 1|column 2", 4, "No header"),
    ],
)
def test_each_kind_of_top(text, names, n_rows, warning):
    table, said = read(text)
    assert (list(table.columns), len(table)) == (names.split("|" if "|" in names else " "), n_rows)
    assert warning in said
    assert warning or not said


def test_whole_numbers_among_codes_are_codes_and_among_bounds_are_numbers():
    parts = [f"K-{7 * k}" if k % 4 == 0 else str(100 + 7 * k) for k in range(20)]
    counts = [f"<{k}" if k % 4 == 1 else str(k) for k in range(20)]
    table, said = read(pd.DataFrame({"x": 0.5, "part": parts, "n": counts}).to_csv(index=False))
    assert table.part.tolist() == parts
    assert (table.n.dtype, table.n.isna().sum()) == (float, 5)
    assert "'n' has cells that are no numbers" in said
