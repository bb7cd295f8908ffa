"""The Predict view on a user's own table."""

from unittest import mock

import numpy as np
import pandas as pd
import pytest
from sklearn.calibration import calibration_curve
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.inspection import partial_dependence
from sklearn.metrics import roc_auc_score
from threadpoolctl import threadpool_limits

from qmcviz import FourierFeatures, FourierRegressor, explore, load
from qmcviz.dashboard.state import link
from qmcviz.dashboard.state.settings import Settings
from qmcviz.data import split
from qmcviz.experiments.framework import auto_model
from qmcviz.experiments.framework.scores import RelativeError
from qmcviz.experiments.studies.export.study import ModelExport
from qmcviz.experiments.studies.predict import boosting
from qmcviz.experiments.studies.predict.verdict import Verdict

SMALL = {"s": 16, "trials": 1, "max_iter": 2, "train_rows": 200}


class Opened:
    """The view's result, and what it gives to take home."""

    def __init__(self, frame, **settings):
        self.explorer = explore(frame, **SMALL | settings)
        self.result = self.explorer.settings.study("predict", detail=True).result()
        self.table = self.result.table()
        export = self.explorer.settings.frozen(ModelExport, **self.result.facts["model"])
        saved = export.result()
        self.names = {"data": frame}
        exec(saved.code, self.names)
        self.model = load(saved.file)
        self.test, self.y = self.names["test"], self.names["y_test"]

    def rows(self, plot, method):
        return self.table.query("plot == @plot and method == @method")

    def score(self, method):
        return self.rows("size", method).y.iloc[-1]

    def dependence(self, column):
        place = list(self.rows("columns", "column").variant).index(column)
        return self.rows(f"dependence_{place + 1}", "partial dependence")


@pytest.fixture(scope="module")
def houses():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"area": rng.uniform(30, 200, 450), "noise": rng.normal(size=450)})
    frame["city"] = rng.choice(["Oslo", "Rome", "Bern"], 450)
    frame["target"] = np.sin(frame.area / 12) - (frame.city == "Oslo") + rng.normal(0, 0.1, 450)
    return frame


@pytest.fixture(scope="module")
def numbers(houses):
    return Opened(houses, s=64)


@pytest.fixture(scope="module")
def rare():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(1800, 3)), columns=["risk", "b", "c"])
    is_fraud = rng.random(1800) < 1 / (1 + np.exp(3.7 - 1.4 * frame.risk))
    return Opened(frame.assign(label=np.where(is_fraud, "fraud", "sound")))


def test_the_page_the_file_and_the_code_have_one_score(numbers, rare):
    errors = numbers.model.predict(numbers.test) - numbers.y
    error = np.linalg.norm(errors) / np.linalg.norm(numbers.y)
    auc = roc_auc_score(rare.y == "fraud", rare.model.predict_proba(rare.test)[:, 0])
    for opened, expected in ((numbers, error), (rare, auc)):
        assert opened.score("auto model") == pytest.approx(expected)
        assert opened.names["score"] == pytest.approx(expected)


def test_the_auto_model_is_fitted_once_on_all_rows_that_are_not_held_out(monkeypatch, rng):
    fits = []

    def quick(dataset, features):
        fits.append(features)
        return FourierRegressor(FourierFeatures(4, random_state=0))

    monkeypatch.setattr(auto_model, "estimator_for", quick)
    X = rng.random((8500, 2))
    frame = pd.DataFrame({"a": X[:, 0], "target": X.sum(axis=1)})
    settings = explore(frame, **SMALL).settings
    assert "all 6,500 training rows" in settings.study("predict").result().note
    settings.param.update(s=4, scaling="standard", seed=1)
    result = settings.study("predict").result()
    saved = settings.frozen(ModelExport, **result.facts["model"]).result()
    assert fits == ["auto"]
    assert load(saved.file).model_.moments.n_rows == 6500

    names = {"data": frame, "features": quick(None, None).features}
    exec(saved.code.replace('"auto"', "features"), names)
    assert len(names["train"]) == 6500
    assert list(names["test"].index) == list(split.split_places(8500)[1])
    assert result.table().query("method == 'auto model'").y.iloc[0] == pytest.approx(names["score"])


def test_rare_classes_are_judged_by_the_auc(rare):
    assert rare.result.facts["score"] == "AUC"
    assert "an AUC of 0.8" in rare.result.answer
    assert rare.score("largest_class") == pytest.approx(0.5)
    assert all(rare.score(name) > 0.7 for name in ("gradient boosting", "linear", "exact", "sobol"))
    bars = rare.rows("columns", "column")
    assert (bars.variant.iloc[0], bars.x.iloc[0] > 0.2) == ("risk", True)


def test_the_size_view_judges_them_by_the_auc_too(rare):
    options = {"goal": "score", "least_score": 0.7, "compare": (), "schemes": ()}
    result = rare.explorer.settings.study("size", **options).result()
    assert result.answer.startswith("An AUC of 0.700 takes")


def test_tuning_lifts_every_rival_and_the_note_says_when_it_is_off(houses, numbers):
    result = explore(houses, **SMALL | {"s": 64, "tune": False, "detail": True}).settings
    result = result.study("predict").result()
    untuned = result.table().query("plot == 'size'").groupby("method").y.last()
    for method in ("exact", "sobol", "mc", "nystroem"):
        assert numbers.score(method) < untuned[method] / 2
    assert "These are not tuned" in result.note
    assert "These are not tuned" not in numbers.result.note


def test_a_one_sided_quantizer_gets_a_ridge_that_bears_its_noise(houses):
    options = {"versus": "quantizers", "quantizer": "semi", "schemes": (), "s": 64}
    table = explore(houses, **SMALL | options).result("predict").query("plot == 'bits'")
    scores = table.query("method == 'semi'").groupby("variant").y.last()
    assert len(scores) == 2
    assert scores.max() < table.query("method == 'mean'").y.iloc[0]


def test_a_given_ridge_or_bandwidth_is_kept(houses):
    def note(**settings):
        return explore(houses, **SMALL, **settings).settings.study("predict").result().note

    assert "η = 0.37 and σ" in note(ridge=0.37)
    assert "σ = 0.123. That σ is as you set it" in note(sigma=0.123)
    assert link.with_implied({"tune": False}, has_table=True)["tune_own"] is False
    assert link.with_implied({"tune": False, "tune_own": True}, has_table=True)["tune_own"]
    assert "tune_own" not in Settings().study("predict").used()


def test_the_view_opens_on_few_models_and_shows_its_progress(houses, fresh_cache):
    partials = []
    result = explore(houses, **SMALL).settings.study("predict").result(partials.append)
    methods = {series.method for series in result.series if series.plot == "size"}
    assert methods == {"auto model", "gradient boosting", "linear", "mean", "exact", "sobol", "mc"}
    progress = [partial.progress for partial in partials]
    assert progress == sorted(progress)
    assert len({each.progress for each in partials if "“auto”" in each.answer}) > 2


def test_partial_dependence_is_scikit_learns_in_the_columns_own_units(numbers):
    model = numbers.names["model"]
    options = {"method": "brute", "percentiles": (0.05, 0.95), "grid_resolution": 25}
    expected = partial_dependence(model, numbers.test, ["area"], **options)
    curve = numbers.dependence("area")
    np.testing.assert_allclose(curve.x, expected["grid_values"][0], atol=2)  # quantiles vary
    for area, mean in zip(curve.x[::8], curve.y[::8], strict=True):
        assert model.predict(numbers.test.assign(area=area)).mean() == pytest.approx(mean)

    expected = partial_dependence(model, numbers.test, ["city"], categorical_features=["city"])
    bars = numbers.dependence("city").set_index("variant").x
    np.testing.assert_allclose(bars[expected["grid_values"][0]], expected["average"][0])


def test_a_date_is_shown_in_days_and_a_class_by_its_probability(rng):
    days = pd.Series(pd.date_range("2023-01-01", periods=300))
    frame = pd.DataFrame({"day": days, "label": np.where(days.index < 100, "early", "late")})
    opened = Opened(frame, roles={"day": "date"})
    first = opened.names["train"].day.min()
    assert opened.result.facts["dependence_1_x"] == f"day, days from {first:%Y-%m-%d}"
    assert opened.result.facts["dependence_1_y"] == "probability of class early"
    curve = opened.dependence("day")
    assert curve.query("x < 80").y.min() > 0.8
    assert curve.query("x > 120").y.max() < 0.2


def test_the_reliability_diagram_is_scikit_learns(rare):
    stated = rare.model.predict_proba(rare.test)[:, 0]
    shares, means = calibration_curve(rare.y == "fraud", stated, n_bins=10, strategy="quantile")
    np.testing.assert_allclose(
        rare.rows("calibration", "auto model")[["x", "y"]], np.c_[means, shares]
    )


def test_the_intervals_are_those_of_the_model_that_goes_home(numbers):
    predicted = numbers.model.predict(numbers.test)
    order = np.argsort(predicted)
    intervals = numbers.model.predict_interval(numbers.test)
    np.testing.assert_allclose(
        numbers.rows("calibration", "auto model")[["low", "high"]], intervals[order]
    )
    points = numbers.rows("calibration", "held-out rows")[["x", "y"]]
    np.testing.assert_allclose(points, np.c_[predicted, numbers.y][order])


def test_explorer_plot_draws_the_effect_of_every_column(numbers):
    numbers.explorer.settings.detail = True
    titles = {each.opts.get().kwargs["title"] for each in numbers.explorer.plot("predict")}
    assert titles > {"Effect of area", "Effect of city", "Effect of noise"}


def test_boosting_in_pieces_is_one_fit_even_if_it_stops_at_the_end_of_a_piece(monkeypatch, rng):
    X = rng.random((200, 2))
    y = X[:, 0] + rng.normal(0, 0.6, 200)
    options = {"early_stopping": True, "n_iter_no_change": 30, "random_state": 0}
    with threadpool_limits(1):
        expected = HistGradientBoostingRegressor(max_iter=1000, **options).fit(X, y)
        for n_trees, n_pieces in ((expected.n_iter_, 1), (7, -(-expected.n_iter_ // 7))):
            monkeypatch.setattr(boosting, "_MOST_TREES_AT_ONCE", n_trees)
            tell = mock.Mock()
            booster = boosting.fit_in_pieces(X, y, classifies=False, on_piece=tell)
            np.testing.assert_allclose(booster.predict(X), expected.predict(X))
            assert tell.call_count == n_pieces


@pytest.mark.parametrize(
    ("noise_of_auto", "noise_of_boosting", "words"),
    [
        (0.1, 0.3, "against gradient boosting's"),
        (0.3, 0.1, "Gradient boosting wins"),
        (0.2, 0.2, "too close to tell from gradient boosting's"),
    ],
)
def test_the_answer_names_a_winner_only_if_there_is_one(
    noise_of_auto, noise_of_boosting, words, rng
):
    y = rng.normal(size=300)
    noises = {"auto model": noise_of_auto, "gradient boosting": noise_of_boosting, "linear": 1}
    outputs = {name: y + rng.normal(0, noise, 300) for name, noise in noises.items()}
    answer, _ = Verdict(RelativeError(y), outputs, "mean").of_boosting()
    assert words in answer


@pytest.mark.parametrize("labels", ["aaaaabbbbc", "aaaaaaaaab", "aaaaaaaaaa", "abcdefghij"])
def test_the_smallest_tables_of_classes_get_an_answer(labels, rng):
    frame = pd.DataFrame({"x": rng.random(10), "y": list(labels)})
    result = explore(frame, target="y", **SMALL, detail=True).settings.study("predict").result()
    assert result.answer.startswith("Nothing clearly beats guessing")
