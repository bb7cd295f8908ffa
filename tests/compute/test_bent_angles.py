import io
import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import sparse, special
from sklearn.base import clone
from sklearn.datasets import load_digits, make_friedman1
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.metrics import log_loss
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import qmcviz
from qmcviz import FourierClassifier, FourierFeatures, FourierRegressor, QuantizedFeatures
from qmcviz.compute.learning.target.bent import loops
from qmcviz.compute.learning.target.bent.knots import (
    distinct_values,
    knots_and_basis,
    quantile_knots,
)
from qmcviz.compute.learning.target.model_selection import stacking_weights
from qmcviz.compute.learning.target.settings import SETTINGS
from qmcviz.compute.learning.target.training_set import TrainingSet
from qmcviz.compute.support import progress
from qmcviz.compute.support.bends import Bends, Knots
from qmcviz.compute.support.cancel import at_checkpoints

U, Y = make_friedman1(1600, 8, noise=1.0, random_state=0)
SKEWED = np.exp(8 * U)
TRAIN, TEST = slice(1000), slice(1000, None)


def bent(m=64, knots=8, **options):
    return FourierFeatures(m, learn="target", knots=knots, random_state=0, **options)


def score(model, X=SKEWED, y=Y, **options):
    return model.fit(X[TRAIN], y[TRAIN], **options).score(X[TEST], y[TEST])


def reloaded(model):
    file = io.BytesIO()
    qmcviz.save(model, file)
    return qmcviz.load(file.getvalue())


@pytest.fixture(scope="module")
def auto():
    return FourierRegressor("auto").fit(SKEWED[TRAIN], Y[TRAIN])


def test_bends_interpolate_as_numpy_does(rng):
    by_input = [np.sort(rng.normal(size=n)) for n in (1, 2, 9)]
    knots = Knots.of(by_input)
    table = rng.normal(size=(12, 4)).astype(np.float32)
    X = np.r_[2 * rng.normal(size=(50, 3)), [[1e308, -1e308, by_input[2][4]]]]
    sums = np.zeros((len(X), 4))
    Bends(knots, table).add_sums(X, sums)
    for k in range(4):
        parts = np.split(table[:, k], [1, 3])
        expected = sum(map(np.interp, X.T, by_input, parts))
        np.testing.assert_allclose(sums[:, k], expected, atol=1e-5)


def test_a_common_value_takes_one_knot_and_a_flag_two(rng):
    X = np.c_[rng.exponential(size=2000) * (rng.random(2000) < 0.2), rng.integers(2, size=2000)]
    mostly_zero, flag = (quantile_knots(each, 16) for each in distinct_values(X, np.ones(2000)))
    assert len(mostly_zero) >= 15
    assert mostly_zero[[0, -1]].tolist() == [0, X[:, 0].max()]
    assert flag.tolist() == [0, 1]


def test_values_that_differ_by_rounding_share_a_knot():
    weekday = np.cos(2 * np.pi * (np.arange(19_000, 20_000) / 7 % 1))
    (values,) = distinct_values(weekday[:, None], np.ones(1000))
    assert len(np.unique(weekday)) > len(quantile_knots(values, 16)) == 4
    assert values.weights.sum() == 1000


@pytest.mark.parametrize("are_classes", [False, True])
@pytest.mark.parametrize("n_features", [3, 6])
def test_the_gradient_is_that_of_the_loss(are_classes, n_features, rng):
    F = np.float32
    X = np.c_[rng.normal(size=(40, 2)), rng.integers(2, size=40)]
    knots, basis = knots_and_basis(distinct_values(X, np.ones(40)), 4)
    p, gradient = (loops.Parameters.zeros(3, len(knots.values), 3, n_features, 2) for _ in range(2))
    p.all[:] = rng.normal(size=len(p.all)) / 2
    is_free = np.isin(np.arange(len(knots.values)), [1, 2, 3, 4, 6, 7, 8, 9])
    p.rises[~is_free] = 0
    targets = np.eye(2, dtype=F)[rng.integers(2, size=40)]

    def loss(flat):
        ends = np.cumsum([each.size for each in p[1:]])[:-1]
        parts = (a.reshape(b.shape) for a, b in zip(np.split(flat, ends), p[1:], strict=True))
        slopes, rises, head, phases, biases, gains = parts
        angles = np.tile(phases, (40, 1))
        for j in range(3):
            own = knots.inputs == j
            steps = (rises * is_free[:, None])[own]
            g = np.outer(basis.scaled[own], slopes[j]) + steps.cumsum(axis=0) + 0.5 * steps
            g = gains[j] * (g - basis.shares[own] @ g)
            angles += np.array([np.interp(X[:, j], knots.values[own], each) for each in g.T]).T
        outputs = np.c_[np.cos(angles), np.sin(angles)][:, :n_features] @ head.T + biases
        if are_classes:
            return -np.sum(special.log_softmax(outputs, axis=1) * targets) / 40
        return np.sum((outputs - targets) ** 2) / 40 / (2 * 0.7)

    places = np.arange(40)[None]
    data = loops.Batches(
        knots.positions(X), targets, places, np.ones(6, F), 0 * places, are_classes
    )
    loops.fill_gradient(p, basis, data, 0, F(0.5), 0.7, gradient)
    at = p.all.astype(float)
    expected = [(loss(at + h) - loss(at - h)) / 2e-6 for h in 1e-6 * np.eye(len(at))]
    np.testing.assert_allclose(gradient.all, expected, atol=1e-4)


def test_the_group_lassos_gradient_is_that_of_its_norms(rng):
    p, gradient = (loops.Parameters.zeros(1, 4, 3, 3, 1) for _ in range(2))
    p.slopes[:], p.rises[1:] = rng.normal(size=(1, 3)), rng.normal(size=(3, 3))
    loops.add_group_lasso(p, np.array([0, 4]), np.float32(2), gradient)
    groups = np.r_[p.slopes, p.rises]
    expected = 2 * groups / np.linalg.norm(groups, axis=0)
    np.testing.assert_allclose(np.r_[gradient.slopes, gradient.rises], expected, atol=1e-3)


def test_stacking_finds_the_mixture_and_drops_a_useless_candidate(rng):
    first, second, useless = rng.normal(size=(3, 2000, 1))
    y = 0.75 * first + 0.25 * second + 0.1 * rng.normal(size=(2000, 1))
    rows = TrainingSet(np.ones((2000, 1)), y, np.ones(2000), np.arange(2000), np.arange(2000))
    weights = stacking_weights(rows, [first, second, useless])
    np.testing.assert_allclose(weights, [0.75, 0.25, 0], atol=0.01)


@pytest.mark.parametrize("change", [{"second_rate": 0}, {"straight_share": 0}], ids=str)
def test_without_a_stage_a_precise_function_is_fitted_worse(change, monkeypatch):
    X, y = make_friedman1(1600, 8, noise=0.02, random_state=0)
    rows = np.exp(8 * X) if "second_rate" in change else X
    usual = 1 - score(FourierRegressor("auto"), rows, y)
    for name, value in change.items():
        monkeypatch.setattr(SETTINGS, name, value)
    assert 1 - score(FourierRegressor("auto"), rows, y) > 1.1 * usual


def test_auto_beats_boosting_on_log_normal_inputs(auto):
    peer = score(HistGradientBoostingRegressor(random_state=0))
    assert auto.score(SKEWED[TEST], Y[TEST]) > peer > score(FourierRegressor()) + 0.2


def test_auto_keeps_the_win_of_straight_angles_on_a_smooth_function():
    X, y = make_friedman1(1600, 8, noise=0.02, random_state=0)
    peer = score(HistGradientBoostingRegressor(random_state=0), X, y)
    assert 1 - score(FourierRegressor("auto"), X, y) < (1 - peer) / 25


def test_auto_fits_values_that_recur(rng):
    X = np.c_[rng.integers(60, size=1600), rng.normal(size=1600)]
    y = rng.normal(size=60)[X[:, 0].astype(int)] + 0.1 * rng.normal(size=1600)
    assert score(FourierRegressor("auto"), X, y) > 0.95


def test_auto_finds_nothing_in_noise(rng):
    assert score(FourierRegressor("auto"), y=rng.normal(size=1600)) > -0.03


@pytest.mark.parametrize("form", ["cos_sin", "cos", "complex"])
@pytest.mark.parametrize("knots", [8, "auto"])
def test_every_form_bends(form, knots):
    model = FourierRegressor(bent(63, knots, form=form))
    assert score(model) > 0.88
    Z = model.features_.transform(SKEWED[:5].astype(np.float32))
    np.testing.assert_allclose(Z, model.features_.transform(SKEWED[:5]), atol=1e-4)
    assert Z.shape[1] == 63 or knots == "auto"
    np.testing.assert_array_equal(reloaded(model).predict(SKEWED), model.predict(SKEWED))


@pytest.mark.parametrize("quantizer", ["phase", "lloyd_max"])
def test_bent_angles_can_be_quantized(quantizer):
    model = FourierRegressor(QuantizedFeatures(bent(), quantizer=quantizer, bits=6, random_state=0))
    assert score(model) > 0.88
    np.testing.assert_array_equal(reloaded(model).predict(SKEWED), model.predict(SKEWED))


def test_sparse_and_lazy_rows_give_the_same_model(auto):
    expected = auto.predict(SKEWED[TEST])
    for form in (sparse.csr_array, lambda X: da.from_array(X, (300, -1))):
        model = FourierRegressor("auto").fit(form(SKEWED[TRAIN]), Y[TRAIN])
        np.testing.assert_allclose(model.predict(form(SKEWED[TEST])), expected, atol=1e-4)
        bounds = model.predict_interval(form(SKEWED[TEST]))
        np.testing.assert_allclose(bounds, auto.predict_interval(SKEWED[TEST]), atol=1e-2)


def test_a_weight_counts_as_copies(rng):
    X, y, copies = SKEWED[:300], Y[:300], rng.integers(3, size=300)
    weighted = FourierRegressor("auto").fit(X, y, copies)
    repeated = FourierRegressor("auto").fit(X.repeat(copies, axis=0), y.repeat(copies))
    np.testing.assert_allclose(weighted.predict(SKEWED), repeated.predict(SKEWED), atol=1e-6)


def test_outputs_count_equally_whatever_their_units():
    outputs = np.c_[1e6 * Y, 1e-6 * (U[:, 7] > 0.5), np.ones(1600)]
    model = FourierRegressor("auto").fit(SKEWED[TRAIN], outputs[TRAIN])
    errors = np.sqrt(np.mean((model.predict(SKEWED[TEST]) - outputs[TEST]) ** 2, axis=0))
    assert (errors <= 0.35 * outputs.std(axis=0) + 1e-12).all()
    assert model.predict_interval(SKEWED[:7]).shape == (7, 3, 2)


def test_later_batches_improve_the_model():
    X, y = make_friedman1(5000, 8, noise=1.0, random_state=1)
    X = np.exp(8 * X)
    for model, target in ((FourierRegressor("auto"), y), (FourierClassifier("auto"), y // 10)):
        first = model.fit(X[:300], target[:300]).score(X[4000:], target[4000:])
        for start in range(300, 4000, 1000):
            rows = slice(start, min(start + 1000, 4000))
            model = reloaded(model).partial_fit(X[rows], target[rows])
        assert model.score(X[4000:], target[4000:]) > first + 0.005


def test_a_saved_pipeline_keeps_its_predictions_and_intervals():
    table = pd.DataFrame(SKEWED).add_prefix("x").assign(word=np.where(U[:, 0] > 0.5, "a", "b"))
    y = Y + 3 * U[:, 6] ** 4 * np.random.default_rng(0).normal(size=1600)
    steps = qmcviz.TablePreparation(), StandardScaler(), FourierRegressor("auto")
    pipeline = make_pipeline(*steps).fit(table, y)
    loaded = reloaded(pipeline)
    expected = pipeline[-1].predict_interval(pipeline[:-1].transform(table))
    np.testing.assert_allclose(loaded.predict_interval(table), expected, atol=1e-3)
    assert loaded.features == "auto"


def test_a_pickle_keeps_everything(auto):
    copy = pickle.loads(pickle.dumps(auto))
    np.testing.assert_array_equal(copy.predict_interval(SKEWED), auto.predict_interval(SKEWED))
    Z = auto.features_.transform(SKEWED)
    np.testing.assert_allclose(Z @ auto.coef_ + auto.intercept_, auto.predict(SKEWED))


@pytest.mark.parametrize("name", ["bends_0_starts", "error_scale_starts", "bends_0_knots"])
def test_a_file_with_damaged_knots_is_refused(name, auto, tmp_path):
    qmcviz.save(auto, tmp_path / "whole.npz")
    with np.load(tmp_path / "whole.npz") as arrays:
        np.savez(tmp_path / "damaged.npz", **dict(arrays) | {name: arrays[name][::-1]})
    with pytest.raises(ValueError, match=f"damaged.*{name}"):
        qmcviz.load(tmp_path / "damaged.npz")


def test_the_scores_of_classes_are_logits():
    X, y = load_digits(return_X_y=True)
    model = FourierClassifier("auto").fit(X[::2], y[::2])
    probabilities = model.predict_proba(X[1::2])
    assert log_loss(y[1::2], probabilities) < 0.12
    expected = special.softmax(model.decision_function(X[1::2]), axis=1)
    np.testing.assert_allclose(probabilities, expected, atol=2e-3)
    np.testing.assert_array_equal(reloaded(model).predict_proba(X[1::2]), probabilities)


@pytest.mark.parametrize("n", [1, 2, 39, 40, 41])
def test_few_rows_give_a_model(n):
    assert np.isfinite(FourierRegressor("auto").fit(U[:n], Y[:n]).predict(U)).all()
    labels = np.arange(n) % 3
    model = FourierClassifier("auto").fit(U[:n], labels)
    np.testing.assert_allclose(model.predict_proba(U).sum(axis=1), 1)


def test_constant_inputs_and_huge_values_do_no_harm():
    X = np.c_[SKEWED, np.ones(1600), np.where(U[:, 5] > 0.99, 1e300, 0)]
    assert score(FourierRegressor("auto"), X) > 0.88
    assert abs(score(FourierRegressor("auto"), np.ones((1600, 2)))) < 0.02


def test_a_very_wide_table_keeps_straight_angles(rng):
    X = rng.normal(size=(50, 1025))
    features = bent(8, "auto", max_iter=4).fit(X, X[:, 0])
    np.testing.assert_array_equal(
        features.transform(X), bent(8, None, max_iter=4).fit_transform(X, X[:, 0])
    )


def test_it_shows_its_progress_and_can_be_cancelled(capsys):
    shares = []
    model = FourierRegressor("auto", verbose=True)
    with progress.watching(shares.append):
        model.fit(SKEWED[:200], Y[:200])
    assert "42/42" in capsys.readouterr().err
    assert shares == sorted(set(shares))
    assert shares[-1] == 1

    def stop():
        if shares[-1] > 0.2:
            raise KeyboardInterrupt

    shares[:] = [0]
    with progress.watching(shares.append), at_checkpoints(stop), pytest.raises(KeyboardInterrupt):
        model.fit(SKEWED[:200], Y[:200])
    assert shares[-1] < 0.3
    assert not hasattr(model, "model_")


def test_a_nested_parameter_changes_what_auto_stands_for():
    model = clone(FourierRegressor("auto")).set_params(features__n_components=64)
    assert (model.features.knots, model.features.n_components) == ("auto", 64)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"knots": 0}, "knots must be"),
        ({"knots": "many"}, "knots must be None, 'auto' or a whole number"),
        ({"knots": 4, "learn": "data"}, "knots needs learn='target'"),
    ],
)
def test_bad_knots_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        FourierFeatures(**{"learn": "target"} | options).fit(U, Y)
