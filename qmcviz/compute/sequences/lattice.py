"""Rank-1 lattices, built component by component."""

from functools import lru_cache

import numpy as np

from ..cancel import checkpoint
from ..checks import Array
from ..jit import compiled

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
    rng, z, product = np.random.default_rng(0), [1], factors.copy()
    for _ in range(d - 1):
        checkpoint()
        candidates = np.sort(rng.permutation(units)[:_MOST_CANDIDATES])
        scores = _criteria(product, factors, candidates)
        z.append(int(candidates[np.argmax(scores <= scores.min() * (1 + 1e-13))]))  # first of ties
        product *= factors[np.arange(s) * z[-1] % s]
    return tuple(z)


@compiled
def _criteria(product: Array, factors: Array, candidates: Array) -> Array:
    s, scores = len(product), np.empty(len(candidates))
    for i, z in enumerate(candidates):
        total, position = 0.0, 0
        for k in range(s):
            total += product[k] * factors[position]
            position += z if position + z < s else z - s
        scores[i] = total
    return scores
