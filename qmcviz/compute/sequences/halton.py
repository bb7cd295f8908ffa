"""Halton sequences: radical inverses in the first d primes."""

import math
from collections.abc import Callable
from functools import partial
from itertools import islice

import numpy as np
from scipy.stats import qmc

from ..support.cancel import checkpoint
from ..support.compiling import compiled
from ..support.types import Array
from .primes import digits, fraction, primes

_FIRST_INDEX = 1000
_LEAP = 701
_MOST_COLUMNS_TO_SHUFFLE = 10_000


def halton(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Randomised by permuting the digits.

    These are the points of SciPy's `Halton`. That holds every column's permutations at once,
    which takes memory of the order of d², so here the columns are made one by one. Time still grows
    like d², so past 10,000 columns a random linear map of the digits takes each shuffle's place.
    """
    if rng is None:
        return qmc.Halton(d, scramble=False).random(s)
    (source,) = np.random.default_rng(rng.integers(2**63)).spawn(1)
    permuted = _shuffled if d <= _MOST_COLUMNS_TO_SHUFFLE else _mapped_linearly
    points = np.empty((s, d))
    for column, base in enumerate(islice(primes(), d)):
        checkpoint()
        points[:, column] = _permuted_radical_inverses(s, base, partial(permuted, base, source))
    return points


def _shuffled(base: int, rng: np.random.Generator, digits: Array) -> Array:
    return rng.permutation(base)[digits]


def _mapped_linearly(base: int, rng: np.random.Generator, digits: Array) -> Array:
    """Matoušek's scramble. As the base is prime, it is a permutation too."""
    return (rng.integers(1, base) * digits + rng.integers(base)) % base


def _permuted_radical_inverses(s: int, base: int, permuted: Callable[[Array], Array]) -> Array:
    """0, 1, … s − 1 mirrored about the point in `base`, with a permutation for each place."""
    n_places = math.ceil(54 / math.log2(base)) - 1  # as many as float64 can tell apart
    inverses = np.zeros(s)
    quotients = np.arange(s)
    place_value = 1 / base
    for _ in range(n_places):
        quotients, remainders = np.divmod(quotients, base)
        inverses += permuted(remainders) * place_value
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
        points[:, column] = fraction(_reverse_radix(digits(indices, base), base), base)
    return points


@compiled
def _reverse_radix(ranks: Array, base: int) -> Array:
    """Of the digits of `base`, sorted with their bits reversed, the one at each rank.

    It is found from its lowest bit up, by counting the digits that would have a 0 there.
    """
    found = np.zeros_like(ranks)
    for place in np.ndindex(ranks.shape):
        rank = ranks[place]
        digit = 0
        shift = 0
        while 1 << shift < base:
            n_with_zero = (base - digit + (2 << shift) - 1) >> (shift + 1)
            if rank >= n_with_zero:
                rank -= n_with_zero
                digit += 1 << shift
            shift += 1
        found[place] = digit
    return found
