"""Copies, heavy weights, fill values and many classes must not spoil the default models."""

import warnings

import numpy as np
import pytest
from helpers import peak_memory
from sklearn.datasets import make_friedman1
from sklearn.linear_model import RidgeClassifier
from sklearn.metrics import balanced_accuracy_score
from sklearn.utils.class_weight import compute_sample_weight

from qmcviz import FourierClassifier, FourierFeatures, FourierRegressor

ROWS, TARGET = make_friedman1(8000, noise=1.0, random_state=0)
HELD_OUT = slice(5000, None)


def r2(X, y, weights=None):
    return FourierRegressor().fit(X, y, weights).score(ROWS[HELD_OUT], TARGET[HELD_OUT])


def test_500_copies_of_one_row_cost_nothing():
    rows = np.r_[:5000, [0] * 500]
    assert r2(ROWS[rows], TARGET[rows]) > 0.95


@pytest.mark.slow
@pytest.mark.parametrize("row", range(6))  # some of them fall among the rows that are set aside
def test_one_huge_weight_costs_little(row):
    weights = np.ones(500)
    weights[row] = 1e9
    assert r2(ROWS[:500], TARGET[:500], weights) > 0.92


def test_ten_heavy_rows_cost_little():
    assert r2(ROWS[:2000], TARGET[:2000], np.where(np.arange(2000) < 10, 500, 1)) > 0.93


def test_a_heavy_row_is_still_its_copies():
    counts = np.where(np.arange(200) == 3, 400, 1)
    weighted = FourierRegressor().fit(ROWS[:200], TARGET[:200], counts)
    repeated = FourierRegressor().fit(ROWS[:200].repeat(counts, 0), TARGET[:200].repeat(counts))
    np.testing.assert_allclose(weighted.predict(ROWS, True), repeated.predict(ROWS, True), 1e-5)


def test_rows_of_tiny_weight_teach_nothing(rng):
    y = np.r_[TARGET[:300], rng.permutation(TARGET[300:5000])]
    assert r2(ROWS[:5000], y, np.where(np.arange(5000) < 300, 1, 1e-6)) > 0.92


def test_copies_cost_a_classifier_little():
    labels = np.digitize(TARGET, [12, 17])
    plain, with_copies = (
        FourierClassifier().fit(ROWS[rows], labels[rows]).score(ROWS[HELD_OUT], labels[HELD_OUT])
        for rows in (np.r_[:2000], np.r_[:2000, [0] * 500])
    )
    assert with_copies > plain - 0.02


def test_weights_that_balance_a_rare_class_find_it():
    labels = np.quantile(TARGET, 0.97) < TARGET
    weights = compute_sample_weight("balanced", labels[:2500])
    model = FourierClassifier().fit(ROWS[:2500], labels[:2500], weights)
    assert balanced_accuracy_score(labels[HELD_OUT], model.predict(ROWS[HELD_OUT])) > 0.92


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n_rows", "n_filled"), [(15, 1), (30, 1), (60, 3), (100, 1), (100, 4), (1000, 40)]
)
@pytest.mark.parametrize("fill", [-9999, 99])
def test_fill_values_in_a_column_cost_little_more_than_their_rows(n_rows, n_filled, fill):
    X = ROWS[:n_rows].copy()
    X[7 : 7 + n_filled, 3] = fill
    y = TARGET[:n_rows]
    is_whole = X[:, 3] != fill
    assert r2(X, y) > r2(X[is_whole], y[is_whole]) - 0.12


@pytest.mark.parametrize("n_rows", [15, 100, 3000])
def test_a_fill_value_in_the_target_is_named_unless_its_row_has_no_weight(n_rows):
    model = FourierRegressor(FourierFeatures(8, random_state=0))
    y = TARGET[:n_rows].copy()
    y[7] = -9999
    with pytest.warns(UserWarning, match=r"y has the values \[-9999.0\].*drop those rows"):
        model.fit(ROWS[:n_rows], y)
    with warnings.catch_warnings(action="error"):
        model.fit(ROWS[:n_rows], y, y != -9999)


def test_a_long_tail_or_a_rare_step_in_the_target_is_no_fill_value(rng):
    X = ROWS[:1000]
    noise = rng.normal(size=1000)
    Y = np.c_[np.exp(2 * noise), noise + 1000 * (X[:, 0] > 0.97), X[:, 0] > 0.99]
    with warnings.catch_warnings(record=True, action="always") as caught:
        FourierRegressor(FourierFeatures(8, random_state=0)).fit(X, Y)
    assert caught == []


def clusters(n_classes, rng):
    """Two rows of each class."""
    labels = np.arange(2 * n_classes) % n_classes
    return rng.normal(size=(n_classes, 10))[labels] + 0.1 * rng.normal(
        size=(len(labels), 10)
    ), labels


@pytest.mark.filterwarnings("ignore:The number of unique classes")
@pytest.mark.parametrize("learn", [None, "target"])
def test_5000_classes_need_no_table_of_classes_by_classes(learn, rng):
    X, labels = clusters(5000, rng)
    model = FourierClassifier(FourierFeatures(64, learn=learn, max_iter=4, random_state=0))
    with peak_memory() as peak:
        model.fit(X, labels)
    assert peak.bytes < 5000**2 * 8 / 4
    assert model.score(X[:500], labels[:500]) > 0.4


@pytest.mark.filterwarnings("ignore:The number of unique classes")
def test_many_weighted_classes_over_several_blocks_are_ridge_on_the_features(rng):
    labels = rng.integers(300, size=5000)
    weights = rng.random(5000) * (rng.random(5000) > 0.2)
    features = FourierFeatures(32, random_state=0)
    model = FourierClassifier(features, ridge=0.1).fit(ROWS[:5000], labels, weights)
    peer = RidgeClassifier(0.1).fit(model.features_.transform(ROWS[:5000]), labels, weights)
    np.testing.assert_allclose(model.coef_, peer.coef_, atol=1e-9)
    np.testing.assert_allclose(model.intercept_, peer.intercept_, atol=1e-9)
