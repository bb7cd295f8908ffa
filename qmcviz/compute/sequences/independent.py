"""Sets that are random by nature."""

import numpy as np
from scipy import special

from ..support.cancel import checkpoint
from ..support.threads import slices
from ..support.types import Array

_VALUES_AT_ONCE = 2**20


def monte_carlo(s: int, d: int, rng: np.random.Generator) -> Array:
    return rng.random((s, d))


def orthogonal(s: int, d: int, rng: np.random.Generator) -> Array:
    """Blocks of d orthogonal directions with χ lengths, mapped into the cube (Yu et al., 2016)."""
    n_blocks = -(-s // d)
    blocks = []
    for batch in slices(n_blocks, max(1, _VALUES_AT_ONCE // d**2)):
        checkpoint()
        blocks.append(_orthogonal_blocks(batch.stop - batch.start, min(s, d), d, rng))
    points = np.concatenate(blocks)[:s]
    points *= np.sqrt(rng.chisquare(d, (s, 1)))
    return special.ndtr(points, out=points)


def _orthogonal_blocks(n_blocks: int, size: int, d: int, rng: np.random.Generator) -> Array:
    """Unit vectors as rows, each orthogonal to the others in its block of `size`."""
    q, r = np.linalg.qr(rng.standard_normal((n_blocks, d, size)))
    # The signs of R's diagonal make Q uniform over the orthogonal matrices.
    signs = np.sign(np.diagonal(r, axis1=1, axis2=2))
    return (q.mT * signs[:, :, None]).reshape(-1, d)
