import ast
import json
import subprocess
import sys

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from exported import exported
from sklearn.pipeline import make_pipeline

from qmcviz import FourierFeatures, FourierRegressor, TablePreparation, export


def with_nullable_types(table):
    """Floats stay floats, even where all are whole numbers."""
    floats = table.select_dtypes("float").astype("Float64")
    return table.drop(columns=list(floats)).convert_dtypes().join(floats)[list(table)]


CONTAINERS = {
    "dictionaries": lambda table: table.to_dict("records"),
    "a dictionary of lists": lambda table: table.to_dict("list"),
    "an array": lambda table: table.to_numpy(),
    "lists": lambda table: table.to_numpy().tolist(),
    "records": lambda table: table.to_records(index=False),
    "other columns and another order": lambda table: table.iloc[:, ::-1].assign(more=1),
    "untidy names": lambda table: table.rename(columns=lambda name: f" {name.upper()} "),
    "an index": lambda table: table.set_index("day"),
    "text": lambda table: table.map(str),
    "nullable types": with_nullable_types,
    "Polars": pl.from_pandas,
    "lazy Polars": lambda table: pl.from_pandas(table).lazy(),
    "Arrow": pa.Table.from_pandas,
    "Dask": lambda table: dd.from_pandas(table, npartitions=2),
}


@pytest.fixture(scope="module")
def module(regressor, tmp_path_factory):
    return exported(regressor, tmp_path_factory.mktemp("module"), ".py")


@pytest.mark.parametrize("container", CONTAINERS)
def test_it_takes_any_container(container, module, regressor, new_rows):
    predicted = module["predict"](CONTAINERS[container](new_rows))
    np.testing.assert_allclose(predicted, regressor.predict(new_rows), atol=1e-4)


def test_it_takes_one_row_and_none(module, regressor, new_rows):
    for row in (new_rows.iloc[20], new_rows.iloc[20].to_dict()):
        np.testing.assert_allclose(module["predict"](row), regressor.predict(new_rows[20:21]), 1e-5)
    assert module["predict"](new_rows[:0]).shape == (0,)
    assert module["COLUMNS"] == list(new_rows)


@pytest.mark.parametrize("confidence", [0.5, 0.9])
def test_its_intervals_are_the_librarys(confidence, module, regressor, new_rows):
    expected = regressor[-1].predict_interval(regressor[0].transform(new_rows), confidence)
    bounds = module["predict_interval"](new_rows, confidence)
    np.testing.assert_allclose(bounds, expected, atol=2e-4)


def test_the_intervals_of_several_outputs_are_the_librarys(tmp_path, rng):
    X = rng.normal(size=(1500, 3))
    y = X[:, :2] + np.exp(X[:, 2:]) * rng.normal(size=(1500, 2))
    model = FourierRegressor().fit(X, y)
    bounds = exported(model, tmp_path, ".py")["predict_interval"](X)
    np.testing.assert_allclose(bounds, model.predict_interval(X), rtol=1e-3, atol=1e-3)


def test_it_reads_the_spellings_that_the_library_reads(tmp_path, rng):
    table = pd.DataFrame(
        {
            "price": [f"${price:,.2f}" for price in rng.uniform(500, 90_000, 100)],
            "engine": [f"{size} CC" for size in rng.integers(900, 2000, 100)],
            "code": rng.choice(["01", "02", "x"], 100),
            "sold": rng.random(100) > 0.5,
        }
    )
    model = make_pipeline(TablePreparation(), FourierFeatures(16, learn="target"))
    model.fit(table, rng.normal(size=100))
    rows = [
        {"price": "$1,200.50", "engine": "1248 cc", "code": 1, "sold": "TRUE"},
        {"price": 7000, "engine": "n/a", "code": "02", "sold": 0},
    ]
    features = exported(model, tmp_path, ".py")["transform"](rows)
    np.testing.assert_allclose(features, model.transform(rows), atol=1e-5)


def test_dates_with_no_preparation_count_in_their_unit(tmp_path):
    table = pd.DataFrame({"day": pd.date_range("2024", periods=100).astype("datetime64[s]")})
    model = FourierRegressor().fit(table, np.sin(np.arange(100) / 9))
    predicted = exported(model, tmp_path, ".py")["predict"](table.astype("datetime64[ns]"))
    np.testing.assert_allclose(predicted, model.predict(table), atol=1e-4)


def test_it_names_what_is_wrong_with_the_rows(module, new_rows, tmp_path, X):
    with pytest.raises(ValueError, match=r"it has not \['size'\]"):
        module["predict"](new_rows.drop(columns="size"))
    with pytest.raises(ValueError, match="expecting 6 features"):
        module["predict"](np.zeros((1, 3)))
    with pytest.warns(UserWarning, match="Column 'size' must hold numbers"):
        module["predict"](new_rows[:1].assign(size="large"))
    with pytest.raises(ValueError, match=r"confidence=0\.9999 needs 9,999 held-out rows"):
        module["predict_interval"](new_rows, 0.9999)
    transform = exported(FourierFeatures(8).fit(X), tmp_path, ".py")["transform"]
    with pytest.raises(ValueError, match="Column '1' must hold finite numbers"):
        transform([[0, None, 0, 0]])


def test_it_runs_with_numpy_alone(classifier, tmp_path):
    (path,) = export(classifier, tmp_path / "model.py").paths
    imports = [each for each in ast.walk(ast.parse(path.read_text())) if hasattr(each, "names")]
    modules = {getattr(each, "module", None) or each.names[0].name for each in imports}
    assert {name.partition(".")[0] for name in modules} - sys.stdlib_module_names == {"numpy"}
    row = {
        "city": "Lima",
        "stamp": 1.7e9,
        "size": 2,
        "day": "2024-05-01",
        "shop": "",
        "constant": 1,
    }
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['qmcviz', 'pandas', 'scipy', 'sklearn']));"
        f"import model; print(model.predict_proba({row}).tolist())"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path)
    np.testing.assert_allclose(json.loads(printed), classifier.predict_proba(row), atol=1e-5)
