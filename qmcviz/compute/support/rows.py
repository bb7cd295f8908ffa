"""What a feature map needs to know about a table, whether it is dense, sparse or lazy."""

import numpy as np
from scipy import sparse

from .types import Array, Rows


def dense(X: Rows) -> Array:
    return np.asarray(X.toarray() if sparse.issparse(X) else X, dtype=float)


def sample_rows(X: Rows, n: int, rng: np.random.Generator) -> Array:
    """At most `n` of the rows, as a dense array."""
    if X.shape[0] <= n:
        return dense(X)
    chosen = rng.choice(X.shape[0], n, replace=False)
    return dense(X[np.sort(chosen)])


def column_ranges(X: Rows) -> Array:
    return (dense(X.max(axis=0)) - dense(X.min(axis=0))).ravel()
