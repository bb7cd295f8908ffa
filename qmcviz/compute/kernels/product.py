"""Kernels that are a product of one factor for each column."""

from abc import abstractmethod

import numpy as np
from scipy import special

from ..support.types import Array
from .base import Kernel

_NODES, _NODE_WEIGHTS = special.roots_sh_legendre(24)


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
        w, b = np.broadcast_arrays(w, b)
        # The closed forms cancel on a narrow box, where Gauss–Legendre is exact to rounding.
        narrow = (b < 0.01) & (np.abs(w) * b < 8)
        if not narrow.any():
            return self._closed_mean_wave(w, b)
        mean = np.empty(w.shape)
        slope = np.empty(w.shape)
        mean[~narrow], slope[~narrow] = self._closed_mean_wave(w[~narrow], b[~narrow])
        mean[narrow], slope[narrow] = self._mean_wave_by_quadrature(w[narrow], b[narrow])
        return mean, slope

    def _mean_wave_by_quadrature(self, w: Array, b: Array) -> tuple[Array, Array]:
        u = b[:, None] * _NODES
        mass = self.factor(u) * _NODE_WEIGHTS
        angle = w[:, None] * u
        return (mass * np.cos(angle)).sum(axis=1), -(mass * u * np.sin(angle)).sum(axis=1)
