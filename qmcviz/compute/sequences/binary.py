"""Digital sequences in base 2."""

import numpy as np
from scipy.stats import qmc

from .. import checks
from ..checks import Array


def sobol(s: int, d: int, rng: np.random.Generator | None) -> Array:
    """Joe and Kuo's direction numbers, randomised by a linear matrix scramble and a shift."""
    checks.count("d, the number of columns for Sobol' points,", d, most=qmc.Sobol.MAXDIM)
    seed = None if rng is None else rng.integers(2**63)
    engine = qmc.Sobol(d, scramble=rng is not None, rng=seed)
    # SciPy warns when a first draw is not a power of two, but any prefix is a valid set.
    return np.vstack([engine.random(1), engine.random(s - 1)])
