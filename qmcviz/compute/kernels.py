"""Shift-invariant kernels that are products over the columns, in units of σ."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.spatial.distance import cdist

from . import checks
from .checks import Array
from .threads import each, slices

_NODES, _NODE_WEIGHTS = special.roots_sh_legendre(24)


class Kernel(ABC):
    """k(u) = Π φ(u_j), which is also the mean of cos(w·u) over a density of frequencies."""

    label: str
    metric = "euclidean"  # the distance whose median is the default σ

    @abstractmethod
    def factor(self, u: Array) -> Array:
        """φ(u)."""

    @abstractmethod
    def quantile(self, t: Array) -> Array:
        """The frequency below which a share t of the density lies."""

    @abstractmethod
    def _mean_square(self, b: Array) -> Array: ...

    @abstractmethod
    def _mean_wave(self, w: Array, b: Array) -> tuple[Array, Array]: ...

    def mean_square(self, b: Array) -> Array:
        """c = (1/b) ∫₀ᵇ φ(u)² du."""
        return self._mean_square(np.maximum(b, 1e-100))

    def mean_wave(self, w: Array, b: Array) -> tuple[Array, Array]:
        """h(w) = (1/b) ∫₀ᵇ φ(u) cos(wu) du, and its derivative in w."""
        w, b = np.broadcast_arrays(w, b)
        # The closed forms cancel on a narrow box, where Gauss–Legendre is exact to rounding.
        narrow = (b < 0.01) & (np.abs(w) * b < 8)
        if not narrow.any():
            return self._mean_wave(w, b)
        h, slope = np.empty(w.shape), np.empty(w.shape)
        h[~narrow], slope[~narrow] = self._mean_wave(w[~narrow], b[~narrow])
        u = b[narrow][:, None] * _NODES
        mass, angle = self.factor(u) * _NODE_WEIGHTS, w[narrow][:, None] * u
        h[narrow] = (mass * np.cos(angle)).sum(axis=1)
        slope[narrow] = -(mass * u * np.sin(angle)).sum(axis=1)
        return h, slope

    def __call__(self, u: Array) -> Array:
        """k at each row of differences."""
        return self.factor(u).prod(axis=-1)

    def between(self, X: Array, Y: Array) -> Array:
        """k between every row of X and every row of Y."""
        K = np.ones((len(X), len(Y)))
        for x, y in zip(X.T, np.ascontiguousarray(Y.T), strict=True):
            K *= self.factor(x[:, None] - y)
        return K


class Gaussian(Kernel):
    """φ(u) = exp(−u²/2), with normal frequencies."""

    label = "Gaussian"

    def factor(self, u: Array) -> Array:
        return np.exp(-0.5 * u**2)

    def quantile(self, t: Array) -> Array:
        return special.ndtri(t)

    def between(self, X: Array, Y: Array) -> Array:
        return np.exp(-0.5 * cdist(X, Y, "sqeuclidean"))

    def _mean_square(self, b: Array) -> Array:
        return np.sqrt(np.pi) * special.erf(b) / (2 * b)

    def _mean_wave(self, w: Array, b: Array) -> tuple[Array, Array]:
        # exp(−w²/2) Re erf((b − iw)/√2) overflows from w = 40; the Faddeeva function does not.
        edge = np.exp(-0.5 * b**2 - 1j * b * w)
        tail = edge * special.wofz((1j * b - w) / np.sqrt(2))
        h = np.sqrt(np.pi / 2) / b * (np.exp(-0.5 * w**2) - tail.real)
        return h, -edge.imag / b - w * h


class Laplacian(Kernel):
    """φ(u) = exp(−|u|), with Cauchy frequencies."""

    label = "Laplacian"
    metric = "cityblock"

    def factor(self, u: Array) -> Array:
        return np.exp(-np.abs(u))

    def quantile(self, t: Array) -> Array:
        return np.tan(np.pi * (t - 0.5))

    def between(self, X: Array, Y: Array) -> Array:
        return np.exp(-cdist(X, Y, "cityblock"))

    def _mean_square(self, b: Array) -> Array:
        return special.exprel(-2 * b)

    def _mean_wave(self, w: Array, b: Array) -> tuple[Array, Array]:
        rate = 1j * w - 1
        edge = np.exp(b * rate)
        mean = (edge - 1) / (b * rate)
        return mean.real, ((mean - edge) / rate).imag


class Cauchy(Kernel):
    """φ(u) = 1/(1 + u²), with Laplace frequencies."""

    label = "Cauchy"

    def factor(self, u: Array) -> Array:
        return 1 / (1 + u**2)

    def quantile(self, t: Array) -> Array:
        return np.copysign(np.log(2 * np.minimum(t, 1 - t)), t - 0.5)

    def _mean_square(self, b: Array) -> Array:
        return (b / (1 + b**2) + np.arctan(b)) / (2 * b)

    def _mean_wave(self, w: Array, b: Array) -> tuple[Array, Array]:
        # The integral to infinity is (π/2) exp(−|w|). By partial fractions the tail beyond b
        # is two exponential integrals, however fast cos(wu) oscillates.
        y = np.maximum(np.abs(w), 1e-30)
        whole, edge = np.pi / 2 * np.exp(-y), np.exp(1j * b * y) / 2
        upper, lower = (edge * _scaled_exp1(y * (pole - 1j * b)) for pole in (-1, 1))
        return (whole - (upper - lower).imag) / b, np.sign(w) * ((upper + lower).imag - whole) / b


def _scaled_exp1(z: Array) -> Array:
    """exp(z) E₁(z), by its asymptotic series where the two factors would overflow."""
    result, far = np.empty_like(z), np.abs(z) > 50
    result[~far] = np.exp(z[~far]) * special.exp1(z[~far])
    result[far] = np.polyval(special.factorial(np.arange(24, -1, -1)), -1 / z[far]) / z[far]
    return result


KERNELS: dict[str, Kernel] = {"gaussian": Gaussian(), "laplacian": Laplacian(), "cauchy": Cauchy()}


def gram(X: Any, Y: Any = None, *, kernel: str = "gaussian", sigma: ArrayLike = 1.0) -> Array:
    """The exact kernel between the rows of `X` and those of `Y`, or of `X` again.

    `sigma` is one width, or one for each column.
    """
    k = checks.choice("kernel", kernel, KERNELS)
    checks.same_names(X, Y)
    X = checks.rows("X", X)
    Y = X if Y is None else checks.rows("Y", Y)
    checks.same_columns(X, Y)
    width = checks.one_or_each("sigma", sigma, X.shape[1])
    X, Y = (X - X[0]) / width, (Y - X[0]) / width
    K = np.empty((len(X), len(Y)))

    def fill(block: slice) -> None:
        K[block] = k.between(X[block], Y)

    each(fill, slices(len(X), max(1, 2**15 // len(Y))))
    return K
