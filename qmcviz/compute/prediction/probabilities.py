"""Probabilities of classes from the scores of ridge regression."""

import numpy as np

from ..support.types import Array
from .ridge import Ridge

_SOFTNESS = 0.2  # how gently a score is kept above 0, as a share of the noise's variance
_SHARPEST = 5.0


def class_probabilities(model: Ridge, scores: Array) -> Array:
    """Probabilities in the order of the scores, for a model of one 0-or-1 column for each class.

    Such scores estimate the probabilities, and do so well where the classes overlap. Where the
    classes are far apart they are too timid. So they are raised to the power 1/√(1 − R²), for the
    share R² of the target's variance that the model explains. That needs no second pass over the
    rows.
    """
    remainder = model.spectrum.remainders(np.array([model.ridge])).sum()
    total = model.spectrum.target_squares.sum()
    power = min(np.sqrt(total / remainder), _SHARPEST) if remainder else 1.0
    noise_variance = remainder / model.moments.weight / scores.shape[1]
    # exp(asinh(x)) is 2x for large x, and falls like 1/2|x| below 0.
    logs = power * np.arcsinh(scores / (2 * _SOFTNESS * max(noise_variance, 1e-6)))
    odds = np.exp(logs - logs.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)
