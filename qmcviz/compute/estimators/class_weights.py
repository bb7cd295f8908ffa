"""`class_weight`, as a weight for each row."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..prediction.target import Target
from ..support import checks, dask_arrays
from ..support.types import Array

ClassWeight = str | Mapping[Any, float] | None

# The evidence takes a row of weight k for k rows that agree, and so would fit it exactly. Class
# weights above this are therefore scaled down together, unless the ridge is given.
_MOST_WEIGHT = 100


def with_class_weights(
    target: Target, class_weight: ClassWeight, *, is_ridge_given: bool
) -> Target:
    if class_weight is None:
        return target
    assert target.classes is not None
    if isinstance(class_weight, Mapping):
        factors = _given(class_weight, target.classes.tolist())
        if factors.max() > _MOST_WEIGHT and not is_ridge_given:
            factors /= factors.max()
    elif isinstance(class_weight, str) and class_weight == "balanced":
        factors = _balanced(target)
    else:
        raise ValueError(f"class_weight must be None, 'balanced' or a dict; got {class_weight!r}.")
    weights = dask_arrays.by_chunks(partial(_looked_up, target.classes, factors), target.values)
    if target.weights is not None:
        weights = weights * target.weights
    if not float(weights.max()):
        raise ValueError("class_weight leaves no row with a weight above zero.")
    return replace(target, weights=weights, class_factors=factors)


def without_class_weights(target: Target) -> Target:
    """For factors that are all above 0."""
    assert target.classes is not None
    assert target.class_factors is not None
    factors = partial(_looked_up, target.classes, target.class_factors)
    weights = target.weights / dask_arrays.by_chunks(factors, target.values)
    return replace(target, weights=weights, class_factors=None)


def _given(class_weight: Mapping[Any, float], classes: list[Any]) -> Array:
    """A class that the dict leaves out has the weight 1. A fold may lack one that it names."""
    unknown = [label for label in class_weight if label not in classes]
    if unknown and not all(label in class_weight for label in classes):
        raise ValueError(f"class_weight has the labels {unknown[:5]}, which are not in y.")
    factors = [class_weight.get(label, 1) for label in classes]
    return checks.one_or_each("class_weight", factors, len(classes), allow_zero=True)


def _balanced(target: Target) -> Array:
    """All classes that occur then weigh the same, and the table weighs what it did."""
    whole = target.part(slice(None))
    totals = np.bincount(whole.class_indices(), whole.weights, target.n_outputs)
    return totals.sum() / np.count_nonzero(totals) / np.where(totals > 0, totals, np.inf)


def _looked_up(classes: Array, factors: Array, labels: Array) -> Array:
    return factors[classes.searchsorted(labels)]
