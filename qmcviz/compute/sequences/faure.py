"""Faure's sequence, in the smallest prime base p ≥ d."""

import numpy as np
from scipy import linalg

from ..support.cancel import checkpoint
from ..support.types import Array
from .primes import digits, fraction, primes


def faure(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Coordinate j multiplies the index's digits by the j-th power of the Pascal matrix, mod p.

    It is randomised by a permutation of each digit, and uniform digits after the last.
    """
    base = next(primes(d))
    current = digits(np.arange(s), base)
    n_digits = current.shape[1]
    pascal = linalg.pascal(n_digits, kind="lower").astype(int) % base
    points = np.empty((s, d))
    for j in range(d):
        checkpoint()
        if rng is None:
            points[:, j] = fraction(current, base)
        else:
            permutations = rng.permuted(np.tile(np.arange(base), (n_digits, 1)), axis=1)
            points[:, j] = fraction(permutations[np.arange(n_digits), current], base)
        current = current @ pascal % base
    return points if rng is None else points + rng.random((s, d)) / base**n_digits
