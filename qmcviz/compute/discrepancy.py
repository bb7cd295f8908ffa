"""The box discrepancy: the error of a kernel estimate over a box of differences."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import checks, sinc_sums
from .checks import Array
from .kernels import KERNELS, Kernel
from .threads import each, slices

T = TypeVar("T")


@dataclass(frozen=True)
class BoxError:
    """E = mean of |k(u) − Σ ξ_l exp(−i w_l·u)|² over |u_j| ≤ b_j, = ξᵀHξ − 2vᵀξ + c.

    Everything is in units of σ. With `real`, the estimate is Σ ξ_l cos(w_l·u): each frequency
    shares its weight with its mirror image, so H averages over differences and sums.
    """

    kernel: Kernel
    b: Array
    real: bool

    @cached_property
    def constant(self) -> float:
        return float(self.kernel.mean_square(self.b).prod())

    @property
    def signs(self) -> tuple[float, ...]:
        return (1.0, -1.0) if self.real else (1.0,)

    def __call__(self, w: Array, weights: Array) -> float:
        table = sinc_sums.angle_table(w * self.b)

        def part(rows: Array) -> float:
            pairs = sum(sinc_sums.pair_sum(table, weights, sign, rows) for sign in self.signs)
            v = self.kernel.mean_wave(w[rows], self.b)[0].prod(axis=1)
            return float(pairs / len(self.signs) - 2 * v @ weights[rows])

        return sum(_over_rows(part, w)) + self.constant

    def with_gradient(self, w: Array, weights: Array) -> tuple[float, Array]:
        table = sinc_sums.angle_table(w * self.b)

        def part(rows: Array) -> tuple[float, Array]:
            (pairs, gradient), (v, slope) = self.pairs(table, weights, rows), self.overlap(w[rows])
            gradient[rows] -= 2 * weights[rows, None] * slope
            return float(pairs - 2 * v @ weights[rows]), gradient

        value, gradient = self.constant, np.zeros(w.shape)
        for part_value, part_gradient in _over_rows(part, w):
            value += part_value
            gradient += part_gradient
        return value, gradient

    def pairs(self, table: Array, weights: Array, rows: Array) -> tuple[float, Array]:
        """The part of ξᵀHξ from the pairs whose later point is in `rows`, and its gradient."""
        gradient = np.zeros(table.shape[1:])
        total = sum(
            sinc_sums.pair_sum_and_gradient(table, weights, sign, rows, gradient)
            for sign in self.signs
        )
        return total / len(self.signs), gradient.T * (self.b / len(self.signs))

    def overlap(self, w: Array) -> tuple[Array, Array]:
        """v_l = Π_j h(w_lj), and its gradient."""
        h, slope = self.kernel.mean_wave(w, self.b)
        before = h.cumprod(axis=1)
        slope[:, 1:] *= before[:, :-1]
        slope[:, :-1] *= h[:, :0:-1].cumprod(axis=1)[:, ::-1]
        return before[:, -1], slope

    def matrix(self, w: Array) -> Array:
        """H, which takes s² memory."""
        table = sinc_sums.angle_table(w * self.b)
        return np.mean([sinc_sums.pair_matrix(table, sign) for sign in self.signs], axis=0)

    def monte_carlo(self, s: Any) -> Any:
        """The expected E of `s` independent frequencies."""
        if not self.real:
            return (1 - self.constant) / s
        # The variance of cos(w·u) is (1 + k(2u))/2 − k(u)².
        doubled = self.kernel.mean_wave(np.zeros_like(self.b), 2 * self.b)[0].prod()
        return max((1 + doubled) / 2 - self.constant, 0) / s


def _over_rows(part: Callable[[Array], T], w: Array) -> Iterator[T]:
    """`part` of equal shares of the pairs, a few at a time so that a long sum can be cancelled.

    The shares depend on the size alone, not on the cores, and so does the rounding.
    """
    work = len(w) * w.size
    n = int(np.clip(work // 2**19, 1, min(4, len(w)))) * (1 + work // 2**28)
    for batch in slices(n, 4):
        yield from each(part, [np.arange(k, len(w), n) for k in range(n)[batch]])


def root(squared_error: float) -> float:
    """√E. Rounding can push E a little below 0."""
    return float(np.sqrt(max(squared_error, 0.0)))


def box_discrepancy(
    frequencies: ArrayLike,
    b: ArrayLike,
    *,
    kernel: str = "gaussian",
    sigma: ArrayLike = 1.0,
    weights: ArrayLike | None = None,
    real: bool = False,
) -> float:
    """The root mean square error of the kernel estimate over the differences |u_j| ≤ b_j.

    `frequencies` is (s, d). `b` and `sigma` are one number, or one for each column, in the units
    of the data. `weights` are 1/s unless given. The estimate is Σ ξ_l exp(−i w_l·u), or with
    `real` its real part, which is what the `cos_sin` map computes.
    """
    w = checks.rows("frequencies", frequencies)
    s, d = w.shape
    width = checks.one_or_each("sigma", sigma, d)
    box = checks.one_or_each("b", b, d, allow_zero=True)
    xi = checks.one_or_each("weights", 1 / s if weights is None else weights, s, allow_zero=True)
    k = checks.choice("kernel", kernel, KERNELS)
    return root(BoxError(k, box / width, checks.flag("real", real))(w * width, xi))
