"""The time of a change is the true one, however the dates are written."""

import warnings

import numpy as np
import pandas as pd
import pytest

from qmcviz import TablePreparation, read_table
from qmcviz.preparation.comparing.pooling import pool

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HOURS = pd.date_range("2025-03-01", "2025-03-11", freq="h")
DAYS = pd.date_range("2023-01-01", periods=730)
MONTHS = pd.date_range("2020-01-01", periods=48, freq="MS")
UNIX = (HOURS - pd.Timestamp(0)) // pd.Timedelta(seconds=1)


def ordered(columns, **options):
    """The time in words of each row of a shuffled file, in the order that it is given."""
    table = pd.DataFrame(columns)
    table = table.assign(x=np.sin(table.index)).sample(frac=1, random_state=0)
    pooled = pool([read_table(table.to_csv(index=False).encode(), **options)], {}, "unit")
    assert list(pooled.table) == ["x"]
    return [pooled.times.in_words(place) for place in pooled.order]


def with_fractions(texts):
    return [text + ".25" * (k % 3 == 0) for k, text in enumerate(texts)]


@pytest.mark.parametrize(
    ("columns", "zone"),
    [
        ({"t": HOURS.strftime("%d/%m/%Y %H:%M")}, ""),
        ({"t": HOURS.strftime("%m/%d/%Y %H:%M")}, ""),
        ({"t": HOURS.strftime("%d.%m.%Y %H:%M")}, ""),
        ({"t": HOURS.strftime("%d/%m/%y %H:%M").str.removesuffix(" 00:00")}, ""),
        ({"t": with_fractions(HOURS.strftime("%Y-%m-%dT%H:%M:%S"))}, ""),
        ({"t": with_fractions(HOURS.strftime("%d/%m/%Y %H:%M:%S"))}, ""),
        ({"t": HOURS.strftime("%Y-%m-%dT%H:%M:%S+09:00")}, "+09:00"),
        ({"time": UNIX}, " UTC"),
        ({"ts": UNIX * 1000}, " UTC"),
        ({"day": HOURS.strftime("%Y-%m-%d"), "time": HOURS.strftime("%H.%M.%S")}, ""),
    ],
)
def test_hourly_rows(columns, zone):
    assert ordered(columns) == list(HOURS.strftime("%Y-%m-%d %H:%M" + zone))


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%Y-%m"])
def test_monthly_rows(form):
    assert ordered({"t": MONTHS.strftime(form)}) == list(MONTHS.strftime("%Y-%m-%d"))


@pytest.mark.parametrize("days", [DAYS[59:70], MONTHS[:12]], ids=["in a row", "firsts of months"])
@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_what_nothing_settles_is_guessed_aloud_or_given(days, form):
    columns = {"t": days.strftime(form)}
    with pytest.warns(UserWarning, match="That is a guess.*dayfirst"):
        assert ordered(columns) == list(days.strftime("%Y-%m-%d"))
    for dayfirst, as_read in {True: "%d/%m/%Y", False: "%m/%d/%Y"}.items():
        expected = pd.to_datetime(columns["t"], format=as_read).strftime("%Y-%m-%d")
        assert ordered(columns, dayfirst=dayfirst) == list(expected)


def test_the_order_of_the_rows_settles_irregular_dates():
    days = pd.to_datetime(["2024-01-09", "2024-02-03", "2024-04-11", "2024-07-02", "2024-10-06"])
    table = pd.DataFrame({"t": days.strftime("%d/%m/%Y")})
    assert TablePreparation().fit(table).fills_["t"] == (days[2] - pd.Timestamp(0)).days


def test_the_readers_option_also_holds_for_rows_to_predict():
    preparation = TablePreparation().fit(pd.DataFrame({"t": DAYS.strftime("%m/%d/%Y")}))
    later = read_table(b"t,x\n07/03/2024,1\n", dayfirst=True)
    expected = preparation.transform({"t": "2024-03-07"})
    np.testing.assert_array_equal(preparation.transform(later), expected)


@pytest.mark.parametrize("word", ["unknown", "pending"])
def test_one_cell_that_is_no_date_loses_no_other(word):
    cells = DAYS.strftime("%d/%m/%Y").where(np.arange(730) != 100, word)
    with warnings.catch_warnings(record=True, action="always") as warned:
        assert ordered({"t": cells}) == list(DAYS.delete(100).strftime("%Y-%m-%d"))
        in_order = pool([pd.DataFrame({"t": cells, "x": np.sin(range(730))})], {}, "unit")
    assert len(in_order.table) == 730
    said = " ".join(str(each.message) for each in warned)
    assert "Left out 1 rows that have no 't'" in said
    assert ("'pending'" in said) == (word == "pending")


def test_a_typed_column_keeps_its_zone():
    table = pd.DataFrame({"t": DAYS.tz_localize("Asia/Tokyo"), "x": np.sin(range(730))})
    assert pool([table], {}, "unit").times.in_words(31) == "2023-02-01"
