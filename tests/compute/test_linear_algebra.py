import numpy as np
import pytest
from scipy import linalg

from qmcviz.compute.support import linear_algebra
from qmcviz.compute.support.cancel import at_checkpoints
from qmcviz.compute.support.linear_algebra import cholesky, inner_products, solve_with_ridge


@pytest.fixture(autouse=True)
def _small_tiles(monkeypatch):
    monkeypatch.setattr(linear_algebra, "_TILE", 7)
    monkeypatch.setattr(linear_algebra, "_MOST_PRODUCTS_AT_ONCE", 0)


def test_products_in_tiles_are_numpys(X):
    np.testing.assert_allclose(inner_products(X), X @ X.T)
    np.testing.assert_allclose(inner_products(X, 1j * X[:9]), X @ (1j * X[:9]).T)


def test_the_factor_in_bands_is_scipys_and_each_band_is_a_checkpoint(X):
    K = X @ X.T
    shifted = K + 0.1 * np.eye(60)
    reached = []
    with at_checkpoints(lambda: reached.append(True)):
        L = cholesky(K, 0.1)
    np.testing.assert_allclose(L, linalg.cholesky(shifted, lower=True), atol=1e-12)
    assert len(reached) == 9
    np.testing.assert_allclose(solve_with_ridge(K, 0.1, X[:, 0]), linalg.solve(shifted, X[:, 0]))
