"""Halton sequences: radical inverses in the first d primes."""

import numpy as np
from scipy.stats import qmc

from ..checks import Array


def halton(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Randomised by permuting the digits."""
    seed = None if rng is None else rng.integers(2**63)
    return qmc.Halton(d, scramble=rng is not None, rng=seed).random(s)
