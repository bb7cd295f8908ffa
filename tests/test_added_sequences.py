import pickle
import subprocess
import sys

import numpy as np
import pytest
from helpers import assert_has_every_plot
from scipy import special

import qmcviz
from qmcviz import FourierFeatures, QuantizedFeatures, add_sequence, explore, point_set
from qmcviz.dashboard.state import link
from qmcviz.dashboard.views import VIEWS
from qmcviz.dashboard.widgets.setting_fields import field_of
from qmcviz.experiments.framework import methods
from qmcviz.experiments.studies.export.study import Export

pytestmark = pytest.mark.usefixtures("own_sequences")


def uniform(s, d, rng):
    return rng.random((s, d))


def diagonal(s, d, rng):
    return np.tile((np.arange(s)[:, None] + 0.5) / s, d)


def test_the_points_become_the_frequencies(X):
    add_sequence("mine", diagonal)
    features = FourierFeatures(16, sequence="mine", sigma=2.0).fit(X)
    np.testing.assert_allclose(features.frequencies_, special.ndtri(diagonal(8, 4, None)) / 2)


@pytest.mark.parametrize("scramble", [True, False])
def test_draw_always_gets_the_seeds_generator(scramble):
    add_sequence("mine", uniform)
    points = point_set("mine", 5, 2, scramble=scramble, rng=3)
    np.testing.assert_array_equal(points, np.random.default_rng(3).random((5, 2)))


def test_points_on_the_edge_move_inward_in_a_copy():
    corners = np.array([[0.0, 1.0], [1.0, 0.0]])
    add_sequence("corners", lambda s, d, rng: corners)
    assert point_set("corners", 2, 2).tolist() == [[0.25, 0.75], [0.75, 0.25]]
    assert corners.max() == 1


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("draw", [uniform, diagonal])
def test_every_view_takes_it(view, draw):
    add_sequence("mine", draw, label="{My} own")
    small = {"s": 8, "trials": 2, "tests": 3, "max_iter": 2, "rows": 20, "train_rows": 40}
    assert_has_every_plot(explore(sequence="mine", tolerance=0.3, schemes=(), **small), view)


def test_it_joins_links_comparisons_code_and_controls_that_already_exist():
    explorer = explore(s=8, trials=2)
    add_sequence("mine", uniform, label="My own")
    values, problems = link.read(link.arguments_of("sequence=mine&compare=mine,halton"))
    assert problems == []
    explorer.settings.param.update(values)
    menu = field_of(explorer.settings, "sequence")
    assert (dict(menu.options)["mine"], menu.text) == ("My own", "mine")
    assert "add_sequence for 'mine'" in explorer.settings.frozen(Export).result().code
    explorer.settings.sequence = "sobol"
    assert "mine" in set(explorer.result("gram").method)


def test_adding_a_name_again_replaces_its_results():
    def drawn():
        return explore(sequence="mine", s=8).result("points").query("plot == 'square'")

    add_sequence("mine", uniform)
    before = drawn()
    add_sequence("mine", diagonal)
    assert not drawn().equals(before)


@pytest.mark.slow
def test_a_saved_map_loads_where_the_sequence_is_not_known(X, tmp_path):
    add_sequence("mine", lambda s, d, rng: rng.random((s, d)))
    model = QuantizedFeatures(FourierFeatures(16, sequence="mine")).fit(X)
    qmcviz.save(model, tmp_path / "map.npz")
    (tmp_path / "all.pickle").write_bytes(pickle.dumps([model, X, model.encode(X)]))
    elsewhere = """
import pickle, qmcviz
model, X, codes = pickle.load(open("all.pickle", "rb"))
assert (model.encode(X) == codes).all() and (qmcviz.load("map.npz").encode(X) == codes).all()
"""
    subprocess.run([sys.executable, "-c", elsewhere], cwd=tmp_path, check=True, timeout=120)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (np.full((2, 3), 0.5), r"shape \(3, 2\); got shape \(2, 3\)"),
        ([[0.5, 0.5], [0.5]], r"shape \(3, 2\)"),
        ([[0.5, 0.5], [0.5, 1.5], [0, 0]], "got 1.5 at row 1, column 1"),
        (np.full((3, 2), np.nan), "got NaN at row 0"),
        (np.full((3, 2), 0.5j), "real numbers"),
        (None, "real numbers; got NoneType"),
    ],
)
def test_bad_points_are_refused_with_the_cause(points, cause):
    add_sequence("mine", lambda s, d, rng: points)
    with pytest.raises((TypeError, ValueError), match=f"'mine' must give.*{cause}"):
        point_set("mine", 3, 2)


@pytest.mark.parametrize(
    ("name", "draw", "label", "cause"),
    [
        *((taken, uniform, "New", "is taken") for taken in ("sobol", "phase", "nystroem", "exact")),
        ("a,b", uniform, None, "letters, digits"),
        (3, uniform, None, "must be a string"),
        ("mine", np.ones((3, 2)), None, "draw must be a function"),
        ("mine", uniform, "Halton", "no other method has"),
    ],
)
def test_bad_arguments_are_refused(name, draw, label, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        add_sequence(name, draw, label=label)


def test_no_method_takes_a_name_that_a_released_version_left_to_the_user():
    released = """exact multiscale learned target mean largest_class linear column observed rows
        value first second null alternative witness worst_box box slope raw_row chance guide"""
    assert {name for name in methods.OTHERS if " " not in name} == set(released.split())
    add_sequence("boosting", uniform, label="Gradient boosting")
    assert point_set("boosting", 3, 2).shape == (3, 2)
