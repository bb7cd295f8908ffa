import io

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from sklearn.compose import make_column_transformer
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder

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
