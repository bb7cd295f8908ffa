"""What a feature map needs to know about a table, whether it is dense, sparse or lazy."""

import numpy as np
from scipy import sparse

from .types import Array, Rows


def dense(X: Rows) -> Array:
    return np.asarray(X.toarray() if sparse.issparse(X) else X, dtype=float)


def sample_positions(
    n_rows: int, n: int, rng: np.random.Generator, weights: Array | None = None
) -> Array | slice:
    """The places of at most `n` rows, in order. A row of weight 0 is never among them."""
    if weights is not None:
        counted = np.flatnonzero(weights)
        return counted[sample_positions(len(counted), n, rng)]
    if n_rows <= n:
        return slice(None)
    return np.sort(rng.choice(n_rows, n, replace=False))


def column_ranges(X: Rows) -> Array:
    return (dense(X.max(axis=0)) - dense(X.min(axis=0))).ravel()
