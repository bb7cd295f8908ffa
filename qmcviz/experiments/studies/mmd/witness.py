"""One pair of samples, over the function that shows where they differ."""

import numpy as np

from qmcviz.compute.kernels import Kernel
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.projections import flattened
from qmcviz.experiments.framework.result import Series

_PIXELS = 64
_MARGIN = 0.12  # of the samples' extent


def samples_over_witness(pooled: Array, kernel: Kernel, sigma: float) -> list[Series]:
    """X and Y on their two widest directions, and the witness function of what is drawn.

    The witness at a place is its mean kernel with the rows of X, less that with the rows of Y.
    """
    flat = flattened(pooled)
    first, second = np.split(flat, 2)
    margin = _MARGIN * (np.ptp(flat, axis=0).max() or 1.0)
    x, y = np.linspace(flat.min(axis=0) - margin, flat.max(axis=0) + margin, _PIXELS).T
    places = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    witness = kernel.gram(places, first, sigma) - kernel.gram(places, second, sigma)
    picture = witness.mean(axis=1).reshape(_PIXELS, _PIXELS)
    return [
        Series("samples", "witness", x, y, "image", value=picture),
        Series("samples", "first", first[:, 0], first[:, 1], "points"),
        Series("samples", "second", second[:, 0], second[:, 1], "points"),
    ]
