"""The kernel's width σ: given, or found from the rows."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import pdist

from ..support import checks
from ..support.cancel import checkpoint
from ..support.rows import column_ranges, sample_rows
from ..support.types import Array, Rows
from .base import Kernel

MEDIAN_ROWS = 1000
_NARROWEST = 1e-150  # below this, frequencies overflow


def median_distance(X: Rows, kernel: Kernel, rng: np.random.Generator) -> float:
    """The median non-zero distance within a sample of the rows; 1 if all rows are the same."""
    checkpoint()
    distances = pdist(sample_rows(X, MEDIAN_ROWS, rng), kernel.metric)
    checkpoint()
    if distances.any():
        return float(np.median(distances[distances > 0]))
    # The sample can miss a few distinct rows among many duplicates. The column ranges cannot.
    ranges = column_ranges(X)
    (diagonal,) = pdist([ranges, np.zeros_like(ranges)], kernel.metric)
    return float(diagonal) or 1.0


def resolve_sigma(
    sigma: ArrayLike, X: Rows, kernel: Kernel, rng: np.random.Generator
) -> float | Array:
    """The width that `sigma` asks for: one number, or one for each column."""
    if isinstance(sigma, str):
        if sigma != "median":
            raise ValueError(
                f"sigma must be 'median', a positive number or one for each column; got {sigma!r}."
            )
        return median_distance(X, kernel, rng)
    widths = checks.one_or_each("sigma", sigma, X.shape[1])
    checks.between("sigma", float(widths.min()), _NARROWEST)
    return widths if np.ndim(sigma) else float(widths[0])
