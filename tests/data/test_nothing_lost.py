"""What a file holds is either read, or named as left out."""

import io
import struct

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat, whosmat

from qmcviz import read_table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def written(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def notes(table):
    return " ".join(table.attrs["notes"])


FRAME = pd.DataFrame({"site": ["p", "q", "r"], "depth": [0.5, 2.0, 7.5], "x": [1.0, 2.0, 4.0]})


@pytest.mark.parametrize("index", [["site"], ["depth"], ["site", "depth"], list(FRAME)])
def test_a_named_parquet_index_becomes_columns(index):
    table = read_table(FRAME.set_index(index).to_parquet())
    pd.testing.assert_frame_equal(table, FRAME[index + [k for k in FRAME if k not in index]])
    assert f"The index is read as data: {index[0]!r}" in notes(table)


def test_a_named_range_is_a_column_though_parquet_stores_only_its_ends():
    table = read_table(FRAME.set_axis(pd.RangeIndex(2000, 2006, 2, name="year")).to_parquet())
    assert table["year"].tolist() == [2000, 2002, 2004]


def test_a_parquet_index_may_share_the_name_of_a_column():
    table = read_table(FRAME.set_axis(pd.Index([7.0, 8.0, 6.0], name="x")).to_parquet())
    assert (table["x"].tolist(), table["x (2)"].tolist()) == ([7, 8, 6], [1, 2, 4])


def test_a_parquet_index_with_no_name_stays_the_row_names():
    assert "index" not in notes(read_table(FRAME.to_parquet()))
    shuffled = FRAME.iloc[[2, 0, 1]]
    for frame in (shuffled, shuffled.set_index("site", append=True)):
        table = read_table(frame.to_parquet())
        pd.testing.assert_frame_equal(table, shuffled)
        assert "holds row names" in notes(table)


NO_MATRICES = {
    "a 3-D array": np.ones((9, 9, 9)),
    "a cell array": np.array([1, "a"], object),
    "a struct": {"a": 1},
    "text": "words",
    "complex numbers": np.ones((60, 9)) * 1j,
}


@pytest.mark.parametrize("is_packed", [False, True])
@pytest.mark.parametrize("kind", NO_MATRICES)
def test_a_matlab_variable_that_is_left_out_is_named_with_its_kind(kind, is_packed, X):
    data = written(savemat, {"other": NO_MATRICES[kind], "X": X}, do_compression=is_packed)
    with pytest.warns(UserWarning, match=rf"Left out .*: 'other' \({kind}\)"):
        np.testing.assert_array_equal(read_table(data), X)
    with pytest.raises(ValueError, match=f"'other' holds {kind}"):
        read_table(data, sheet="other")
    with pytest.raises(ValueError, match=rf"no matrix of real numbers.* 'v' \({kind}\)"):
        read_table(written(savemat, {"v": NO_MATRICES[kind]}, do_compression=is_packed))


def test_a_single_matlab_number_that_is_left_out_is_noted(X):
    assert "single numbers: 'rate'" in notes(read_table(written(savemat, {"X": X, "rate": 50})))


def element(kind, body):
    return struct.pack("=II", kind, len(body)) + body + bytes(-len(body) % 8)


def test_matlabs_own_store_for_objects_is_never_the_table(X):
    def flags(matlab_class):
        return element(6, struct.pack("=II", matlab_class, 0))

    names = b"".join(element(1, name) for name in (b"results", b"MCOS", b"table"))
    shape = element(5, struct.pack("=ii", 1, 5000))
    store = element(14, flags(9) + shape + element(1, b"") + element(2, bytes(5000)))
    data = written(savemat, {"X": X}) + store
    assert whosmat(io.BytesIO(data))[1][0] == "__function_workspace__"
    np.testing.assert_array_equal(read_table(data), X)
    with pytest.warns(UserWarning, match=r"'results' \(an object, such as a table\)"):
        np.testing.assert_array_equal(read_table(data + element(14, flags(17) + names)), X)


def answers(values, labels):
    frame = pd.DataFrame({"q": values})
    return read_table(written(frame.to_stata, write_index=False, value_labels={"q": labels}))


ENDS = {1: "disagree", 5: "agree"}


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([1, 2, 3, 4, 5, 3, 3], ENDS),
        ([1, 1, 1, 5, 5, 5, 2, 3, 4], ENDS),
        ([1, 3, 5, np.nan], ENDS),
        ([2, 3, 4], ENDS),
        ([1, 2, 3, 4, 5], ENDS | {3: "neutral"}),
        ([-2, -1, 0, 1, 2], {-2: "left", 2: "right"}),
        ([-1, 0, 1], {-1: "worse", 1: "better"}),
        ([0, 1, 2, 7], {0: "none"}),
        ([60, 98, 99], {99: "99 or older"}),
    ],
)
def test_a_stata_scale_keeps_its_labelled_numbers(values, labels):
    table = answers(values, labels)
    assert table.q.dtype == float
    np.testing.assert_array_equal(table.q, values)
    assert all(label in notes(table) for value, label in labels.items() if value in values)


@pytest.mark.parametrize(
    ("code", "label"), [(6, "Don't know"), (0, "not asked"), (99, "verweigert"), (-1, "filtro")]
)
def test_a_stata_code_for_no_answer_is_missing_beside_a_scale(code, label):
    with pytest.warns(UserWarning, match=f"count as missing: .{label}. in row 6"):
        table = answers([1, 2, 3, 4, 5, code], ENDS | {code: label})
    np.testing.assert_array_equal(table.q, [1, 2, 3, 4, 5, np.nan])


def test_a_stata_label_far_off_the_scale_keeps_its_number_with_a_warning():
    with pytest.warns(UserWarning, match="8 is 'ne sait pas'.*set missing"):
        assert answers([1, 2, 3, 4, 5, 8], ENDS | {8: "ne sait pas"}).q.iloc[-1] == 8


def test_stata_categories_with_a_forgotten_label_stay_categories():
    table = answers([1, 2, 3, 4, 4, 4, 4, np.nan], {1: "north", 2: "south", 3: "east"})
    assert table.q.tolist()[:5] == ["north", "south", "east", "4", "4"]
    assert table.q.isna().tolist() == [False] * 7 + [True]


@pytest.mark.parametrize("last", ['"Bergen",4', '"Bergen, West",4\n', '"Bergen"', "Berg"])
@pytest.mark.parametrize("city", ['"Oslo"', '"Oslo, ""East"""', '"Oslo\nEast"', "Oslo"])
def test_a_file_that_breaks_off_in_its_last_row_gives_a_warning(city, last):
    file = "city,a,b\n" + "".join(f"{city},{k},{k}.5\n" for k in range(9))
    assert "too few" not in str(read_table(f"{file}\n\n".encode()).attrs["notes"])
    with pytest.warns(UserWarning, match="11"):
        read_table((file + last).encode())
