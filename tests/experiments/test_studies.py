import dataclasses

import numpy as np
import pandas as pd
import pytest

from qmcviz import FourierFeatures, box_discrepancy, explore, gram
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.sequences import SEQUENCES, Sequence
from qmcviz.compute.threads import serial_blas
from qmcviz.dashboard.parameters import Choice, Choices, Flag
from qmcviz.dashboard.settings import Settings
from qmcviz.dashboard.styles import style
from qmcviz.dashboard.views import VIEWS
from qmcviz.data.builtin import BUILTIN
from qmcviz.experiments import cache
from qmcviz.experiments.bench import Bench
from qmcviz.experiments.methods import label
from qmcviz.experiments.result import COLUMNS
from qmcviz.experiments.sweep import Curve
from qmcviz.experiments.wording import against

SMALL = {"s": 8, "trials": 2, "tests": 3, "max_iter": 2, "rows": 20, "train_rows": 40, "n": 8}
SMALL |= {"tolerance": 0.3}
OFFLINE = [name for name, entry in BUILTIN.items() if entry.openml_id is None]
every_view = pytest.mark.parametrize("view", VIEWS)


def run(view, **settings):
    """Past the cache, so that two runs are really two."""
    with serial_blas():
        return Settings(**SMALL | settings).study(view).run(lambda partial: None)


def assert_drawable(view, result):
    assert {series.plot for series in result.series} == {plot.name for plot in VIEWS[view].plots}
    for series in result.series:
        assert series.method == "guide" or np.isfinite(np.r_[series.x, series.y]).all(), series.plot
    assert result.answer.endswith(".")
    assert not {"nan", "inf"} & set(result.answer.replace("×", " ").replace(",", " ").split())


@every_view
@pytest.mark.parametrize("kernel", KERNELS)
def test_every_data_set_gives_every_plot(view, kernel):
    for data in OFFLINE:
        assert_drawable(view, run(view, data=data, kernel=kernel, samples="classes"))


def ends(setting):
    if isinstance(setting, Flag):
        return [True, False]
    if isinstance(setting, Choice):
        return [(), tuple(setting.table)] if isinstance(setting, Choices) else list(setting.table)
    return [setting.nearest(bound) for bound in setting.bounds]


@every_view
def test_every_control_works_at_both_ends(view):
    """Controls whose top end only means more of the same stop short of it."""
    caps = {"s": 300, "trials": 3, "tests": 4, "max_iter": 5, "n": 50, "train_rows": 90, "rows": 90}
    base = {"data": "gaussian", "learned": view == "kernel", "samples": "mean"}
    base |= {"schemes": ("sigma_delta", "beta")}
    for name in set(Settings(**base).study(view).used()) - {"data"}:
        for value in ends(Settings.declared()[name]):
            capped = min(value, caps[name]) if name in caps else value
            assert_drawable(view, run(view, **base | {name: capped}))


@every_view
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
        },
    ],
)
def test_a_control_marked_unused_changes_nothing(view, base):
    study = Settings(**base).study(view)
    idle = {name: Settings.declared()[name] for name in study.idle() - {"table"}}
    changes = {
        name: next(v for v in ends(s) if v != getattr(study, name)) for name, s in idle.items()
    }
    pd.testing.assert_frame_equal(run(view, **base | changes).table(), run(view, **base).table())


@every_view
def test_partial_results_come_first_and_the_table_is_tidy(view):
    partials = []
    table = Settings(**SMALL).study(view).run(partials.append).table()
    assert partials
    assert all(0 <= partial.progress < 1 for partial in partials)
    assert list(table.columns) == COLUMNS
    pd.testing.assert_frame_equal(table, explore(**SMALL).result(view))


def test_the_gram_view_measures_the_librarys_own_map():
    settings = SMALL | {"trials": 1, "s": 32, "seed": 3, "sequence": "lattice"}
    bench, table = Bench(Settings(**settings).study("gram")), explore(**settings).result("gram")
    train, test = bench.split.train, bench.split.test[:20]
    features = FourierFeatures(32, sequence="lattice", random_state=3).fit(train)
    K, shown = gram(test, sigma=features.sigma_), table.query("method == 'lattice' and x == 16")
    shown = dict(zip(shown["plot"], shown.y, strict=True))
    for plot, norm in (("frobenius", "fro"), ("spectral", 2)):
        error = np.linalg.norm(features.gram(test) - K, norm) / np.linalg.norm(K, norm)
        assert shown[plot] == pytest.approx(error)
    box = box_discrepancy(features.frequencies_, 0.25, sigma=features.sigma_, real=True)
    assert shown["discrepancy"] == pytest.approx(box)


def test_a_new_sequence_needs_one_table_entry(monkeypatch):
    def diagonal(s, d, rng):
        return np.tile((np.arange(s)[:, None] + 0.5) / s, d)

    assert list(Settings.declared()["sequence"].options.values()) == list(SEQUENCES)
    monkeypatch.setitem(SEQUENCES, "diagonal", Sequence("Diagonal", diagonal, random="never"))
    study = dataclasses.replace(Settings().study("points"), sequence="diagonal")
    assert "Diagonal has an L2-star discrepancy" in study.result().answer
    assert (label("diagonal"), style("diagonal") != style("mc")) == ("Diagonal", True)


def test_the_cache_keys_on_every_byte_and_is_bounded(monkeypatch):
    data = Bench(Settings(data="digits").study()).data
    changed = data.X.copy()
    changed[1234, 33] += 1
    assert dataclasses.replace(data, X=changed).digest != data.digest
    monkeypatch.setattr(cache, "_store", cache.LRUCache(100_000, getsizeof=cache.n_bytes))
    for k in range(30):
        assert len(cache.cached(k, lambda k=k: np.zeros(1000 * k))) == 1000 * k
    assert sum(value.nbytes for value in cache._store.values()) <= 100_000


def test_words_follow_the_numbers():
    assert against(1, 3.14, "theirs") == "3.1× below theirs"
    assert against(250, 2, "theirs") == "120× above theirs"
    assert against(1, 1.05, "theirs") == against(0, 1e-9, "theirs") == "about the same as theirs"
    s = np.array([16.0, 64, 256])
    assert Curve(s, 1 / s, 0 * s, s).reaches(1 / 100) == pytest.approx(100)
