"""Judging sets of frequencies on rows that were set aside while they were learned."""

from dataclasses import dataclass

import numpy as np

from ...prediction.ridge import Ridge
from ...support.types import Array
from .examples import Examples

_SHARE_SET_ASIDE = 0.25
_MOST_ROWS_SET_ASIDE = 2000
_ENOUGH_ROWS_SET_ASIDE = 300
_MOST_FOLDS = 3
_MOST_FITTING_ROWS = 3000
_MARGIN = 1.5  # in standard errors


@dataclass(frozen=True, eq=False)
class Fold:
    training: Examples
    set_aside: Examples

    def squared_errors(self, w: Array, n_columns: int) -> Array:
        """For each row set aside, times its weight as a share of the mean weight."""
        model = Ridge.fitted(self.training[:_MOST_FITTING_ROWS].moments(w, n_columns))
        weights = self.set_aside.weights
        return self.set_aside.squared_errors(w, model) * (weights / weights.mean())

    def mean_squared_error(self, w: Array, n_columns: int) -> float:
        return float(self.squared_errors(w, n_columns).mean())


def make_folds(examples: Examples) -> list[Fold]:
    """A small table has several, as one would set aside too few rows to judge by."""
    size = min(int(_SHARE_SET_ASIDE * len(examples)), _MOST_ROWS_SET_ASIDE)
    n_folds = min(-(-_ENOUGH_ROWS_SET_ASIDE // size), _MOST_FOLDS)
    fold_of_row = np.arange(len(examples)) // size
    return [Fold(examples[fold_of_row != k], examples[fold_of_row == k]) for k in range(n_folds)]


def winner(errors: Array) -> int:
    """The best of several entries, each a row of errors on the same examples.

    The first is the favourite. Another must beat it by a margin that grows with chance.
    """
    differences = errors - errors[0]
    standard_errors = differences.std(axis=1) / np.sqrt(errors.shape[1])
    return int(np.argmin(differences.mean(axis=1) + _MARGIN * standard_errors))
