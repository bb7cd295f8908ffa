"""Stopping, moving by hand and resuming, against the library and a fresh run."""

import io

import numpy as np
import pandas as pd
import pytest

from qmcviz import FourierFeatures, box_discrepancy, explore, load
from qmcviz.compute.learning import LEARNERS
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.prepared import prepare
from qmcviz.experiments.studies.export.study import SteeredExport
from qmcviz.experiments.studies.learn.stages import Move, with_move

PLANE = {"data": "uniform", "view": "learn", "d": 2, "s": 12, "b": 1.0, "max_iter": 20}
MOVABLE = [name for name in LEARNERS if name != "target"]


def study(**settings):
    return explore(**PLANE | settings).settings.study()


def trace(result, plot="discrepancy"):
    return result.table().query(f"plot == '{plot}' and method == 'learned'")


def last_frequencies(result):
    return trace(result, "frequencies").query("step == step.max()")


def test_a_stopped_run_is_the_librarys_with_that_many_steps():
    stopped = study(learn="global", stages="5")
    train = prepare(stopped.source).train
    features = FourierFeatures(24, learn="global", box=1.0, max_iter=5, random_state=0).fit(train)
    np.testing.assert_allclose(
        last_frequencies(stopped.result())[["x", "y"]], features.frequencies_
    )


@pytest.mark.parametrize("learn", LEARNERS)
def test_stopping_keeps_the_best_step_without_running_again(learn, fresh_cache, monkeypatch):
    running = study(learn=learn, data="diabetes")
    partials = []
    running.result(partials.append)
    stages = running.stopped_at(partials[len(partials) // 2])
    stopped = study(learn=learn, data="diabetes", stages=stages)
    with monkeypatch.context() as patch:
        patch.setattr(StudyMaps, "fit", lambda *arguments: pytest.fail("It ran again."))
        kept = stopped.result().table()
    fresh_cache.clear()
    pd.testing.assert_frame_equal(kept, stopped.result().table())

    data = prepare(running.source)
    errors = []
    maps = StudyMaps(data, running.map, running.learning)
    maps.fit(maps.recipe(12, learned=True), 0, lambda fitted, error: errors.append(error))
    assert errors[stages[0]] == pytest.approx(min(errors[: len(partials) // 2 + 1]))


@pytest.mark.parametrize("learn", MOVABLE)
def test_the_discrepancy_follows_a_move_and_learning_resumes_from_it(learn):
    moved_study = study(learn=learn, stages="6,2:9:-9")
    stopped, moved = study(learn=learn, stages="6").result(), moved_study.result()
    frame = last_frequencies(moved)
    expected = last_frequencies(stopped)[["x", "y"]].to_numpy().copy()
    expected[1] = 9, -9
    np.testing.assert_array_equal(frame[["x", "y"]], expected)
    data = prepare(moved_study.source)
    by_hand = box_discrepancy(
        expected, data.half_widths(1.0), sigma=data.sigma, weights=frame.value, real=True
    )
    assert trace(moved).y.iloc[-1] == pytest.approx(by_hand)

    resumed = study(learn=learn, stages="6,2:9:-9,end").result()
    steps = trace(resumed)
    np.testing.assert_array_equal(steps.y[: len(trace(moved))], trace(moved).y)
    assert (np.diff(steps.x) > 0).all()
    assert steps.y.iloc[-1] < by_hand
    assert len(last_frequencies(resumed)) == 12
    if learn in ("greedy", "weighted"):  # neither moves a frequency that it has
        np.testing.assert_allclose(last_frequencies(resumed)[["x", "y"]].iloc[1], [9, -9])


@pytest.mark.parametrize("learn", LEARNERS)
def test_the_map_that_is_taken_home_is_the_one_on_show(learn):
    stages = "4" if learn == "target" else "4,1:0.5:0.5"
    settings = explore(**PLANE | {"learn": learn, "stages": stages, "data": "wine"}).settings
    shown = settings.study()
    saved = load(io.BytesIO(settings.frozen(SteeredExport).result().file))
    data = prepare(shown.source)
    Z = saved.transform(data.split.scaler.inverse_transform(data.test))
    K = data.gram(data.test)
    error = np.linalg.norm(Z @ Z.T - K) / np.linalg.norm(K)
    assert error == pytest.approx(trace(shown.result(), "frobenius").y.iloc[-1])


def test_a_drag_is_one_move_and_an_impossible_one_is_refused():
    stages = with_move(with_move(with_move((3,), "1:0:0"), "1:2:2"), "2:1:1")
    assert stages == (3, Move(1, 2, 2), Move(2, 1, 1))
    with pytest.raises(ValueError, match="frequency 13, which cannot be moved"):
        study(stages="end,13:0:0").result()
    for bad in ("1:0:0", "end,0:0:0", "end,1:nan:0", "", "end," * 41):
        with pytest.raises(ValueError, match="stages must be"):
            study(stages=bad)
