"""A kernel that is no product over the columns needs one class and one table entry."""

import numpy as np
import pytest
from helpers import assert_has_every_plot

from qmcviz import FourierFeatures, QuantizedFeatures, box_discrepancy, explore, gram
from qmcviz.compute.kernels import KERNELS, Kernel
from qmcviz.compute.learning import LEARNERS
from qmcviz.dashboard.views import VIEWS

GAUSSIAN = KERNELS["gaussian"]
WIDTHS = np.array([0.5, 1.5])


class TwoScales(Kernel):
    """The mean of two Gaussian kernels. A point's first coordinate picks the width."""

    label = "Two scales"

    def value(self, u):
        return np.mean([GAUSSIAN.value(u / width) for width in WIDTHS], axis=0)

    def cube_dimension(self, d):
        return d + 1

    def frequencies(self, points):
        return GAUSSIAN.frequencies(points[:, 1:]) / WIDTHS[(points[:, :1] > 0.5).astype(int)]

    def box_mean_square(self, b):
        widths = np.sqrt(2 / np.add.outer(WIDTHS**-2, WIDTHS**-2)).ravel()
        return np.mean([GAUSSIAN.box_mean_square(b / width) for width in widths])

    def box_mean_wave(self, w, b):
        (first, first_slope), (second, second_slope) = (
            GAUSSIAN.box_mean_wave(w * width, b / width) for width in WIDTHS
        )
        return (first + second) / 2, (first_slope * WIDTHS[0] + second_slope * WIDTHS[1]) / 2


@pytest.fixture(autouse=True)
def _two_scales(monkeypatch):
    monkeypatch.setitem(KERNELS, "two", TwoScales())


def test_its_features_converge_to_it(X):
    K = (gram(X, sigma=0.5) + gram(X, sigma=1.5)) / 2
    np.testing.assert_allclose(gram(X, kernel="two"), K)
    features = FourierFeatures(2**13, kernel="two", sigma=1.0, random_state=0)
    np.testing.assert_allclose(features.fit(X).gram(X), K, atol=0.01)
    np.testing.assert_allclose(QuantizedFeatures(features, bits=6).fit(X).gram(X), K, atol=0.02)


def test_its_box_discrepancy_is_the_sampled_error(rng):
    w = rng.normal(size=(9, 3))
    u = rng.uniform(-1, 1, (200_000, 3))
    errors = KERNELS["two"].value(u) - np.cos(u @ w.T).mean(axis=1)
    sampled = np.sqrt(np.mean(errors**2))
    assert box_discrepancy(w, 1.0, kernel="two", real=True) == pytest.approx(sampled, rel=0.01)


@pytest.mark.parametrize("learn", LEARNERS)
def test_every_learner_improves_on_it(learn, X):
    options = {"kernel": "two", "learn": learn, "max_iter": 20, "random_state": 0}
    trace = FourierFeatures(32, **options).fit(X, np.sin(9 * X[:, 0])).trace_
    assert trace[-1] < 0.8 * trace[0]


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_draws_it(view):
    small = {"s": 8, "trials": 1, "tests": 2, "max_iter": 2, "tolerance": 0.3, "rows": 20}
    assert_has_every_plot(explore(kernel="two", **small), view)


def test_the_views_show_its_own_value_and_the_columns_own_coordinates():
    explorer = explore(kernel="two", sigma=1.0, s=64, sequence="mc")
    plane = explorer.result("kernel").query("plot == 'plane' and method == 'mc'")
    points = explorer.result("points").query("method == 'mc'")
    w = points.query("plot == 'frequencies'")[["x", "y"]].to_numpy()
    u = plane[["x", "y"]].to_numpy()
    expected = np.cos(u @ w.T).mean(axis=1) - KERNELS["two"].value(u)
    np.testing.assert_allclose(plane.value, expected, atol=1e-12)
    np.testing.assert_array_equal(points.query("plot == 'square'")[["x", "y"]] > 0.5, w > 0)
