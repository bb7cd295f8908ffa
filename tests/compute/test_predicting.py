"""The regressor and the classifier, against scikit-learn's own."""

import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import peak_memory
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats
from sklearn.datasets import load_digits
from sklearn.exceptions import NotFittedError
from sklearn.gaussian_process import GaussianProcessRegressor, kernels
from sklearn.linear_model import LogisticRegression, Ridge, RidgeClassifier
from sklearn.metrics import log_loss
from sklearn.utils.estimator_checks import parametrize_with_checks

from qmcviz import FourierClassifier, FourierFeatures, FourierRegressor, QuantizedFeatures
from qmcviz.compute.prediction.moments import Moments
from qmcviz.compute.prediction.ridge import Spectrum
from qmcviz.compute.quantizers import QUANTIZERS


def plain(m=32, **options):
    return FourierFeatures(m, random_state=0, **options)


def wavy(X, rng, noise=0.1):
    return np.sin(3 * X[:, 0]) + X[:, -1] ** 2 + noise * rng.normal(size=len(X))


BRIEFLY_LEARNED = plain(16, learn="target", max_iter=6)


@parametrize_with_checks(
    [
        FourierRegressor(plain(64)),
        FourierClassifier(plain(64)),
        FourierRegressor(BRIEFLY_LEARNED),
        FourierClassifier(BRIEFLY_LEARNED),
    ]
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.slow
@parametrize_with_checks([FourierRegressor(), FourierClassifier()])
def test_scikit_learns_checks_with_the_defaults(estimator, check):
    check(estimator)


@pytest.mark.parametrize(("n", "m"), [(20, 64), (300, 33), (5000, 16)])
@pytest.mark.parametrize("is_weighted", [False, True])
def test_the_regressor_is_ridge_on_the_features(n, m, is_weighted, rng):
    X = rng.random((n, 3))
    Y = np.c_[wavy(X, rng), 1e6 + X[:, 1]]
    weights = rng.random(n) * (rng.random(n) > 0.2) if is_weighted else None
    model = FourierRegressor(plain(m), ridge=0.03).fit(X, Y, weights)
    Z = model.features_.transform(X)
    peer = Ridge(0.03).fit(Z, Y, weights)
    np.testing.assert_allclose(model.coef_, peer.coef_, atol=1e-6)
    np.testing.assert_allclose(model.intercept_, peer.intercept_, atol=1e-6, rtol=0)
    np.testing.assert_allclose(model.predict(X), peer.predict(Z), atol=1e-6, rtol=0)


@pytest.mark.parametrize("n_classes", [2, 3])
def test_the_classifier_is_ridge_on_the_features(n_classes, X):
    y = np.array(["low", "mid", "top"])[(X[:, 0] * n_classes).astype(int)]
    model = FourierClassifier(plain(), ridge=0.1).fit(X, y)
    Z = model.features_.transform(X)
    peer = RidgeClassifier(0.1).fit(Z, y)
    np.testing.assert_allclose(model.decision_function(X), peer.decision_function(Z), atol=1e-9)
    np.testing.assert_allclose(model.coef_, np.atleast_2d(peer.coef_), atol=1e-9)
    np.testing.assert_allclose(model.intercept_, peer.intercept_, atol=1e-9)
    np.testing.assert_array_equal(model.predict(X), peer.predict(Z))


@pytest.mark.parametrize("m", [8, 80])
def test_the_evidence_is_the_normal_density_of_the_targets(m, X, rng):
    Z = plain(m).fit_transform(X)
    y = wavy(X, rng)
    # These are the targets less their mean, in a basis of the n − 1 directions that are left.
    contrasts = np.linalg.svd(np.ones((60, 1)))[0][:, 1:].T

    def negative_log_density(ridge):
        shape = contrasts @ (Z @ Z.T / ridge + np.eye(60)) @ contrasts.T
        scale = contrasts @ y @ np.linalg.solve(shape, contrasts @ y) / 59
        return -stats.multivariate_normal(cov=scale * shape).logpdf(contrasts @ y)

    ridges = np.logspace(-5, 2, 57)
    expected = np.array([negative_log_density(ridge) for ridge in ridges])
    found = Spectrum.of(Moments.of(Z, y[:, None])).negative_log_evidence(ridges)
    np.testing.assert_allclose(found - found[0], expected - expected[0], atol=1e-6)
    chosen = FourierRegressor(plain(m)).fit(X, y).ridge_
    assert negative_log_density(chosen) < expected.min() + 0.05


@pytest.mark.parametrize(
    ("name", "kernel"), [("gaussian", kernels.RBF(0.6)), ("matern52", kernels.Matern(0.6, nu=2.5))]
)
def test_mean_deviation_and_draws_are_those_of_a_gaussian_process(name, kernel, rng):
    X = rng.uniform(-1, 1, (25, 2))
    y = wavy(X, rng) + 7
    new = rng.uniform(-2.5, 2.5, (40, 2))
    model = FourierRegressor(plain(2**15, kernel=name, sigma=0.6), ridge=0.02).fit(X, y)
    # The intercept has a flat prior, for which a large constant kernel stands.
    prior = model.noise_**2 / 0.02 * kernel + kernels.ConstantKernel(1e5)
    process = GaussianProcessRegressor(prior, alpha=model.noise_**2, optimizer=None).fit(X, y)
    expected_mean, covariance = process.predict(new, return_cov=True)
    mean, std = model.predict(new, return_std=True)
    np.testing.assert_allclose(mean, expected_mean, atol=0.02)
    np.testing.assert_allclose(std, np.sqrt(np.diag(covariance)), rtol=0.02)

    few = FourierRegressor(plain(2048, kernel=name, sigma=0.6), ridge=0.02).fit(X, y)
    draws = few.sample_y(new, 3000)
    mean, std = few.predict(new, return_std=True)
    assert np.abs((draws.mean(axis=1) - mean) / std).max() < 4 / 3000**0.5
    np.testing.assert_allclose(draws.std(axis=1), std, rtol=0.06)
    np.testing.assert_allclose(np.cov(draws), covariance, atol=0.12 * covariance.max())


def test_bands_with_noise_hold_95_percent_of_new_targets(rng):
    X = rng.uniform(-1, 1, (5000, 2))
    y = wavy(X, rng, noise=0.3)
    model = FourierRegressor(plain(128)).fit(X[:1000], y[:1000])
    mean, std = model.predict(X[1000:], return_std=True, with_noise=True)
    assert np.mean(np.abs(y[1000:] - mean) < 1.96 * std) == pytest.approx(0.95, abs=0.015)
    assert model.noise_ == pytest.approx(0.3, rel=0.06)


def test_one_seed_gives_one_function_at_any_rows(X, rng):
    model = FourierRegressor(plain()).fit(X, np.c_[wavy(X, rng), X[:, 1]])
    draws = model.sample_y(X, 4, random_state=7)
    assert draws.shape == (60, 2, 4)
    np.testing.assert_allclose(model.sample_y(X[[50, 3]], 4, random_state=7), draws[[50, 3]])
    np.testing.assert_allclose(model.sample_y(X, 1, random_state=7), draws[..., :1])
    assert not np.allclose(model.sample_y(X, 4, random_state=8), draws)


@given(cuts=st.lists(st.integers(1, 59), max_size=6, unique=True), m=st.integers(1, 70))
def test_partial_fit_in_any_batches_is_fit(cuts, m):
    rng = np.random.default_rng(m)
    X = rng.random((60, 3))
    y = 1e8 + wavy(X, rng)
    weights = rng.random(60) + 0.5
    whole = FourierRegressor(plain(m, sigma=0.7)).fit(X, y, weights)
    model = FourierRegressor(plain(m, sigma=0.7))
    for rows in np.split(np.arange(60), sorted(cuts)):
        model.partial_fit(X[rows], y[rows], weights[rows])
    for found, expected in zip(model.predict(X, True), whole.predict(X, True), strict=True):
        np.testing.assert_allclose(found, expected, atol=1e-5, rtol=0)


def test_partial_fit_takes_classes_that_come_late(X):
    y = np.sort((3 * X[:, 0]).astype(int))
    model = FourierClassifier(plain(sigma=1.0))
    with pytest.raises(ValueError, match="classes must be passed"):
        model.partial_fit(X, y)
    for rows in np.split(np.arange(60), 6):
        model.partial_fit(X[rows], y[rows], classes=[2, 1, 0])
    expected = FourierClassifier(plain(sigma=1.0)).fit(X, y).predict_proba(X)
    with pytest.raises(ValueError, match=r"labels \[3\]"):
        model.partial_fit(X[:1], [3])
    np.testing.assert_allclose(model.predict_proba(X), expected, atol=1e-8)


def test_weights_are_copies_of_rows_also_while_learning(X, rng):
    y = wavy(X, rng)
    counts = rng.integers(0, 4, 60)
    weighted = FourierRegressor(BRIEFLY_LEARNED).fit(X, y, counts)
    repeated = FourierRegressor(BRIEFLY_LEARNED).fit(X.repeat(counts, 0), y.repeat(counts))
    np.testing.assert_allclose(weighted.predict(X, True), repeated.predict(X, True), rtol=1e-6)


def test_repeated_rows_are_no_proof_that_there_is_no_noise(rng):
    X = rng.random((40, 6))
    y = X[:, 0] + 0.3 * rng.normal(size=40)
    once = FourierRegressor(plain(128, sigma=1)).fit(X, y)
    thrice = FourierRegressor(plain(128, sigma=1)).fit(X.repeat(3, 0), y.repeat(3))
    np.testing.assert_allclose(thrice.predict(X, True), once.predict(X, True), rtol=1e-6)


def test_a_target_without_noise_is_fitted_closely(rng):
    X = rng.random((2000, 2))
    y = wavy(X, rng, noise=0)
    for model, bound in [(FourierRegressor(plain(256)), 1e-4), (FourierRegressor(), 1e-3)]:
        assert np.std(model.fit(X[:1000], y[:1000]).predict(X[1000:]) - y[1000:]) < bound


def test_weights_that_add_up_to_one_say_as_much_as_none(X, rng):
    y = wavy(X, rng)
    expected = FourierRegressor(plain(sigma=1)).fit(X, y).predict(X, True, with_noise=True)
    found = FourierRegressor(plain(sigma=1)).fit(X, y, np.full(60, 1 / 60))
    np.testing.assert_allclose(found.predict(X, True, with_noise=True), expected, rtol=1e-6)


@pytest.mark.parametrize("quantizer", QUANTIZERS)
def test_quantized_features_predict(quantizer, rng):
    X = rng.random((1500, 2))
    y = wavy(X, rng)
    features = QuantizedFeatures(plain(512), quantizer=quantizer, random_state=0)
    model = FourierRegressor(features, ridge=1.0).fit(X[:1000], y[:1000])
    assert model.score(X[1000:], y[1000:]) > 0.7
    Z = model.features_.transform(X)
    np.testing.assert_allclose(model.predict(X), Z @ model.coef_ + model.intercept_)


def test_sparse_single_and_complex_give_the_plain_result(X, rng):
    X = X.astype("f").astype("d")
    y = wavy(X, rng)
    expected = FourierRegressor(plain()).fit(X, y).predict(X)
    for rows in (sparse.csr_array(X), X.astype("f"), pd.DataFrame(X, columns=list("abcd"))):
        np.testing.assert_allclose(FourierRegressor(plain()).fit(rows, y).predict(rows), expected)
    model = FourierRegressor(plain(16, form="complex")).fit(X, y)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(model)).predict(X), expected)


def test_the_features_of_all_rows_are_never_held(rng):
    X = rng.random((100_000, 2))
    model = FourierClassifier(plain(256))
    with peak_memory() as peak:
        model.fit(X, X[:, 0] > 0.5).predict_proba(X)
    assert peak.bytes < 100_000 * 256 * 8 / 4


def test_probabilities_are_near_the_truth_whether_classes_overlap_or_not(rng):
    X = rng.normal(size=(8000, 3))
    for slope, offset in [(0, -3), (1, 0), (2, -2), (8, 0)]:
        truth = 1 / (1 + np.exp(-slope * X[:, 0] - offset))
        y = rng.random(8000) < truth
        found = FourierClassifier(plain(64)).fit(X[:4000], y[:4000]).predict_proba(X[4000:])
        assert log_loss(y[4000:], found) < log_loss(y[4000:], truth[4000:]) + 0.025

    X, y = load_digits(return_X_y=True)
    peer = LogisticRegression(max_iter=500).fit(X[::2] / 16, y[::2]).predict_proba(X[1::2] / 16)
    found = FourierClassifier(plain(512)).fit(X[::2], y[::2]).predict_proba(X[1::2])
    assert log_loss(y[1::2], found) < log_loss(y[1::2], peer)


@pytest.mark.parametrize(
    ("options", "given", "cause"),
    [
        ({"ridge": 0}, {}, "ridge must be a finite number above 0"),
        ({"ridge": "best"}, {}, "'auto' or a number"),
        ({"features": Ridge()}, {}, "features must be a FourierFeatures"),
        ({}, {"y": np.ones(5)}, "an entry for each of the 60 rows"),
        ({}, {"y": np.full(60, np.nan)}, "y contains NaN"),
        ({}, {"sample_weight": -np.ones(60)}, "at least 0"),
        ({}, {"sample_weight": np.zeros(60)}, "all are zero"),
    ],
)
def test_bad_input_names_its_cause_and_leaves_no_model(options, given, cause, X):
    model = FourierRegressor(plain()).fit(X, X[:, 0]).set_params(**options)
    with pytest.raises((TypeError, ValueError), match=cause):
        model.fit(**{"X": X, "y": X[:, 0]} | given)
    with pytest.raises(NotFittedError):
        model.predict(X)
