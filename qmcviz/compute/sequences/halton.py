"""Halton sequences: radical inverses in the first d primes."""

from itertools import islice

import numpy as np
from scipy.stats import qmc

from ..checks import Array
from .primes import digits, fraction, primes


def halton(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Randomised by permuting the digits."""
    seed = None if rng is None else rng.integers(2**63)
    return qmc.Halton(d, scramble=rng is not None, rng=seed).random(s)


def halton_rr2(s: int, d: int, rng: None) -> Array:
    """Every 701st point from the 1000th, with Kocis and Whiten's reverse-radix digit permutation.

    A leap that is one of the bases would fix that coordinate's first digit, so from the 126th
    column the leap is the next prime after the bases.
    """
    *bases, next_prime = islice(primes(), d + 1)
    indices = 1000 + max(701, next_prime) * np.arange(s)
    return np.transpose([fraction(_reverse_radix(p)[digits(indices, p)], p) for p in bases])


def _reverse_radix(base: int) -> Array:
    """0, 1, 2, … with their bits reversed, less those that are no digit of `base`."""
    order = np.zeros(1, int)
    while len(order) < base:
        order = np.concatenate([2 * order, 2 * order + 1])
    return order[order < base]
