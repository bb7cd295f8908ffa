"""Quantizers that round each value z = cos(w·x + θ) on its own."""

import numpy as np

from ..checks import Array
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
