"""Halton sequences: radical inverses in the first d primes."""

import math
from itertools import islice

import numpy as np
from scipy.stats import qmc

from ..support.cancel import checkpoint
from ..support.types import Array
from .primes import digits, fraction, primes

_FIRST_INDEX = 1000
_LEAP = 701


def halton(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Randomised by permuting the digits.

    These are the points of SciPy's `Halton`. That holds every column's permutations at once,
    which takes memory of the order of d², so here the columns are made one by one.
    """
    if rng is None:
        return qmc.Halton(d, scramble=False).random(s)
    (source,) = np.random.default_rng(rng.integers(2**63)).spawn(1)
    points = np.empty((s, d))
    for column, base in enumerate(islice(primes(), d)):
        checkpoint()
        points[:, column] = _permuted_radical_inverses(s, base, source)
    return points


def _permuted_radical_inverses(s: int, base: int, rng: np.random.Generator) -> Array:
    """0, 1, … s − 1 mirrored about the point in `base`, with a permutation for each place."""
    n_places = math.ceil(54 / math.log2(base)) - 1  # as many as float64 can tell apart
    inverses = np.zeros(s)
    quotients = np.arange(s)
    place_value = 1 / base
    for _ in range(n_places):
        quotients, remainders = np.divmod(quotients, base)
        inverses += rng.permutation(base)[remainders] * place_value
        place_value /= base
    return inverses


def halton_rr2(s: int, d: int, rng: None) -> Array:
    """Every 701st point from the 1000th, with Kocis and Whiten's reverse-radix digit permutation.

    A leap that is one of the bases would fix that coordinate's first digit, so from the 126th
    column the leap is the next prime after the bases.
    """
    *bases, next_prime = islice(primes(), d + 1)
    indices = _FIRST_INDEX + max(_LEAP, next_prime) * np.arange(s)
    points = np.empty((s, d))
    for column, base in enumerate(bases):
        checkpoint()
        points[:, column] = fraction(_reverse_radix(base)[digits(indices, base)], base)
    return points


def _reverse_radix(base: int) -> Array:
    """0, 1, 2, … with their bits reversed, less those that are no digit of `base`."""
    order = np.zeros(1, int)
    while len(order) < base:
        order = np.concatenate([2 * order, 2 * order + 1])
    return order[order < base]
