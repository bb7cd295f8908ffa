"""The formats beside delimited text, each written by another library than reads it."""

import datetime
import gzip
import io
import json
import re
import struct
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from scipy import sparse
from scipy.io import arff, savemat

from qmcviz import read_table
from qmcviz.data.tables import limits

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS = [["a", 1.5, 3], ["a", None, 4], ["b é", 1.234, 5], ["b é", -2.0, 7]]
TABLE = pd.DataFrame(ROWS, columns=["kind", "x", "n"]).astype({"n": float})


def written(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data, zipfile.ZIP_STORED if name == "mimetype" else method)
    return file.getvalue()


def xlsx():
    book = openpyxl.Workbook()
    for row in [list(TABLE), *ROWS]:
        book.active.append(row)
    for cells in ("A2:A3", "A4:A5"):
        book.active.merge_cells(cells)
    return written(book.save)


def xls():
    book = xlwt.Workbook()
    book.add_sheet("notes").write(0, 0, "Read me")
    sheet = book.add_sheet("data")
    for i, row in enumerate([list(TABLE), *ROWS]):
        for j, value in enumerate(row):
            if j == 0 and i % 2:
                sheet.write_merge(i, i + 1, 0, 0, value)
            elif value is not None and (j or not i):
                sheet.write(i, j, value)
    return written(book.save)


def ods(rows):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="data">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    manifest = f"<manifest:manifest {spaces}></manifest:manifest>"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": manifest, "content.xml": content})


def ods_cell(value, more=""):
    if value is None:
        return f"<table:table-cell {more}/>"
    if isinstance(value, str):
        return f'<table:table-cell office:value-type="string" {more}><text:p>{value}</text:p></table:table-cell>'  # noqa: E501
    return f'<table:table-cell office:value-type="float" office:value="{value}" {more}/>'


def ods_row(*cells, copies=1):
    return (
        f'<table:table-row table:number-rows-repeated="{copies}">{"".join(cells)}</table:table-row>'
    )


def as_libreoffice_saves_it():
    to_the_edge = ods_cell(None, 'table:number-columns-repeated="16000"')
    rows = [ods_row(*map(ods_cell, TABLE), to_the_edge)]
    for k, (kind, *numbers) in enumerate(ROWS):
        merged = ods_cell(kind, 'table:number-rows-spanned="2"')
        first = "<table:covered-table-cell/>" if k % 2 else merged
        rows.append(ods_row(first, *map(ods_cell, numbers), to_the_edge))
    return ods("".join(rows) + ods_row(to_the_edge, copies=1_048_000))


CSV = TABLE.to_csv(index=False)
FILES = {
    "xlsx": xlsx(),
    "xls": xls(),
    "ods": as_libreoffice_saves_it(),
    "zip": zipped({"d/t.csv": CSV, "d/README.txt": "Hi", "__MACOSX/d/._t.csv": "x", "d/e/": ""}),
    "zipped workbook": zipped({"t.xlsx": xlsx()}, zipfile.ZIP_STORED),
    "JSON lines": TABLE.to_json(orient="records", lines=True).encode(),
    "JSON lines in a fence": f"```\n{TABLE.to_json(orient='records', lines=True)}```".encode(),
    "gzipped JSON lines": gzip.compress(TABLE.to_json(orient="records", lines=True).encode()),
    **{
        f"Stata {version}": written(TABLE.to_stata, write_index=False, version=version)
        for version in (114, 117, 118, 119)
    },
    "Stata, long texts": written(
        TABLE.to_stata, write_index=False, version=118, convert_strl=["kind"]
    ),
    "ARFF": b"@relation r\n@attribute kind{a,'b \xc3\xa9'}\n@ATTRIBUTE\t'x' integer [1,10]\n"
    b"@attribute n real % a comment\n@data\na,1.5,3,{0.5}\n{1 ?, 2 4}\n"
    b'"b \xc3\xa9"\t1.234\t5 % another\nb \xc3\xa9, -2, 7\n',
}


@pytest.mark.parametrize("kind", FILES)
def test_every_format_gives_the_same_table(kind):
    pd.testing.assert_frame_equal(read_table(FILES[kind]), TABLE)


def test_arff_agrees_with_scipy(rng):
    values = rng.normal(size=(20, 2)).round(3)
    rows = "".join(f"{a},{b},{'pq'[int(a > 0)]}\n" for a, b in values)
    text = (
        "@relation r\n@attribute a integer\n@attribute b real\n@attribute c {p,q}\n@data\n" + rows
    )
    expected = pd.DataFrame(arff.loadarff(io.StringIO(text))[0])
    table = read_table(text.encode())
    np.testing.assert_array_equal(table[["a", "b"]], expected[["a", "b"]])
    assert table.c.tolist() == [label.decode() for label in expected.c]


def test_json_lines_may_nest_and_leave_keys_out():
    lines = [
        {"a": 1, "size": {"w": 2}, "on": True},
        {"a": "NA", "tags": [1], "on": False},
        {"a": 3},
    ]
    table = read_table("\n".join(map(json.dumps, lines)).encode())
    np.testing.assert_array_equal(table[["a", "size.w"]], [[1, 2], [np.nan] * 2, [3, np.nan]])
    assert (table.on.tolist()[:2], table.tags[1]) == ([True, False], "[1]")


def test_dates_and_truth_in_old_excel_stay_text_and_stata_keeps_its_labels():
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    date = xlwt.easyxf(num_format_str="YYYY-MM-DD")
    for k in range(3):
        sheet.write(k, 0, datetime.date(2024, 5, k + 1), date)
        sheet.write(k, 1, k > 0)
        sheet.write(k, 2, k + 0.5)
    assert read_table(written(book.save)).iloc[1].tolist() == ["2024-05-02 00:00:00", "True", 1.5]

    frame = pd.DataFrame({"sex": pd.Categorical(["f", "m", "f"]), "age": [30, 99, 41]})
    data = written(frame.to_stata, write_index=False, value_labels={"age": {99: "refused"}})
    with pytest.warns(UserWarning, match="'refused' in row 2"):
        table = read_table(data)
    assert table.sex.tolist() == ["f", "m", "f"]
    np.testing.assert_array_equal(table.age, [30, np.nan, 41])


@pytest.mark.parametrize("kind", [np.asarray, sparse.csc_array])
@pytest.mark.parametrize("is_packed", [False, True])
def test_matlab_matrices_with_the_same_rows_are_joined(kind, is_packed, X):
    variables = {"y": np.arange(60, dtype=np.uint8), "X": kind(X), "n": 3, "names": ["ab", "cd"]}
    data = written(savemat, variables | {"other": np.eye(2)}, do_compression=is_packed)
    with pytest.warns(UserWarning, match="Left out"):
        table = read_table(data)
    assert list(table) == ["X 1", "X 2", "X 3", "X 4", "y"]
    np.testing.assert_array_equal(table, np.c_[X, np.arange(60)])
    with pytest.warns(UserWarning, match="no real matrices"):
        np.testing.assert_array_equal(read_table(data, sheet="other"), np.eye(2))


REFUSED = {
    "holds 2 files: 'a.csv', 'b.csv'": zipped({"a.csv": CSV, "b.csv": CSV}),
    "other than deflate": zipped({"a.csv": CSV}, zipfile.ZIP_BZIP2),
    "zip file is damaged": zipped({"a.csv": CSV})[:-30],
    "Line 2 is no whole JSON object": b'{"a": 1}\n{"a":\n',
    "not with one object on each line": b'{\n  "a": [1, 2]\n}',
    "option -v7": b"MATLAB 7.3 MAT-file" + bytes(500),
    "Line 4 has 3 values for 1": b"@relation r\n@attribute a real\n@data\n1,2,3\n",
    "'a' is numeric, but": b"@relation r\n@attribute a real\n@data\nx\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(ValueError, match=cause):
        read_table(REFUSED[cause])


def packed_zeros(start, n_megabytes, window):
    packer = zlib.compressobj(1, wbits=window)
    parts = [packer.compress(start), *(packer.compress(bytes(10**6)) for _ in range(n_megabytes))]
    return b"".join([*parts, packer.flush()])


def huge_tables():
    """Each is a small file that stands for far more than the limits allow."""
    wide = 'table:number-columns-repeated="16000"'
    yield "ods cells", ods(ods_row(ods_cell(1.0, wide), copies=10**6))
    yield (
        "ods corner",
        ods(
            ods_row(ods_cell(1.0))
            + ods_row(ods_cell(None), copies=10**6)
            + ods_row(ods_cell(None, wide), ods_cell(1.0))
        ),
    )
    yield "ods text", ods(ods_row(ods_cell("x" * 10**5), copies=10**5))
    yield "ods spaces", ods(ods_row(ods_cell('<text:s text:c="2000000000"/>')))
    yield "JSON keys", "".join(f'{{"k{k % 19_000}": 1}}\n' for k in range(10**5)).encode()

    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for k in range(20_000):
        sheet.write(k, 0, "x" * 30_000)
    yield "xls text", written(book.save)
    book = openpyxl.Workbook()
    for k in range(20_000):
        book.active.append([None if k else "x" * 30_000, k])
    book.active.merge_cells("A1:A20000")
    yield "merged text", written(book.save)

    texts = pd.DataFrame({"a": ["x" * 10**5] * 10**4}, dtype=object)  # all rows share one text
    yield "Stata text", written(texts.to_stata, version=118, convert_strl=["a"])
    small = written(pd.DataFrame({"a": [1.0]}).to_stata, version=117)
    yield "Stata rows", re.sub(rb"(?s)<N>....", b"<N>\xff\xff\xff\x7f", small, count=1)

    header = written(savemat, {})[:128]
    packed = packed_zeros(struct.pack("<II", 14, 450 * 10**6), 450, 15)
    yield "MATLAB packed", header + struct.pack("<II", 15, len(packed)) + packed
    yield "MATLAB sparse", written(savemat, {"X": sparse.csc_array((10**7, 10**4))})
    with (
        zipfile.ZipFile(
            file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("t.csv", "w") as member,
    ):
        for _ in range(450):
            member.write(bytes(10**6))
    yield "zip", file.getvalue()


UNDER_A_CAP = """
import pathlib, resource, sys, time, warnings
from qmcviz import read_table
from qmcviz.data.tables import limits

warnings.simplefilter("ignore")
in_use = int(open("/proc/self/statm").read().split()[5]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_DATA, (in_use + 2 * 10**9,) * 2)
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    print(path.name, end=": ", flush=True)
    try:
        print("read", read_table(path).shape)
    except ValueError as error:
        print(repr(str(error)))
"""


def read_under_a_cap(files, folder):
    """What is said of each file, by a process that may take 2 GB more than it starts with."""
    for name, data in files:
        (folder / name).write_bytes(data)
    command = [sys.executable, "-c", UNDER_A_CAP, folder]
    run = subprocess.run(command, capture_output=True, text=True, timeout=200)
    assert run.returncode == 0, run.stdout[-200:] + run.stderr[-2000:]
    return dict(line.split(": ", 1) for line in run.stdout.splitlines())


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.xdist_group("large")
def test_small_files_that_stand_for_huge_tables_are_refused_under_a_cap_on_memory(tmp_path):
    said = read_under_a_cap(huge_tables(), tmp_path)
    assert len(said) == 12
    assert {name: words for name, words in said.items() if "limit" not in words} == {}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.xdist_group("large")
def test_damage_anywhere_never_crashes_a_reader(tmp_path, X, rng):
    def damaged_files():
        matlab = written(savemat, {"X": X[:3], "S": sparse.csc_array(X[:3])})
        originals = [matlab] * 3 + [
            FILES[kind] for kind in ("xls", "ods", "Stata 118", "Stata 114")
        ]
        for k in range(350):
            data = bytearray(originals[k % len(originals)])
            for place in rng.integers(20, len(data), 3):
                data[place] = rng.integers(256)
            yield str(k), data

    assert len(read_under_a_cap(damaged_files(), tmp_path)) == 350


def repeating_ods(n_rows, width):
    names = ods_row(*(ods_cell(f"c{k}") for k in range(width)))
    cells = ods_cell(7.0, f'table:number-columns-repeated="{width}"')
    return names + ods_row(cells, copies=n_rows)


@pytest.mark.slow
@pytest.mark.xdist_group("large")
def test_an_ods_of_over_5_million_cells_is_read():
    table = read_table(ods(repeating_ods(51_000, 100)))
    assert table.shape == (51_000, 100)
    assert (table == 7).all(axis=None)


def test_the_limit_on_cells_holds_for_all_sheets_of_an_ods_together(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ODS_CELLS", 100)
    assert read_table(ods(repeating_ods(25, 4))).shape == (25, 4)
    monkeypatch.delattr("qmcviz.data.tables.formats.ods.CalamineWorkbook")
    with pytest.raises(ValueError, match="limit of 100 cells for this format"):
        read_table(ods(repeating_ods(26, 4)))
    next_sheet = '</table:table><table:table table:name="more">'
    with pytest.raises(ValueError, match="All sheets count"):
        read_table(ods(next_sheet.join([repeating_ods(15, 4)] * 2)))
