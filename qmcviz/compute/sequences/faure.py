"""Faure's sequence, in the smallest prime base p ≥ d."""

import numpy as np
from scipy import linalg

from ..checks import Array
from .primes import digits, fraction, primes


def faure(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Coordinate j multiplies the index's digits by the j-th power of the Pascal matrix, mod p.

    It is randomised by a permutation of each digit, and uniform digits after the last.
    """
    base = next(primes(d))
    current = digits(np.arange(s), base)
    n = current.shape[1]
    pascal = linalg.pascal(n, kind="lower").astype(int) % base
    points = np.empty((s, d))
    for j in range(d):
        if rng is None:
            points[:, j] = fraction(current, base)
        else:
            permutations = rng.permuted(np.tile(np.arange(base), (n, 1)), axis=1)
            points[:, j] = fraction(permutations[np.arange(n), current], base)
        current = current @ pascal % base
    return points if rng is None else points + rng.random((s, d)) / base**n
