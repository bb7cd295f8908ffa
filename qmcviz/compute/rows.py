"""What a feature map needs to know about a table, dense, sparse or lazy."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.spatial.distance import pdist

from . import checks
from .checks import Array
from .kernels import Kernel

MEDIAN_ROWS = 1000


def dense(X: Any) -> Array:
    return np.asarray(X.toarray() if sparse.issparse(X) else X, dtype=float)


def sample_rows(X: Any, n: int, rng: np.random.Generator) -> Array:
    """At most `n` rows, dense."""
    return dense(X if X.shape[0] <= n else X[np.sort(rng.choice(X.shape[0], n, replace=False))])


def column_ranges(X: Any) -> Array:
    return (dense(X.max(axis=0)) - dense(X.min(axis=0))).ravel()


def median_distance(X: Any, kernel: Kernel, rng: np.random.Generator) -> float:
    """The median non-zero distance within a sample of the rows; 1 if all rows are the same."""
    distances = pdist(sample_rows(X, MEDIAN_ROWS, rng), kernel.metric)
    if distances.any():
        return float(np.median(distances[distances > 0]))
    # The sample can miss a few distinct rows among many duplicates. The column ranges cannot.
    ranges = column_ranges(X)
    return float(pdist([ranges, 0 * ranges], kernel.metric)[0]) or 1.0


def resolve_sigma(
    sigma: ArrayLike, X: Any, kernel: Kernel, rng: np.random.Generator
) -> float | Array:
    """The width that `sigma` asks for: one number, or one for each column."""
    if isinstance(sigma, str):
        if sigma != "median":
            raise ValueError(
                f"sigma must be 'median', a positive number or one for each column; got {sigma!r}."
            )
        return median_distance(X, kernel, rng)
    widths = checks.one_or_each("sigma", sigma, X.shape[1])
    checks.between("sigma", float(widths.min()), 1e-150)  # below this, frequencies overflow
    return widths if np.ndim(sigma) else float(widths[0])
