"""Primes and digits, for sequences in bases other than 2."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from ..support.types import Array


def primes(start: int = 2) -> Iterator[int]:
    for n in count(max(start, 2)):
        if all(n % k for k in range(2, math.isqrt(n) + 1)):
            yield n


def digits(indices: Array, base: int) -> Array:
    """The digits of each index, lowest first, as many as the last index has."""
    places = [1]
    while places[-1] * base <= indices[-1]:
        places.append(places[-1] * base)
    return indices[:, None] // np.array(places) % base


def fraction(digits: Array, base: int) -> Array:
    """0.d₁d₂… in `base`, from the last axis. One division keeps it in its cell."""
    n = digits.shape[-1]
    return (digits @ base ** np.arange(n - 1, -1, -1)) / base**n
