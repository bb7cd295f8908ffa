import numpy as np
import pytest
from scipy import optimize
from sklearn.datasets import load_breast_cancer, load_diabetes, load_digits
from sklearn.kernel_approximation import RBFSampler
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import minmax_scale

from qmcviz import FourierFeatures, box_discrepancy, gram
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.learning import LEARNERS, principal_rows
from qmcviz.compute.learning.row_objectives import NormalObjective, SampleObjective
from qmcviz.compute.quality.box import BoxDiscrepancy

every_kernel = pytest.mark.parametrize("kernel", KERNELS)


def frobenius(features, rows, K):
    Z = features.transform(rows)
    return np.linalg.norm(Z @ Z.T - K) / np.linalg.norm(K)


every_optimizer = pytest.mark.parametrize(
    ("optimizer", "form"), [("lbfgs", "cos_sin"), ("cg", "complex")]
)


def in_box(X, learn, **options):
    return FourierFeatures(24, learn=learn, box=0.5, max_iter=40, random_state=0, **options).fit(X)


def discrepancy(X, fitted, frequencies, weights=None):
    options = {"kernel": fitted.kernel, "sigma": fitted.sigma_, "real": fitted.form == "cos_sin"}
    return box_discrepancy(frequencies, np.ptp(X, axis=0) / 2, weights=weights, **options)


@every_kernel
@every_optimizer
@pytest.mark.parametrize("learn", ["global", "weighted"])
def test_descent_lowers_the_discrepancy_that_it_reports(kernel, learn, optimizer, form, X):
    learned = in_box(X, learn, kernel=kernel, optimizer=optimizer, form=form)
    start = in_box(X, None, kernel=kernel, form=form)
    reached = discrepancy(X, learned, learned.frequencies_, learned.weights_)
    assert learned.trace_[-1] == pytest.approx(reached, rel=1e-6)
    assert reached < 0.9 * discrepancy(X, start, start.frequencies_)
    assert (np.diff(learned.trace_) <= 1e-12).all()


@pytest.mark.slow
@every_kernel
@every_optimizer
def test_greedy_improves_each_frequency_and_ends_within_a_tenth_above_its_start(
    kernel, optimizer, form, X
):
    """It cannot promise to beat the whole start set, since it never goes back to a frequency."""
    learned = in_box(X, "greedy", kernel=kernel, optimizer=optimizer, form=form)
    start = in_box(X, None, kernel=kernel, form=form).frequencies_
    for n, reported in enumerate(learned.trace_, 1):
        moved = learned.frequencies_[:n]
        unmoved = np.vstack([moved[:-1], start[n - 1]])
        assert reported == pytest.approx(discrepancy(X, learned, moved), rel=1e-6)
        assert reported < discrepancy(X, learned, unmoved)
    assert learned.trace_[-1] < 1.1 * discrepancy(X, learned, start)


def test_weighted_keeps_the_frequencies_and_meets_the_optimality_conditions(X):
    plain, weighted = (
        FourierFeatures(64, learn=k, box=1.0, random_state=0).fit(X) for k in (None, "weighted")
    )
    np.testing.assert_array_equal(weighted.frequencies_, plain.frequencies_)
    box = BoxDiscrepancy(KERNELS["gaussian"], np.ptp(X, axis=0) / plain.sigma_, real=True)
    w = plain.frequencies_ * plain.sigma_
    H, v = box.quadratic_form(w)
    slope = H @ weighted.weights_ - v
    assert weighted.weights_.min() >= 0
    assert slope.min() > -1e-8
    assert np.abs(slope * weighted.weights_).max() < 1e-8


def test_normal_error_equals_sampled_differences_and_its_gradient(rng):
    variances, w, weights = np.array([0.8, 0.3, 0.0]), rng.normal(size=(6, 3)), rng.random(6) / 3
    u = rng.normal(size=(400_000, 3)) * np.sqrt(variances)
    error = NormalObjective(variances).with_gradient
    sampled = np.mean((KERNELS["gaussian"].value(u) - np.cos(u @ w.T) @ weights) ** 2)
    assert error(w, weights)[0] == pytest.approx(sampled, rel=0.01)
    numeric = optimize.approx_fprime(w.ravel(), lambda x: error(x.reshape(6, 3), weights)[0])
    np.testing.assert_allclose(error(w, weights)[1].ravel(), numeric, atol=1e-6)


def test_sample_error_equals_its_definition_and_its_gradients(X, rng):
    def exact(x):
        estimate = np.cos((X[:, None] - X) @ x[:20].reshape(5, 4).T) @ x[20:]
        return np.mean((estimate - gram(X)) ** 2)

    w, weights = rng.normal(size=(5, 4)), rng.random(5) / 2
    value, *gradients = SampleObjective(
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
        assert np.isfinite(features.fit_transform(rows, rows[:, 0])).all()
        assert len(features.trace_) == features.n_iter_


@every_kernel
@pytest.mark.parametrize("learn", LEARNERS)
def test_a_fill_value_leaves_learning_finite(kernel, learn, X):
    X[0, 0] = 9.97e36
    features = FourierFeatures(8, kernel=kernel, sigma=0.01, learn=learn, max_iter=4)
    features.fit(X, X[:, 1])
    assert np.isfinite(features.transform(X)).all()


def test_the_axes_of_a_table_that_is_large_both_ways_are_those_of_its_svd(rng, monkeypatch):
    rows = rng.normal(size=(30, 40)) * np.linspace(1, 3, 40)

    def principal():
        return principal_rows.PrincipalRows(rows, KERNELS["gaussian"], np.random.default_rng(0))

    by_svd = principal()
    monkeypatch.setattr(principal_rows, "_MOST_COLUMNS_FOR_SVD", 10)
    by_covariance = principal()
    np.testing.assert_allclose(by_covariance.variances, by_svd.variances, atol=1e-10)
    alignment = np.abs(np.sum(by_covariance.axes * by_svd.axes, axis=1))
    np.testing.assert_allclose(alignment[:29], 1)  # centring leaves no variance for the last


def test_a_progress_bar_shows_only_on_request(X, capsys):
    FourierFeatures(8, learn="greedy").fit(X)
    assert capsys.readouterr().err == ""
    FourierFeatures(8, learn="greedy", verbose=True).fit(X)
    assert "4/4" in capsys.readouterr().err
