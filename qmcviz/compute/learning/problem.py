"""What every way of learning frequencies is given."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..kernels import Kernel
from ..quality.box import BoxDiscrepancy
from ..support.types import Array

# Called with the frequencies, their weights and their squared error, at the start and after
# every step. The last call is the result.
OnStep = Callable[[Array, Array, float], None]


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A classical set of frequencies to improve. Everything is in units of σ.

    A frequency with no sine column has a random phase. That adds `phase_noise` times its squared
    weight to the squared error, which a method that learns weights must heed.
    """

    frequencies: Array
    weights: Array
    phase_noise: Array
    rows: Array
    box: BoxDiscrepancy
    max_iter: int
    optimizer: str
    rng: np.random.Generator

    @property
    def kernel(self) -> Kernel:
        return self.box.kernel
