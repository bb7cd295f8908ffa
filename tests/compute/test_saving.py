import io
import json
import os
import stat
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from qmcviz import (
    FourierClassifier,
    FourierFeatures,
    FourierRegressor,
    QuantizedFeatures,
    load,
    save,
)
from qmcviz.compute.quantizers import QUANTIZERS

VERSION_1 = Path(__file__).parent / "version_1"
MODELS = [
    FourierFeatures(np.int64(9), sigma=np.arange(1.0, 5), random_state=1),
    FourierFeatures(8, form="complex", learn="data", max_iter=4, random_state=2),
    QuantizedFeatures(random_state=3),
    *(
        QuantizedFeatures(FourierFeatures(32), quantizer=name, random_state=4)
        for name in QUANTIZERS
    ),
]


def saved(model):
    save(model, file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("model", MODELS, ids=range(len(MODELS)))
@pytest.mark.parametrize("dtype", ["f", "d"])
def test_a_loaded_model_is_the_same_model(model, dtype, X, tmp_path):
    rows = pd.DataFrame(X.astype(dtype), columns=list("abcd"))
    model = clone(model).fit(rows)
    save(model, tmp_path / "map")
    loaded = load(tmp_path / "map")
    assert vars(loaded).keys() == vars(model).keys()
    np.testing.assert_array_equal(loaded.transform(rows), model.transform(rows), strict=True)
    np.testing.assert_array_equal(clone(loaded).fit_transform(rows), model.transform(rows))
    if hasattr(model, "encode"):
        np.testing.assert_array_equal(
            loaded.decode(model.encode(rows)), model.transform(rows), strict=True
        )


@pytest.mark.filterwarnings("ignore:The model's features were fitted on few rows")
@pytest.mark.parametrize(
    ("model", "y"),
    [
        (FourierRegressor(), np.arange(19.0)),
        (FourierRegressor(MODELS[1], ridge=np.float32(2)), np.arange(120.0).reshape(60, 2) ** 0.5),
        (FourierRegressor(MODELS[2]), np.arange(60.0)[:, None]),
        (FourierClassifier(MODELS[0]), pd.Series(["=1+1", "<b>", "é"] * 20)),
        (FourierClassifier(FourierFeatures(8, kernel="matern32", random_state=0)), [0, 5] * 30),
        (FourierClassifier(MODELS[-1]), [True, False] * 30),
    ],
    ids=range(6),
)
def test_a_loaded_predictor_predicts_and_goes_on_learning_alike(model, y, X):
    rows = pd.DataFrame(X[: len(y)], columns=list("abcd"))
    model = clone(model).fit(rows, y)
    loaded = load(saved(model))
    assert vars(loaded).keys() == vars(model).keys()
    np.testing.assert_array_equal(loaded.predict(rows), model.predict(rows), strict=True)
    np.testing.assert_array_equal(clone(loaded).fit(rows, y).predict(rows), model.predict(rows))
    for each in (model, loaded):
        each.partial_fit(rows[:9], y[:9])
    method = "sample_y" if isinstance(model, FourierRegressor) else "predict_proba"
    np.testing.assert_allclose(getattr(loaded, method)(rows), getattr(model, method)(rows))


@pytest.mark.parametrize("name", ["coefficients", "mean", "spread", "target_squares", "classes"])
def test_a_predictor_with_an_array_of_the_wrong_size_is_refused(name, X):
    model = FourierClassifier(FourierFeatures(4)).fit(X, [0, 1, 2] * 20)
    parts = dict(np.load(io.BytesIO(saved(model))))
    np.savez(file := io.BytesIO(), **parts | {name: parts[name][..., :-1]})
    with pytest.raises(ValueError, match="damaged"):
        load(file.getvalue())


@pytest.mark.parametrize("n_rows", [5, 8, 9, 10, 50])  # around the 8 features and 2 outputs
def test_a_file_with_the_scatter_of_the_targets_too_goes_on_learning(n_rows, X):
    rows = X[:n_rows]
    Y = np.sin(5 * X[:, :2])
    model = FourierRegressor(FourierFeatures(8, sigma=1.0, random_state=0)).fit(rows, Y[:n_rows])
    parts = dict(np.load(io.BytesIO(saved(model))))
    header = json.loads(parts["header"].item()) | {"version": 2}
    del parts["target_squares"], header["predictor"]["spread_layout"]
    del header["predictor"]["is_provisional"], header["arrays"]
    deviations = np.c_[model.features_.transform(rows), Y[:n_rows]] - parts["mean"]
    parts["spread"] = deviations if n_rows < 10 else deviations.T @ deviations
    np.savez(file := io.BytesIO(), **parts | {"header": json.dumps(header)})
    found, expected = (
        each.partial_fit(X[50:], Y[50:]).predict(X, True) for each in (load(file.getvalue()), model)
    )
    np.testing.assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize("name", ["plain", *QUANTIZERS])
def test_version_1_files_give_the_features_and_codes_that_they_always_gave(name):
    model, expected = load(VERSION_1 / f"{name}.npz"), np.load(VERSION_1 / "expected.npz")
    np.testing.assert_allclose(model.transform(expected["X"]), expected[name], atol=1e-12)
    if name != "plain":
        np.testing.assert_array_equal(model.encode(expected["X"]), expected[f"{name}_codes"])


def test_a_failed_save_leaves_the_old_file(X, tmp_path, monkeypatch):
    model, path = (
        FourierFeatures(4, random_state=np.random.PCG64()).fit(X),
        tmp_path / "map.npz",
    )
    save(model, path)
    before = path.read_bytes()

    def full_disk(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        save(FourierFeatures(8).fit(X), path)
    with pytest.raises(NotFittedError):
        save(FourierFeatures(), path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o444])
def test_saving_over_a_file_keeps_its_permissions_all_along(mode, X, tmp_path, monkeypatch):
    model = FourierFeatures(4).fit(X)
    path = tmp_path / "map.npz"
    path.touch()
    usual = path.stat().st_mode
    path.chmod(mode)
    while_writing = []
    monkeypatch.setattr("os.fsync", lambda file: while_writing.append(os.fstat(file).st_mode))
    save(model, path)
    assert [stat.S_IMODE(seen) for seen in (*while_writing, path.stat().st_mode)] == [mode, mode]
    save(model, tmp_path / "new.npz")
    assert (tmp_path / "new.npz").stat().st_mode == usual


def test_damage_anywhere_is_refused_or_harmless(X):
    model = QuantizedFeatures(FourierFeatures(8), random_state=0).fit(X)
    data, refused = saved(model), 0
    for k in range(0, len(data), 13):
        for damaged in (data[:k], data[:k] + bytes([data[k] ^ 0x55]) + data[k + 1 :]):
            try:
                loaded = load(damaged)
            except ValueError:
                refused += 1
            else:
                np.testing.assert_array_equal(loaded.transform(X), model.transform(X))
    assert refused > len(data) / 13


@pytest.mark.parametrize(
    ("header", "arrays", "cause"),
    [
        ({"version": 99}, {}, "format version 99.*Upgrade"),
        ({"format": "other"}, {}, "no saved qmcviz map"),
        ({"n_columns": 100}, {}, "weights must be finite numbers of shape"),
        ({}, {"frequencies": np.full((2, 4), np.nan)}, "frequencies must be finite"),
        ({}, {"weights": np.array([{}, {}])}, "allow_pickle=False"),
    ],
)
def test_a_newer_or_wrong_file_is_refused_with_the_cause(header, arrays, cause, X):
    parts = dict(np.load(io.BytesIO(saved(FourierFeatures(4).fit(X)))))
    parts["header"] = json.dumps(json.loads(parts["header"].item()) | header)
    np.savez(file := io.BytesIO(), **parts | arrays)
    with pytest.raises(ValueError, match=cause):
        load(io.BytesIO(file.getvalue()))
