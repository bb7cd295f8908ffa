"""Phase quantization: one rounded angle stands for both a cosine and a sine."""

import numpy as np

from ..support.types import Array
from . import loops
from .base import MOST_BITS, Block, Quantizer


class Phase(Quantizer):
    """w·x + θ is rounded to one of 2^B steps. Dividing by sinc(π/2^B) undoes the shrinkage.

    θ cancels between the cosine and the sine, so, unlike the others, it keeps QMC's gain.
    """

    label = "Phase"
    form = "cos_sin"
    bit_range = (2, MOST_BITS)
    default_bits = 4
    block = 2

    def _circle(self) -> Array:
        """The point cos + i sin that each code stands for."""
        n = self.top + 1
        return np.exp(2j * np.pi * np.arange(n) / n) / np.sinc(1 / n)

    @property
    def alphabet(self) -> Array:
        return self._circle().real

    def n_codes(self, m: int) -> int:
        return m // 2

    def codes(self, block: Block) -> Array:
        return loops.round_angles(block.turns, block.shift, self.top)

    def columns(self, codes: Array, weights: Array) -> Array:
        circle = self._circle()
        columns = np.stack([circle.real, circle.imag]).take(codes, axis=1)
        columns *= np.sqrt(weights)[:, None]
        return columns.reshape(2 * len(codes), -1)
