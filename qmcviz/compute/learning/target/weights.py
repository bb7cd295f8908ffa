"""How much each distinct row counts while frequencies are learned.

Ridge regression, which has the true weights, fits a few heavy rows on almost any features. It is
the other rows that say what the features should be. So the weights are winsorised here.
"""

import numpy as np

from qmcviz.compute.support.types import Array

_HEAVY_SHARE = 0.2  # the heaviest rows, which are at most this share and this number, are capped
_MOST_HEAVY_ROWS = 200
_CAP = 3  # as a multiple of the greatest weight among the other rows
_LEAST_CLASS_ROWS = 5  # a smaller class has no usual weight


def capped(weights: Array) -> Array:
    """So that a few rows cannot outweigh the table."""
    return np.minimum(weights, _cap(weights))


def capped_within_classes(weights: Array, one_hot: Array) -> Array:
    """Likewise, but a weight that is usual in its class stays, as it may balance the classes."""
    usual = [
        np.median(weights[is_member]) if is_member.sum() >= _LEAST_CLASS_ROWS else 0.0
        for is_member in (one_hot > 0).T
    ]
    return np.minimum(weights, np.maximum(_cap(weights), _CAP * (one_hot @ usual)))


def _cap(weights: Array) -> float:
    n_heavy = min(int(_HEAVY_SHARE * len(weights)), _MOST_HEAVY_ROWS)
    return float(_CAP * np.sort(weights)[-1 - n_heavy])
