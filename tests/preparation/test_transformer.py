import io

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from sklearn.compose import make_column_transformer
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils import estimator_checks
from sklearn.utils.estimator_checks import parametrize_with_checks

from qmcviz import FourierFeatures, FourierRegressor, TablePreparation, load, save


@pytest.fixture
def table(rng):
    numbers = pd.Series(rng.random(60)).mask(rng.random(60) < 0.2)
    return pd.DataFrame({"port": rng.choice(list("SCQ"), 60), "age": numbers})


def test_it_is_scikit_learns_imputer_and_encoder(table):
    peer = make_column_transformer(
        (SimpleImputer(strategy="median"), ["age"]),
        (OneHotEncoder(handle_unknown="ignore", sparse_output=False), ["port"]),
    )
    later = table[40:].replace("Q", "a new port")
    expected = peer.fit(table[:40]).transform(later)
    np.testing.assert_array_equal(TablePreparation().fit(table[:40]).transform(later), expected)


def test_a_category_is_the_same_however_it_is_read():
    as_text = pd.DataFrame({"on": ["TRUE", "false", "false"], "floor": ["1", " 2", None]})
    as_values = pd.DataFrame({"on": [True, False, False], "floor": [1.0, 2.0, np.nan]})
    preparation = TablePreparation([], ["on", "floor"]).fit(as_text)
    assert preparation.categories_ == {"on": ["True"], "floor": ["", "1", "2"]}
    np.testing.assert_array_equal(preparation.transform(as_values), preparation.transform(as_text))


def test_only_the_commonest_categories_get_a_column():
    towns = pd.DataFrame({"town": np.repeat([f"t{k:02}" for k in range(30)], np.arange(1, 31))})
    assert TablePreparation().fit(towns).categories_ == {"town": [f"t{k}" for k in range(10, 30)]}


@pytest.mark.filterwarnings("ignore:The model's features were fitted on few rows")
def test_a_saved_pipeline_takes_the_raw_table_and_names_a_column_that_it_lacks(table):
    y = (table.port == "S") + table.age.fillna(0)
    model = make_pipeline(TablePreparation(), FourierRegressor(FourierFeatures(16, random_state=0)))
    save(model.fit(table, y), first := io.BytesIO())
    save(load(first.getvalue()), again := io.BytesIO())
    loaded = load(again.getvalue())
    expected = model.predict(table)
    np.testing.assert_array_equal(loaded.predict(table.assign(more=1)), expected)
    np.testing.assert_allclose(loaded.predict(dd.from_pandas(table, 3)).compute(), expected)
    model[-1].partial_fit(model[0].transform(table[:5]), y[:5])
    np.testing.assert_allclose(
        loaded.partial_fit(table[:5], y[:5]).predict(table), model.predict(table)
    )
    with pytest.raises(ValueError, match=r"it has not \['port'\]"):
        loaded.predict(table[["age"]])


@parametrize_with_checks([TablePreparation(), TablePreparation(encode_target=True)])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_names_may_be_an_index_and_an_array_can_be_given_names(table):
    preparation = TablePreparation(table.columns[1:], np.array(["port"]), max_categories=3)
    names = ["age", "port = C", "port = Q", "port = S"]
    assert list(preparation.fit(table).get_feature_names_out(table.columns)) == names
    assert list(TablePreparation().fit(table.values).get_feature_names_out(table.columns)) == names
    assert len(TablePreparation(max_categories=1).fit(table).categories_["port"]) == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"numbers": "age"}, "numbers must be a list"),
        ({"dates": 3}, "dates must be a list"),
        ({"max_categories": 0}, "max_categories must be"),
        ({"encode_target": "yes"}, "encode_target must be True or False"),
        ({"encode_target": True}, "encode_target=True requires y"),
        ({"numbers": ["age"], "categories": ["age"]}, "named only once"),
        ({"numbers": ["height"]}, r"it has not \['height'\]"),
        ({"numbers": ["port"]}, "'port' must hold numbers"),
        ({"numbers": [], "categories": []}, "no column to use"),
    ],
)
def test_a_bad_argument_is_named(arguments, cause, table):
    with pytest.raises((TypeError, ValueError), match=cause):
        TablePreparation(**arguments).fit(table)


def test_codes_that_are_kept_as_text_stay_categories(rng):
    codes = pd.DataFrame({"zip": rng.integers(10_000, 10_030, 200).astype(str), "x": 1.5})
    codes["seat"] = rng.choice(["2WD", "4WD", "6WD"], 200)
    assert list(TablePreparation().fit(codes).categories_) == ["zip", "seat"]


def test_a_date_gives_the_cycles_that_its_rows_can_show():
    def outputs(step, n, **arguments):
        dates = pd.DataFrame({"t": pd.date_range("2020-01-06", periods=n, freq=step)})
        preparation = TablePreparation(**arguments).set_output(transform="pandas")
        return preparation.fit_transform(dates)

    assert list(outputs("D", 10)) == list(outputs("D", 900, numbers=["t"])) == ["t"]
    assert list(outputs("MS", 36)) == ["t", "t: cos of year", "t: sin of year"]
    hourly = outputs("h", 500)
    assert list(hourly.filter(like="cos")) == ["t: cos of day", "t: cos of week"]
    hours = np.arange(500)
    np.testing.assert_allclose(hourly["t: sin of day"], np.sin(2 * np.pi * hours / 24), atol=1e-9)
    np.testing.assert_allclose(hourly["t: cos of week"][168:], hourly["t: cos of week"][:-168])
    times = pd.DataFrame({"at": ["6:00", "18:00"], "for": pd.to_timedelta([12, 36], "h")})
    assert TablePreparation().fit(times).fills_ == {"at": 0.5, "for": 1}


@pytest.mark.parametrize(
    "check",
    [
        "check_set_output_transform_pandas",
        "check_global_output_transform_pandas",
        "check_set_output_transform_polars",
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
    ],
)
def test_scikit_learns_checks_of_names_and_of_output(check):
    getattr(estimator_checks, check)("TablePreparation", TablePreparation())


def test_a_date_does_not_drown_the_other_columns(rng):
    table = pd.DataFrame({"day": pd.date_range("2024", periods=200), "a": rng.random(200)})
    y = np.sin(6 * table.a)
    model = make_pipeline(TablePreparation(), FourierRegressor(FourierFeatures(random_state=0)))
    assert model.fit(table[::2], y[::2]).score(table[1::2], y[1::2]) > 0.95


@pytest.mark.parametrize("values", [("yes", "no"), (True, False), (1, 0), (2.5, 7.0)])
def test_a_gap_in_a_column_of_two_values_is_their_mean(values):
    seen = pd.DataFrame({"it": [values[0]] * 3 + [values[1]]})
    preparation = TablePreparation().fit(seen)
    assert preparation.transform([{"it": None}]) == preparation.transform(seen).mean()


def test_free_text_is_left_out_unless_it_is_named(table):
    table["remark"] = [f"the customer called about order {k}" for k in range(60)]
    with pytest.warns(UserWarning, match="'remark' is left out as free text"):
        assert TablePreparation().fit(table).input_names == ["age", "port"]
    assert TablePreparation(categories=["remark"]).fit(table).input_names == ["age", "remark"]
