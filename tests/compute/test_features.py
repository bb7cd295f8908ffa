import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist
from sklearn.datasets import load_wine
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from qmcviz import FourierFeatures, QuantizedFeatures, gram, point_set
from qmcviz.compute.kernels import KERNELS


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("form", ["cos_sin", "cos", "complex"])
def test_every_form_converges_to_the_exact_kernel(kernel, form, X):
    options = {"kernel": kernel, "sigma": [0.5, 1, 2, 1]}
    features = FourierFeatures(2**14, form=form, random_state=0, **options).fit(X)
    assert features.transform(X).shape == (60, 2**14)
    np.testing.assert_allclose(features.gram(X, X[:9]), gram(X, X[:9], **options), atol=0.03)


@pytest.mark.parametrize("sigma", [1.0, 1e-3, 1e-9, 1e-20])
@pytest.mark.parametrize(("dtype", "floor"), [(np.float64, 1e-14), (np.float32, 1e-6)])
def test_features_equal_numpys_as_far_as_the_angle_is_known(sigma, dtype, floor, rng):
    X = rng.random((700, 3)).astype(dtype)
    features = FourierFeatures(512, kernel="laplacian", sigma=sigma, random_state=0).fit(X)
    angles, Z = X @ features.frequencies_.T, features.transform(X) * 16
    allowed = floor + 4 * np.finfo(dtype).eps * (X @ np.abs(features.frequencies_.T))
    assert Z.dtype == dtype
    assert (np.abs(Z - np.c_[np.cos(angles), np.sin(angles)]) <= np.c_[allowed, allowed]).all()
    np.testing.assert_allclose(Z[:, :256] ** 2 + Z[:, 256:] ** 2, 1, atol=2 * floor)


def test_complex_form_is_the_papers(X):
    features = FourierFeatures(9, form="complex", random_state=0).fit(X)
    np.testing.assert_allclose(features.transform(X), np.exp(-1j * X @ features.frequencies_.T) / 3)


@pytest.mark.parametrize(("n", "form"), [(1, "cos_sin"), (3, "cos_sin"), (3, "cos")])
def test_lone_cosines_are_unbiased(n, form):
    X = np.array([[0.1, 0.2], [0.6, -0.3]])
    maps = (
        FourierFeatures(n, sigma=1.0, form=form, sequence="mc", random_state=k) for k in range(1000)
    )
    estimates = np.array([features.fit(X).gram(X) for features in maps])
    assert (np.abs(estimates.mean(axis=0) - gram(X)) < 4 * estimates.std(axis=0) / 1000**0.5).all()


def test_sobol_beats_monte_carlo(X):
    def error(sequence):
        maps = (FourierFeatures(sigma=1.0, sequence=sequence, random_state=k) for k in range(10))
        return np.mean([np.linalg.norm(features.fit(X).gram(X) - gram(X)) for features in maps])

    assert error("sobol") < error("mc") / 2


def test_frequencies_are_the_point_set_of_the_same_seed(X):
    features = FourierFeatures(32, sigma=2.0, sequence="halton", random_state=5).fit(X)
    expected = KERNELS["gaussian"].frequencies(point_set("halton", 16, 4, rng=5)) / 2
    np.testing.assert_array_equal(features.frequencies_, expected)


@pytest.mark.parametrize(
    ("kernel", "metric"), [("gaussian", "euclidean"), ("laplacian", "cityblock")]
)
def test_median_sigma(kernel, metric, X):
    assert FourierFeatures(kernel=kernel).fit(X).sigma_ == np.median(pdist(X, metric))


def test_median_sigma_ignores_duplicates_and_survives_constant_data():
    X = np.zeros((200_000, 2))
    assert FourierFeatures().fit(X).sigma_ == 1
    X[0] = 3, 4
    assert FourierFeatures(random_state=0).fit(X).sigma_ == 5
    assert FourierFeatures().fit(X[:50]).sigma_ == 5


@parametrize_with_checks(
    [FourierFeatures(17), FourierFeatures(8, form="cos", learn="global", max_iter=2)]
)
def test_scikit_learn_contract(estimator, check):
    check(estimator)


def test_grid_search_over_a_pipeline():
    model = make_pipeline(StandardScaler(), FourierFeatures(random_state=0), RidgeClassifier())
    search = GridSearchCV(model, {"fourierfeatures__sigma": [0.01, "median"]}, cv=3)
    search.fit(*load_wine(return_X_y=True))
    assert search.best_params_ == {"fourierfeatures__sigma": "median"}
    assert search.best_score_ > 0.9


def test_frames_sparse_tables_and_pickles_give_the_same_features(X):
    expected = FourierFeatures(5, random_state=0).fit_transform(X)
    frame = pd.DataFrame(X, columns=list("abcd"), index=range(100, 160))
    features = FourierFeatures(5, random_state=0).set_output(transform="pandas").fit(frame)
    result = pickle.loads(pickle.dumps(features)).transform(frame)
    assert list(result.columns) == [f"fourierfeatures{k}" for k in range(5)]
    assert result.index.equals(frame.index)
    np.testing.assert_allclose(result, expected)
    np.testing.assert_allclose(features.gram(frame), expected @ expected.T)
    from_sparse = FourierFeatures(5, random_state=0).fit_transform(sparse.csc_array(X))
    np.testing.assert_allclose(from_sparse, expected)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(("dtype", "constant"), [("f", 1.7e9), ("f", 9.97e36), ("d", 1.7e18)])
def test_a_huge_constant_column_does_not_change_the_estimate(kernel, dtype, constant, X):
    near = np.c_[X, np.zeros(60)].astype(dtype)
    far = np.c_[X, np.full(60, constant)].astype(dtype)
    features = FourierFeatures(64, kernel=kernel, random_state=0)
    expected = features.fit(near).gram(near)
    assert features.fit(far).transform(far).dtype == dtype
    np.testing.assert_allclose(features.gram(far), expected, atol=1e-5)
    np.testing.assert_allclose(features.gram(sparse.csr_array(far)), expected, atol=1e-5)
    quantized = QuantizedFeatures(features, bits=8, random_state=0).fit(far)
    np.testing.assert_allclose(quantized.gram(far), expected, atol=0.01)


def test_float32_rows_far_from_the_origin_get_the_features_of_float64(X):
    rows = (X + np.array([0, 300, 5e4, 0])).astype("f")
    rows[::2, 1:] = X[::2, 1:]  # near and far rows in one block
    features = FourierFeatures(64, sigma=1.0, random_state=0).fit(rows)
    np.testing.assert_allclose(
        features.transform(rows), features.transform(rows.astype("d")), atol=1e-5
    )


@pytest.mark.parametrize("dtype", ["f", "d"])
def test_the_largest_float_as_a_fill_value_gives_finite_features(dtype, X):
    rows = X.astype(dtype)
    features = FourierFeatures(64, sigma=0.01, random_state=0).fit(rows)
    expected = features.transform(rows)
    rows[0, 0] = -np.finfo(dtype).max
    Z = features.transform(rows)
    np.testing.assert_allclose(Z[0] @ Z[0], 1, rtol=1e-5)
    np.testing.assert_array_equal(Z[1:], expected[1:])


def test_a_far_rows_angle_is_that_of_exact_arithmetic():
    x = 1.7e18 + 256
    features = FourierFeatures(8, sigma=1.0, random_state=0).fit([[x]])
    turns = [Fraction(x) * Fraction(w / (2 * np.pi)) % 1 for w in features.frequencies_[:, 0]]
    expected = np.cos(2 * np.pi * np.array(turns, float)) / 2
    np.testing.assert_allclose(features.transform([[x]])[0, :4], expected, atol=1e-12)


def test_a_failed_fit_leaves_it_unfitted(X):
    features = FourierFeatures(sigma=[1, 2, 3, 4]).fit(X)
    with pytest.raises(ValueError, match="list of 2"):
        features.fit(X[:, :2])
    with pytest.raises(NotFittedError):
        features.frequencies_  # noqa: B018


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        *[({"n_components": n}, "n_components must be a whole number") for n in (0, -1, 2.5, True)],
        *[({"sigma": s}, "sigma must be") for s in (0, -1.0, np.inf, np.nan, "mean", [1, 2], None)],
        ({"sigma": 1e-320}, "sigma"),
        ({"scramble": "no"}, "scramble must be True or False; got 'no'"),
        ({"sequence": "sobel"}, "'mc', 'sobol'.*Did you mean 'sobol'"),
        ({"kernel": "rbf"}, "'gaussian', 'laplacian', 'cauchy'"),
        ({"form": "sin"}, "'cos_sin', 'cos', 'complex'"),
        ({"learn": "globl"}, "Did you mean 'global'"),
        ({"verbose": "no"}, "verbose must be"),
        ({"box": 0}, "box must be"),
        ({"max_iter": 0}, "max_iter must be"),
        ({"optimizer": "adam"}, "'lbfgs', 'cg'"),
        ({"random_state": -1}, "random_state must be"),
    ],
)
def test_bad_parameters_name_their_cause(options, cause, X):
    with pytest.raises((ValueError, TypeError), match=cause):
        FourierFeatures(**options).fit(X)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (np.full((2, 4), np.nan), "NaN"),
        (np.full((2, 4), np.inf), "infinity"),
        (np.empty((0, 4)), "0 sample"),
        (np.ones((2, 3)), "3 features.*expecting 4"),
    ],
)
def test_bad_rows_name_their_cause(rows, cause, X):
    with pytest.raises(ValueError, match=cause):
        FourierFeatures().fit(X).transform(rows)
