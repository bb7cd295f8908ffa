"""Quantizers that round each value z = cos(w·x + θ) on its own."""

from functools import cache

import numpy as np
from scipy import optimize, stats

from ..support.types import Array
from . import loops
from .base import Block, Quantizer


class Scalar(Quantizer):
    """A column is its level times `gain` √(2ξ)."""

    gain = 1.0

    def columns(self, codes: Array, weights: Array) -> Array:
        levels = self.alphabet.take(codes)
        levels *= self.gain * np.sqrt(2 * weights)[:, None]
        return levels


class Stochastic(Scalar):
    """One of the two neighbouring levels, with mean z. Unbiased between different rows."""

    label = "Stochastic"

    def codes(self, block: Block) -> Array:
        return loops.round_randomly(block.cosines(), self.top, block.keys)


class Nearest(Scalar):
    """The nearest level. It is biased, badly so at one bit."""

    label = "Nearest"
    default_bits = 4

    def codes(self, block: Block) -> Array:
        return loops.round_to_nearest(block.cosines(), self.top)


class Universal(Nearest):
    """sign z, with the estimate ⟨q, q′⟩/m. That is exact at distance 0, for a distorted kernel."""

    label = "Universal"
    bit_range = (1, 1)
    default_bits = 1
    gain = 0.5**0.5


class Semi(Universal):
    """sign z on one side alone. The estimate (π/2m)⟨z, q′⟩ is unbiased."""

    label = "Semi"
    one_sided = True
    gain = np.pi / 4


class LloydMax(Scalar):
    """The levels of least squared error D for the arcsine density of z, scaled by 1/(1 − 2D)."""

    label = "Lloyd–Max"

    def __init__(self, bits: int | None = None) -> None:
        super().__init__(bits)
        self._levels, self.distortion = _lloyd_max(self.top + 1)
        self.gain = 1 / (1 - 2 * self.distortion)
        edges = np.append((self._levels[1:] + self._levels[:-1]) / 2, np.inf)
        # With eight cells for each level, no cell holds two edges.
        self._lowest = edges.searchsorted(np.linspace(-1, 1, 8 * len(edges), endpoint=False))
        self._edge = edges[self._lowest]

    @property
    def alphabet(self) -> Array:
        return self._levels

    def codes(self, block: Block) -> Array:
        return loops.round_by_table(block.cosines(), self._lowest, self._edge)


@cache
def _lloyd_max(n: int) -> tuple[Array, float]:
    """The fixed point of Lloyd's iteration, where each level is the mean of its cell, and its D."""

    def cells(levels: Array) -> tuple[Array, Array]:
        """The mean of z in each level's cell, and the cell's probability."""
        edges = np.r_[-1, (levels[1:] + levels[:-1]) / 2, 1]
        angles = np.arcsin(edges)
        return -np.diff(np.cos(angles)) / np.diff(angles), np.diff(angles) / np.pi

    # Plain iteration takes of the order of n² steps. Newton's method takes a few, from levels
    # spaced by the cube root of the density.
    start = 2 * stats.beta.ppf((np.arange(n) + 0.5) / n, 5 / 6, 5 / 6) - 1
    fixed_point = optimize.root(lambda x: cells(x)[0] - x, start, tol=1e-13).x
    levels, probabilities = cells(fixed_point)
    symmetric = (levels - levels[::-1]) / 2
    return symmetric, float(0.5 - probabilities @ levels**2)
