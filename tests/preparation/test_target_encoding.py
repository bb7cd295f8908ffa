"""A column of many categories is encoded by the target, and no row sees its own."""

import json
from decimal import Decimal

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn import config_context
from sklearn.model_selection import KFold
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import TargetEncoder

from qmcviz import FourierRegressor, TablePreparation
from qmcviz.preparation import transformer
from qmcviz.preparation.schema import Schema

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::FutureWarning")

N = 1200


@pytest.fixture
def codes(rng):
    return rng.permutation(N) % 100


@pytest.fixture
def table(codes, rng):
    shops = [f"shop{code}" for code in codes]
    return pd.DataFrame({"shop": shops, "x": rng.random(N), "port": rng.choice(list("SCQ"), N)})


@pytest.fixture
def y(codes, table, rng):
    return rng.normal(size=100)[codes] + table.x.to_numpy() + 0.1 * rng.normal(size=N)


def encoding(**arguments):
    return TablePreparation(encode_target=True, **arguments)


def effects_by_hand(shops, y):
    """Micci-Barreca's shrinkage, with the weight n τ² / (n τ² + σ²)."""
    groups = pd.Series(y).groupby(shops.to_numpy())
    weights = groups.size() * y.var() / (groups.size() * y.var() + groups.var(ddof=0))
    return weights * (groups.mean() - y.mean())


def held_out_score(preparation, table, y):
    model = make_pipeline(preparation, FourierRegressor())
    return model.fit(table[:900], y[:900]).score(table[900:], y[900:])


def test_a_hundred_categories_are_learned_in_any_unit_of_the_target(table, y):
    assert held_out_score(TablePreparation(), table, y) < 0.5
    assert held_out_score(encoding(), table, 1e6 * y) > 0.95


@pytest.mark.slow
@pytest.mark.parametrize("n_values", [100, 1000, 10**12])
def test_identifiers_that_are_noise_do_no_harm(n_values, table, rng):
    y = np.sin(6 * table.x) + 0.1 * rng.normal(size=N)
    noisy = table[["x"]].assign(id=[f"id{k}" for k in rng.integers(n_values, size=N)])
    assert held_out_score(encoding(), noisy, y) > held_out_score(encoding(), table[["x"]], y) - 0.01


def test_transform_uses_all_rows_and_fit_transform_the_other_folds(table, y):
    preparation = encoding()
    crossed = preparation.fit_transform(table, y)
    whole = preparation.transform(table)
    np.testing.assert_allclose(whole[:, 1], effects_by_hand(table.shop, y)[table.shop] / y.std())
    for training, held_out in KFold(5, shuffle=True, random_state=0).split(table):
        effects = effects_by_hand(table.shop[training], y[training]) / y.std()
        np.testing.assert_allclose(crossed[held_out, 1], effects[table.shop[held_out]])
    plain = TablePreparation(["x"], ["port"]).fit_transform(table)
    for rows in (crossed, whole):
        np.testing.assert_array_equal(np.delete(rows, 1, axis=1), plain)


@pytest.mark.parametrize(("classes", "kept"), [(["no", "yes"], [1]), (["a", "b", "c"], [0, 1, 2])])
def test_classes_are_encoded_as_by_scikit_learn(classes, kept, table, rng):
    labels = rng.choice(classes, N)
    peer = TargetEncoder().fit(table[["shop"]], labels)
    shares = peer.target_mean_
    expected = (peer.transform(table[["shop"]]) - shares) / np.sqrt(shares * (1 - shares))
    preparation = encoding().fit(table[["shop"]], labels)
    np.testing.assert_allclose(preparation.transform(table), expected, atol=1e-12)
    names = [f"shop: effect on y = {classes[k]}" for k in kept]
    assert list(preparation.get_feature_names_out()) == names


def test_each_output_is_encoded_by_itself_in_each_column(table, y, rng):
    X = pd.DataFrame({"a": table.shop, "b": rng.permutation(table.shop)})
    Y = pd.DataFrame({"first": y, "second": table.x})
    alone = [encoding().fit_transform(X[[name]], Y[output]) for name in X for output in Y]
    np.testing.assert_allclose(encoding().fit_transform(X, Y), np.hstack(alone), atol=1e-12)
    assert encoding().fit_transform(X, rng.random((N, 30))).shape == (N, 20)


@pytest.mark.parametrize("form", [np.asarray, lambda codes: [f"class{k}" for k in codes]])
def test_many_classes_stay_apart_in_ten_columns(form, table, codes):
    labels = form(codes % 50)
    model = make_pipeline(encoding(numbers=[], categories=["shop"]), KNeighborsClassifier(1))
    assert model.fit(table[:900], labels[:900]).score(table[900:], labels[900:]) > 0.99
    assert len(model[0].sources()) == 10


@pytest.mark.parametrize("form", [int, float, str, Decimal])
def test_whole_prices_are_numbers(form, table, y):
    prices = (1000 + 100 * y).round()
    found = encoding().fit_transform(table[["shop"]], [form(int(price)) for price in prices])
    np.testing.assert_allclose(found, encoding().fit_transform(table[["shop"]], prices + 0.5))


def test_counts_that_could_be_classes_keep_their_mean(table, codes, rng):
    counts = codes // 5 + rng.integers(3, size=N)
    found = encoding().fit(table[["shop"]], counts).transform(table)[:, 0]
    expected = effects_by_hand(table.shop, counts)[table.shop] / counts.std()
    np.testing.assert_allclose(found, expected, atol=1e-12)


def test_a_gap_is_a_category_and_one_seen_once_or_never_has_no_effect(table, y):
    shops = table[["shop"]].replace("shop0", None)
    shops.loc[0, "shop"] = "single"
    preparation = encoding().fit(shops, y)
    of_gap = effects_by_hand(shops.shop.fillna("gap"), y)["gap"] / y.std()
    found = preparation.transform({"shop": [None, "N/A", "single", "new"]})
    np.testing.assert_allclose(found[:, 0], [of_gap, of_gap, 0, 0])
    assert not encoding().fit_transform(shops, np.full(N, 0.1)).any()


def test_nearly_all_new_values_warn_unless_they_are_identifiers(table, y):
    renamed = table.assign(shop="new " + table.shop)
    with pytest.warns(UserWarning, match="Nearly all values of column 'shop' are new"):
        encoding().fit(table, y).transform(renamed)
    unique = pd.DataFrame({"shop": [f"id{k}" for k in range(N)]})
    preparation = encoding().fit(unique, y)
    assert not preparation.transform(renamed).any()
    assert not preparation.transform(unique).any()


def test_every_category_that_repeats_is_remembered():
    X = pd.DataFrame({"id": np.repeat([f"id{k}" for k in range(1500)], 2)})
    y = np.repeat(np.arange(1500.0), 2)
    found = encoding().fit(X, y).transform(X)[:, 0]
    np.testing.assert_allclose(found, (y - y.mean()) / y.std())


def test_only_a_column_of_more_than_max_categories_is_encoded(table, y):
    expected = TablePreparation(max_categories=100).fit_transform(table)
    np.testing.assert_array_equal(encoding(max_categories=100).fit_transform(table, y), expected)
    assert encoding(max_categories=99).fit_transform(table, y).shape == (N, 5)
    assert encoding(max_categories=1).fit_transform([["a"], ["b"]], [0, 1]).tolist() == [[0], [0]]


def test_the_outputs_are_named(table, y):
    table.index += 7
    preparation = encoding().set_output(transform="pandas")
    rows = preparation.fit_transform(table, y)
    assert list(rows) == ["x", "shop: effect on y", "port = C", "port = Q", "port = S"]
    assert rows.index.equals(table.index)
    assert preparation.sources() == ["x", "shop", "port", "port", "port"]
    assert preparation.categories_["shop"] == sorted(set(table.shop))
    with config_context(transform_output="polars"):
        np.testing.assert_array_equal(encoding().fit_transform(table, y).to_numpy(), rows)


@pytest.mark.parametrize(
    "form", [list, pl.Series, pd.DataFrame, da.from_array, lambda y: dd.from_array(y, 500)]
)
def test_dask_stays_lazy_and_y_may_be_in_any_container(form, table, y):
    expected = encoding().fit_transform(table, y)
    with_empty_partition = dd.concat([dd.from_pandas(part, 3) for part in (table, table[:0])])
    for X in (with_empty_partition, da.from_array(table.to_numpy(), (500, 2))):
        rows = encoding().fit_transform(X, form(y))
        assert rows.shape == expected.shape
        np.testing.assert_allclose(rows.compute(), expected)


def test_a_lazy_table_that_is_sampled_still_has_the_effects_of_all_rows(table, y, monkeypatch):
    table = table[["shop"]].assign(shop=table.shop.str[:5])
    monkeypatch.setattr(transformer, "_MOST_CELLS_TO_FIT", N // 3)
    rows = encoding(max_categories=5).fit_transform(dd.from_pandas(table, 4), y)
    np.testing.assert_allclose(rows.compute(), encoding(max_categories=5).fit_transform(table, y))


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (np.ones(5), "an entry for each of the 1,200 rows"),
        (np.r_[np.inf, np.ones(N - 1)], "missing or infinite"),
        ([None, *["a"] * (N - 1)], "missing or infinite"),
        (np.full((N, 2), "a"), "several columns must hold numbers"),
    ],
)
def test_a_bad_target_is_refused(bad, cause, table):
    with pytest.raises(ValueError, match=cause):
        encoding().fit(table, bad)


@pytest.mark.parametrize("effects", [[], [[0.0]], [[np.nan] * 100]])
def test_the_schema_is_plain_json_and_damaged_effects_are_refused(effects, table, y):
    schema = encoding().fit(table, y).schema_
    saved = json.loads(json.dumps(schema.as_json(), allow_nan=False))
    assert Schema.from_json(saved) == schema
    saved["columns"][1]["effects"] = effects
    with pytest.raises(ValueError, match="column 'shop' is not one that qmcviz writes"):
        Schema.from_json(saved)
