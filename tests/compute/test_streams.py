"""`partial_fit` after a first batch that is too small to fit the features on."""

import io
import pickle
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.base import clone
from sklearn.datasets import load_digits, make_friedman1
from sklearn.linear_model import Ridge

from qmcviz import (
    FourierClassifier,
    FourierFeatures,
    FourierRegressor,
    QuantizedFeatures,
    load,
    save,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS, TARGET = make_friedman1(10_000, noise=1.0, random_state=0)
MEDIAN = FourierFeatures(32, random_state=0)
BRIEFLY_LEARNED = FourierFeatures(32, learn="target", max_iter=40, random_state=0)


def streamed(model, X, y, size=1, **options):
    for start in range(0, len(y), size):
        model.partial_fit(X[start : start + size], y[start : start + size], **options)
    return model


def reloaded(model):
    save(model, file := io.BytesIO())
    return load(file.getvalue())


def assert_is_ridge_on(model, X, y, weights=None):
    Z = model.features_.transform(X)
    peer = Ridge(model.ridge_).fit(Z, y, weights)
    np.testing.assert_allclose(model.predict(X), peer.predict(Z), atol=1e-8, rtol=0)


@pytest.mark.parametrize(
    "features",
    [
        pytest.param(None, marks=pytest.mark.slow),
        FourierFeatures(128, random_state=0),
        QuantizedFeatures(FourierFeatures(128), random_state=0),
    ],
    ids=["default", "median", "quantized"],
)
@pytest.mark.slow
def test_digits_row_by_row_end_near_fit(features):
    X, y = load_digits(return_X_y=True)
    model = streamed(FourierClassifier(features), X[::3], y[::3], classes=range(10))
    whole = FourierClassifier(features).fit(X[::3], y[::3])
    assert model.score(X[1::3], y[1::3]) > whole.score(X[1::3], y[1::3]) - 0.02 > 0.9


@pytest.mark.slow
def test_a_regressor_row_by_row_ends_near_fit():
    model = streamed(FourierRegressor(BRIEFLY_LEARNED), ROWS[:600], TARGET[:600])
    whole = FourierRegressor(BRIEFLY_LEARNED).fit(ROWS[:600], TARGET[:600])
    held_out = ROWS[600:], TARGET[600:]
    assert model.score(*held_out) > whole.score(*held_out) - 0.02 > 0.88


def test_a_first_batch_of_100_rows_fits_the_features_for_good():
    model = streamed(FourierRegressor(BRIEFLY_LEARNED, ridge=0.1), ROWS[:500], TARGET[:500], 100)
    first = FourierRegressor(BRIEFLY_LEARNED).fit(ROWS[:100], TARGET[:100])
    np.testing.assert_array_equal(model.features_.frequencies_, first.features_.frequencies_)
    assert_is_ridge_on(model, ROWS[:500], TARGET[:500])


def test_the_features_are_fitted_a_few_times_and_then_the_rows_are_let_go():
    model = FourierRegressor(MEDIAN, ridge=0.1)
    widths = set()
    for rows in np.split(np.arange(6000), 300):
        widths.add(model.partial_fit(ROWS[rows], TARGET[rows]).features_.sigma_)
    assert 5 < len(widths) < 12
    assert len(pickle.dumps(model)) < ROWS[:500].nbytes
    assert_is_ridge_on(model, ROWS[:6000], TARGET[:6000])


@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_array, da.from_array])
@pytest.mark.parametrize("n_rows", [300, 10_000])
def test_every_row_counts_with_its_weight_whatever_the_batches(kind, n_rows, rng):
    weights = np.r_[1, rng.integers(3, size=n_rows - 1)]
    model = FourierRegressor(MEDIAN, ridge=0.1).partial_fit(ROWS[:1], TARGET[:1])
    for rows in (slice(1, 20), slice(20, n_rows - 9), slice(n_rows - 9, n_rows)):
        model.partial_fit(kind(ROWS[rows]), TARGET[rows], weights[rows])
    assert model.features_.sigma_ == pytest.approx(clone(MEDIAN).fit(ROWS).sigma_, rel=0.05)
    assert_is_ridge_on(model, ROWS[:n_rows], TARGET[:n_rows], weights)


def test_the_caller_may_use_its_arrays_again():
    model = FourierRegressor(MEDIAN, ridge=0.1)
    X, y, weights = np.empty((5, 10)), np.empty(5), np.empty(5)
    for rows in np.split(np.arange(50), 10):
        X[:], y[:], weights[:] = ROWS[rows], TARGET[rows], rows + 1
        model.partial_fit(X, y, weights)
    assert_is_ridge_on(model, ROWS[:50], TARGET[:50], np.arange(50) + 1)


def test_the_names_of_the_columns_outlast_fitting_again():
    frame = pd.DataFrame(ROWS[:8], columns=list("abcdefghij"))
    model = streamed(FourierRegressor(MEDIAN), frame, TARGET[:8])
    assert list(reloaded(model).feature_names_in_) == list(frame)


def test_a_pickle_goes_on_as_the_model_would():
    model = streamed(FourierRegressor(MEDIAN), ROWS[:3], TARGET[:3])
    copy = pickle.loads(pickle.dumps(model))
    for each in (model, copy):
        streamed(each, ROWS[3:40], TARGET[3:40])
    np.testing.assert_array_equal(copy.predict(ROWS), model.predict(ROWS))


@pytest.mark.parametrize(
    "start",
    [
        lambda model: model.fit(ROWS[:5], TARGET[:5]),
        lambda model: reloaded(model.partial_fit(ROWS[:5], TARGET[:5])),
        lambda model: reloaded(streamed(model, ROWS[:150], TARGET[:150], 50)),
    ],
    ids=["fit", "saved", "saved later"],
)
def test_a_model_without_its_first_rows_warns_once(start):
    model = start(FourierRegressor(MEDIAN))
    with pytest.warns(UserWarning, match="fitted on few rows.*at least 100 rows") as caught:
        streamed(model, ROWS[150:155], TARGET[150:155])
    assert [warning.filename for warning in caught] == [__file__]


def test_features_that_need_no_rows_keep_none_and_give_no_warning():
    model = FourierRegressor(FourierFeatures(4, sigma=1.0, random_state=0))
    streamed(model, ROWS[:1000], TARGET[:1000], 50)
    assert len(pickle.dumps(model)) < ROWS[:100].nbytes
    with warnings.catch_warnings(action="error"):
        reloaded(model.fit(ROWS[:1], TARGET[:1])).partial_fit(ROWS[:1], TARGET[:1])
