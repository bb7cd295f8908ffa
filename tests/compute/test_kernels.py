import numpy as np
import pandas as pd
import pytest
from scipy import integrate
from sklearn.gaussian_process.kernels import Matern
from sklearn.metrics import pairwise

from qmcviz import gram, point_set
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.kernels.product import ProductKernel

PRODUCTS = [name for name, kernel in KERNELS.items() if isinstance(kernel, ProductKernel)]
MATERNS = {"matern12": 0.5, "matern32": 1.5, "matern52": 2.5}


def test_gram_agrees_with_scikit_learn(X):
    Y = X[:7] + 0.3
    np.testing.assert_allclose(gram(X, Y, sigma=0.7), pairwise.rbf_kernel(X, Y, gamma=1 / 0.98))
    np.testing.assert_allclose(
        gram(X, Y, kernel="laplacian", sigma=0.5), pairwise.laplacian_kernel(X, Y, gamma=2)
    )


def test_cauchy_gram_with_a_width_for_each_column():
    assert gram([[0, 0]], [[1, 6]], kernel="cauchy", sigma=[1, 2])[0, 0] == pytest.approx(1 / 20)


def test_gram_is_accurate_far_from_the_origin(X):
    np.testing.assert_allclose(gram(X + 1e6, sigma=0.3), gram(X, sigma=0.3), atol=1e-8)


@pytest.mark.parametrize("name", KERNELS)
@pytest.mark.parametrize("fill", [9.97e36, -1.7e308])
@pytest.mark.parametrize("n_filled", [1, 40])
def test_a_fill_value_spoils_no_other_entry(name, fill, n_filled, X):
    expected = gram(X[n_filled:], kernel=name, sigma=0.3)
    X[:n_filled, 0] = fill
    K = gram(X, kernel=name, sigma=0.3)
    np.testing.assert_allclose(K[n_filled:, n_filled:], expected, rtol=1e-14)
    np.testing.assert_allclose(K[:n_filled, n_filled:], 0, atol=1e-70)
    among_filled = gram(X[:n_filled, 1:], kernel=name, sigma=0.3)
    np.testing.assert_allclose(K[:n_filled, :n_filled], among_filled, rtol=1e-14)


@pytest.mark.parametrize("name", KERNELS)
@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_gram_is_the_same_in_any_unit(name, unit, X):
    np.testing.assert_allclose(gram(X * unit, kernel=name, sigma=unit), gram(X, kernel=name))


@pytest.mark.parametrize("name", KERNELS)
def test_bochner_the_kernel_is_the_mean_cosine_of_its_frequencies(name):
    kernel = KERNELS[name]
    u = np.array([[0.0, 0], [0.4, 0], [0.6, -0.8], [0, 2.5]])
    w = kernel.frequencies(point_set("sobol", 2**18, kernel.cube_dimension(2), rng=0))
    np.testing.assert_allclose(np.cos(w @ u.T).mean(axis=0), kernel.value(u), atol=2e-3)


@pytest.mark.parametrize(("name", "nu"), MATERNS.items())
def test_matern_agrees_with_scikit_learn(name, nu, X):
    widths = [0.3, 1, 2, 0.5]
    expected = Matern(widths, nu=nu)(X, X[:7] + 0.1)
    np.testing.assert_allclose(gram(X, X[:7] + 0.1, kernel=name, sigma=widths), expected)


@pytest.mark.parametrize("name", MATERNS)
@pytest.mark.parametrize(("d", "b"), [(1, 1e-4), (1, 0.02), (1, 20), (3, 1), (30, 0.3), (500, 0.1)])
def test_matern_box_means_equal_their_integrals_in_any_dimension(name, d, b, rng):
    kernel = KERNELS[name]
    w = np.vstack([np.zeros(d), rng.normal(size=(3, d))])
    u = b * (2 * point_set("sobol", 2**15 if d < 100 else 2**13, d, rng=0) - 1)
    values = kernel.value(u)
    means, _ = kernel.box_mean_wave(w, np.full(d, b))
    sampling = 2e-5 if d < 30 else 3e-3
    np.testing.assert_allclose(means, values @ np.cos(u @ w.T) / len(u), atol=sampling)
    assert means[0] == pytest.approx(values.mean(), abs=2e-5)
    assert kernel.box_mean_square(np.full(d, b)) == pytest.approx(np.mean(values**2), abs=2e-5)


@pytest.mark.parametrize("name", PRODUCTS)
@pytest.mark.parametrize("b", [1e-9, 0.009, 0.011, 1.0, 30.0])
@pytest.mark.parametrize("w", [0.0, 1e-7, -0.8, 6.0, 40.0, -75.0, 2000.0])
def test_box_means_equal_their_integrals(name, b, w):
    kernel = KERNELS[name]

    def mean(f, **options):
        return integrate.quad(lambda t: f(b * t), 0, 1, epsabs=1e-13, limit=200, **options)[0]

    h, slope = kernel.factor_mean_wave(np.array([w]), np.array([b]))
    assert h[0] == pytest.approx(mean(kernel.factor, weight="cos", wvar=w * b), abs=1e-10)
    moment = mean(lambda u: u * kernel.factor(u), weight="sin", wvar=w * b)
    assert slope[0] == pytest.approx(-moment, abs=1e-10)
    assert kernel.factor_mean_square(np.array(b)) == pytest.approx(
        mean(lambda u: kernel.factor(u) ** 2)
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"X": [[np.nan]]}, "NaN at row 0"),
        ({"X": [[1, 2]], "Y": [[1]]}, "same number of columns"),
        ({"X": np.empty((0, 2))}, "too few rows"),
        ({"X": np.ma.masked_less([0.0, 2], 1)}, "masked"),
        ({"X": np.array(["NaT"], "M8[s]")}, "real numbers"),
        (
            {"X": pd.DataFrame({"a": [1], "b": 2}), "Y": pd.DataFrame({"b": [2], "a": 1})},
            "same order",
        ),
        ({"X": [["a"]]}, "numbers only"),
        ({"X": [[1]], "sigma": 0}, "sigma must be a finite positive"),
        ({"X": [[1]], "kernel": "gausian"}, "Did you mean 'gaussian'"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        gram(**arguments)
