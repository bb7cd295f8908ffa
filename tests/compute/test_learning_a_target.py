import numpy as np
import pytest
from scipy import optimize
from sklearn.datasets import load_digits, make_friedman1
from sklearn.kernel_approximation import Nystroem
from sklearn.linear_model import Ridge, RidgeClassifierCV, RidgeCV
from sklearn.pipeline import make_pipeline

from qmcviz import FourierClassifier, FourierFeatures, FourierRegressor, QuantizedFeatures, mmd_test
from qmcviz.compute.estimators.inputs import guessed_target
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.learning.target.settings import SETTINGS, StraightCandidate
from qmcviz.compute.learning.target.straight.angles import loss_and_gradient, prior_gradient
from qmcviz.compute.support.cancel import at_checkpoints

FRIEDMAN = make_friedman1(2200, 15, noise=1.0, random_state=0)  # the first five columns matter


def learned(m=32, **options):
    return FourierFeatures(m, **{"learn": "target", "max_iter": 60, "random_state": 0} | options)


def error(model, X, y, n_train=1200):
    predicted = model.fit(X[:n_train], y[:n_train]).predict(X[n_train:])
    return np.sqrt(np.mean((predicted - y[n_train:]) ** 2, axis=0))


@pytest.mark.parametrize("n_columns", [5, 7, 10])
def test_the_gradient_is_that_of_the_loss(n_columns, X, rng):
    labels = rng.integers(3, size=60)
    Y = 1.3 * np.eye(3)[labels]
    w = rng.normal(size=(5, 4))

    def residuals(flat):
        angles = X @ flat.reshape(5, 4).T
        Z = np.c_[np.cos(angles), np.sin(angles)][:, :n_columns]
        return Y - Ridge(0.3).fit(Z, Y).predict(Z)

    def half_log_q(flat):
        return np.log(np.vdot(residuals(flat), Y)) / 2

    q, gradient = loss_and_gradient(X, Y, w, n_columns, 0.3)
    assert np.log(q) / 2 == pytest.approx(half_log_q(w))
    expected = optimize.approx_fprime(w.ravel(), half_log_q)
    np.testing.assert_allclose(gradient.ravel(), expected, atol=2e-6)


def test_the_priors_gradient_is_that_of_its_penalty(rng):
    def penalty(flat):
        sizes = np.sqrt(np.sum(flat.reshape(5, 4)[:, :-1] ** 2, axis=0) + SETTINGS.least_norm**2)
        return np.sum(1.5 * sizes**2 + 4 * np.log1p(sizes / 2))

    w = rng.normal(size=(5, 4))
    expected = optimize.approx_fprime(w.ravel(), penalty)
    candidate = StraightCandidate(ridge=1, smoothness=3, group_lasso=2, easing=0.5)
    np.testing.assert_allclose(prior_gradient(candidate, w, 100).ravel(), expected, atol=1e-5)


@pytest.mark.parametrize(
    "options",
    [{"kernel": name} for name in KERNELS] + [{"form": "cos"}, {"form": "complex"}],
    ids=str,
)
def test_it_nears_the_noise_and_useless_columns_get_wide(options):
    model = FourierRegressor(learned(31, **options))
    assert error(model, *FRIEDMAN) < 1.25
    widths = model.features_.sigma_
    assert np.sort(widths[5:])[1] > widths[:5].max()  # chance may favour one of the ten
    assert np.median(widths[5:]) > 5 * np.median(widths[:5])


def test_32_columns_in_a_plain_pipeline_beat_a_tuned_nystroem_of_256():
    ridges = np.logspace(-6, 1, 8)
    peers = [
        make_pipeline(Nystroem(gamma=gamma, n_components=256, random_state=0), RidgeCV(ridges))
        for gamma in (0.01, 0.03, 0.1, 0.3)
    ]
    best = min(error(peer, *FRIEDMAN) for peer in peers)
    assert error(make_pipeline(learned(), RidgeCV(ridges)), *FRIEDMAN) < 0.7 * best


@pytest.mark.parametrize("seed", range(3))
def test_a_small_wide_table_is_not_overfitted_so_its_bands_hold(seed):
    X, y = make_friedman1(1750, 30, noise=1.0, random_state=seed)
    model = FourierRegressor()
    assert error(model, X, y, 750) < 1.3
    mean, std = model.predict(X[750:], return_std=True, with_noise=True)
    assert np.mean(np.abs(y[750:] - mean) < 1.96 * std) > 0.8


def test_more_columns_are_not_clearly_worse():
    few, *more = (error(FourierRegressor(learned(m)), *FRIEDMAN) for m in (16, 64, 600))
    assert max(more) < 1.05 * few


def test_units_offsets_and_a_fill_value_change_little():
    X, y = FRIEDMAN
    expected = error(FourierRegressor(learned()), X, y)
    awkward = np.c_[X * np.logspace(-9, 9, 15) + np.logspace(-5, 13, 15), np.full(len(X), 1.7e9)]
    awkward[7, 2] = 9.97e36
    assert error(FourierRegressor(learned()), awkward, 1e-7 * y + 5) < 1.1e-7 * expected


def test_outputs_count_equally_whatever_their_units(rng):
    X = rng.uniform(-1, 1, (2000, 6))
    Y = np.c_[1e6 * np.sin(3 * X[:, 0]), X[:, 1] * X[:, 2], np.ones(2000)]
    assert (error(FourierRegressor(learned()), X, Y) <= 0.1 * Y.std(axis=0)).all()


@pytest.mark.parametrize(("n", "d"), [(30, 5), (300, 20), (100, 400)])
def test_pure_noise_is_predicted_no_worse_than_by_a_tuned_nystroem(n, d, rng):
    def against_nystroem():
        X = rng.normal(size=(n + 2000, d))
        y = rng.normal(size=n + 2000)
        maps = (Nystroem(gamma=gamma / d, n_components=30, random_state=0) for gamma in (0.1, 1, 9))
        peers = [make_pipeline(each, RidgeCV(np.logspace(-4, 4, 9))) for each in maps]
        peer = max(peers, key=lambda each: each.fit(X[:n], y[:n])[-1].best_score_)
        return error(FourierRegressor(learned()), X, y, n) / error(peer, X, y, n)

    assert np.mean([against_nystroem() for _ in range(4)]) < 1.02


def test_a_fine_pattern_among_useless_columns_is_found(rng):
    X = rng.uniform(0, 4, (2500, 5))
    y = (X[:, 0] // 1 + X[:, 1] // 1) % 2 == 1
    assert FourierClassifier(learned()).fit(X[:1500], y[:1500]).score(X[1500:], y[1500:]) > 0.88


def test_classes_are_learned_as_classes_also_when_quantized():
    X, y = load_digits(return_X_y=True)
    for features in (learned(), QuantizedFeatures(learned(), random_state=0)):
        model = make_pipeline(features, RidgeClassifierCV()).fit(X[::2], y[::2])
        assert model.score(X[1::2], y[1::2]) > 0.95


@pytest.mark.parametrize(
    ("y", "n_classes"),
    [
        (np.arange(60) % 26, 26),
        (np.arange(60) % 3 * 10.0, 3),
        (np.array(["a", "b"] * 30, object), 2),
        (np.arange(60) > 9, 2),
        (np.arange(60) ** 2, None),
        (np.arange(60.0), None),
        (np.arange(60) % 2 / 2, None),
        (np.eye(60)[:, :3], None),
    ],
)
def test_a_transformer_tells_labels_from_numbers(y, n_classes, X):
    classes = guessed_target(y, X).classes
    assert (None if classes is None else len(classes)) == n_classes


def test_a_seed_gives_one_map_whatever_the_order_of_the_rows(X):
    y = np.sin(5 * X[:, 0])
    first, again, other = (
        learned(8, max_iter=8, random_state=seed).fit(X[order], y[order]).frequencies_
        for seed, order in [(1, slice(None)), (1, slice(None, None, -1)), (2, slice(None))]
    )
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, other)


def test_it_shows_its_progress_and_can_be_cancelled(capsys):
    features = learned(max_iter=10, verbose=True).fit(*FRIEDMAN)
    assert "11/11" in capsys.readouterr().err
    assert features.trace_[-1] < features.trace_[0] / 2

    def stop(calls=iter(range(99, -1, -1))):  # noqa: B008
        if next(calls) == 0:
            raise KeyboardInterrupt

    with at_checkpoints(stop), pytest.raises(KeyboardInterrupt):
        features.fit(*FRIEDMAN)
    assert not hasattr(features, "map_")


def test_it_needs_a_target_and_has_no_place_in_a_test(X):
    with pytest.raises(ValueError, match="requires y to be passed"):
        learned().fit(X)
    with pytest.raises(ValueError, match="make the test invalid"):
        mmd_test(X, X, features=learned())
