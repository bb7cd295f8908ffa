"""Users' names in the files that they download."""

import csv
import io
import sys
import unicodedata

import pytest

from qmcviz.dashboard.site.building import built
from qmcviz.dashboard.site.sheet import Sheet, Still
from qmcviz.dashboard.site.writing import as_one_file
from qmcviz.dashboard.state.settings import Settings
from qmcviz.experiments.framework.result import Result, Series

UNPRINTABLE = [
    character
    for character in map(chr, range(sys.maxunicode + 1))
    if unicodedata.category(character) in ("Cc", "Zl", "Zp") or character in "\ufffe\uffff"
]


def csv_of(names):
    series = [Series("columns", name, [1], [2], "bar", variant=name) for name in names]
    return Result(series, "").as_csv()


def test_no_character_in_a_name_starts_a_new_row():
    names = [f"{start}{character}=1+1" for character in UNPRINTABLE for start in ("", "a")]
    text = csv_of(names)
    assert len(text.splitlines()) == 1 + len(names)
    cells = [row["variant"] for row in csv.DictReader(io.StringIO(text))]
    assert len(set(cells)) == len(names)
    assert all(cell.isprintable() and cell[0] in "a\\" for cell in cells)


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("a\r=1+1", r"a\r=1+1"),
        ("=1+1", "'=1+1"),
        (" @x", "' @x"),
        ("a;=1+1", "a;'=1+1"),
        ('größe, "a-b"; 長さ', 'größe, "a-b"; 長さ'),
    ],
)
def test_a_name_in_the_csv_is_no_formula(name, cell):
    (row,) = csv.DictReader(io.StringIO(csv_of([name])))
    assert (row["method"], row["variant"]) == (cell, cell)


def offline_page(text):
    values = {name: getattr(Settings, name) for name in Settings.declared()}
    still = Still(text, text, text, text)
    return as_one_file(built([Sheet(text, values, {}, [{}], lambda *_: still, text, text)]))


def test_the_offline_page_holds_no_unprintable_character_of_a_name():
    name = f"[{''.join(UNPRINTABLE)}\ud800]"
    page = offline_page(name)
    plain = offline_page("a")
    for character in [*UNPRINTABLE, "\ud800"]:
        assert page.count(character) == plain.count(character)
    assert page.count(r"\t\n\u000b") == 3
