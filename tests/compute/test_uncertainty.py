import io

import dask.array as da
import numpy as np
import pytest
from sklearn.datasets import make_blobs, make_classification
from sklearn.linear_model import Ridge
from sklearn.metrics import log_loss, recall_score
from sklearn.model_selection import LeaveOneOut, cross_val_predict
from sklearn.utils.class_weight import compute_sample_weight

import qmcviz
from qmcviz import FourierClassifier, FourierFeatures, FourierRegressor
from qmcviz.compute.estimators.uncertainty import left_out
from qmcviz.compute.prediction.target import Target

FEATURES = {"auto": "auto", "default": None, "unlearned": FourierFeatures(128, random_state=0)}
RARE = make_classification(4000, 6, weights=[0.95], class_sep=0.7, random_state=0)


def uneven_noise(n, rng):
    X = rng.uniform(-1, 1, (n, 5))
    spread = 0.1 * np.exp(1.5 * X[:, 2] + X[:, 0])
    return X, 2 * X[:, 0] + np.sin(3 * X[:, 1]) + spread * rng.standard_t(5, n), spread


@pytest.mark.parametrize("features", FEATURES.values(), ids=FEATURES)
def test_intervals_hold_their_share_everywhere(features, rng):
    X, y, spread = uneven_noise(14_000, rng)
    model = FourierRegressor(features).fit(X[:4000], y[:4000])
    low, high = model.predict_interval(X[4000:], confidence=0.9).T
    is_inside = (low <= y[4000:]) & (y[4000:] <= high)
    assert 0.88 <= is_inside.mean() <= 0.93
    for order in (model.predict(X[4000:]), spread[4000:]):
        assert min(map(np.mean, np.array_split(is_inside[np.argsort(order)], 5))) >= 0.83
    assert np.corrcoef(high - low, spread[4000:])[0, 1] > 0.9


def test_few_rows_keep_the_conformal_guarantee(rng):
    shares = []
    for _ in range(60):
        X, y, _ = uneven_noise(260, rng)
        model = FourierRegressor(FourierFeatures(16, random_state=0)).fit(X[:60], y[:60])
        low, high = model.predict_interval(X[60:], 0.8).T
        shares.append(np.mean((low <= y[60:]) & (y[60:] <= high)))
    assert 0.78 < np.mean(shares) < 0.84  # it is 25/31 for 30 rows


def test_left_out_predictions_are_those_of_fitting_again(rng):
    X, y, _ = uneven_noise(30, rng)
    model = FourierRegressor(FourierFeatures(16, random_state=0), ridge=0.1).fit(X, y)
    held_out = left_out(model.features_.map_, model.model_, X, Target(y[:, None]))
    expected = cross_val_predict(Ridge(0.1), model.features_.transform(X), y, cv=LeaveOneOut())
    np.testing.assert_allclose(held_out.predicted[:, 0], expected[held_out.places[:15]])


def test_too_few_rows_are_refused(rng):
    X, y, _ = uneven_noise(60, rng)
    with pytest.raises(ValueError, match="no held-out rows"):
        FourierRegressor().fit(X[:10], y[:10]).predict_interval(X)
    model = FourierRegressor("auto").fit(X, y)
    with pytest.raises(ValueError, match=r"needs 19 held-out rows, and this model had 12.*0\.923"):
        model.predict_interval(X)
    assert model.predict_interval(X, 0.923).shape == (60, 2)
    with pytest.raises(ValueError, match="confidence must be"):
        model.predict_interval(X, 90)


def test_later_batches_leave_the_intervals_on_the_safe_side(rng):
    X, y, _ = uneven_noise(9000, rng)
    model = FourierRegressor().partial_fit(X[:1000], y[:1000])
    scores = model.intervals_.scores
    low, high = model.partial_fit(X[1000:5000], y[1000:5000]).predict_interval(X[5000:], 0.9).T
    np.testing.assert_array_equal(model.intervals_.scores, scores)
    assert np.mean((low <= y[5000:]) & (y[5000:] <= high)) > 0.88


@pytest.mark.slow
@pytest.mark.parametrize("features", FEATURES.values(), ids=FEATURES)
def test_separable_classes_leave_room_for_a_surprise(features):
    X, y = make_blobs(600, centers=3, cluster_std=0.3, random_state=0)
    probabilities = FourierClassifier(features).fit(X, y).predict_proba(X)
    assert probabilities.min() > 1e-4
    assert log_loss(y, probabilities) < 0.05


@pytest.mark.parametrize("features", ["auto", None])
def test_probabilities_are_near_the_true_ones(features, rng):
    X = rng.normal(size=(8000, 4))
    truth = 1 / (1 + np.exp(-3 * X[:, 0] - 2 * np.sin(2 * X[:, 1])))
    y = rng.random(8000) < truth
    found = FourierClassifier(features).fit(X[:4000], y[:4000]).predict_proba(X[4000:])
    assert log_loss(y[4000:], found) < 1.06 * log_loss(y[4000:], truth[4000:])


@pytest.mark.slow
@pytest.mark.parametrize("features", ["auto", None])
def test_balanced_classes_find_more_of_the_rare_one(features):
    X, y = RARE
    plain, balanced = (
        FourierClassifier(features, class_weight=weight).fit(X[:2000], y[:2000]).predict(X[2000:])
        for weight in (None, "balanced")
    )
    assert recall_score(y[2000:], balanced) > recall_score(y[2000:], plain) + 0.15


@pytest.mark.parametrize("class_weight", ["balanced", {1: 7.5}])
def test_class_weights_are_scikit_learns(class_weight):
    X, y = RARE
    features = FEATURES["unlearned"]
    expected = FourierClassifier(features).fit(X, y, compute_sample_weight(class_weight, y)).coef_
    model = FourierClassifier(features, class_weight=class_weight)
    np.testing.assert_allclose(model.fit(X, y).coef_, expected, atol=1e-6)
    file = io.BytesIO()
    qmcviz.save(model, file)
    lazy = da.from_array(X, (900, -1)), da.from_array(y, 900)
    np.testing.assert_allclose(qmcviz.load(file.getvalue()).fit(*lazy).coef_, expected, atol=1e-6)


@pytest.mark.parametrize(
    ("class_weight", "message"),
    [
        ("even", "None, 'balanced' or a dict"),
        ({"1": 2}, r"labels \['1'\], which are not in y"),
        ({0: -1}, "class_weight must be"),
        ({0: 0, 1: 0}, "leaves no row"),
    ],
)
def test_bad_class_weights_are_named(class_weight, message):
    with pytest.raises(ValueError, match=message):
        FourierClassifier(class_weight=class_weight).fit(*RARE)


def test_a_stream_cannot_be_balanced():
    with pytest.raises(ValueError, match="needs all rows at once"):
        FourierClassifier(class_weight="balanced").partial_fit(*RARE, classes=[0, 1])
