"""Permutation importance: the score that a model loses when one column is shuffled."""

from collections.abc import Callable, Mapping

import numpy as np

from ..support.cancel import checkpoint
from ..support.types import Array

LEAST_ROWS_OF_A_CLASS = 5  # held out; with fewer, its AUC says next to nothing
_RARE = 0.4  # of an even share of the rows; of two classes, that is one row in five
_SHUFFLES = 3


def shuffling_costs(
    error_of: Callable[[Array], float], rows: Array, places: Mapping[str, list[int]]
) -> dict[str, float]:
    """For each name, how much the error rises when its inputs are shuffled together."""
    rng = np.random.default_rng(0)
    orders = [rng.permutation(len(rows)) for _ in range(_SHUFFLES)]
    unshuffled = error_of(rows)
    shuffled = rows.copy()
    costs = {}
    for name, inputs in places.items():
        errors = []
        for order in orders:
            checkpoint()
            shuffled[:, inputs] = rows[:, inputs][order]
            errors.append(error_of(shuffled))
        shuffled[:, inputs] = rows[:, inputs]
        costs[name] = max(float(np.mean(errors)) - unshuffled, 0)
    return costs


def classes_to_rank(shares: Array, labels: Array) -> list[int]:
    """Those whose AUC is the score, as accuracy would reward ignoring a rare class. Else none.

    `shares` are the classes' shares of the rows, and `labels` the places of the held-out rows'.
    """
    counts = np.bincount(labels, minlength=len(shares))
    scored = np.flatnonzero(counts >= LEAST_ROWS_OF_A_CLASS)
    if len(scored) < 2 or shares[scored].min() >= _RARE / len(scored):
        return []
    return [1] if len(shares) == 2 else scored.tolist()
