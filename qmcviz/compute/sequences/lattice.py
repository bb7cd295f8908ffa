"""Rank-1 lattices, built component by component."""

from functools import lru_cache

import numpy as np

from ..support.cancel import checkpoint
from ..support.compiling import compiled
from ..support.types import Array

_MOST_CANDIDATES = 128


def lattice(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """frac(k·z/s) for k = 0 … s − 1, randomised by a uniform shift."""
    points = np.outer(np.arange(s), generating_vector(s, d)) % s / s
    return points if rng is None else (points + rng.random(d)) % 1


@lru_cache(maxsize=64)
def generating_vector(s: int, d: int) -> tuple[int, ...]:
    """Each z_j minimises P₂ = mean over k of Π_j (1 + γ 2π² B₂(frac(k z_j/s))), given the others.

    The columns of a table matter equally, so all have the weight γ = 1/2d. That is small enough
    for pairs of coordinates to count most, in any dimension.
    """
    t = np.arange(s) / s
    factors = 1 + np.pi**2 / d * (t**2 - t + 1 / 6)
    units = np.flatnonzero(np.gcd(np.arange(s // 2 + 1), s) == 1)  # s − z would mirror z
    rng = np.random.default_rng(0)
    z = [1]
    product = factors.copy()  # for each k, over the components so far
    for _ in range(d - 1):
        checkpoint()
        candidates = np.sort(rng.permutation(units)[:_MOST_CANDIDATES])
        scores = _criteria(product, factors, candidates)
        best = candidates[scores <= scores.min() * (1 + 1e-13)]
        z.append(int(best[0]))  # the first of ties, so that rounding does not choose
        product *= factors[np.arange(s) * z[-1] % s]
    return tuple(z)


@compiled
def _criteria(product: Array, factors: Array, candidates: Array) -> Array:
    """s times the P₂ that each candidate would give as the next component."""
    s = len(product)
    scores = np.empty(len(candidates))
    for i, z in enumerate(candidates):
        total = 0.0
        position = 0  # k·z mod s
        for k in range(s):
            total += product[k] * factors[position]
            position += z if position + z < s else z - s
        scores[i] = total
    return scores
