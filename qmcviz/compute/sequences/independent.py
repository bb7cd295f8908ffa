"""Sets that are random by nature."""

import numpy as np
from scipy import special

from ..checks import Array


def monte_carlo(s: int, d: int, rng: np.random.Generator) -> Array:
    return rng.random((s, d))


def orthogonal(s: int, d: int, rng: np.random.Generator) -> Array:
    """Blocks of d orthogonal directions with χ lengths, mapped into the cube (Yu et al., 2016)."""
    q, r = np.linalg.qr(rng.standard_normal((-(-s // d), d, min(s, d))))
    # The signs of R's diagonal make Q uniform over the orthogonal matrices.
    directions = q.mT * np.sign(np.diagonal(r, axis1=1, axis2=2))[:, :, None]
    lengths = np.sqrt(rng.chisquare(d, (s, 1)))
    return special.ndtr(directions.reshape(-1, d)[:s] * lengths)
