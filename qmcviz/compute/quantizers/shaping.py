"""Noise shaping: each rounding error is fed forward, so that it cancels in a weighted sum."""

import math

import numpy as np

from ..support import checks
from ..support.types import Array
from . import loops
from .base import Block, Quantizer

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
MOST_ORDER = 3
_DEFAULT_BLOCKS = {1: 3, 2: 7, 3: 10}  # by order
_MOST_SUMS = 2**16


class NoiseShaper(Quantizer):
    """q_i = Q(c z_i + Σ taps_j u_(i − lags_j)), with the state u the rounding error so far.

    Each block of λ levels is condensed into one column, √(2/p) ⟨v, q⟩ / (c ‖v‖).
    """

    condenses = True
    lags: Array
    taps: Array
    v: Array

    @property
    def gain(self) -> float:
        """c, the largest scale that keeps |u| ≤ 1/L on every input."""
        return (2**self.bits - float(np.abs(self.taps).sum())) / self.top

    def period(self, m: int) -> int:
        """After how many values the state starts again."""
        return m

    def first_state(self, block: Block) -> Array:
        return np.zeros(len(block.keys))

    def shape(self, block: Block) -> tuple[Array, Array]:
        """The code of each value, and the state after it."""
        values = block.cosines()
        first = self.first_state(block)
        period = self.period(len(values))
        codes = loops.shape_noise(values, self.top, self.gain, self.lags, self.taps, period, first)
        return codes, values  # the loop has put the states in the place of the values

    def sums(self, codes: Array) -> Array:
        """⟨v, k⟩ over the codes k of each block's values."""
        return codes

    def columns(self, codes: Array, weights: Array) -> Array:
        sums = self.sums(codes)
        scale = np.sqrt(2 / len(sums)) / (self.gain * np.linalg.norm(self.v))
        return (sums * (2 / self.top) - self.v.sum()) * scale

    def explain(self, block: Block) -> tuple[Array, Array]:
        codes, states = self.shape(block)
        return self.alphabet[codes], states

    def condensed(self, z: Array) -> Array:
        """The columns that unquantized values, laid out (values, rows), would give."""
        sums = loops.condense(z, self.v.astype(float))
        return sums * (np.sqrt(2 / len(sums)) / np.linalg.norm(self.v.astype(float)))

    def error_bound(self) -> float:
        """The most that a row's columns can differ from `condensed`, in the Euclidean norm.

        The errors c z − q are the states, filtered by the feedback. So ⟨v, c z − q⟩ is at most
        1/L times the ℓ¹ norm of v under the same filter, whatever the states are.
        """
        feedback = np.zeros(self.lags[-1] + 1)
        feedback[0] = 1
        feedback[self.lags] = -self.taps
        filtered = np.convolve(self.v[::-1], feedback)[: self.period(len(self.v) + len(feedback))]
        norm = np.linalg.norm(self.v.astype(float))
        return float(np.sqrt(2) * np.abs(filtered).sum() / (self.top * self.gain * norm))


class SigmaDelta(NoiseShaper):
    """Order r pushes the error to high frequencies, where v = (1 + t + … + t^(λ̃−1))^r removes it.

    Only the condensed sums are stored: they are whole numbers from 0 to L‖v‖₁.
    """

    label = "Sigma-Delta"
    options = ("order", "block")

    def __init__(self, bits: int | None = None, order: int = 1, block: int | None = None) -> None:
        super().__init__(bits)
        self.order = r = checks.count("order", order, most=MOST_ORDER)
        self.block = _DEFAULT_BLOCKS[r] if block is None else checks.count("block", block)
        if excess := (self.block - 1) % r:
            raise ValueError(
                f"block for Sigma-Delta of order {r} must be 1 more than a multiple of {r}, "
                f"such as {self.block - excess} or {self.block - excess + r}; got {block}."
            )
        length = (self.block - 1) // r + 1
        if self.top * length**r >= 2**31:
            raise ValueError(f"block={block} makes a sum of more than 31 bits; use a shorter one.")
        self.lags = 6 * np.arange(r) ** 2 + 1
        self.taps = np.array(
            [math.prod(i / (i - j) for i in self.lags if i != j) for j in self.lags], float
        )
        self.v = np.rint(np.polynomial.polynomial.polypow(np.ones(length), r)).astype(np.int32)

    @property
    def largest_code(self) -> int:
        return self.top * int(self.v.sum())

    @property
    def code_bits(self) -> int:
        return self.largest_code.bit_length()

    def n_codes(self, m: int) -> int:
        return m // self.block

    def first_state(self, block: Block) -> Array:
        """Uniform on [−1/L, 1/L] for order 1, which makes every later state uniform too."""
        if self.order > 1:
            return super().first_state(block)
        return (2 * loops.first_uniforms(block.keys) - 1) / self.top

    def codes(self, block: Block) -> Array:
        return loops.condense(self.shape(block)[0], self.v)


class Beta(NoiseShaper):
    """Distributed noise shaping: each block is a β-expansion, read with v = (β⁻¹, …, β^−λ)."""

    label = "Beta"
    options = ("beta", "block")

    def __init__(
        self, bits: int | None = None, beta: float = 1.5, block: int | None = None
    ) -> None:
        super().__init__(bits)
        self.beta = checks.between("beta", beta, 1, 2)
        self.lags = np.array([1])
        self.taps = np.array([self.beta])
        self.block = self._default_block() if block is None else checks.count("block", block)
        self.v = self.beta ** -np.arange(1.0, self.block + 1)
        self._sums = self._distinct_sums() if math.isclose(self.beta, GOLDEN_RATIO) else None

    def _default_block(self) -> int:
        """The shortest block, up to 32, whose last state is a small part of its sum."""
        v = self.beta ** -np.arange(1.0, 33)
        leftover = v / np.sqrt(np.cumsum(v**2)) / (self.gain * self.top)
        return min(1 + int(np.sum(leftover > 0.1)), len(v))

    def _distinct_sums(self) -> Array | None:
        """Every value of ⟨v, k⟩, if storing its rank saves bits: β² = β + 1 makes many coincide."""
        sums = np.zeros(1)
        for weight in self.v:
            sums = np.sort((sums[:, None] + weight * np.arange(self.top + 1)).ravel())
            sums = sums[np.diff(sums, prepend=-1) > 1e-7]
            if len(sums) > _MOST_SUMS:
                return None
        return sums if (len(sums) - 1).bit_length() < self.block * self.bits else None

    @property
    def largest_code(self) -> int:
        return self.top if self._sums is None else len(self._sums) - 1

    @property
    def code_bits(self) -> int:
        return self.largest_code.bit_length()

    def n_codes(self, m: int) -> int:
        return m if self._sums is None else m // self.block

    def period(self, m: int) -> int:
        return self.block

    def codes(self, block: Block) -> Array:
        codes = self.shape(block)[0]
        if self._sums is None:
            return codes
        edges = (self._sums[1:] + self._sums[:-1]) / 2
        return edges.searchsorted(loops.condense(codes, self.v)).astype(np.int32)

    def sums(self, codes: Array) -> Array:
        return loops.condense(codes, self.v) if self._sums is None else self._sums[codes]
