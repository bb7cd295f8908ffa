import io
from dataclasses import replace

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from helpers import autoregression

from qmcviz import explore
from qmcviz.experiments.studies.drift import whole_log
from qmcviz.preparation.comparing.time_order import is_clock


def drift(*tables, **settings):
    return explore(*tables, **settings).settings.study("drift").result()


def ran(result, **tables):
    exec(result.code, tables)
    assert tables["result"].pvalue == result.table().query("plot == 'widths'").value.max()
    return tables["result"]


def columns_of(result):
    return {column.name: column for column, _ in result.columns}


@pytest.fixture
def log(rng):
    """In no order. From 2024-10-27 on, `b` is higher."""
    table = pd.DataFrame(rng.normal(size=(500, 2)), columns=["a", "b"])
    table.loc[300:, "b"] += 5
    days = pd.date_range("2024-01-01", periods=500)
    table = table.assign(day=days.strftime("%Y-%m-%d"), year=days.year, month=days.month)
    return table.sample(frac=1, random_state=0)


def test_the_date_orders_the_rows_and_names_the_change(log):
    result = drift(log)
    assert result.answer.startswith("The rows differ from 2024-10-27 on, most in 'b'")
    assert "The change is large" in result.answer
    assert set(columns_of(result)) == {"a", "b"}
    assert ran(result, data=log).position == 300
    assert drift(log, order_by=-1).answer.startswith("No change was found")


@pytest.mark.parametrize("earlier", [0.5, 0.05])
def test_a_given_share_fixes_the_cut_and_still_allows_for_a_search(earlier, log):
    result = drift(log, earlier=earlier)
    assert ran(result, data=log).position == 500 * earlier
    assert "allows for trying every cut" in result.note


def test_moving_the_cut_does_not_search_the_log_again(log, monkeypatch):
    study = explore(log).settings.study("drift")
    changes = study.result().changes
    monkeypatch.delattr(whole_log, "find_changes")
    assert replace(study, earlier=0.3).result().changes == changes
    with pytest.raises(NameError, match="find_changes"):
        replace(study, alpha=0.01).result()


def test_a_meter_that_only_rises_is_judged_if_it_is_all_there_is(rng):
    used = np.repeat([100, 400], [120, 80]) + rng.integers(50, size=200)
    months = pd.date_range("2000-01-01", periods=200, freq="MS")
    answer = drift(pd.DataFrame({"when": months, "meter": used.cumsum()})).answer
    assert answer.startswith("The rows differ from 2010-01-01 on, most in 'meter'")


def test_a_sample_of_a_long_table_keeps_its_order(rng):
    table = pd.DataFrame(autoregression(rng, 9000, 0.9), columns=list("abc"))
    table.loc[6000:, "c"] += 4
    assert "row 6,001" in drift(table, side_rows=1500).answer
    result = drift(table, side_rows=1500, earlier=2 / 3)
    assert "Neighbouring rows are alike" in result.note
    assert abs(result.table().query("method == 'the cut'").x.iloc[0] - 6000) < 30
    assert ran(result, data=table).block > 10
    halves = drift(table[:3000], table[3000:6000], side_rows=1000)
    assert halves.answer.startswith("No difference")
    assert ran(halves, data=table[:3000], other=table[3000:6000]).block > 10


def test_only_single_rows_take_a_wandering_series_for_a_change():
    assert drift(example="wandering").answer.startswith("No change was found")
    assert "by itself 'pressure' does" in drift(example="wandering", independent=True).answer


def test_a_random_walk_has_no_change_and_cannot_be_judged_at_one_cut(rng):
    walk = pd.DataFrame({"price": rng.normal(size=500).cumsum(), "noise": rng.normal(size=500)})
    assert drift(walk).answer.startswith("No change was found")
    answer = drift(walk, earlier=0.4).answer
    assert "alike in 'price' that there are too few independent stretches" in answer
    assert "turn on Independent rows" in answer


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([60, 75], [("median", "60", "75")]),
        ([60.5, 75.0, 90.5], [("median", "60.5", "75"), ("median", "75", "90.5")]),
        (["OK", "FAULT"], [("share of FAULT", "0%", "100%")]),
    ],
)
def test_a_column_that_steps_is_no_clock(values, expected, rng):
    steps = np.repeat(values, 150)
    result = drift(pd.DataFrame({"state": steps, "noise": rng.normal(size=len(steps))}))
    assert [change.row for change in result.changes] == list(range(151, len(steps), 150))
    assert [change.moves for change in result.changes] == [[("state", *e)] for e in expected]
    assert "'state'" in result.answer


@pytest.fixture
def seasonal(rng):
    """From row 600 on, `flow` is higher."""
    table = pd.DataFrame(rng.normal(size=(1200, 2)), columns=["heat", "flow"])
    table["heat"] += 8 * np.sin(2 * np.pi * table.index / 288)
    table.loc[600:, "flow"] += 6
    return table


def test_a_season_is_taken_out_and_named(seasonal):
    result = drift(seasonal)
    assert result.answer.startswith("The rows differ from row 601 on, most in 'flow'")
    assert "A season was taken out of 'heat'" in result.answer
    assert "'heat' repeats every 288 rows" in result.note


def test_of_two_tables_a_slow_column_is_set_aside_and_the_rest_judged(seasonal):
    first, second = seasonal[:600], seasonal[600:]
    result = drift(first, second)
    assert result.answer.startswith("They differ, most in 'flow'")
    assert result.answer.endswith("Set aside, as too slow to judge: 'heat'.")
    assert "your choice" not in " ".join(result.notes)
    assert list(ran(result, data=first, other=second).left_out) == ["heat"]


def test_tables_sorted_by_a_category_get_the_cause_and_the_remedy(rng):
    def table():
        kinds = np.repeat([0, 1, 2], 100)
        return pd.DataFrame({"kind": np.array(list("bca"))[kinds], "x": rng.normal(5 * kinds)})

    first, second = table(), table()
    answer = drift(first, second).answer
    assert answer.startswith("The rows are sorted by 'kind'")
    assert "turn on Independent rows" in answer
    assert drift(first, second, independent=True).answer.startswith("No difference")


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.3])
def test_no_bandwidth_passes_the_line_of_chance_unless_the_tables_differ(alpha, rng):
    for shift in np.linspace(0, 0.6, 8):
        first, second = rng.normal(size=(2, 60, 2))
        result = drift(first, second + shift, alpha=alpha, independent=True)
        widths = result.table().query("plot == 'widths'")
        (chance,) = set(result.table().query("plot == 'widths' and variant == 'chance'").y)
        highest = widths.query("method != 'guide'").y.max()
        assert (highest > chance) == result.finding.is_clear


def test_the_log_marks_every_change_and_its_code_finds_the_same():
    result = drift(example="eventful")
    assert result.answer.startswith("4 changes were found")
    marks = result.table().query("plot == 'log' and method == 'a change'").x.dropna().unique()
    days = np.array([19, 45, 66, 82])  # since 1 March
    np.testing.assert_allclose(marks, 24 * days + 1, atol=8)
    names = {}
    exec(result.code, names)
    assert [change.position + 1 for change in names["changes"]] == list(marks)
    listed = pd.read_csv(io.StringIO(result.changes_csv))
    assert list(listed.row.unique()) == list(marks)
    assert set(listed.column[listed.row == marks[0]]) == {"setpoint", "pressure"}


def test_names_stay_text_in_the_list_of_changes():
    result = drift(pd.DataFrame({"=1+1": np.repeat([1.5, 7.5], 50)}))
    assert pd.read_csv(io.StringIO(result.changes_csv)).column.tolist() == ["'=1+1"]


def test_of_a_wide_table_the_columns_that_differ_most_are_searched(rng):
    table = pd.DataFrame(rng.normal(size=(80, 45))).add_prefix("c")
    table.loc[50:, "c44"] += 8
    result = drift(table)
    assert "from row 51 on, most in 'c44'" in result.answer
    assert any("40 of 45 columns" in note for note in result.notes)
    names = {"data": table}
    exec(result.code, names)
    assert [change.position for change in names["changes"]] == [50]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (np.repeat(range(2020, 2025), 20), True),
        (np.repeat(["spring", "batch 7", "b", "c", "last"], 30), True),
        (np.repeat(["OK", "WARN", "FAULT"], 30), False),
        (np.repeat([60, 75, 90], 30), False),
        (np.arange(40) ** 1.5, True),
        (np.tile(np.arange(1, 13), 3).repeat(4), True),
        (["Mon", "Tue", "Wed"] * 20, True),
        (np.repeat([3.1, 0.2, 7.5, 1.0], 3), False),
        ([0, 1] * 30, False),
        ([5, 2, 8, 1, 9, 5], False),
        ([1.0] * 30, False),
    ],
)
def test_a_clock_only_follows_the_order(values, expected):
    assert is_clock(pd.Series(values)) == expected


@pytest.mark.slow
def test_rare_categories_in_a_small_side_are_not_named_by_chance(rng):
    shares = 1 / np.arange(1, 31) ** 1.5

    def table(n):
        codes = rng.choice(30, (n, 4), p=shares / shares.sum())
        return pd.DataFrame(codes, columns=list("abcd")).map("value {}".format)

    answers = [drift(table(600), table(12)).answer for _ in range(25)]
    assert not any("most in" in answer or "by itself" in answer for answer in answers)


@pytest.mark.parametrize("n_new", [1, 18, 100, 10**6])
def test_new_values_among_a_hundred_categories_are_found(n_new, rng):
    def table(share_new):
        codes = np.where(
            rng.random(700) < share_new, 100 + rng.integers(n_new, size=700), rng.choice(100, 700)
        )
        return pd.DataFrame({"x": rng.normal(size=700), "shop": [f"shop {k}" for k in codes]})

    first, second = table(0), table(0.3)
    result = drift(first, second)
    assert result.answer.startswith("They differ, most in 'shop'")
    assert ran(result, data=first, other=second).pvalue == 0.001


def test_an_outlier_does_not_hide_a_shift_in_its_column(rng):
    first, second = rng.normal(size=(2, 300, 4))
    second[:, 2] += 0.7
    first[5, 2] = 1e9
    assert drift(first, second).answer.startswith("They differ, most in")


def test_a_real_but_slight_difference_is_called_so(rng):
    first, second = rng.normal(size=(2, 8000, 2))
    second[:, 0] += 0.15
    result = drift(first, second)
    assert "The difference is slight: effect size 0.5" in result.answer
    assert 0.04 < result.table().query("plot == 'effects'").x.iloc[0] < 0.08


def test_dask_frames_are_compared_as_pandas_frames_are(log):
    lazy = dd.from_pandas(log, 3, sort=False)
    assert drift(lazy).answer == drift(log).answer
    assert drift(lazy, lazy).answer.startswith("No difference")
