"""Digital sequences in base 2. A coordinate is an integer of `BITS` binary places."""

from bisect import bisect
from collections.abc import Iterator
from functools import lru_cache
from itertools import count, islice

import numpy as np
from scipy.stats import qmc

from ..support import checks
from ..support.cancel import checkpoint
from ..support.types import Array

BITS = 30


def sobol(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Joe and Kuo's direction numbers, randomised by a linear matrix scramble and a shift."""
    checks.count("d, the number of columns for Sobol' points,", d, most=qmc.Sobol.MAXDIM)
    seed = None if rng is None else rng.integers(2**63)
    engine = qmc.Sobol(d, scramble=rng is not None, bits=BITS, rng=seed)
    checkpoint()
    # SciPy warns when a first draw is not a power of two, but any prefix is a valid set.
    return np.vstack([engine.random(1), engine.random(s - 1)])


def digital_net(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Sobol's generating matrices, randomised by a digital shift alone."""
    return _shifted((sobol(s, d, None) * 2**BITS).astype(np.int64), rng)


def niederreiter(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Matrices from the irreducible polynomials, randomised as for Sobol'."""
    n_columns = (s - 1).bit_length()
    matrices = _niederreiter_matrices(d)[:, :, :n_columns]
    if rng is not None:
        below = np.tril(rng.integers(2, size=(d, BITS, BITS), dtype=np.uint8), -1)
        matrices = (below + np.eye(BITS, dtype=np.uint8)) @ matrices % 2
    place_values = 2 ** np.arange(BITS - 1, -1, -1)
    points = np.zeros((1, d), np.int64)
    for column in (place_values @ matrices).T:  # each bit of the index doubles the set
        checkpoint()
        points = np.vstack([points, points[: s - len(points)] ^ column])
    return _shifted(points, rng)


def _shifted(points: Array, rng: np.random.Generator | None) -> Array:
    if rng is not None:
        points = points ^ rng.integers(2**BITS, size=points.shape[1])
    return points / 2**BITS


@lru_cache(maxsize=4)
def _niederreiter_matrices(d: int) -> Array:
    """Row qe + u, for a polynomial p of degree e, expands x^(e−u−1) / p^(q+1) in powers of 1/x."""
    rows = []
    for p in islice(_irreducibles(), d):
        checkpoint()
        e = p.bit_length() - 1
        expansion = 1 << (BITS + e)  # 1, with room for the powers of 1/x below it
        for row in range(BITS):
            if row % e == 0:
                expansion = _divide(expansion, p)[0]
            rows.append(expansion >> (row % e + 1))
    bits = np.array(rows)[:, None] >> np.arange(BITS - 1, -1, -1) & 1
    return bits.astype(np.uint8).reshape(d, BITS, BITS)


def _irreducibles() -> Iterator[int]:
    """x, x + 1, x² + x + 1, …: polynomials over GF(2), whose coefficients are an integer's bits."""
    found: list[int] = []
    for p in count(2):
        half_degree = (p.bit_length() - 1) // 2
        factors = found[: bisect(found, (2 << half_degree) - 1)]
        if all(_divide(p, factor)[1] for factor in factors):
            found.append(p)
            yield p


def _divide(dividend: int, divisor: int) -> tuple[int, int]:
    """The quotient and remainder of polynomials over GF(2)."""
    quotient = 0
    while (shift := dividend.bit_length() - divisor.bit_length()) >= 0:
        quotient |= 1 << shift
        dividend ^= divisor << shift
    return quotient, dividend
