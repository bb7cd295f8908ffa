"""Kernels that are a product of one factor for each column."""

from abc import abstractmethod

import numpy as np
from scipy import special

from ..support.types import Array
from .base import Kernel

_NODES, _NODE_WEIGHTS = special.roots_sh_legendre(24)
_WIDEST_FOR_THE_SERIES = 1.5  # in σ
_MOST_ANGLE = 4.0
_POWERS = np.arange(0, 34, 2)
_TERMS_AT_NODES = _NODE_WEIGHTS[:, None] * _NODES[:, None] ** _POWERS / special.factorial(_POWERS)
_TERMS_AT_NODES *= (-1) ** (_POWERS // 2) / _NODE_WEIGHTS.sum()


class ProductKernel(Kernel):
    """k(u) = Π φ(u_j). Its frequencies and its means over a box split by column too.

    A subclass gives the factor φ and two integrals of it. Its `frequencies` is the quantile
    function of one column's density, applied to every coordinate.
    """

    @abstractmethod
    def factor(self, u: Array) -> Array:
        """φ(u)."""

    @abstractmethod
    def factor_mean_square(self, b: Array) -> Array:
        """(1/b) ∫₀ᵇ φ(u)² du, for b > 0."""

    @abstractmethod
    def _closed_mean_wave(self, w: Array, b: Array) -> tuple[Array, Array]:
        """The closed form of `factor_mean_wave`. It need not hold on a very narrow box."""

    def value(self, u: Array) -> Array:
        return self.factor(u).prod(axis=-1)

    def between(self, X: Array, Y: Array, sigma: Array) -> Array:
        K = np.ones((len(X), len(Y)))
        for x, y, width in zip(X.T, Y.T, sigma, strict=True):
            K *= self.factor((x[:, None] - np.ascontiguousarray(y)) / width)
        return K

    def box_mean_square(self, b: Array) -> float:
        # A constant column has b = 0. On a box as narrow as this one, its factor is 1.
        return float(self.factor_mean_square(np.maximum(b, 1e-100)).prod())

    def box_mean_wave(self, w: Array, b: Array) -> tuple[Array, Array]:
        means, gradient = self.factor_mean_wave(w, b)
        # Each slope is multiplied by the means of all the other columns, with no division by 0.
        up_to = means.cumprod(axis=1)
        from_on = means[:, ::-1].cumprod(axis=1)[:, ::-1]
        gradient[:, 1:] *= up_to[:, :-1]
        gradient[:, :-1] *= from_on[:, 1:]
        return up_to[:, -1], gradient

    def factor_mean_wave(self, w: Array, b: Array) -> tuple[Array, Array]:
        """(1/b) ∫₀ᵇ φ(u) cos(wu) du, and its derivative in w."""
        # The closed forms are slow, and cancel on a narrow box, where a series is exact.
        is_far = (b > _WIDEST_FOR_THE_SERIES) | (np.abs(w * b) > _MOST_ANGLE)
        if is_far.all():
            return self._closed_mean_wave(*np.broadcast_arrays(w, b))
        mean, slope = self._mean_wave_by_series(np.where(is_far, 0, w), b)
        if is_far.any():
            w, b = np.broadcast_arrays(w, b)
            mean[is_far], slope[is_far] = self._closed_mean_wave(w[is_far], b[is_far])
        return mean, slope

    def _mean_wave_by_series(self, w: Array, b: Array) -> tuple[Array, Array]:
        """The Taylor series of the cosine, whose terms integrate to the even moments of φ."""
        coefficients = self.factor(np.multiply.outer(b, _NODES)) @ _TERMS_AT_NODES
        square = (w * b) ** 2
        mean, derivative = np.zeros((2, *square.shape))  # in `square`
        for coefficient in np.moveaxis(coefficients, -1, 0)[::-1]:
            derivative *= square
            derivative += mean
            mean *= square
            mean += coefficient
        return mean, 2 * b**2 * w * derivative
