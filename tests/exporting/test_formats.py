"""Every format gives what the library gives."""

import pickle
from pathlib import Path

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from exported import SUFFIXES, exported
from sklearn.datasets import make_friedman1
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler

import qmcviz
from qmcviz import FourierClassifier, FourierFeatures, FourierRegressor, TablePreparation, export
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.prediction.probabilities import VERSION_2_CALIBRATION

each_format = pytest.mark.parametrize("suffix", SUFFIXES)
# Texts that would end a string or a comment, or run as code, in one of the formats.
NASTY = ['a"b\\', "*/ x /*", "line\nbreak", "'''\"\"\"", "??/", "é☃ {x} %s", "label", "_0", "X"]


def assert_close(values, expected, tolerance=1e-4):
    assert values.shape == expected.shape
    np.testing.assert_allclose(values, expected, rtol=0, atol=tolerance * expected.std())


def random_model(seed):
    """With rows that float32 holds exactly, of which the later ones lie beyond the knots."""
    rng = np.random.default_rng(seed)
    d = rng.integers(1, 7)
    U = rng.normal(size=(400, d))
    U[350:] *= 4
    X = ((U + 20 * rng.normal(size=d)) * 10.0 ** rng.uniform(-3, 3, d)).astype(np.float32)
    y = np.sin(2 * U[:, 0]) + U[:, -1] ** 2 + rng.normal(0, 0.2, 400)
    kind = seed % 4
    learning = [{}, {"learn": "target"}, {"learn": "target", "knots": 8}][seed % 3]
    features = FourierFeatures(
        int(rng.integers(1, 70)),
        kernel=str(rng.choice(list(KERNELS))),
        form=str(rng.choice(["cos", "cos_sin", "complex"][: 3 if kind else 2])),
        max_iter=20,
        random_state=seed,
        **learning,
    )
    model, target, method = [
        (features, y, "transform"),
        (FourierRegressor(features), 1e6 + y, "predict"),
        (FourierRegressor(features), np.c_[y, -y * U[:, 0]], "predict"),
        (FourierClassifier(features), np.digitize(y, [0.5, 2][: 1 + d % 2]), "predict_proba"),
    ][kind]
    scaler = [StandardScaler(), MinMaxScaler()][seed % 2]
    X = X.astype(float)
    return make_pipeline(scaler, model).fit(X[:300], target[:300]), method, X[300:]


@each_format
@pytest.mark.parametrize("seed", range(24))
def test_a_random_model_gives_the_librarys_values(seed, suffix, tmp_path):
    model, method, X = random_model(seed)
    expected = getattr(model, method)(X)
    tolerance = 1e-3 if method == "predict_proba" else 2e-4
    assert_close(exported(model, tmp_path, suffix)[method](X), expected, tolerance)


@each_format
def test_a_regressor_takes_raw_rows(regressor, new_rows, suffix, tmp_path):
    predict = exported(regressor, tmp_path, suffix)["predict"]
    assert_close(predict(new_rows), regressor.predict(new_rows))


@each_format
def test_a_classifier_takes_raw_rows(classifier, new_rows, suffix, tmp_path):
    methods = exported(classifier, tmp_path, suffix)
    assert_close(methods["predict_proba"](new_rows), classifier.predict_proba(new_rows))
    assert methods["predict"](new_rows).tolist() == classifier.predict(new_rows).tolist()


@each_format
@pytest.mark.parametrize(("bits", "most"), [(8, 0.005), (16, 1e-4)])
def test_the_report_gives_the_loss_of_fewer_bits(regressor, new_rows, bits, most, suffix, tmp_path):
    exact = regressor.predict(new_rows)
    errors = exported(regressor, tmp_path, suffix, bits=bits)["predict"](new_rows) - exact
    report = export(regressor, tmp_path / f"other{suffix}", bits=bits, rows=new_rows)
    assert report.rms_error == pytest.approx(np.sqrt(np.mean(errors**2)), abs=1e-5)
    assert report.largest_error == pytest.approx(np.abs(errors).max(), abs=1e-4)
    assert report.relative_error == pytest.approx(report.rms_error / exact.std())
    # The first rows lie far beyond the training rows, and their loss varies tenfold with the BLAS.
    assert 0 < np.sqrt(np.mean(errors[12:] ** 2)) / exact[12:].std() < most


def test_fewer_bits_make_a_smaller_file(classifier, new_rows, tmp_path):
    reports = [
        export(classifier, tmp_path / f"{bits}.onnx", bits=bits, rows=new_rows) for bits in (8, 32)
    ]
    assert reports[0].table_bytes < 0.35 * reports[1].table_bytes
    assert reports[0].changed_labels <= 0.01
    assert reports[1].changed_labels == 0
    for report in reports:
        assert 1 < report.paths[0].stat().st_size / report.table_bytes < 1.25


@pytest.mark.parametrize("suffix", [".py", ".c"])
@pytest.mark.parametrize(("bits", "tolerance"), [(32, 1e-4), (8, 0.05)])
@pytest.mark.parametrize("knots", [None, 8])
def test_a_timestamp_is_not_spoiled(knots, bits, tolerance, suffix, tmp_path, rng):
    X = np.c_[1.7e12 + 60 * rng.random(400), rng.normal(size=400)]
    y = np.sin((X[:, 0] - 1.7e12) / 8) + X[:, 1] + rng.normal(0, 0.1, 400)
    model = FourierRegressor(FourierFeatures(32, learn="target", knots=knots, random_state=0))
    predict = exported(model.fit(X, y), tmp_path, suffix, bits=bits)["predict"]
    assert_close(predict(X), model.predict(X), tolerance)


def test_a_float32_input_that_would_spoil_a_timestamp_is_named(tmp_path, rng):
    def model(seconds):
        table = pd.DataFrame({"x": rng.random(200), "at": 1.7e9 + seconds * rng.random(200)})
        return make_pipeline(StandardScaler(), FourierRegressor()).fit(table, table["at"])

    with pytest.raises(ValueError, match=r"float32, which rounds column 'at'.*TablePreparation"):
        export(model(600), tmp_path / "model.onnx")
    assert not list(tmp_path.iterdir())
    with pytest.warns(UserWarning, match="rounds column 'at'"):
        export(model(86_400), tmp_path / "model.onnx")


@each_format
def test_coefficients_that_cancel_keep_their_digits(suffix, tmp_path):
    X, y = make_friedman1(1500, 5, random_state=0)
    X = X.astype(np.float32).astype(float)
    model = FourierRegressor(FourierFeatures(512, sigma=4.0, random_state=0)).fit(X, y)
    assert np.abs(model.coef_).max() > 1000 * y.std()
    assert_close(exported(model, tmp_path, suffix)["predict"](X), model.predict(X), 1e-5)


@each_format
def test_names_and_labels_stay_text(suffix, tmp_path, rng):
    n = len(NASTY)
    table = pd.DataFrame(rng.normal(size=(200, n)), columns=NASTY)
    table["kind */"] = rng.choice(np.array(NASTY, object), 200)
    preparation = TablePreparation(NASTY, ["kind */"])
    features = FourierFeatures(64, random_state=0)
    model = make_pipeline(preparation, FourierClassifier(features)).fit(table, table["kind */"])
    predicted = exported(model, tmp_path, suffix)["predict"](table)
    assert predicted.tolist() == model.predict(table).tolist()
    assert set(predicted) == set(NASTY)


@pytest.mark.parametrize("suffix", [".py", ".onnx"])
@pytest.mark.parametrize("labels", [[3, -7], [True, False], [2.0, 5.0], ["1", "01"]], ids=str)
def test_labels_keep_their_type(labels, suffix, tmp_path, X):
    y = np.array(labels)[(X[:, 0] > 0.5).astype(int)]
    model = FourierClassifier(FourierFeatures(16, random_state=0)).fit(X, y)
    predicted = exported(model, tmp_path, suffix)["predict"](X).tolist()
    assert predicted == model.predict(X).tolist()
    assert type(predicted[0]) is type(labels[0])


@each_format
def test_the_readers_own_markers_are_gaps(suffix, tmp_path, rng):
    lines = [
        f"{x:.3f},{kind},{x + len(kind):.3f}" for x, kind in enumerate(["a", "bb", "ccc"] * 30)
    ]
    (tmp_path / "table.csv").write_text("\n".join(["x,kind,y", *lines, "-999,unsaid,3"]))
    table = qmcviz.read_table(tmp_path / "table.csv", missing=[-999, "unsaid"])
    model = make_pipeline(TablePreparation(["x"], ["kind"]), FourierRegressor())
    model.fit(table, table["y"])
    rows = pd.DataFrame({"x": [-999, np.nan, 3], "kind": ["unsaid", None, "bb"]})
    predicted = exported(model, tmp_path, suffix)["predict"](rows)
    assert predicted[0] == predicted[1]
    assert_close(predicted, model.predict(rows))


@pytest.mark.parametrize("suffix", [".c", ".onnx"])
@pytest.mark.parametrize("knots", [None, 4])
def test_a_gap_that_cannot_be_filled_gives_nan(knots, suffix, tmp_path, X):
    model = FourierRegressor(FourierFeatures(8, learn="target", knots=knots)).fit(X, X[:, 0])
    rows = np.array([[np.nan, 0, 0, 0], [0, np.inf, 0, 0], [1e30, 0, 0, -1e30], X[0]])
    predicted = exported(model, tmp_path, suffix)["predict"](rows)
    assert np.isnan(predicted).tolist() == [True, True, False, False]


@each_format
def test_a_constant_table_gives_its_mean(suffix, tmp_path):
    X = np.ones((50, 2))
    model = FourierRegressor().fit(X, np.arange(50))
    np.testing.assert_allclose(exported(model, tmp_path, suffix, bits=8)["predict"](X), 24.5)


@each_format
def test_a_model_of_an_older_release_is_exported(suffix, tmp_path):
    folder = Path(__file__).parents[1] / "compute" / "version_2"
    model = qmcviz.load(folder / "two_outputs.npz")
    rows = pd.read_csv(folder / "table.csv")[list(model.feature_names_in_)]
    assert_close(exported(model, tmp_path, suffix)["predict"](rows), model.predict(rows))


def test_rows_tell_a_model_from_lazy_rows_where_they_lie(tmp_path, X):
    features = FourierFeatures(256, sigma=1.0).fit(da.from_array(X + 1e6))
    with pytest.warns(UserWarning, match="keep 64 bits"):
        large = export(features, tmp_path / "map.py", bits=8)
    small = export(features, tmp_path / "map.py", bits=8, rows=X + 1e6)
    assert small.table_bytes < large.table_bytes / 2
    assert small.relative_error < 0.05


def test_saving_and_pickling_keep_what_an_export_needs(regressor, tmp_path):
    qmcviz.save(regressor, tmp_path / "model.npz")
    copies = [regressor, qmcviz.load(tmp_path / "model.npz"), pickle.loads(pickle.dumps(regressor))]
    texts = {export(each, tmp_path / "model.c", bits=8).paths[0].read_text() for each in copies}
    assert len(texts) == 1


@each_format
def test_the_probabilities_of_an_older_classifier_stay(suffix, tmp_path, X):
    model = FourierClassifier(FourierFeatures(16, random_state=0)).fit(X, X[:, 0] > 0.5)
    model.calibration_ = VERSION_2_CALIBRATION
    probabilities = exported(model, tmp_path, suffix)["predict_proba"](X)
    assert_close(probabilities, model.predict_proba(X), 1e-3)
