"""Sets that are random by nature."""

import numpy as np

from ..checks import Array


def monte_carlo(s: int, d: int, rng: np.random.Generator) -> Array:
    return rng.random((s, d))
