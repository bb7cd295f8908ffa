import warnings

import numpy as np
import pytest
from sklearn.datasets import load_wine
from sklearn.linear_model import Ridge, RidgeCV
from sklearn.preprocessing import scale
from sklearn.svm import SVC

from qmcviz import FourierFeatures, explore
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.support.threads import serial_blas
from qmcviz.dashboard.state.settings import Settings
from qmcviz.data.builtin import load_builtin
from qmcviz.data.dataset import Dataset
from qmcviz.data.split import split
from qmcviz.experiments.framework import cache, models, prepared
from qmcviz.experiments.framework.prepared import prepare
from qmcviz.experiments.framework.scores import RelativeError
from qmcviz.experiments.framework.validation import validate_features
from qmcviz.experiments.studies.predict import tuning
from qmcviz.experiments.studies.predict.predictors import RidgePredictor, SVMPredictor
from qmcviz.experiments.studies.predict.study import PredictStudy


@pytest.fixture(autouse=True)
def _as_in_a_study():
    with serial_blas():
        yield


@pytest.mark.parametrize("m", [10, 100])
def test_ridge_agrees_with_scikit_learn_for_few_and_many_features(m, X, rng):
    Z, y = FourierFeatures(m, random_state=0).fit_transform(X), rng.normal(5, 1, 40)
    model = Ridge(0.3, fit_intercept=False).fit(Z[:40], y - y.mean())
    for predicted in RidgePredictor().predict_from(
        Z[:40], y, 0.3, (Z[40:], Z[:40]), (Z[40:], Z[:40].copy())
    ):
        np.testing.assert_allclose(predicted, model.predict(Z[40:]) + y.mean())


def test_the_svm_agrees_with_a_linear_one_on_the_features():
    X, y = load_wine(return_X_y=True)
    Z = FourierFeatures(8, random_state=0).fit_transform(scale(X))
    expected = SVC(kernel="linear", C=2).fit(Z[::2], y[::2])
    (picks,) = SVMPredictor(3).predict_from(Z[::2], y[::2], 0.5, (Z[1::2], Z[::2]))
    np.testing.assert_array_equal(picks.argmax(axis=1), expected.predict(Z[1::2]))
    (ranks,) = SVMPredictor(3, ranks=True).predict_from(Z[::2], y[::2], 0.5, (Z[1::2], Z[::2]))
    np.testing.assert_allclose(ranks, expected.decision_function(Z[1::2]), atol=1e-3)


@pytest.mark.parametrize("m", [10, 100])
def test_leave_one_out_picks_the_ridge_that_scikit_learn_does(m, X, rng):
    Z = FourierFeatures(m, random_state=0).fit_transform(X)
    y = np.sin(3 * X[:, :2]) + 0.2 * rng.normal(size=(60, 2))
    expected = RidgeCV(np.logspace(3, -6, 19), fit_intercept=False).fit(Z, y - y.mean(axis=0))
    assert validate_features(Z, y) == pytest.approx((-expected.best_score_, expected.alpha_))


def test_an_svm_that_reaches_its_limit_on_steps_says_so_without_a_warning(monkeypatch):
    settings = Settings(data="clusters", d=2, s=2, trials=1, train_rows=100, compare=())
    assert "converge" not in settings.study("predict").run(lambda partial: None).answer
    monkeypatch.setattr("qmcviz.experiments.studies.predict.predictors._MOST_SVM_WORK", 10**5)
    settings.ridge = 1e-6
    with warnings.catch_warnings(action="error"):
        result = settings.study("predict").run(lambda partial: None)
    assert "did not always converge" in result.answer
    assert "stopped at the limit on steps" in result.note


def test_cross_validation_narrows_the_kernel_for_a_wiggly_target(rng):
    X = rng.random((300, 1))
    sigma, ridge = tuning.cross_validate(
        X, np.sin(25 * X[:, 0]), classifies=False, kernel=KERNELS["gaussian"], sigma=0.4
    )
    assert (sigma, ridge <= 1e-3) == (0.1, True)


@pytest.mark.parametrize("name", ["own", "diabetes"])
def test_nothing_is_fitted_on_held_out_rows(name, monkeypatch):
    """Wrecking all held-out rows but one changes neither σ, nor η, nor the prediction for it."""
    data = load_builtin("diabetes", 0)
    index = split(Dataset("", np.arange(442.0)[:, None]), "none").test[:, 0].astype(int)
    X, y = data.X.copy(), data.y.copy()
    X[index[1:]], y[index] = X[index[1:]] * 50 + 3, -y[index]
    runs = []
    monkeypatch.setattr(
        RelativeError, "score", lambda self, outputs: runs[-1].append(outputs[0]) or 1
    )
    # It only judges the predictions, and looks at the other held-out rows to do so.
    monkeypatch.setattr(PredictStudy, "_answer", lambda *_: ("", None))
    notes = []
    for table in (data, Dataset("wrecked", X, y)):
        runs.append([])
        cache.clear()
        monkeypatch.setattr(prepared, "load_dataset", lambda options, table=table: table)
        settings = Settings(s=4, trials=1, tune=True, learned=True, max_iter=2)
        study = settings.frozen(PredictStudy, data=name, table=table)
        notes.append(study.run(lambda partial: None).note)
    assert notes[0] == notes[1]
    assert "η = " in notes[0]
    np.testing.assert_allclose(*runs)


@pytest.mark.parametrize(
    ("kind", "answer"),
    [
        ("rare class", "Nothing clearly beats guessing the largest class"),
        ("noise", "Nothing clearly beats guessing the mean"),
        ("straight", "Nothing clearly beats a plain linear model"),
        ("curved", "gradient boosting's"),
    ],
)
def test_the_answer_says_which_plain_model_is_not_beaten(kind, answer, rng):
    X = rng.normal(size=(500, 3))
    noise = 0.3 * rng.normal(size=500)
    targets = {"rare class": noise > 0.4, "noise": noise, "straight": X[:, 0] + noise}
    y = targets.get(kind, X[:, 0] ** 2 + noise)
    explorer = explore(np.c_[X, y], target=3, s=4, trials=1, max_iter=20)
    assert answer in explorer.settings.study("predict").result().answer


def test_the_linear_model_of_a_wide_table_is_the_one_on_all_its_columns(monkeypatch, rng):
    X = rng.normal(size=(90, 3)) @ rng.normal(size=(3, 80)) + 0.1 * rng.normal(size=(90, 80))
    data = prepare(
        explore(np.c_[X, X[:, 0] + rng.normal(size=90)], target=80).settings.study().source
    )
    expected = models.linear_outputs(data, data.test)
    monkeypatch.setattr(models, "MOST_UNKNOWNS", 60)
    np.testing.assert_allclose(models.linear_outputs(data, data.test), expected, atol=1e-4)
