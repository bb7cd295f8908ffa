import numpy as np
import pandas as pd
import pytest

from qmcviz import explore
from qmcviz.experiments.studies.drift.examples import EXAMPLES


def orders(rng, n=120):
    return pd.DataFrame(
        {
            "row": np.arange(n),
            "price": rng.lognormal(3, 0.5, n),
            "weight": np.where(rng.random(n) < 0.1, np.nan, rng.normal(5, 1, n)),
            "it's": rng.choice(["north", "o'clock", "south"], n),
        }
    )


def drift(*tables, **settings):
    return explore(*tables, **settings).settings.study("drift").result()


def names(result):
    return [column.name for column, _ in result.columns]


def assert_the_code_gives_the_same(result, **tables):
    exec(result.code, tables)
    shown = result.table().query("plot == 'widths'")
    assert tables["result"].pvalue == shown.value.dropna().iloc[0]
    scores = shown.query("method != 'guide'").y
    np.testing.assert_allclose(scores, tables["result"].widths.score, atol=1e-6)
    return tables["result"]


def test_columns_are_matched_by_name_and_the_others_are_named(rng):
    first = orders(rng).assign(old=rng.random(120))
    second = orders(rng, 200).assign(new=rng.random(200)).iloc[:, ::-1]
    second["it's"] = rng.choice(["north", "west"], 200)
    result = drift(first, second)
    assert result.answer.startswith('They differ, most in "it\'s"')
    assert set(names(result)) == {"price", "weight", "it's"}
    notes = " ".join(result.notes)
    assert "'old': only the first table has it" in notes
    assert "'new': only the second table has it" in notes
    west = result.table().query("plot == 'column_1' and variant == 'west'")
    assert list(west.x) == [0, np.mean(second["it's"] == "west")]
    assert_the_code_gives_the_same(result, data=first, other=second)


def test_a_counter_is_no_drift_and_no_finding_is_not_sameness(rng):
    result = drift(orders(rng, 60), orders(rng, 300))
    assert result.answer.startswith("No difference was found")
    assert "does not make them the same" in result.answer


@pytest.mark.parametrize(
    ("settings", "sides"),
    [
        ({}, ["it's: north", "it's: o'clock"]),
        ({"first_class": 2, "second_class": 2}, ["it's: o'clock", "All others"]),
        ({"group_by": 3}, ["weight: lower half", "weight: upper half"]),
        ({"target": "size", "second_class": 3}, ["size: 2", "size: 10"]),
    ],
)
def test_a_groups_own_column_is_never_a_feature(settings, sides, rng):
    table = orders(rng).assign(size=rng.choice([2, 3, 10, np.nan], 120))
    result = drift(table, sides="groups", **settings)
    assert result.names == sides
    group = sides[0].split(":")[0]
    assert group not in names(result)
    tested = assert_the_code_gives_the_same(result, data=table)
    assert not any(name.startswith(group) for name in tested.column_scores.index)


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%Y-%m-%d", None])
def test_rows_are_ordered_by_their_dates_and_the_typical_ones_are_found(form, rng):
    days = pd.Series(pd.date_range("2024-01-01", periods=120))
    table = orders(rng).assign(day=days.dt.strftime(form) if form else days)
    table.loc[90:, "weight"] = rng.normal(9, 0.3, 30)
    table = pd.concat([table[:1], table[1:].sample(frac=1, random_state=0)])
    result = drift(table, order_by=5, earlier=0.75)
    assert names(result)[0] == "weight"
    earlier, later = result.typical
    assert (table.row.iloc[earlier.index - 1] < 90).all()
    assert (table.row.iloc[later.index - 1] >= 90).all()
    np.testing.assert_array_equal(later.weight, table.weight.iloc[later.index - 1])
    assert_the_code_gives_the_same(result, data=table)


def test_a_column_that_only_tells_the_time_is_no_drift(rng):
    result = drift(orders(rng).assign(year=1900 + np.arange(120) // 2))
    assert "year" not in names(result)
    assert "Left out 'year': only follows the order of the rows." in result.notes


def test_gaps_that_only_one_side_has_are_a_difference(rng):
    second = orders(rng, 300)
    second.loc[::2, "price"] = np.nan
    column, summaries = drift(orders(rng, 300), second).columns[0]
    assert column.name == "price"
    assert summaries[1].endswith("50% missing")


@pytest.mark.parametrize(
    "values", [1.0, "on", [0.0] * 114 + [1.0] * 6, np.linspace(1, 0.5, 120) ** 2]
)
def test_a_column_that_has_gone_missing_is_found(values, rng):
    first = orders(rng).assign(sensor=values)
    second = orders(rng, 130).assign(sensor=np.nan)
    result = drift(first, second)
    assert result.answer.startswith("They differ, most in 'sensor'")
    assert_the_code_gives_the_same(result, data=first, other=second)


def test_other_spellings_of_the_same_values_are_no_difference(rng):
    first = orders(rng).assign(on=rng.random(120) < 0.5, rate=rng.choice([0.62, 0.71], 120))
    first["flat"] = 1 + np.arange(120) % 8 * 2.0**-52
    result = drift(first, first.astype({"on": int, "rate": np.float32}))
    assert result.answer.startswith("No difference")
    summaries = {column.name: texts for column, texts in result.columns}
    assert len(set(summaries["on"])) == 1


@pytest.mark.parametrize(
    "groups", [pd.Categorical([1, 2, None, 10] * 30), np.minimum(np.arange(120.0), 40)]
)
def test_awkward_columns_make_groups_too(groups, rng):
    table = orders(rng).assign(group=groups)
    assert_the_code_gives_the_same(drift(table, sides="groups", group_by=5), data=table)


def test_named_data_is_compared_and_so_is_a_target_beside_chosen_columns(rng):
    assert "proline" in names(drift("wine"))
    chosen = drift(orders(rng), orders(rng), columns=["price"], target="weight")
    assert set(names(chosen)) == {"price", "weight"}


def test_it_says_when_rare_values_are_not_told_apart(rng):
    table = orders(rng, 900).assign(shop=rng.permutation([f"shop {k % 300}" for k in range(900)]))
    assert "Only the 200 commonest values of 'shop'" in " ".join(drift(table).notes)


@pytest.mark.slow
def test_long_tables_are_sampled_and_tested_with_landmarks(rng):
    first = orders(rng, 5000)
    second = orders(rng, 1700).eval("weight = weight + 0.5")
    result = drift(first, second, side_rows=2500)
    assert "most in 'weight'" in result.answer
    assert "700 landmarks" in result.note
    assert "First table: a sample of 2,500 of 5,000 rows." in result.notes
    assert_the_code_gives_the_same(result, data=first, other=second)


def test_a_column_that_whole_rows_hide_is_still_named(rng):
    first, second = rng.normal(size=(2, 200, 80))
    second[:, 7] = second[:, 3] + 0.3 * second[:, 7]
    assert drift(first, second).answer.startswith("Whole rows show no difference")


@pytest.mark.parametrize(
    "settings",
    [
        *({"example": name} for name in EXAMPLES if name != "eventful"),  # which has no single cut
        {"data": "wine"},
        {"data": "diabetes", "sides": "order", "scaling": "none"},
    ],
    ids=str,
)
def test_built_in_comparisons_have_code_too(settings):
    assert_the_code_gives_the_same(drift(**settings))


def test_two_uploads_of_one_shape_do_not_share_a_result(rng):
    first = orders(rng)
    answers = [drift(first, orders(rng).eval(f"price = price * {k}")).answer for k in (1, 3)]
    assert [answer.startswith("They differ") for answer in answers] == [False, True]


@pytest.mark.parametrize(
    ("other", "settings", "cause"),
    [
        (pd.DataFrame({"x": range(9)}), {}, "no column of the same name.*'price'.*'x'"),
        (pd.DataFrame({"price": [1.5, 2]}), {}, "needs 5 rows, and 'Second table' has 2"),
        (None, {"sides": "tables"}, "Upload a second table"),
        (None, {"order_by": 4}, "must hold numbers, or dates"),
        (None, {"order_by": 9}, "order_by must count one of the 4 columns; got 9"),
    ],
)
def test_bad_input_names_its_cause(other, settings, cause, rng):
    with pytest.raises(ValueError, match=cause):
        drift(orders(rng), other, **settings)


def test_it_has_the_roles_of_the_data_view_and_its_answer_names_what_it_left_out(rng):
    first = orders(rng).assign(month="May", temp=rng.random(120), old=rng.random(120))
    second = orders(rng).assign(month="June", Temp=rng.random(120))
    result = drift(first, second)
    assert result.answer.startswith("No difference was found")
    assert result.answer.endswith("Not compared: 'row', 'month', 'old'.")
    assert "temp" in names(result)
    assert len(result.code.splitlines()) <= 7
    chosen = drift(first, second, roles={"month": "category", "price": "left out"})
    assert chosen.answer.startswith("They differ, most in 'month'")
    assert "price" in assert_the_code_gives_the_same(chosen, data=first, other=second).left_out


def test_a_sample_has_the_roles_of_the_whole_table(rng):
    table = orders(rng, 600).rename(columns={"row": "k"}).sample(frac=1, random_state=0)
    result = drift(table, side_rows=50)
    assert result.roles["k"].reason == "only counts the rows"
    assert_the_code_gives_the_same(result, data=table)
