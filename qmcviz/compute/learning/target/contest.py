"""Judging sets of frequencies on rows that were set aside while they were learned."""

from dataclasses import dataclass

import numpy as np

from ...prediction.ridge import Ridge
from ...support.types import Array
from .batch import softmax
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

    def losses(self, w: Array, n_columns: int) -> Array:
        """For each row set aside, times its weight as a share of the mean weight.

        It is the squared error. For classes it is a smoothed count of mistakes.
        """
        rows = self.set_aside
        predicted = self._predicted(w, n_columns)
        if rows.class_unit:
            losses = np.sum(softmax(predicted / rows.class_unit) * (rows.Y == 0), axis=1)
        else:
            losses = np.sum((predicted - rows.Y) ** 2, axis=1)
        return losses * (rows.weights / rows.weights.mean())

    def mean_squared_error(self, w: Array, n_columns: int) -> float:
        return self.set_aside.mean_squared_error(self._predicted(w, n_columns))

    def _predicted(self, w: Array, n_columns: int) -> Array:
        model = Ridge.fitted(self.training[:_MOST_FITTING_ROWS].moments(w, n_columns))
        return self.set_aside.predicted(w, model)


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
