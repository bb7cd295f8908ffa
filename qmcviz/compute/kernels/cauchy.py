"""The Cauchy kernel."""

import numpy as np
from scipy import special

from ..support.types import Array
from .product import ProductKernel

_ASYMPTOTIC_SERIES = special.factorial(np.arange(24, -1, -1))  # 24!, …, 1!, 0!


class Cauchy(ProductKernel):
    """φ(u) = 1/(1 + u²), with Laplace frequencies."""

    label = "Cauchy"

    def factor(self, u: Array) -> Array:
        return 1 / (1 + u**2)

    def frequencies(self, points: Array) -> Array:
        nearer_tail = np.minimum(points, 1 - points)
        return np.copysign(np.log(2 * nearer_tail), points - 0.5)

    def factor_mean_square(self, b: Array) -> Array:
        return (b / (1 + b**2) + np.arctan(b)) / (2 * b)

    def _closed_mean_wave(self, w: Array, b: Array) -> tuple[Array, Array]:
        # The integral to infinity is (π/2) exp(−|w|). By partial fractions, the tail beyond b
        # is one exponential integral for each pole of φ, however fast cos(wu) oscillates.
        size = np.maximum(np.abs(w), 1e-30)
        whole = np.pi / 2 * np.exp(-size)
        edge = np.exp(1j * b * size) / 2
        upper = edge * _scaled_exp1(size * (-1 - 1j * b))
        lower = edge * _scaled_exp1(size * (1 - 1j * b))
        mean = (whole - (upper - lower).imag) / b
        slope = np.sign(w) * ((upper + lower).imag - whole) / b
        return mean, slope


def _scaled_exp1(z: Array) -> Array:
    """exp(z) E₁(z), by its asymptotic series where the two factors would overflow."""
    result = np.empty_like(z)
    far = np.abs(z) > 50
    result[~far] = np.exp(z[~far]) * special.exp1(z[~far])
    result[far] = np.polyval(_ASYMPTOTIC_SERIES, -1 / z[far]) / z[far]
    return result
