"""`mmd_test` and `find_change` with prepare=True."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.preprocessing import minmax_scale

from qmcviz import find_change, mmd_test, read_table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def month(rng, name, n=100):
    return pd.DataFrame(
        {
            "month": name,
            "temp": rng.random(n),
            "paid": rng.choice(["yes", "no"], n),
            "remark": [f"the customer called about order {k}" for k in range(n)],
        }
    )


def compared(first, second, **options):
    return mmd_test(first, second, prepare=True, n_permutations=99, rng=0, **options)


def test_it_is_the_test_of_rows_that_were_prepared_by_hand(rng):
    first, second = month(rng, "May"), month(rng, "June").eval("temp = temp + 0.2")
    pooled = pd.concat([first, second])
    rows = minmax_scale(np.c_[pooled.temp, pooled.paid == "no"])
    expected = mmd_test(rows[:100], rows[100:], n_permutations=99, rng=0)
    found = compared(pl.from_pandas(first), second.rename(columns={"temp": "Temp "}).iloc[:, ::-1])
    assert (found.statistic, found.pvalue) == pytest.approx((expected.statistic, expected.pvalue))
    assert found.left_out == {"month": "one value in all rows", "remark": "free text"}
    for result in (found, pickle.loads(pickle.dumps(found))):
        np.testing.assert_allclose(result.column_effects[["temp", "paid"]], expected.column_effects)
        np.testing.assert_allclose(result.witness(second), expected.witness(rows[100:]))


@pytest.mark.parametrize("values", [("yes", "no"), (True, False), (1, 0)])
def test_one_of_two_values_that_has_become_a_gap_is_found(values, rng):
    first = month(rng, "May").assign(paid=rng.choice(values, 100))
    result = compared(first, first.assign(paid=first.paid.where(first.paid == values[0])))
    assert (result.pvalue, result.column_scores.idxmax()) == (0.01, "paid")


def test_a_column_that_a_file_leaves_empty_has_gone_missing(rng):
    tables = month(rng, "May").assign(paid="no"), month(rng, "June").assign(paid=None)
    for pair in (tables, tables[::-1]):
        result = compared(*(read_table(each.to_csv(index=False).encode()) for each in pair))
        assert (result.pvalue, result.column_scores.idxmax()) == (0.01, "paid")


def test_roles_can_be_given_and_an_unmatched_column_warns(rng):
    first, second = month(rng, "May"), month(rng, "June")
    assert compared(first, second, roles={"month": "category"}).column_effects["month"] == 1
    with pytest.warns(UserWarning, match="'temp': only the first table has it"):
        assert list(compared(first, second.drop(columns="temp")).column_scores.index) == ["paid"]


def test_a_change_has_its_time_and_a_status_that_steps_once_is_no_clock(rng):
    days = pd.date_range("2024-06-01", periods=300)
    table = month(rng, "any", 300).assign(day=days, year=days.year, month=days.month)
    table["status"] = np.where(table.index < 180, "OK", "FAULT")
    table.loc[180:, "temp"] += 1
    change = find_change(table[::-1], prepare=True, block=None, rng=0)
    assert (change.position, change.time) == (180, days[180])
    assert set(change.left_out) == {"day", "year", "month", "remark"}
    assert change.column_effects["status"] == 1
    as_they_stand = find_change(table[::-1], prepare=True, time=False, block=None, rng=0)
    assert (as_they_stand.position, as_they_stand.time) == (120, None)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"roles": {"temp": "number"}}, "give prepare=True too"),
        ({"prepare": "yes"}, "prepare must be True or False"),
        ({"prepare": True, "roles": {"temp": "numbers"}}, "Did you mean 'number'"),
        ({"prepare": True, "roles": {"heat": "number"}}, "roles must be among.*'heat'"),
        ({"prepare": True, "time": "when"}, "time must be None, False or one of"),
        ({"prepare": True, "time": "paid"}, "'paid' must hold numbers, or dates"),
        ({"prepare": True, "scaling": "log"}, "scaling must be one of"),
    ],
)
def test_a_bad_argument_is_named(options, cause, rng):
    with pytest.raises((TypeError, ValueError), match=cause):
        find_change(month(rng, "May"), **options)
