import dataclasses

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern

from qmcviz import FourierFeatures, box_discrepancy, explore, gram
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.sequences import SEQUENCES, Sequence
from qmcviz.compute.support.threads import serial_blas
from qmcviz.dashboard.plotting.styles import style, style_of
from qmcviz.dashboard.state.parameters import Choice, Flag, MultiChoice, Points, Stages
from qmcviz.dashboard.state.settings import TABLES, Settings
from qmcviz.dashboard.views import VIEWS
from qmcviz.data.builtin import BUILTIN
from qmcviz.experiments.framework import cache
from qmcviz.experiments.framework.baselines import BASELINES, nystroem_in_steps
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.prepared import prepare
from qmcviz.experiments.framework.result import ANNOTATIONS, COLUMNS
from qmcviz.experiments.framework.sweep import Curve
from qmcviz.experiments.framework.wording import times
from qmcviz.experiments.studies.points import PointsStudy
from qmcviz.experiments.studies.predict import dependence

SMALL = {"s": 8, "trials": 2, "tests": 3, "max_iter": 2, "rows": 20, "train_rows": 40, "n": 8}
SMALL |= {"tolerance": 0.3, "detail": True, "seeds": 2, "seen": 0.05}
OFFLINE = [name for name, entry in BUILTIN.items() if entry.openml_id is None]
every_view = pytest.mark.parametrize("view", VIEWS)


def run(view, **settings):
    """Past the cache, so that two runs are really two."""
    with serial_blas():
        return Settings(**SMALL | settings).study(view).run(lambda partial: None)


def assert_drawable(view, result):
    optional = {"circle"}  # only phase quantization has one
    if view == "predict":  # it has a plot for each column, up to ten
        n_bars = sum(series.plot == "columns" for series in result.series)
        optional = {"threshold", *dependence.PLOTS[n_bars:]}  # the first needs two classes
    if view == "learn":  # herding's rate is greedy's alone
        optional = {"rate"}
    if view == "size":  # each goal has plots of its own
        is_score = result.series[0].plot.startswith("score")
        assert len({series.plot for series in result.series}) == (3 if is_score else 2)
        optional = {plot.name for plot in VIEWS[view].plots}
    if view == "drift" and "when" not in result.facts:  # two sides have no plots along time
        optional = {"scan", "history", "log"}
    drawn = {series.plot for series in result.series} | optional
    assert drawn == {plot.name for plot in VIEWS[view].plots} | optional
    for series in result.series:
        is_broken_line = (
            series.method in ("guide", "a change", "mean level") or series.variant == "draws"
        )
        assert is_broken_line or np.isfinite(np.r_[series.x, series.y]).all(), series.plot
    assert result.answer.endswith(".")
    assert not {"nan", "inf"} & set(result.answer.replace("×", " ").replace(",", " ").split())


@pytest.mark.slow
@every_view
@pytest.mark.parametrize("kernel", KERNELS)
def test_every_data_set_gives_every_plot(view, kernel):
    """Each kernel but the default takes a third of the data sets."""
    for data in OFFLINE if kernel == "gaussian" else OFFLINE[list(KERNELS).index(kernel) % 3 :: 3]:
        assert_drawable(view, run(view, data=data, kernel=kernel, samples="classes"))


def ends(setting):
    if isinstance(setting, Points):
        return [(), [(6, 3), (6, -3)] * (setting.most // 2)]
    if isinstance(setting, Flag):
        return [True, False]
    if isinstance(setting, Choice):
        return (
            [(), tuple(setting.table)] if isinstance(setting, MultiChoice) else list(setting.table)
        )
    if isinstance(setting, Stages):
        return [(0,), (1, "end")]
    return [setting.checked(bound) for bound in setting.bounds]


@pytest.mark.slow
@every_view
def test_every_control_works_at_both_ends(view):
    """Controls whose top end only means more of the same stop short of it."""
    caps = {"s": 300, "trials": 3, "tests": 4, "max_iter": 5, "n": 50, "train_rows": 90, "rows": 90}
    base = {"data": "gaussian", "learned": view == "kernel", "samples": "mean"}
    base |= {"schemes": ("sigma_delta", "beta")}
    needs_an_upload = [("sides", "tables"), ("picture", "own")]
    for name in set(Settings(**base, detail=True).study(view).used()) - {"data", "detail"}:
        for value in ends(Settings.declared()[name]):
            capped = min(value, caps[name]) if name in caps else value
            if (name, value) not in needs_an_upload:
                assert_drawable(view, run(view, **base | {name: capped}))


@every_view
@pytest.mark.parametrize("detail", [False, True])
@pytest.mark.parametrize(
    "base",
    [
        {},
        {
            "samples": "classes",
            "versus": "quantizers",
            "sequence": "mc",
            "tune": True,
            "schemes": (),
            "goal": "score",
        },
    ],
)
def test_a_control_marked_unused_changes_nothing(view, base, detail):
    base = base | {"detail": detail}
    study = Settings(**base).study(view)
    idle = {name: Settings.declared()[name] for name in study.unused() - {"table", *TABLES}}
    changes = {
        name: next(v for v in ends(s) if v != study.settings()[name]) for name, s in idle.items()
    }
    pd.testing.assert_frame_equal(run(view, **base | changes).table(), run(view, **base).table())


@every_view
def test_partial_results_come_first_and_the_table_is_tidy(view, fresh_cache):
    partials = []
    with serial_blas():  # as for the result below, so that both are rounded alike
        table = Settings(**SMALL).study(view).run(partials.append).table()
    assert partials or view == "curve"  # which is done at once
    assert all(0 <= partial.progress < 1 for partial in partials)
    assert list(table.columns) == COLUMNS
    drawn = table[table["plot"].isin([plot.name for plot in VIEWS[view].plots])]
    assert not drawn.method.isin(ANNOTATIONS).any()
    pd.testing.assert_frame_equal(table, explore(**SMALL).result(view))


@every_view
@pytest.mark.parametrize("quantizer", ["phase", "stochastic", "beta"])
def test_a_view_opens_on_a_few_plots_and_series_that_detail_only_adds_to(view, quantizer):
    settings = Settings(**SMALL | {"quantizer": quantizer, "detail": False})
    opening = run(view, quantizer=quantizer, detail=False)
    plots = {plot.name for plot in VIEWS[view].main_plots(settings)}
    shown = [series for series in opening.series if series.plot in plots]
    named = {
        (series.method, series.variant)
        for series in shown
        if series.kind != "image" and not style_of(series).inline
    }
    assert {series.plot for series in shown} == plots
    assert len(plots) <= 3
    assert len({name for name in named if name[0] != "guide" and name[1] != "draws"}) <= 6
    assert len(opening.answer) <= 120

    methods = {series.method for series in shown} - {"guide", "exact", *ANNOTATIONS}
    in_detail = run(view, quantizer=quantizer).table()
    for series in shown:
        if series.method in methods:
            key = [series.plot, series.method]
            expected, found = (
                table[(table[["plot", "method"]] == key).all(axis=1)][["x", "y"]]
                for table in (opening.table(), in_detail)
            )
            np.testing.assert_allclose(found, expected, atol=1e-12)


def test_the_gram_view_measures_the_librarys_own_map():
    settings = SMALL | {"trials": 1, "s": 32, "seed": 3, "sequence": "lattice"}
    data = prepare(Settings(**settings).study("gram").source)
    table = explore(**settings).result("gram")
    train, test = data.train, data.test[:20]
    features = FourierFeatures(32, sequence="lattice", random_state=3).fit(train)
    K, shown = gram(test, sigma=features.sigma_), table.query("method == 'lattice' and x == 16")
    shown = dict(zip(shown["plot"], shown.y, strict=True))
    for plot, norm in (("frobenius", "fro"), ("spectral", 2)):
        error = np.linalg.norm(features.gram(test) - K, norm) / np.linalg.norm(K, norm)
        assert shown[plot] == pytest.approx(error)
    box = box_discrepancy(features.frequencies_, 0.25, sigma=features.sigma_, real=True)
    assert shown["discrepancy"] == pytest.approx(box)


def test_the_curves_are_a_gaussian_process_and_its_draws_keep_to_its_band():
    x, y = np.array([[-1.0, 0.4, 2], [0.5, -1, 2]])
    settings = {"kernel": "matern32", "sigma": 1.5, "noise": 0.2, "points": np.c_[x, y], "s": 4096}
    table = explore(**settings).result("curve")
    process = GaussianProcessRegressor(Matern(1.5, nu=1.5), alpha=0.04, optimizer=None)
    for plot, method, tolerance in [("exact", "exact", 1e-9), ("features", "sobol", 0.02)]:
        line = table.query(f"plot == '{plot}' and method == '{method}' and variant == ''")
        mean, std = process.fit(x[:, None], y).predict(line[["x"]].to_numpy(), return_std=True)
        np.testing.assert_allclose(line.y, mean, atol=tolerance)
        np.testing.assert_allclose(line.high, mean + 1.96 * std, atol=tolerance)
        tables = (explore(**settings | {"s": 64, "seed": k}).result("curve") for k in range(12))
        draws = [
            each.query(f"plot == '{plot}' and variant == 'draws'").y.dropna() for each in tables
        ]
        scores = (np.reshape(draws, (-1, len(mean))) - mean) / std
        assert np.std(scores) == pytest.approx(1, abs=0.15)


def test_a_shift_changes_nystroems_error_alone():
    near, far = (run("gram", shift=shift).table().query("plot == 'frobenius'") for shift in (0, 2))
    is_nystroem = near.method == "nystroem"
    is_fourier = near.method.isin(["sobol", "mc", "halton"])
    np.testing.assert_allclose(far.y[is_fourier], near.y[is_fourier])
    assert (far.y[is_nystroem] > 1.5 * near.y[is_nystroem]).all()


def test_a_new_sequence_needs_one_table_entry(monkeypatch):
    def diagonal(s, d, rng):
        return np.tile((np.arange(s)[:, None] + 0.5) / s, d)

    assert list(Settings.declared()["sequence"].options.values()) == list(SEQUENCES)
    monkeypatch.setitem(SEQUENCES, "diagonal", Sequence("Diagonal", diagonal, random="never"))
    study = Settings().frozen(PointsStudy, sequence="diagonal")
    assert "With 256 Diagonal points, the square is filled" in study.result().answer
    assert label("diagonal") == "Diagonal"


def test_no_further_sequence_takes_monte_carlos_colour_or_anothers_look(monkeypatch):
    for k in range(20):
        monkeypatch.setitem(SEQUENCES, f"new {k}", SEQUENCES["sobol"])
    looks = [style(name) for name in SEQUENCES]
    assert [look.colour for look in looks].count(style("mc").colour) == 1
    assert len(set(looks)) == len(looks)


@every_view
@pytest.mark.parametrize("scaling", ["unit", "standard"])
def test_scikit_learn_set_to_give_dataframes_changes_nothing(view, scaling, fresh_cache):
    with sklearn.config_context(transform_output="pandas"):
        table = run(view, scaling=scaling, samples="classes").table()
    fresh_cache.clear()
    pd.testing.assert_frame_equal(table, run(view, scaling=scaling, samples="classes").table())


@pytest.mark.parametrize("kernel", ["gaussian", "laplacian"])
def test_nystroem_in_steps_gives_scikit_learns_estimate(kernel):
    data = prepare(Settings(kernel=kernel).study().source)
    expected = BASELINES["nystroem"].fit(data, 200, 3).gram(data.test)
    np.testing.assert_allclose(nystroem_in_steps(data, 200, 3).gram(data.test), expected, atol=1e-6)


def test_the_cache_keys_on_every_byte_and_is_bounded(monkeypatch):
    data = prepare(Settings(data="digits").study().source).dataset
    changed = data.X.copy()
    changed[1234, 33] += 1
    assert dataclasses.replace(data, X=changed).digest != data.digest
    monkeypatch.setattr(cache, "_store", cache.LRUCache(100_000, getsizeof=cache.n_bytes))
    for k in range(30):
        assert len(cache.cached(k, lambda k=k: np.zeros(1000 * k))) == 1000 * k
    assert sum(value.nbytes for value in cache._store.values()) <= 100_000


def test_words_follow_the_numbers():
    assert (times(3.14), times(9.96), times(1234)) == ("3.1×", "10×", "1,200×")
    s = np.array([16.0, 64, 256])
    assert Curve(s, 1 / s, 0 * s, s).reaches(1 / 100) == pytest.approx(100)
