"""Work that is too large for a shared server is refused by the page, and estimated truly."""

from types import SimpleNamespace

import numpy as np
import pytest
from helpers import peak_memory

from qmcviz import FourierFeatures, explore
from qmcviz.compute.learning import LEARNERS, OPTIMIZERS
from qmcviz.compute.support.cancel import at_checkpoints
from qmcviz.experiments.framework import memory
from qmcviz.experiments.framework.auto_model import auto_demands, n_training_rows
from qmcviz.experiments.studies.export.study import Export

HUGE = {"data": "gaussian", "d": 1000, "s": 4096, "learned": True, "learn": "data"}


class Started(BaseException):
    pass


def start(study):
    def stop(partial=None):
        raise Started

    with at_checkpoints(stop):
        study.result_within_limits(stop)


@pytest.mark.parametrize("view", ["kernel", "gram", "learn", "predict", "take it home"])
def test_learning_too_many_values_is_refused_before_any_work_until_s_is_lowered(view):
    settings = explore(**HUGE).settings

    def study():
        return settings.frozen(Export) if view == "take it home" else settings.study(view)

    with pytest.raises(ValueError, match=r"need about 1,\d+ MB.*Lower s from 4096"):
        start(study())
    settings.s = 2048
    with pytest.raises(Started):
        start(study())


def test_learning_that_fits_at_no_s_advises_something_else(rng):
    settings = explore(rng.random((12, 6000)), learned=True, learn="data", s=1).settings
    with pytest.raises(ValueError, match="Choose another way of learning"):
        start(settings.study("kernel"))


@pytest.mark.parametrize(
    "target", [np.arange(9000) % 2, np.arange(9000.0)], ids=["classes", "numbers"]
)
def test_the_most_training_rows_are_allowed_with_the_default_map(target, rng):
    table = np.c_[rng.random((9000, 21)), target]
    settings = explore(table, target=21, train_rows=6000, versus="quantizers", detail=True).settings
    assert all(demand.fits for demand in settings.study("predict").memory_demands())


def test_the_auto_model_gets_the_rows_that_fit():
    def table(n_rows, d):
        return SimpleNamespace(X=np.broadcast_to(0.0, (n_rows, d)), classes=(), arrangement=None)

    assert n_training_rows(table(500_000, 20)) == 498_000
    assert 10**6 < n_training_rows(table(2_500_000, 20)) < 2 * 10**6
    assert all(demand.fits for demand in auto_demands(table(2_500_000, 20)))


def test_predict_takes_a_table_that_is_too_wide_for_the_auto_model():
    table = np.random.default_rng(0).normal(size=(80, 10_000))
    study = explore(table, target=9999, s=4, trials=1, max_iter=2).settings.study("predict")
    result = study.result_within_limits(lambda partial: None)
    assert "left out above 1,000 columns" in result.note
    assert {"target", "linear", "exact"} <= {series.method for series in result.series}


def test_a_program_is_not_held_to_the_pages_limit(monkeypatch):
    monkeypatch.setattr(memory, "MOST_BYTES", 0)
    explorer = explore(s=4, trials=1)
    with pytest.raises(ValueError, match="Lower s from 4, or train_rows from 295"):
        start(explorer.settings.study("predict"))
    assert set(explorer.result("predict")["plot"]) > {"size", "bits", "columns"}


def test_the_search_for_a_size_learns_no_map_that_does_not_fit(monkeypatch):
    options = {"learn": "global", "max_iter": 1, "tolerance": 0.1, "schemes": (), "compare": ()}
    study = explore(learned=True, **options).settings.study("size")
    (at_four,) = memory.learning_demands(study.source, study.learning, 4)
    monkeypatch.setattr(memory, "MOST_BYTES", at_four.n_bytes)
    result = study.run(lambda partial: None)
    learned = [search for search in result.facts["searches"] if search.settings["learned"]]
    assert [max(search.tried) for search in learned] == [4, 4]
    assert "memory" in result.note


@pytest.mark.slow
@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@pytest.mark.parametrize("learn", [name for name in LEARNERS if name != "target"])
def test_each_learner_stays_within_its_own_estimate(learn, optimizer, rng):
    s, n_rows, d = 256, 400, 400
    X = rng.random((n_rows, d))
    features = FourierFeatures(2 * s, sigma=8.0, learn=learn, optimizer=optimizer, max_iter=2)
    features.set_params(random_state=0)
    with peak_memory() as peak:
        features.fit(X)
    buffers = 15 * 10**6  # of blocks whose size is fixed
    assert peak.bytes < 8 * LEARNERS[learn].memory(s, n_rows, d, optimizer) + buffers
    assert np.isfinite(features.frequencies_).all()


@pytest.mark.slow
@pytest.mark.parametrize(("s", "n_rows", "d"), [(16, 10_000, 400), (1024, 400, 2000)])
@pytest.mark.parametrize("task", ["regression", "classification"])
def test_learning_from_the_target_takes_most_of_its_estimate_and_no_more(task, s, n_rows, d, rng):
    """The rows or the frequencies are so many that the estimate's fixed part cannot hide them."""
    X = rng.random((n_rows, d))
    y = (10 * X[:, 0]).astype(int)
    features = FourierFeatures(2 * s, learn="target", max_iter=12, random_state=0, task=task)
    with peak_memory() as peak:
        features.fit(X, y)
    estimate = 8 * LEARNERS["target"].memory(s, n_rows, d, "lbfgs")
    assert estimate / 2 < peak.bytes < estimate
    assert features.n_iter_ == 13  # every stage of learning has run
