import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special
from scipy.optimize import approx_fprime

from qmcviz import box_discrepancy
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.quality.box import BoxDiscrepancy
from qmcviz.compute.quality.sinc_sums import angle_table, pair_sum_and_gradient

every_kernel = pytest.mark.parametrize("kernel", KERNELS)
both_versions = pytest.mark.parametrize("real", [False, True])


def integral(w, b, kernel, sigma, weights, real, nodes=120):
    """The defining mean over a box in two columns, by Gauss–Legendre on each half axis."""
    t, mass = special.roots_sh_legendre(nodes)
    t, mass = np.r_[-t, t], np.r_[mass, mass] / 2
    u = np.stack(np.meshgrid(t * b[0], t * b[1]), axis=-1)
    estimate = np.exp(-1j * u @ w.T) @ weights
    error = KERNELS[kernel].value(u / sigma) - (estimate.real if real else estimate)
    return np.sqrt(mass @ np.abs(error) ** 2 @ mass)


def central_differences(error, w, weights):
    def value(flat):
        return error.squared(flat.reshape(w.shape), weights)

    return sum(approx_fprime(w.ravel(), value, step) for step in (1e-5, -1e-5)).reshape(w.shape) / 2


@every_kernel
@both_versions
@pytest.mark.parametrize("case", ["plain", "constant column", "coincident", "σw = 75"])
def test_closed_form_equals_the_integral(kernel, real, case, rng):
    w, weights = rng.normal(size=(7, 2)), rng.random(7) / 4
    b, sigma = np.array([1.3, 0.0 if case == "constant column" else 0.6]), np.array([0.8, 1.5])
    if case == "coincident":
        w[1], w[3] = w[0], w[2] + 1e-9
    if case == "σw = 75":
        w[0] = 75 / sigma
    value = box_discrepancy(w, b, kernel=kernel, sigma=sigma, weights=weights, real=real)
    accuracy = 1e-5 if "matern" in kernel else 1e-9  # its box means come from a quadrature
    assert value == pytest.approx(integral(w, b, kernel, sigma, weights, real), rel=accuracy)


@every_kernel
@both_versions
def test_gradient_equals_finite_differences_in_awkward_places(kernel, real, rng):
    w, weights, b = rng.normal(size=(8, 4)), rng.random(8) / 4, np.array([1.0, 0.5, 0.0, 2.0])
    w[1] = w[0]
    w[3, 0] = w[2, 0] + np.pi  # a factor of zero
    w[4, 1], w[5] = 75.0, 0.0
    error = BoxDiscrepancy(KERNELS[kernel], b, real)
    value, gradient = error.with_gradient(w, weights)
    assert value == pytest.approx(error.squared(w, weights), rel=1e-12)
    np.testing.assert_allclose(gradient, central_differences(error, w, weights), atol=1e-9)


@every_kernel
def test_900_columns_agree_with_sampled_differences(kernel, rng):
    k, b = KERNELS[kernel], 0.002 if kernel == "laplacian" else 0.05
    w, weights = k.frequencies(rng.random((20, k.cube_dimension(900)))), np.full(20, 1 / 20)
    u = rng.uniform(-b, b, (8000, 900))
    sampled = np.sqrt(np.mean(np.abs(k.value(u) - np.exp(-1j * u @ w.T) @ weights) ** 2))
    assert box_discrepancy(w, b, kernel=kernel) == pytest.approx(sampled, rel=0.03)
    error, step = BoxDiscrepancy(k, np.full(900, b), False), 1e-4 * rng.normal(size=w.shape)
    change = (error.squared(w + step, weights) - error.squared(w - step, weights)) / 2
    assert np.vdot(error.with_gradient(w, weights)[1], step) == pytest.approx(change, rel=1e-4)


def test_gradient_where_a_factor_is_exactly_zero():
    table, gradient = angle_table(np.array([[0.0, 0.0], [np.pi, 1.0]])), np.zeros((2, 2))
    table[1, 0, 1] = 0  # sin π, which rounding leaves at 1e-16
    pair_sum_and_gradient(table, np.ones(2), 1.0, np.arange(2), gradient)
    np.testing.assert_allclose(gradient[:, 1], [-2 * np.sin(1) / np.pi, 0], atol=1e-15)


def test_a_wide_box_in_900_columns_leaves_only_the_diagonal(rng):
    assert box_discrepancy(rng.normal(size=(16, 900)), 5.0) == pytest.approx(0.25)


def test_threads_and_tiles_agree_with_broadcasting(rng):
    w, weights = rng.normal(size=(1100, 3)), rng.random(1100) / 550
    error = BoxDiscrepancy(KERNELS["gaussian"], np.full(3, 0.9), False)
    H = np.sinc(0.9 * (w[:, None] - w) / np.pi).prod(axis=2)
    matrix, v = error.quadratic_form(w)
    expected = weights @ H @ weights - 2 * v @ weights + error.constant
    np.testing.assert_allclose(matrix, H, atol=1e-13)
    value, gradient = error.with_gradient(w, weights)
    assert [error.squared(w, weights), value] == pytest.approx([expected, expected], abs=1e-13)
    step = 1e-5 * rng.normal(size=w.shape)
    change = (error.squared(w + step, weights) - error.squared(w - step, weights)) / 2
    assert np.vdot(gradient, step) == pytest.approx(change, rel=1e-5)


@pytest.mark.slow
@every_kernel
@both_versions
def test_monte_carlo_meets_its_expected_value(kernel, real, rng):
    error = BoxDiscrepancy(KERNELS[kernel], np.array([1.0, 0.5, 2.0]), real)
    draws = [
        error.squared(error.kernel.frequencies(t), np.full(8, 1 / 8))
        for t in rng.random((800, 8, error.kernel.cube_dimension(3)))
    ]
    assert np.mean(draws) == pytest.approx(error.monte_carlo(8), rel=0.1)


@given(seed=st.integers(0, 999), scale=st.floats(1e-3, 1e3), kernel=st.sampled_from(list(KERNELS)))
def test_real_version_is_the_mirrored_set_in_any_units(seed, scale, kernel):
    w = np.random.default_rng(seed).normal(size=(5, 3))
    real = box_discrepancy(w / scale, scale, kernel=kernel, sigma=scale, real=True)
    assert real == pytest.approx(box_discrepancy(np.r_[w, -w], 1.0, kernel=kernel))


def test_an_empty_box_has_no_error(rng):
    assert box_discrepancy(rng.normal(size=(9, 3)), 0) == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"b": -1}, "b must"), ({"b": [1, 2]}, "list of 3"), ({"b": 1, "weights": [1]}, "weights")],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        box_discrepancy(np.ones((2, 3)), **options)
