import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster
from sklearn.base import clone

from qmcviz import FourierFeatures, QuantizedFeatures, mmd_test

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
        features.transform(lazy[lazy[:, 0] > 0])
    with pytest.raises(ValueError, match="NaN"):
        features.transform(lazy * np.nan).compute(scheduler="sync")
    with pytest.raises(ValueError, match="features="):
        mmd_test(lazy, lazy)
