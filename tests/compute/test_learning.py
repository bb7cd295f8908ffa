import numpy as np
import pytest
from scipy import optimize
from sklearn.datasets import load_breast_cancer, load_diabetes, load_digits
from sklearn.kernel_approximation import RBFSampler
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import minmax_scale

from qmcviz import FourierFeatures, box_discrepancy, gram
from qmcviz.compute.discrepancy import BoxError
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.learning import LEARNERS
from qmcviz.compute.learning.pair_errors import NormalError, SampleError

every_kernel = pytest.mark.parametrize("kernel", KERNELS)


def frobenius(features, rows, K):
    Z = features.transform(rows)
    return np.linalg.norm(Z @ Z.T - K) / np.linalg.norm(K)


@every_kernel
@pytest.mark.parametrize("learn", ["global", "greedy", "weighted"])
@pytest.mark.parametrize(("optimizer", "form"), [("lbfgs", "cos_sin"), ("cg", "complex")])
def test_box_methods_lower_the_discrepancy_that_they_report(kernel, learn, optimizer, form, X):
    def fit(learn):
        options = {"optimizer": optimizer, "form": form, "max_iter": 40, "random_state": 0}
        return FourierFeatures(24, kernel=kernel, learn=learn, box=0.5, **options).fit(X)

    def discrepancy(f, w=None):
        w = f.frequencies_ if w is None else w
        options = {"kernel": kernel, "sigma": f.sigma_, "real": form == "cos_sin"}
        return box_discrepancy(w, np.ptp(X, axis=0) / 2, weights=f.weights_, **options)

    learned = fit(learn)
    assert learned.trace_[-1] == pytest.approx(discrepancy(learned), rel=1e-6)
    start = fit(None)
    if learn == "greedy":  # it promises only that each frequency improves on its own start
        assert discrepancy(learned) < 1.1 * discrepancy(start)
        last_unmoved = np.vstack([learned.frequencies_[:-1], start.frequencies_[-1]])
        assert discrepancy(learned) < discrepancy(learned, last_unmoved)
    else:
        assert discrepancy(learned) < 0.9 * discrepancy(start)
    if learn != "greedy":
        assert (np.diff(learned.trace_) <= 1e-12).all()


def test_weighted_keeps_the_frequencies_and_meets_the_optimality_conditions(X):
    plain, weighted = (
        FourierFeatures(64, learn=k, box=1.0, random_state=0).fit(X) for k in (None, "weighted")
    )
    np.testing.assert_array_equal(weighted.frequencies_, plain.frequencies_)
    box = BoxError(KERNELS["gaussian"], np.ptp(X, axis=0) / plain.sigma_, real=True)
    w = plain.frequencies_ * plain.sigma_
    slope = box.matrix(w) @ weighted.weights_ - box.overlap(w)[0]
    assert weighted.weights_.min() >= 0
    assert slope.min() > -1e-8
    assert np.abs(slope * weighted.weights_).max() < 1e-8


def test_normal_error_equals_sampled_differences_and_its_gradient(rng):
    variances, w, weights = np.array([0.8, 0.3, 0.0]), rng.normal(size=(6, 3)), rng.random(6) / 3
    u = rng.normal(size=(400_000, 3)) * np.sqrt(variances)
    error = NormalError(variances).with_gradient
    sampled = np.mean((KERNELS["gaussian"](u) - np.cos(u @ w.T) @ weights) ** 2)
    assert error(w, weights)[0] == pytest.approx(sampled, rel=0.01)
    numeric = optimize.approx_fprime(w.ravel(), lambda x: error(x.reshape(6, 3), weights)[0])
    np.testing.assert_allclose(error(w, weights)[1].ravel(), numeric, atol=1e-6)


def test_sample_error_equals_its_definition_and_its_gradients(X, rng):
    def exact(x):
        estimate = np.cos((X[:, None] - X) @ x[:20].reshape(5, 4).T) @ x[20:]
        return np.mean((estimate - gram(X)) ** 2)

    w, weights = rng.normal(size=(5, 4)), rng.random(5) / 2
    value, *gradients = SampleError(
        X.astype("f"), gram(X).astype("f"), X.astype("f")
    ).with_gradients(w, weights)
    x = np.append(w, weights)
    assert value == pytest.approx(exact(x), rel=1e-4)
    np.testing.assert_allclose(np.append(*gradients), optimize.approx_fprime(x, exact), atol=1e-5)


@pytest.mark.parametrize("load", [load_digits, load_diabetes, load_breast_cancer])
def test_data_is_five_times_below_rbfsampler_on_held_out_rows(load):
    train, test = train_test_split(minmax_scale(load().data), test_size=1 / 3, random_state=1)
    learned = FourierFeatures(256, learn="data", random_state=0).fit(train)
    K, gamma = gram(test, sigma=learned.sigma_), 0.5 / learned.sigma_**2
    peers = [RBFSampler(n_components=256, gamma=gamma, random_state=k).fit(train) for k in range(8)]
    assert 5 * frobenius(learned, test, K) < np.mean([frobenius(peer, test, K) for peer in peers])


@every_kernel
@pytest.mark.parametrize("n_components", [64, 65])
def test_data_beats_its_start_on_held_out_rows(kernel, n_components, rng):
    train, test = np.split(rng.normal(size=(600, 3)) @ rng.normal(size=(3, 8)) + 50, [400])
    options = {"kernel": kernel, "max_iter": 40, "random_state": 0}
    plain, learned = (
        FourierFeatures(n_components, learn=k, **options).fit(train) for k in (None, "data")
    )
    K = gram(test, kernel=kernel, sigma=plain.sigma_)
    assert frobenius(learned, test, K) < 0.7 * frobenius(plain, test, K)


@pytest.mark.parametrize(("kind", "gain"), [("outlier", 4), ("lognormal", 1.2), ("cauchy", 0.9)])
def test_data_copes_with_outliers_and_heavy_tails(kind, gain, rng):
    """With Cauchy tails most of the error is between far rows, where no frequencies can help."""
    X = rng.standard_cauchy((900, 8)) if kind == "cauchy" else rng.normal(size=(900, 8))
    X = np.exp(X) if kind == "lognormal" else X
    X[5, 0] = -9999
    plain, learned = (FourierFeatures(learn=k, random_state=0).fit(X[:600]) for k in (None, "data"))
    K = gram(X[600:], sigma=plain.sigma_)
    assert gain * frobenius(learned, X[600:], K) < frobenius(plain, X[600:], K)


@every_kernel
@pytest.mark.parametrize("learn", LEARNERS)
def test_awkward_tables_and_sizes_give_finite_features(kernel, learn, X):
    duplicates = np.c_[np.r_[X[:6], np.tile(X[0], (54, 1))], np.ones(60)]
    for rows, n, steps in [
        (duplicates, 9, 4),
        (np.ones((5, 2)), 4, 4),
        (X[:1], 2, 4),
        (X[:3], 1, 1),
    ]:
        features = FourierFeatures(n, kernel=kernel, learn=learn, max_iter=steps, random_state=0)
        assert np.isfinite(features.fit_transform(rows)).all()
        assert len(features.trace_) == features.n_iter_


def test_a_progress_bar_shows_only_on_request(X, capsys):
    FourierFeatures(8, learn="greedy").fit(X)
    assert capsys.readouterr().err == ""
    FourierFeatures(8, learn="greedy", verbose=True).fit(X)
    assert "4/4" in capsys.readouterr().err
