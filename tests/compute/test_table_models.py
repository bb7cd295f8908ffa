import io
import pickle

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

from qmcviz import (
    FourierClassifier,
    FourierFeatures,
    FourierRegressor,
    TableClassifier,
    TablePreparation,
    TableRegressor,
    explore,
    load,
    save,
)

PLAIN = FourierFeatures(64, random_state=0)


@pytest.fixture
def table(rng):
    n = 240
    words = ["the", "pump", "was", "loud", "and", "hot", "so", "we", "stopped", "it", "again"]
    return pd.DataFrame(
        {
            "id": np.arange(n),
            "city": rng.choice(["Oslo", "Rome", "Lima", None], n),
            "engine": [f"{size} CC" for size in rng.choice([1, 2, 3], n) + 0.5],
            "shop": [f"shop {k}" for k in rng.integers(30, size=n)],
            "x": np.where(rng.random(n) < 0.1, np.nan, rng.random(n)),
            "sold": pd.date_range("2024-01-01", periods=n).strftime("%d/%m/%Y"),
            "remark": [" ".join(rng.choice(words, 8)) for _ in range(n)],
        }
    )


def target(table):
    return (table.city == "Rome") + table.x.fillna(0.5) ** 2


def reloaded(model):
    save(model, file := io.BytesIO())
    return load(file.getvalue())


@parametrize_with_checks([TableRegressor(PLAIN), TableClassifier(PLAIN)])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_the_roles_are_those_of_the_page(table):
    columns = TableRegressor(PLAIN).fit(table, target(table)).columns_
    on_the_page = explore(table).settings.own.roles
    assert columns.role.to_dict() == {name: role.name for name, role in on_the_page.items()}
    assert columns.reason[["id", "sold", "remark"]].tolist() == [
        "only counts the rows",
        "dates or times",
        "free text",
    ]
    assert columns.outputs.tolist() == [0, 4, 1, 1, 1, 0, 0]


@pytest.mark.parametrize(
    ("model", "numeric"), [(TableRegressor, FourierRegressor), (TableClassifier, FourierClassifier)]
)
def test_it_is_the_pipeline_that_one_would_write_in_any_container(model, numeric, table):
    y = target(table).round()
    preparation = TablePreparation(["engine", "x"], ["city", "shop"], encode_target=True)
    expected = make_pipeline(preparation, numeric(PLAIN)).fit(table, y).predict(table)
    expected = expected.clip(0)  # many targets are 0, and none is less
    for X in (table, table.to_numpy(), pl.from_pandas(table), dd.from_pandas(table, 3)):
        fitted = model(PLAIN).fit(X, y)
        for each in (fitted, reloaded(fitted), pickle.loads(pickle.dumps(fitted))):
            assert type(each) is model
            np.testing.assert_allclose(np.asarray(each.predict(X)), expected, atol=1e-6)


def test_named_columns_are_the_only_ones_of_their_kind_and_y_is_no_input(table):
    table = table.assign(y=target(table))
    model = TableRegressor(PLAIN, categories=["City"], dates=["sold"]).fit(table, table.y)
    used = model.columns_.query("outputs > 0").role.to_dict()
    assert used == {"city": "category", "engine": "number", "x": "number", "sold": "date"}
    np.testing.assert_array_equal(model.predict(table[list(used)]), model.predict(table))
    with pytest.raises(ValueError, match=r"it has not \['height'\]"):
        TableRegressor(numbers=["height"]).fit(table, table.y)


def test_a_loaded_model_has_its_arguments_its_roles_and_its_intervals(table):
    y = target(table)
    model = TableRegressor(None, dates=["sold"], max_categories=5, random_state=3).fit(table, y)
    loaded = reloaded(reloaded(model))
    assert loaded.get_params() == model.get_params()
    assert vars(loaded).keys() == vars(model).keys()
    pd.testing.assert_frame_equal(loaded.columns_, model.columns_)
    bounds = model.predict_interval(table, 0.8)
    np.testing.assert_array_equal(loaded.predict_interval(table, 0.8), bounds)
    np.testing.assert_allclose(loaded.predict_interval(dd.from_pandas(table, 2), 0.8), bounds)
    np.testing.assert_array_equal(clone(loaded).fit(table, y).predict(table), model.predict(table))
    other_seed = clone(model).set_params(random_state=4).fit(table, y)
    assert not np.array_equal(other_seed.predict(table), model.predict(table))


def test_its_features_can_be_searched(table):
    search = GridSearchCV(TableRegressor(PLAIN), {"features__n_components": [2, 64]}, cv=2)
    assert search.fit(table, target(table)).best_params_ == {"features__n_components": 64}
