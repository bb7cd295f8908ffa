"""Where the meaning of a column cannot be known, it is named in a warning or in a refusal."""

import io

import numpy as np
import pandas as pd
import pytest

from qmcviz import TablePreparation, read_table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def column(values):
    return pd.DataFrame({"it": values})


ENGINES = [f"{1000 + 7 * k} CC" for k in range(30)]
DAYS = pd.date_range("2024-01-01", periods=30)


@pytest.mark.parametrize(
    ("seen", "later", "warning"),
    [
        (np.arange(30.0), [1, 2, "about 3"], "'it' must hold numbers. 1 of its cells.*'about 3'"),
        (ENGINES, ["1200 CC", "1.2 L"], "'it' must hold numbers in CC. 1 of.*'1.2 L'"),
        (np.arange(30.0), np.arange(30.0) * 1000, "'it' are far .* another unit"),
        (np.arange(30) + 1.7e12, np.arange(30) + 1.7e9, "'it' are far .* another unit"),
        (np.arange(30) / 10, ["1,250"], "'it', '1,250' is read as 1250, not 1.25"),
        (["yes", "no"] * 15, ["Y", "N"] * 5, "all values of column 'it' are new, such as 'Y', 'N'"),
        (["1.1", "1.10", "x"] * 9, [1.1], r"'it', '1.1' could be any of .*\['1.1', '1.10'\]"),
        ([1.5, 2.5, 3.5], ["1.250", "2.500", "3,5"], "'1.250' is read as 1.25, not 1250"),
        (DAYS.strftime("%m/%d/%Y"), ["02/01/2024", "13/02/2024"], "1 of its cells.*'13/02/2024'"),
        (np.arange(30.0), [None] * 20, "'it' has no values at all"),
        (DAYS, ["2024-01-02", "soon"], "'it' must hold dates.*'soon'"),
    ],
)
def test_a_doubt_is_a_warning(seen, later, warning):
    preparation = TablePreparation().fit(column(seen))
    with pytest.warns(UserWarning, match=warning):
        rows = preparation.transform(column(later))
    assert np.isfinite(rows).all()


@pytest.mark.parametrize(
    ("seen", "later", "cause"),
    [
        (np.arange(30.0), list("abcdef"), "'it' must hold numbers"),
        (np.arange(30.0), DAYS, "'it' must hold numbers"),
        (np.arange(30.0), ENGINES, "'it' must hold numbers"),
        (DAYS, DAYS.astype("int64"), "'it' must hold dates"),
        (DAYS, ["01/02/2024", "03/04/2024"], "'it' could be %m/%d/%Y or %d/%m/%Y"),
    ],
)
def test_a_column_that_cannot_be_read_at_all_is_refused(seen, later, cause):
    preparation = TablePreparation().fit(column(seen))
    with pytest.raises(ValueError, match=cause):
        preparation.transform(column(later))


@pytest.mark.parametrize(
    ("seen", "later"),
    [
        (["a", "b", "c"] * 9, ["new"]),
        (["a", "b", "c"] * 9, ["new", "a"] * 9),
        (["a", "b", "c"] * 9, [None] * 9),
        (["usual"] * 20 + ["rare"], ["usual"] * 9),
        ([f"town {k}" for k in range(100)] * 3, ["town 99"] * 9),
        ([f"name {k}" for k in range(100)], [f"name {k}" for k in range(100, 200)]),
        (np.arange(30.0), np.arange(30.0, 60)),
        (np.arange(30.0), [None] * 9),
        (DAYS, DAYS + pd.Timedelta(days=3000)),
    ],
)
def test_what_is_only_to_be_expected_gives_no_warning(seen, later):
    assert len(TablePreparation().fit(column(seen)).transform(column(later))) == len(later)


def test_fit_says_what_it_had_to_guess():
    with pytest.warns(UserWarning, match="'it' are read as %m/%d/%Y, but could be %d/%m/%Y"):
        TablePreparation().fit(column(["01/02/2024", "03/04/2024"]))
    with pytest.warns(UserWarning, match="'1,250' is read as thousands"):
        TablePreparation(["it"]).fit(column(["1,250", "2,500"]))


def test_what_another_reader_has_already_misread_is_noticed():
    file = b"people;rain\n1.250;2,5\n950;3,5\n12.300;1,5\n"
    preparation = TablePreparation().fit(read_table(file))
    with pytest.warns(UserWarning, match="'people' held whole numbers .* now has 1.25"):
        preparation.transform(pd.read_csv(io.BytesIO(file), sep=";"))
    preparation = TablePreparation().fit(read_table(b"mass,k\n2 kg,1\n3 kg,2\n"))
    with pytest.warns(UserWarning, match="'mass' is in 'lb', but was in 'kg'"):
        preparation.transform(read_table(b"mass,k\n2 lb,1\n3 lb,2\n"))


def test_a_category_that_the_reader_made_a_gap_is_noticed():
    file = column(["0", "1", "2", "3+"] * 5).assign(x=1.5).to_csv(index=False).encode()
    preparation = TablePreparation().fit(pd.read_csv(io.BytesIO(file)))
    with pytest.warns(UserWarning, match="count as missing"):
        ours = read_table(file)
    with pytest.warns(UserWarning, match=r"'it' was read as numbers.*\['3\+'\]"):
        preparation.transform(ours)
