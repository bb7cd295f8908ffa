import gzip
import io
import pickle
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qmcviz import read_table
from qmcviz.data.tables import limits

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NAMES = ["größe", "mass", "kind"]
ROWS = [
    [1.5, 4200.25, "red one"],
    [-0.25, 950.0, "blue"],
    [np.nan, 12345.5, "blue"],
    [7.0, 3.0, "é"],
]
TABLE = pd.DataFrame(ROWS, columns=NAMES)
CLEAN = TABLE.to_csv(index=False)
EUROPEAN = TABLE.to_csv(index=False, sep=";", decimal=",")


def same(source, expected=TABLE, **options):
    table = read_table(source.encode() if isinstance(source, str) else source, **options)
    pd.testing.assert_frame_equal(table.reset_index(drop=True), expected)
    return table


def written(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell != cell else cell for cell in row])
    return written(book.save)


SPELLINGS = {
    "clean": CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "decomposed accents": CLEAN.replace("ö", "o\u0308").replace("é", "e\u0301"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": TABLE.to_csv(index=False, sep="\t"),
    "tabs and decimal commas": TABLE.to_csv(index=False, sep="\t", decimal=","),
    "bars": TABLE.to_csv(index=False, sep="|"),
    "aligned": TABLE.to_csv(index=False, sep=" ", na_rep="?")
    .replace(" ", "   ")
    .replace("red   ", "red "),
    "quoted": TABLE.to_csv(index=False, quoting=1),
    "padded": CLEAN.replace(",", " , "),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": TABLE.to_csv(index=False, decimal=","),
    "sep line": "sep=;\n" + EUROPEAN,
    "thousands commas": CLEAN.replace("4200.25", '"4,200.25"').replace("12345.5", '"$12,345.5"'),
    "thousands points": EUROPEAN.replace("4200", "4.200").replace("12345", "12.345"),
    "thousands spaces": EUROPEAN.replace("4200", "4\u00a0200").replace("12345", "12 345"),
    **{
        f"minus {m}": CLEAN.replace("-0.25", m)
        for m in ("−0.25", "(0.25)", "0.25-", "-.25", "-2.5D-01")
    },
    **{
        f"missing {m}": TABLE.to_csv(index=False, na_rep=m)
        for m in ("NA", "n/a", "?", "***", "-", "#DIV/0!")
    },
    "title": "Measurements, 2024\n\n" + CLEAN,
    "metadata": "Exported,today\nRows,4\n\n" + CLEAN,
    "comments": '# one, "two\n% three\n' + CLEAN + "# the end\n",
    "header in a comment": "# " + CLEAN,
    "dashes for units": CLEAN.replace("kind\n", "kind\n-,-,\n"),
    "groups and units": "shape,shape,\n" + CLEAN.replace("kind\n", "kind\ncm,g,\n"),
    "empty rows and columns": ",,,,\n" + "".join(f",{line},\n \n" for line in CLEAN.splitlines()),
    "pandas row names": TABLE.to_csv(),
    "R row names": TABLE.set_axis(list("abcd")).to_csv(index_label=False),
    "xlsx": workbook(notes=[["Read me"]], data=[["A title"], [], NAMES, *ROWS]),
    "parquet": written(TABLE.to_parquet),
    "arff": "% a comment\n@RELATION r\n@attribute größe real\n@attribute mass NUMERIC\n"
    "@attribute kind string\n@data\n"
    + TABLE.to_csv(index=False, header=False, na_rep="?").replace("red one", "'red one'"),
}


@pytest.mark.parametrize("source", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_same_table(source):
    same(source)


@pytest.mark.parametrize(
    ("source", "warning"),
    [
        (CLEAN.encode("cp1252"), "read as cp1252"),
        (CLEAN + "8.25,17498.75,Total\n", "row 6, which sums up"),
        (CLEAN + "8.25,17498.75,\n", "row 6, which sums up"),
        (CLEAN + "2.7,4374,Mean\n3.7,5600,SD\n", "row 6, 7, which sums up"),
        ("Weather data,Oslo,by day\n" + CLEAN, "Row 1 could be the header too"),
        ("Station,12,a\nLatitude,45.2,b\n" + CLEAN, "Row 1, 2 could be the header too, or data"),
        (CLEAN + "# 1,2,red\n", "comments: line 6"),
        (CLEAN + "Source: a lab\n", "rows of text among the data: row 6"),
        (CLEAN.replace("7.0", "größe,mass,kind\n7.0"), "rows of text among the data: row 5"),
        (TABLE.to_csv(index=False, na_rep="about 3"), "'about 3' in row 4"),
        (workbook(first=[NAMES, *ROWS], second=ROWS), "Other sheets hold numbers too: 'second'"),
    ],
    ids=lambda value: value if len(value) < 45 else "",
)
def test_a_guess_that_could_lose_data_warns(source, warning):
    with pytest.warns(UserWarning, match=warning):
        same(source)


def test_a_code_page_of_another_script():
    names = ["длина рукава", "масса изделия", "описание"]
    with pytest.warns(UserWarning, match="cp1251"):
        table = read_table(f"{','.join(names)}\n1,2,красный\n3,4,синий\n".encode("cp1251"))
    assert list(table.columns) == names


@given(
    seed=st.integers(0, 999),
    shape=st.tuples(st.integers(6, 30), st.integers(2, 6)),
    style=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), ("|", ",")]
    ),
    header=st.booleans(),
)
def test_random_numbers_come_back_exactly(seed, shape, style, header):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=shape) * 10.0 ** rng.integers(-6, 9, shape[1])
    text = (
        pd.DataFrame(values)
        .add_prefix("x")
        .to_csv(index=False, header=header, sep=style[0], decimal=style[1])
    )
    np.testing.assert_array_equal(read_table(text.encode()), values)


def test_one_column_dates_times_and_repeated_names():
    assert read_table(b"x\n1.5\n2\n").x.tolist() == [1.5, 2]
    table = read_table(b"day;time;a;a;b\n10.03.2004;18.00.00;1,5;2;0\n11.03.2004;19.00.00;3;4;0\n")
    assert table.iloc[0].to_dict() == {
        "day": "10.03.2004",
        "time": "18.00.00",
        "a": 1.5,
        "a (2)": 2,
        "b": 0,
    }


def test_numbers_as_names_are_noticed_or_can_be_declared():
    values = np.random.default_rng(0).random((5, 3))
    with pytest.warns(UserWarning, match="Row 1 is the header"):
        np.testing.assert_array_equal(
            read_table(pd.DataFrame(values).to_csv(index=False).encode()), values
        )
    assert list(read_table(b"400,412\n1,2\n3,5\n", header=True).columns) == ["400", "412"]
    assert len(read_table(b"1,2,3\n4,5,6\n7,8,9\n")) == 3


@pytest.mark.parametrize(
    ("header", "labelled"),
    [
        ("country,1990,2000,2005,2020", True),
        ("gene,0.1,1,10,100", True),
        (",0,1,2,3", True),
        ("0", False),
    ],
)
def test_more_headers_of_numbers(header, labelled, rng):
    values = rng.random((30, 4 if labelled else 1))
    text = pd.DataFrame(values).rename("row {}".format).to_csv(header=False, index=labelled)
    with pytest.warns(UserWarning, match="Row 1 is the header"):
        table = read_table(f"{header}\n{text}".encode())
    np.testing.assert_array_equal(table.select_dtypes("number"), values)


@pytest.mark.parametrize(
    ("text", "warning", "column"),
    [
        ("a,b\n1.5,2\n\na,b\n3.5,4\n5.5,6\n", "rows of text", [2, 4, 6]),
        ("a,b,c\n<0.1,<0.1,3\n" + "1.5,2.5,4\n" * 2, "no numbers", [3, 4, 4]),
        ("a,b,c\n1,2,3\n4,6\n7,8,9\n", "Row 3 has too few cells", [3, np.nan, 9]),
        ("lat;v\n48.1375;1,234\n48.2;2,345\n", "read as thousands", [1234, 2345]),
    ],
)
def test_no_row_of_numbers_is_lost_or_changed_in_silence(text, warning, column):
    with pytest.warns(UserWarning, match=warning):
        np.testing.assert_array_equal(read_table(text.encode()).iloc[:, -1], column)


def test_things_that_only_look_odd():
    assert len(read_table(b"a,b\n" + b"1,2\n" * 300 + b"1,2,\n", missing=None)) == 301
    for name in ("% fat", "# of rooms"):
        assert list(read_table(f"{name},b\n1,2\n3,4\n".encode()).columns) == [name, "b"]
    book = workbook(data=[["a", 0.125], [1.5, 1.234], ["2,5", 2.234]])
    same(book, pd.DataFrame({"a": [1.5, 2.5], "0,125": [1.234, 2.234]}), decimal=",", header=True)


def test_libsvm_and_npy():
    expected = pd.DataFrame(
        {"label": [1.0, -1], "feature 1": [0.5, 0], "feature 2": [0, 2.0], "feature 3": [1.0, 0]}
    )
    same("+1 1:0.5 3:1\n-1 2:2\n", expected)
    same(
        written(np.save, np.eye(2, dtype=">f8")),
        pd.DataFrame({"column 1": [1.0, 0], "column 2": [0, 1.0]}),
    )


def test_options_override_guesses_and_paths_and_files_work(tmp_path):
    assert read_table(b"a;b\n1,234;5\n2,500;6\n", decimal=",").a.tolist() == [1.234, 2.5]
    assert read_table(b"a;b\n1,234;5\n2,500;6\n", decimal=".").a.tolist() == [1234, 2500]
    same('1,"2,3,4,5\n' + CLEAN, skip_rows=1)
    same(CLEAN.encode("mac_roman"), encoding="mac_roman")
    same(workbook(first=[[1, 2], [3, 4]], second=[NAMES, *ROWS]), sheet="second")
    same(TABLE.fillna(-200).to_csv(index=False, sep=";", decimal=","), missing=-200)
    same(TABLE.fillna(-200), missing="-200")
    same(TABLE.to_csv(index=False, na_rep="lost"), missing=["lost"])
    (path := tmp_path / "t.CSV").write_bytes(CLEAN.encode())
    same(path)
    same(io.StringIO(CLEAN))


def zipped(name, data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return file.getvalue()


REFUSED = {
    "could be a fraction or thousands": b'a,b\n"1,234",5\n"2,500",6\n',
    "one column with decimal commas": b"x\n1,5\n2,25\n3,75\n",
    "Row 3 has more cells than the header": b"a,b\n1,2\n3,4,5\n6,7\n8,9\n",
    "Row 302 has more cells": b"a,b\n" + b"1,2\n" * 300 + b"1,2,3\n",
    "fields in line 302": b"a,b\n" + b"1,2\n" * 300 + b"1,2,3,4,5\n",
    "Row 2 has more cells": b"year,temp\n2001,10,5\n2002,11,7\n2003,9,2\n",
    "separator inside a value": b"city,people\nA,10,500\nB,11,700\nC,9,200\n",
    "swallows other rows": b'name,a\nx,1\n"big,3\ny,5\ny,6\n5" z,7\nx,1\nx,2\n',
    "Row 2 has fewer cells than the header": b"Time  Temp (C)  P\n" + b"0.5  1.5 7\n" * 9,
    "Row 3 has fewer cells": b"a b c\n1 2 3\n4   6\n7 8 9\n2 1 5\n",
    "quote is not closed": b'a,b\n1,"2\n3,4\n',
    "empty": b" \n",
    "no rows of data": b"a,b\n",
    "a pickle, which could run code": pickle.dumps(TABLE),
    "Python objects": written(np.save, np.array([{}]), allow_pickle=True),
    "rows and columns; got shape": written(np.save, np.ones((2, 2, 2))),
    "gzip file is damaged": gzip.compress(CLEAN.encode())[:-12],
    "as Parquet": written(TABLE.to_parquet)[:-20],
    "as an Excel workbook": workbook(data=ROWS)[:-200],
    "an archive inside an archive": zipped("t.zip", zipped("t.csv", CLEAN)),
    "multi-label LIBSVM": b"1,3 1:0.5 2:1.5\n2 1:0.7 2:2.5\n",
    "JSON": b'[{"a": 1}]',
    "not text": bytes(range(256)) * 9,
    "20,001 columns; the limit is 20,000": b"1," * 20_000 + b"1\n",
    "999,999,999 columns": b"1 1:1 999999999:1\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(ValueError, match=cause):
        read_table(REFUSED[cause])


@pytest.mark.parametrize(
    "option", ["format", "encoding", "separator", "decimal", "header", "skip_rows"]
)
def test_a_bad_option_is_named(option):
    with pytest.raises(ValueError, match=f"{option} must be"):
        read_table(CLEAN.encode(), **{option: "nonsense"})


def test_limits_on_size_and_on_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 10**6)
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 2 * 10**6)
    big = b"1,2\n" * 10**6
    with pytest.raises(ValueError, match="larger than the limit of 1 MB"):
        read_table(big)
    for packed in (gzip.compress(big), zipped("xl/workbook.xml", big)):
        with pytest.raises(ValueError, match="unpacks to more than the limit of 2 MB"):
            read_table(packed)
