"""Table models on new groups, on later rows, and on tables with a weak or an awkward target."""

import io
import pickle
import warnings

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from exported import exported
from helpers import noisier_log, subjects
from sklearn.datasets import load_breast_cancer, load_diabetes, load_digits
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss, recall_score, roc_auc_score

from qmcviz import TableClassifier, TableRegressor, load, save, split_rows
from qmcviz.preparation.arrangement import Arrangement

SUFFIXES = (".py", ".c", ".onnx")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def coverage(model, X, y):
    low, high = model.predict_interval(X, 0.9).T
    return np.mean((low <= y) & (y <= high))


def reloaded(model):
    save(model, file := io.BytesIO())
    return load(file.getvalue())


def weak(rng, n, d=10):
    """A few per cent are positive, and the signal is linear."""
    X = rng.normal(size=(n, d))
    return X, rng.random(n) < 1 / (1 + np.exp(3.5 - 0.8 * X.sum(axis=1) / np.sqrt(d)))


@pytest.mark.parametrize("seed", range(20))
def test_no_split_parts_a_group_or_trains_on_a_later_row(seed):
    rng = np.random.default_rng(seed)
    groups, times = rng.integers(4 + seed, size=200), rng.integers(30, size=200).astype(float)
    for arrangement in (Arrangement(groups), Arrangement(None, times), Arrangement(groups, times)):
        for training, held_out in [arrangement.split(), *arrangement.folds(5)]:
            assert len(training) and len(held_out)  # noqa: PT018
            if arrangement.groups is None:
                assert times[training].max() < times[held_out].min()
            else:
                assert not set(groups[training]) & set(groups[held_out])


def test_rows_are_split_by_their_dates_whatever_their_order(rng):
    table = noisier_log(rng, 90).sample(frac=1, random_state=0)
    training, held_out = split_rows(table, time="when")
    assert sorted(table.index[held_out]) == list(range(60, 90))
    assert len(training) == 60


@pytest.mark.slow
def test_intervals_hold_on_new_groups_only_if_the_groups_are_named(rng):
    table, new = subjects(rng, 200), subjects(rng, 2000, 1)
    with pytest.warns(UserWarning, match="give group='subject'"):
        plain = TableRegressor(categories=[]).fit(table, table.target)
    assert coverage(plain, new, new.target) < 0.5
    # One table of 200 subjects leaves the coverage a standard error of two points.
    tables = [table, subjects(rng, 200), subjects(rng, 200)]
    models = [TableRegressor(group="subject").fit(each, each.target) for each in tables]
    shares = [coverage(each, new.drop(columns="subject"), new.target) for each in models]
    assert 0.86 <= np.mean(shares) <= 0.94
    model = models[0]
    assert model.columns_.role["subject"] == "group"
    assert model.score(new, new.target) > plain.score(new, new.target)
    assert reloaded(model).group == "subject"


@pytest.mark.slow
def test_probabilities_on_new_groups_are_no_worse_than_guessing(rng):
    table, new = subjects(rng, 200), subjects(rng, 2000, 1)
    model = TableClassifier(group="subject").fit(table.drop(columns="target"), table.target > 0)
    assert log_loss(new.target > 0, model.predict_proba(new)) < np.log(2)


def test_twins_are_noticed_where_no_column_names_them(rng):
    table = subjects(rng, 60).drop(columns="subject")
    with pytest.warns(UserWarning, match="twins.*give group="):
        TableRegressor().fit(table, table.target)


@pytest.mark.slow
def test_a_log_is_noticed_and_its_latest_rows_calibrate_it(rng):
    table = noisier_log(rng, 3000)
    past, later = table[:2500], table[2500:]
    with pytest.warns(UserWarning, match="give time='when'"):
        plain = TableRegressor().fit(past, past.target)
    model = TableRegressor(time="when").fit(past, past.target)
    assert coverage(model, later, later.target) > coverage(plain, later, later.target)


@pytest.mark.slow
@pytest.mark.parametrize("loader", [load_diabetes, load_breast_cancer, load_digits])
def test_an_ordinary_table_gives_no_warning(loader):
    X, y = loader(return_X_y=True, as_frame=True)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        (TableRegressor() if loader is load_diabetes else TableClassifier()).fit(X, y)
    assert caught == []


def test_a_target_encoding_never_sees_a_rows_own_group(rng):
    table = subjects(rng, 120).assign(copy=lambda rows: rows.subject + "x")
    model = TableRegressor(None, group="subject", numbers=[], categories=["copy"])
    model.fit(table, table.target)
    assert model.columns_.outputs["copy"] == 1
    assert model.score(table, table.target) < 0.2  # with its own group's rows, it would be near 1


def test_dask_rows_are_arranged_as_those_in_memory(rng):
    table = subjects(rng, 30, 4)
    X, y = table.drop(columns="target"), table.target.to_numpy()
    lazy = TableRegressor(None, group="subject").fit(dd.from_pandas(X, 3), y)
    expected = TableRegressor(None, group="subject").fit(X, y).predict_interval(X, 0.8)
    np.testing.assert_allclose(lazy.predict_interval(X, 0.8), expected, atol=1e-6)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"group": "patient"}, ValueError, "patient"),
        ({"group": ["subject"]}, TypeError, "group must be the name of a column"),
        ({"time": "subject"}, ValueError, "must hold numbers, or dates"),
        ({"group": "side"}, ValueError, "has 2 groups"),
    ],
)
def test_a_bad_column_is_refused_with_its_cause(options, error, words, rng):
    table = subjects(rng, 10).assign(side=["left", "right"] * 50)
    with pytest.raises(error, match=words):
        TableRegressor(**options).fit(table, table.target)


def test_fresh_rows_renew_the_intervals_also_in_files(rng, tmp_path):
    X = pd.DataFrame(rng.normal(size=(3400, 2)), columns=["a", "b"])
    y = X.a + np.r_[0.1 * rng.normal(size=400), rng.normal(size=3000)]
    model = TableRegressor().fit(X[:400], y[:400])
    predicted = model.predict(X)
    assert coverage(model, X[1400:], y[1400:]) < 0.3
    model.calibrate(X[400:1400], y[400:1400])
    assert coverage(model, X[1400:], y[1400:]) == pytest.approx(0.9, abs=0.03)
    np.testing.assert_array_equal(model.predict(X), predicted)
    expected = model.predict_interval(X[:9], 0.9)
    for copy in (reloaded(model), pickle.loads(pickle.dumps(model))):
        np.testing.assert_allclose(copy.predict_interval(X[:9], 0.9), expected)
    in_python = exported(model, tmp_path, ".py")["predict_interval"](X[:9], 0.9)
    np.testing.assert_allclose(in_python, expected, atol=1e-3)
    with pytest.raises(ValueError, match="20"):
        model.calibrate(X[:5], y[:5])


def test_fresh_rows_renew_the_probabilities_also_in_files(rng, tmp_path):
    X = pd.DataFrame(rng.normal(size=(3000, 2)), columns=["a", "b"])
    odds = np.exp(2 * X.a + np.where(X.index < 500, -2, 1))
    y = rng.random(3000) < odds / (1 + odds)
    model = TableClassifier().fit(X[:500], y[:500]).calibrate(X[500:2000], y[500:2000])
    probabilities = model.predict_proba(X[2000:])
    assert np.abs(probabilities[:, 1] - (odds / (1 + odds))[2000:]).mean() < 0.04
    np.testing.assert_array_equal(model.predict(X[2000:]), probabilities[:, 1] > 0.5)
    np.testing.assert_allclose(reloaded(model).predict_proba(X[2000:]), probabilities)
    for suffix in SUFFIXES:
        found = exported(model, tmp_path, suffix)["predict_proba"](X[2000:])
        np.testing.assert_allclose(found, probabilities, atol=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_designed_experiment_is_looked_up(seed):
    rng = np.random.default_rng(seed)
    X, y = rng.normal(size=(20, 4)), rng.normal(size=20)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert TableRegressor().fit(X.repeat(150, axis=0), y.repeat(150)).score(X, y) > 0.99


@pytest.mark.parametrize("seed", range(3))
def test_a_weak_linear_signal_is_ranked_as_logistic_regression_does(seed):
    X, y = weak(np.random.default_rng(seed), 23_000)
    models = LogisticRegression(), TableClassifier(), TableClassifier(class_weight="balanced")
    linear, plain, balanced = (
        model.fit(X[:3000], y[:3000]).predict_proba(X[3000:])[:, 1] for model in models
    )
    assert roc_auc_score(y[3000:], plain) > roc_auc_score(y[3000:], linear) - 0.01
    assert roc_auc_score(y[3000:], balanced) == pytest.approx(roc_auc_score(y[3000:], plain), 1e-3)
    assert recall_score(y[3000:], balanced > 0.5) > 0.4 > recall_score(y[3000:], plain > 0.5)


def test_a_threshold_moves_the_decision_with_no_new_fit(rng, tmp_path):
    X, y = weak(rng, 1500, 3)
    X, y = pd.DataFrame(X, columns=list("abc")), y.astype(int)
    model = TableClassifier().fit(X, y).set_params(threshold=0.06)
    expected = model.predict_proba(X)[:, 1] > 0.06
    assert 20 < expected.sum() < 1000
    for predict in (model.predict, reloaded(model).predict):
        np.testing.assert_array_equal(predict(X), expected)
    for suffix in SUFFIXES:
        found = exported(model, tmp_path, suffix)["predict"](X).astype(int)
        assert np.mean(found == expected) > 0.998
    with pytest.raises(ValueError, match="threshold"):
        model.set_params(threshold=1.5).predict(X)
    with pytest.raises(ValueError, match="two classes"):
        TableClassifier(threshold=0.3).fit(X[:90], np.arange(90) % 3)


def test_a_target_that_is_never_negative_is_never_predicted_so(rng, tmp_path):
    X = rng.normal(size=(1500, 3))
    y = np.maximum(X[:, 0] - 0.8 + 0.5 * rng.normal(size=1500), 0)
    model = TableRegressor().fit(X[:800], y[:800])
    assert (model.estimator_.outputs_to_calibrate(X) < 0).any()
    assert coverage(model, X[800:], y[800:]) > 0.86
    for each in (model, reloaded(model)):
        assert each.predict(X).min() == each.predict_interval(X).min() == 0
    named = pd.DataFrame(X).rename(columns=str)
    for suffix in SUFFIXES:
        assert exported(model, tmp_path, suffix)["predict"](named).min() == 0
    assert exported(model, tmp_path, ".py")["predict_interval"](X).min() == 0
    assert TableRegressor().fit(X, X[:, 0]).predict(X).min() < -1


def test_a_wild_target_is_named_by_its_row(rng):
    X = rng.normal(size=(400, 3))
    y = X[:, 0] + rng.normal(size=400)
    y[123] = 80
    with pytest.warns(UserWarning, match=r"\[80.0\].*row 123"):
        TableRegressor().fit(X, y)


def test_a_columns_importance_is_what_shuffling_it_costs(rng):
    X = pd.DataFrame(rng.normal(size=(3000, 2)), columns=["a", "idle"])
    X["town"] = rng.choice(["x", "y", "z"], 3000)
    y = 2 * X.a + (X.town == "x")
    found = TableRegressor().fit(X[:600], y[:600]).column_importances(X[600:], y[600:])
    assert list(found.index) == ["a", "town", "idle"]
    by_theory = np.sqrt(2 * np.array([4, 2 / 9, 0]) / np.mean(y**2))  # twice the variance it gives
    np.testing.assert_allclose(found, by_theory, atol=0.05)
