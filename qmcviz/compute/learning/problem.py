"""What every way of learning frequencies is given."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..kernels import Kernel
from ..prediction.held_out import Head, HeldOut
from ..prediction.target import Target
from ..quality.box import BoxDiscrepancy
from ..support.bends import Bends
from ..support.types import Array

AUTO = "auto"  # as `knots`
MOST_VALUES = 2**24  # of the rows that learning is given
MOST_CLASSES = 512  # that learning sees


class Step(NamedTuple):
    """Where learning stands. Only learning from the target has more than the first three."""

    frequencies: Array
    weights: Array
    squared_error: float
    phases: Array | None = None
    widths: Array | None = None
    bends: tuple[Bends, ...] = ()
    held_out: HeldOut | None = None
    head: Head | None = None


OnStep = Callable[[Step], None]  # called at the start and after every step; the last is the result


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A classical set of frequencies to improve. Everything is in units of σ."""

    frequencies: Array
    weights: Array
    phases: Array
    n_sines: int  # the first frequencies have one, and the others do not
    rows: Array
    target: Target | None  # of those rows
    kernel: Kernel
    half_widths: Array  # of the box
    is_real: bool  # whether the estimate is the real part alone
    max_iter: int
    optimizer: str
    knots: int | str | None = None
    rng: np.random.Generator
    n_placed: int = 0  # the first frequencies, which come from earlier learning

    @property
    def phase_noise(self) -> Array:
        """A frequency with no sine has a random phase, which adds this times its squared weight to
        the squared error. A method that learns weights must heed it.
        """
        return (np.arange(len(self.weights)) >= self.n_sines) / 2

    def resumed(self, frequencies: Array, weights: Array) -> "Problem":
        """The same, from where earlier learning stood. Greedy learning may have had fewer."""
        n = len(frequencies)
        return replace(
            self,
            frequencies=np.vstack([frequencies, self.frequencies[n:]]),
            weights=weights if n == len(self.weights) else self.weights,
            n_placed=n,
        )

    def box(self) -> BoxDiscrepancy:
        return BoxDiscrepancy(self.kernel, self.half_widths, self.is_real)
