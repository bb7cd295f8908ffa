"""For the papers' sake: σ by cross-validation, the floor, and simulated tests."""

import numpy as np
import pandas as pd
import pytest
from sklearn.kernel_approximation import RBFSampler
from sklearn.linear_model import Ridge
from sklearn.model_selection import cross_val_score

from qmcviz import FourierFeatures, explore, gram
from qmcviz.compute.quality.gram_errors import ExactGram
from qmcviz.dashboard.views import VIEWS
from qmcviz.experiments.framework.prepared import prepare, validated
from qmcviz.experiments.studies.export.study import Export

SMALL = {"s": 8, "trials": 2, "tests": 10, "max_iter": 2, "seeds": 2, "train_rows": 60}


def test_the_validated_bandwidth_is_about_scikit_learns_best(rng):
    X = rng.random((600, 2))
    table = pd.DataFrame({"a": X[:, 0], "b": X[:, 1], "y": np.sin(14 * X[:, 0]) * X[:, 1]})
    table["y"] += rng.normal(0, 0.1, 600)
    source = explore(table, target="y", sigma="cv").settings.study("gram").source
    data = prepare(source)

    def score(sigma, ridge):
        Z = RBFSampler(gamma=0.5 / sigma**2, n_components=512, random_state=0).fit_transform(
            data.train
        )
        return cross_val_score(Ridge(ridge), Z, data.split.y_train).mean()

    best = max(score(sigma, ridge) for sigma in (0.1, 0.2, 0.4, 1, 3) for ridge in (1e-4, 0.01, 1))
    assert score(*validated(source)) > best - 0.01
    assert data.sigma == validated(source).sigma


@pytest.mark.parametrize("view", [name for name in VIEWS if name not in ("drift", "size")])
def test_each_view_uses_the_validated_bandwidth_or_says_that_it_cannot(view):
    settings = explore("wine", sigma="cv", **SMALL).settings
    study = settings.study(view)
    if "sigma" in study.adjustments({}):
        assert view in ("curve", "picture", "mmd")
        assert study.result().answer == settings.study(view, sigma="auto").result().answer
    else:
        assert study.result().facts["sigma"] == validated(study.source).sigma


def test_the_map_taken_home_has_the_validated_bandwidth_and_no_target_is_a_clear_error(X):
    export = explore("wine", sigma="cv", s=4).settings.frozen(Export)
    assert repr(validated(export.source).sigma) in export.result().code
    with pytest.raises(ValueError, match="needs a target"):
        explore(X, sigma="cv").result("gram")


@pytest.mark.parametrize(("norm", "order"), [("frobenius", "fro"), ("spectral", 2)])
def test_the_floor_is_the_error_of_the_truncated_singular_value_decomposition(X, norm, order):
    K = gram(X, sigma=0.5)
    U, values, Vt = np.linalg.svd(K)
    for m in (1, 6, 20):
        error = np.linalg.norm(K - U[:, :m] * values[:m] @ Vt[:m], order) / np.linalg.norm(K, order)
        assert ExactGram(K).least_error(m, norm) == pytest.approx(error)
        learned = FourierFeatures(m, sigma=0.5, learn="data", max_iter=20, random_state=0).fit(X)
        assert ExactGram(K).error(learned.gram(X), norm) > error
    assert ExactGram(K).least_error(len(X), norm) == 0


def test_the_spectral_norm_leads_when_it_is_chosen():
    explorer = explore("wine", view="gram", norm="spectral", floor=True, **SMALL)
    table = explorer.result().query("plot == 'spectral' and x == 8").set_index("method").y
    assert explorer.sweep(s=[8]).value.item() == pytest.approx(table["sobol"])
    assert table.idxmin() == "error floor"
    assert VIEWS["gram"].main_plots(explorer.settings)[0].name == "spectral"


@pytest.mark.parametrize("quantizer", ["stochastic", "beta", "semi", "phase"])
def test_a_simulated_threshold_keeps_its_level_and_a_sweep_has_the_same_power(quantizer):
    settings = {"threshold_from": "simulation", "s": 16, "tests": 300, "alpha": 0.1, "bits": 1}
    explorer = explore(view="mmd", quantizer=quantizer, schemes=(), gap=0, **settings)
    power = explorer.result().query("plot == 'power' and method == @quantizer").y.iloc[-1]
    assert power == pytest.approx(0.1, abs=0.08)
    assert explorer.sweep(gap=[0]).value.item() == pytest.approx(power)


def test_the_errors_side_by_side_are_the_traces_over_their_starts():
    table = explore(s=8, learn="global", max_iter=10).result("learn")
    largest = table.query("plot == 'largest' and method == 'learned'").y.to_numpy()
    shares = table.query("plot == 'together' and method == 'largest error'").y
    np.testing.assert_allclose(shares, largest / largest[0])
