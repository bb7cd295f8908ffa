import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import cross_val_score

from qmcviz import explore, gram, load, save
from qmcviz.data.builtin import BUILTIN
from qmcviz.data.own import OwnTable
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.prepared import prepare
from qmcviz.experiments.studies.export.study import Export, ModelExport

HOSTILE = ["<img src=x onerror=alert(1)>", "=1+1", '\'];raise SystemExit #"""\\', "{x}"]


def maps_of(study):
    return StudyMaps(prepare(study.source), study.map, study.learning)


def taken_home(explorer, **names):
    """The variables that the code leaves, and the map in the file."""
    saved = explorer.settings.frozen(Export).result()
    exec(saved.code, names)
    return names, load(io.BytesIO(saved.file))


@pytest.mark.parametrize("data", [name for name, entry in BUILTIN.items() if not entry.openml_id])
@pytest.mark.parametrize("scaling", ["unit", "standard", "none"])
def test_the_code_and_the_file_give_the_map_on_the_page(data, scaling):
    explorer = explore(data, scaling=scaling, s=12, sequence="halton", kernel="cauchy", seed=4)
    names, model = taken_home(explorer)
    maps = maps_of(explorer.settings.frozen(Export))
    shown = maps.plain("halton", 12).transform(maps.data.test)
    np.testing.assert_allclose(names["Z"], shown, atol=1e-12)
    np.testing.assert_allclose(model.transform(names["test"]), shown, atol=1e-9)
    np.testing.assert_allclose(
        gram(names["test"][:9], kernel="cauchy", sigma=model.sigma_),
        maps.data.gram(maps.data.test[:9]),
    )


@pytest.mark.parametrize("quantizer", ["phase", "lloyd_max", "beta"])
def test_learned_and_quantized_maps_go_home_too(quantizer):
    settings = {"s": 12, "max_iter": 6, "learned": quantizer != "beta", "quantizer": quantizer}
    explorer = explore("wine", quantized=True, **settings)
    names, model = taken_home(explorer)
    study = explorer.settings.frozen(Export)
    maps = maps_of(study)
    shown = maps.quantized(study.quantizing.make(), 12, learned=study.learned)
    np.testing.assert_allclose(names["Z"], shown.transform(maps.data.test))
    np.testing.assert_allclose(model.decode(model.encode(names["test"])), names["Z"])


def model_taken_home(explorer, view, **names):
    result = explorer.settings.study(view).result()
    saved = explorer.settings.frozen(ModelExport, **result.facts["model"]).result()
    exec(saved.code, names)
    return result, names, load(saved.file)


@pytest.mark.parametrize("data", [name for name, entry in BUILTIN.items() if not entry.openml_id])
def test_the_model_predicts_from_raw_rows_as_on_the_page(data):
    options = {"s": 4, "max_iter": 4, "trials": 1, "train_rows": 150, "compare": ()}
    result, names, model = model_taken_home(explore(data, **options), "predict")
    predicted = model.predict(names["test"])
    np.testing.assert_allclose(predicted, names["predicted"], rtol=1e-6)
    predicted, y = predicted[:1000], names["y_test"][:1000]
    if result.facts["score"] == "accuracy":
        score = np.mean(predicted == y)
    else:
        score = np.linalg.norm(predicted - y) / np.linalg.norm(y)
    assert result.table().query("method == 'target'").y.iloc[-1] == pytest.approx(score)


def test_the_band_on_built_in_data_is_that_of_the_model_that_goes_home():
    explorer = explore("diabetes", s=4, max_iter=9, trials=1, compare=(), detail=True)
    result, names, model = model_taken_home(explorer, "predict")
    band = result.table().query("plot == 'calibration' and method == 'target'")[["low", "high"]]
    intervals = model.predict_interval(names["test"])[np.argsort(names["predicted"])]
    np.testing.assert_allclose(band, intervals, rtol=1e-6)


def test_the_smallest_model_reaches_the_goal_with_the_tables_own_labels(rng):
    frame = pd.DataFrame(rng.normal(size=(400, 4)), columns=HOSTILE)
    frame["label"] = np.where(frame.iloc[:, 1] ** 2 > 0.5, "=2+2", "<b>")
    explorer = explore(frame, goal="score", least_score=0.93, max_iter=30, compare=(), schemes=())
    result, names, model = model_taken_home(explorer, "size", data=frame)
    assert f"bytes, or {len(model.coef_[0])} Fourier features" in result.answer
    assert model.score(names["test"], names["y_test"]) >= 0.93
    assert list(model.classes_) == ["<b>", "=2+2"]

    explorer.settings.param.update(s=2, trials=1)
    cells = pd.read_csv(io.StringIO(explorer.settings.study("predict").result().as_csv()))
    assert cells.query("plot == 'columns'").variant.iloc[0] == "'=1+1"


def test_the_code_and_the_files_take_a_messy_table_as_any_reader_gives_it(rng, tmp_path):
    n = 240
    frame = pd.DataFrame({"id": range(n), "size": rng.normal(size=n), "on": rng.random(n) > 0.5})
    frame[HOSTILE[2]] = rng.choice([*HOSTILE, None], n)
    frame["floor_id"] = rng.integers(3, size=n)
    frame["target"] = frame["size"] * frame.on + (frame[HOSTILE[2]] == "=1+1")
    frame.loc[::7, "size"] = frame.loc[::50, "target"] = np.nan
    frame.to_csv(path := tmp_path / "messy.csv", index=False)
    explorer = explore(path, s=4, max_iter=20, trials=1, train_rows=120, compare=(), quantized=True)

    names, features = taken_home(explorer)
    maps = maps_of(explorer.settings.frozen(Export))
    shown = maps.quantized(explorer.settings.frozen(Export).quantizing.make(), 4)
    np.testing.assert_allclose(names["Z"], shown.transform(maps.data.test))
    np.testing.assert_allclose(features.decode(features.encode(names["test"])), names["Z"])

    explorer.settings.quantized = False
    result, names, model = model_taken_home(explorer, "predict")
    y = names["y_test"]
    on_the_page = result.table().query("method == 'auto model'").y.iloc[-1]
    assert np.linalg.norm(names["predicted"] - y) / np.linalg.norm(y) == pytest.approx(on_the_page)
    by_pandas = pd.read_csv(path).loc[names["test"].index].iloc[:, ::-1]
    for taker in (model, names["model"]):
        np.testing.assert_allclose(taker.predict(by_pandas), names["predicted"], atol=1e-8)


def test_a_map_learned_from_the_target_goes_home_with_the_target():
    explorer = explore("wine", s=4, max_iter=4, learned=True, learn="target")
    names, model = taken_home(explorer)
    np.testing.assert_allclose(model.transform(names["test"]), names["Z"], atol=1e-9)


@pytest.mark.parametrize(
    ("values", "kind", "task"),
    [
        (np.arange(30), "guess", "regression"),
        (np.arange(30) * 2, "classes", "classification"),
        (np.arange(3) / 2, "classes", "classification"),
    ],
    ids=["counts", "labels", "fractions"],
)
def test_the_code_takes_the_target_for_what_the_page_did(values, kind, task, rng):
    frame = pd.DataFrame(rng.random((300, 3)), columns=list("abc"))
    frame["y"] = values[(frame.a * len(values)).astype(int)]
    options = {"s": 4, "max_iter": 4, "learned": True, "learn": "target"}
    explorer = explore(frame, target="y", **options)
    own = explorer.settings.own
    explorer.settings.use_table(OwnTable.choose(own.parsed, replace(own.choices, target_kind=kind)))
    names, model = taken_home(explorer, data=frame)
    maps = maps_of(explorer.settings.frozen(Export))
    assert names["features"].task == model.task == task
    np.testing.assert_allclose(names["Z"], maps.learned(4).transform(maps.data.test), atol=1e-9)


@pytest.mark.parametrize("view", ["predict", "size"])
def test_a_model_of_classes_with_fractions_goes_home(view, rng):
    frame = pd.DataFrame(rng.random((300, 2)), columns=list("ab"))
    frame["y"] = np.array([0.5, 2.5, 10.5])[(3 * frame.a).astype(int)]  # as text, 10.5 is second
    explorer = explore(frame, target="y", s=4, trials=1, max_iter=20, compare=(), schemes=())
    own = explorer.settings.own
    choices = replace(own.choices, target_kind="classes")
    explorer.settings.use_table(OwnTable.choose(own.parsed, choices), tolerance=0.5)
    result, names, model = model_taken_home(explorer, view, data=frame)
    assert list(model.classes_) == ["0.5", "10.5", "2.5"]
    np.testing.assert_array_equal(model.predict(names["test"]), names["predicted"])
    assert model.score(names["test"], names["y_test"]) > 0.9
    if view == "predict":
        assert result.table().query("method == 'auto model'").y.iloc[0] == names["score"]


def test_a_users_text_stays_text(X, tmp_path):
    frame = pd.DataFrame(X, columns=HOSTILE).assign(label=["=2+2", "<b>"] * 30)
    frame.iloc[2, 1] = np.nan
    frame.to_csv(path := tmp_path / 'it\'s "a" table.csv', index=False, sep=";", decimal=",")
    for source in (path, frame):
        explorer = explore(source, s=8)
        names, model = taken_home(explorer, data=frame)
        assert names["numbers"] == list(model.feature_names_in_) == HOSTILE
        np.testing.assert_allclose(model.transform(names["test"]), names["Z"])

    # In a spreadsheet, a name that starts like a formula needs a quote before it.
    explorer.settings.param.update(max_iter=4, trials=1)
    cells = pd.read_csv(io.StringIO(explorer.settings.study("predict").result().as_csv()))
    written = set(cells.query("plot == 'columns'").variant)
    assert written == set(HOSTILE) - {"=1+1"} | {"'=1+1"}


def gram_error(names, part, sigma):
    """Of the exported pipeline, on the first 100 of its training or its held-out rows."""
    rows = names[part][:100]
    Z = names["model"].transform(rows)
    K = gram(names["model"][0].transform(rows), sigma=sigma)
    return np.linalg.norm(Z @ Z.T - K) / np.linalg.norm(K)


def test_every_smallest_map_meets_the_tolerance_when_applied_and_the_next_smaller_does_not():
    options = {"tolerance": 0.06, "rows": 100, "learned": True, "max_iter": 10, "detail": True}
    searches = explore(**options).settings.study("size").result().facts["searches"]
    sigma = prepare(explore().settings.study().source).sigma
    assert {search.method for search in searches if search.best.passed} >= {
        "mc",
        "learned",
        "phase",
        "beta",
    }
    for search in searches:
        if search.best.passed and search.settings:
            explorer = explore(**options | search.settings, s=search.s)
            names, _ = taken_home(explorer)
            error = gram_error(names, "test", sigma)
            assert names["Z"].shape[1] == search.best.columns
            assert error == pytest.approx(search.best.error)
            assert error <= 0.06
            # The next size down on the ladder of four to a doubling, rebuilt by the library.
            s = max(round(2 ** (k / 4)) for k in range(49) if round(2 ** (k / 4)) < search.s)
            smaller, _ = taken_home(explore(**options | search.settings, s=s))
            assert max(gram_error(smaller, rows, sigma) for rows in ("train", "test")) > 0.06


def test_an_impossible_tolerance_is_said_to_be():
    settings = explore(
        "wine", kernel="laplacian", tolerance=0.001, schemes=(), compare=(), rows=20
    ).settings
    assert (
        settings.study("size").result().answer.startswith("No Fourier map of up to 8,192 features")
    )


def test_a_model_taken_home_is_refitted_cross_validated_and_saved_again(rng, tmp_path):
    n = 200
    price = rng.uniform(1e3, 9e4, n)
    city = rng.choice(["Oslo", "None", "Rome"], n)
    frame = pd.DataFrame({"city": city, " price ": [f"${each:,.2f}" for each in price]})
    frame["target"] = price / 3e4 + (city == "None")
    frame.to_csv(path := tmp_path / "sales.csv", index=False)
    explorer = explore(path, s=8, max_iter=40, trials=1, train_rows=100, compare=())
    _, names, from_file = model_taken_home(explorer, "predict")
    raw = pd.read_csv(path)
    y = raw.pop("target")
    for model in (from_file, names["model"]):
        assert model.score(raw, y) == pytest.approx(model.score(names["X"], y))
        assert cross_val_score(model, raw, y, cv=2, error_score="raise").min() > 0.95
        save(model.fit(raw, y), tmp_path / "again.npz")
        assert load(tmp_path / "again.npz").score(raw.to_numpy(), y) > 0.95


def test_a_date_goes_home_in_the_code_and_in_the_file(rng):
    days = pd.Series(pd.date_range("2023-01-01", periods=150))
    frame = pd.DataFrame({"day": days, "a": rng.random(150), "target": days.dt.day_of_week * 1.5})
    explorer = explore(frame, roles={"day": "date"}, s=4, max_iter=9, trials=1, compare=())
    _, names, model = model_taken_home(explorer, "predict", data=frame)
    np.testing.assert_allclose(model.predict(names["test"]), names["predicted"], atol=1e-6)
    assert list(model.feature_names_in_) == ["day", "a"]
