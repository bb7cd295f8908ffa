import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from dask.callbacks import Callback
from distributed import Client, LocalCluster
from sklearn.base import clone

from qmcviz import FourierClassifier, FourierFeatures, FourierRegressor, QuantizedFeatures, mmd_test

ROWS = np.random.default_rng(0).normal(size=(9000, 6))
MODELS = [
    FourierFeatures(32, learn="global", max_iter=3, random_state=0),
    QuantizedFeatures(FourierFeatures(32), quantizer="stochastic", random_state=0),
]


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with LocalCluster(dashboard_address=None, **options) as cluster, Client(cluster) as client:
        yield client


@pytest.mark.slow
@pytest.mark.xdist_group("large")
def test_two_worker_processes_give_the_results_of_memory(client):
    lazy = da.from_array(ROWS, chunks=(2500, 4))
    for model in MODELS:
        expected, model = clone(model).fit_transform(ROWS), clone(model).fit(lazy)
        np.testing.assert_allclose(model.transform(lazy).compute(), expected, atol=1e-12)
        result, wanted = (
            mmd_test(X[:700] + 0.05, X[700:], features=model, n_permutations=99, rng=1)
            for X in (lazy, ROWS)
        )
        np.testing.assert_allclose(result.null_distribution, wanted.null_distribution)
        assert (result.statistic, result.pvalue) == pytest.approx((wanted.statistic, wanted.pvalue))
    np.testing.assert_array_equal(model.decode(model.encode(lazy)).compute(), expected)


@pytest.mark.slow
@pytest.mark.xdist_group("large")
def test_two_worker_processes_fit_the_model_of_memory(client):
    features = FourierFeatures(16, learn="target", max_iter=4, random_state=0)
    y = np.sin(ROWS[:, :2])
    weights = np.abs(ROWS[:, 2].round())
    expected = FourierRegressor(features).fit(ROWS, y, weights)
    lazy = da.from_array(ROWS, chunks=(2500, 4))
    model = FourierRegressor(features).fit(lazy, da.from_array(y, chunks=(4000, 1)), weights)
    for found, wanted in zip(model.predict(lazy, True), expected.predict(ROWS, True), strict=True):
        np.testing.assert_allclose(found.compute(), wanted, atol=1e-9)
    np.testing.assert_allclose(model.sample_y(lazy, 2).compute(), expected.sample_y(ROWS, 2))


def test_a_filtered_frame_with_text_labels_fits_the_classifier_of_memory():
    frame = pd.DataFrame(ROWS, columns=list("abcdef"))
    frame["label"] = np.where(frame.a > 0, "up", "down")
    frame["is_kept"] = frame.index >= 2000
    lazy = dd.from_pandas(frame, npartitions=5)
    lazy = lazy[lazy.is_kept]  # which leaves a partition empty
    frame = frame[2000:]
    columns = list("abcdef")
    expected = FourierClassifier(MODELS[1]).fit(frame[columns], frame.label)
    model = FourierClassifier(MODELS[1]).fit(lazy[columns], lazy.label)
    for method in ("predict_proba", "decision_function"):
        found = getattr(model, method)(lazy[columns]).compute()
        np.testing.assert_allclose(found, getattr(expected, method)(frame[columns]), atol=1e-9)
    assert list(model.predict(lazy[columns]).compute()) == list(expected.predict(frame[columns]))


def test_transform_computes_nothing_and_keeps_its_chunks_small():
    def never(block):
        raise AssertionError

    huge = da.zeros((10**8, 6), dtype="f", chunks=(10**7, 6)).map_blocks(
        never, meta=ROWS.astype("f")
    )
    Z = FourierFeatures(2048).fit(ROWS).transform(huge)
    assert (Z.shape, Z.dtype) == ((10**8, 2048), np.float32)
    assert Z.blocks[0].nbytes <= 2**26


def test_bad_lazy_input_names_its_cause():
    features, lazy = FourierFeatures(4).fit(ROWS), da.from_array(ROWS)
    with pytest.raises(ValueError, match="expecting 6"):
        features.transform(lazy[:, :2])
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        features.transform(lazy[:, lazy[0] > 0])
    with pytest.raises(ValueError, match="NaN"):
        features.transform(lazy * np.nan).compute(scheduler="sync")
    with pytest.raises(ValueError, match="features="):
        mmd_test(lazy, lazy)


FRAME = pd.DataFrame(ROWS[:1500], columns=list("abcdef"))


class CountTasks(Callback):
    n = 0

    def _pretask(self, *task):
        self.n += 1


@pytest.mark.parametrize("model", MODELS, ids=["plain", "quantized"])
def test_a_dataframe_stays_lazy_and_gives_the_results_of_memory(model):
    lazy = dd.from_pandas(FRAME, npartitions=4)
    expected = clone(model).fit_transform(FRAME)
    model = clone(model).fit(lazy)
    assert list(model.feature_names_in_) == list(FRAME)
    with CountTasks() as tasks:
        Z = model.transform(lazy)
    assert (type(Z), tasks.n) == (da.Array, 0)
    np.testing.assert_allclose(Z.compute(), expected, atol=1e-12)
    np.testing.assert_allclose(model.gram(lazy[lazy.a > 2]), model.gram(FRAME[FRAME.a > 2]))
    if isinstance(model, QuantizedFeatures):
        np.testing.assert_array_equal(model.decode(model.encode(lazy)).compute(), expected)


@pytest.mark.parametrize("features", [None, FourierFeatures(16)])
@pytest.mark.parametrize("columns", [list("abc"), "a"])
def test_dataframes_and_series_are_tested_as_in_memory(features, columns):
    def null(frame):
        X = frame[frame.f > 1][columns]
        Y = frame[frame.f < -1][columns]
        return mmd_test(X, Y, features=features, n_permutations=9, rng=0).null_distribution

    np.testing.assert_allclose(null(dd.from_pandas(FRAME, npartitions=4)), null(FRAME))


@pytest.mark.parametrize("features", [None, FourierFeatures(16)])
@pytest.mark.parametrize("columns", [list("abc"), "a"])
def test_one_sample_may_be_lazy_and_the_other_pandas(features, columns):
    X = FRAME[columns][:200]
    Y = FRAME[columns][200:400]
    options = {"features": features, "n_permutations": 9, "rng": 0}
    expected = mmd_test(X, Y, **options).statistic
    for lazy in (dd.from_pandas(X, npartitions=2), da.from_array(X.to_numpy(), 50)):
        assert mmd_test(lazy, Y, **options).statistic == pytest.approx(expected)


@pytest.mark.parametrize("outputs", ["a", ["a"], ["a", "b"]], ids=str)
@pytest.mark.parametrize("n_samples", [1, 3])
def test_functions_are_drawn_lazily_at_the_rows_of_a_dataframe(outputs, n_samples):
    model = FourierRegressor(FourierFeatures(8, random_state=0)).fit(FRAME, FRAME[outputs])
    frame = FRAME.sort_values("a", ignore_index=True)
    lazy = dd.from_pandas(frame, npartitions=4)
    with CountTasks() as tasks:
        draws = model.sample_y(lazy[lazy.a > 0], n_samples)  # which leaves a partition empty
    expected = model.sample_y(frame[frame.a > 0], n_samples)
    assert (tasks.n, draws.shape[1:]) == (0, expected.shape[1:])
    np.testing.assert_allclose(draws.compute(), expected, atol=1e-9)


def test_a_dataframes_columns_are_checked_by_name():
    lazy = dd.from_pandas(FRAME, npartitions=4)
    reordered = lazy[list("fedcba")]
    with pytest.raises(ValueError, match="same order"):
        FourierFeatures(4).fit(FRAME).transform(reordered)
    with pytest.raises(ValueError, match="same order"):
        mmd_test(lazy, reordered, features=FourierFeatures(4))
    with pytest.raises(ValueError, match=r"real numbers only; the columns \['g'\]"):
        FourierFeatures(4).fit(lazy.assign(g="text"))
    widths = pd.Series(range(1, 7), list("abcdef"))
    assert FourierFeatures(sigma=widths).fit(reordered).sigma_.tolist() == [6, 5, 4, 3, 2, 1]


@pytest.mark.parametrize("model", MODELS, ids=["plain", "quantized"])
def test_empty_chunks_do_no_harm(model):
    rows = ROWS[:1500]
    lazy = da.from_array(rows, chunks=((0, 700, 0, 800, 0), 6))
    expected = clone(model).fit_transform(rows)
    np.testing.assert_allclose(clone(model).fit_transform(lazy).compute(), expected, atol=1e-12)

    frame = dd.from_pandas(FRAME.sort_values("a", ignore_index=True), npartitions=8)
    filtered = frame[frame.a > 0]
    expected = clone(model).fit_transform(filtered.compute())
    np.testing.assert_allclose(clone(model).fit_transform(filtered).compute(), expected, atol=1e-12)
    with pytest.raises(ValueError, match="X has no rows"):
        clone(model).fit(frame[frame.a > 99])
