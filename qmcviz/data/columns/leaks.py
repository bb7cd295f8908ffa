"""Columns that give the target away.

With the rows sorted by such a column, neighbours have nearly the same target. That is the idea of
Chatterjee's (2021) coefficient, and it holds for numbers and for categories alike.
"""

import numpy as np
import pandas as pd

from qmcviz.preparation.column_fitting import as_categories, as_numbers

MOST_ROWS = 1000
_LEAST_ROWS = 20
_MOST_DISAGREEMENT = 0.02  # as a share of what chance gives
_LEAST_EVIDENCE = 8  # what chance gives must be this many rows' worth


class LeakTest:
    """For rows in random order, so that rows that tie in a column do not follow the target."""

    def __init__(self, y: np.ndarray, *, are_classes: bool) -> None:
        self._are_classes = are_classes
        self._y = y if are_classes else pd.Series(y).rank().to_numpy()
        rng = np.random.default_rng(0)
        shuffled = self._steps(rng.permutation(self._y))
        self._least = self._steps(np.sort(self._y)).sum()
        self._by_chance = shuffled.mean()
        self._can_tell = len(y) >= _LEAST_ROWS and np.count_nonzero(shuffled) >= _LEAST_EVIDENCE

    def gives_away(self, column: pd.Series, *, is_category: bool) -> bool:
        if not self._can_tell:
            return False
        keys = as_categories(column).codes if is_category else as_numbers(column)
        order = np.argsort(keys, kind="stable")
        steps = self._steps(self._y[order])
        if is_category:  # whose order means nothing
            within = steps[np.diff(keys[order]) == 0]
            is_enough = len(within) >= len(steps) / 2
            return bool(is_enough and within.mean() <= _MOST_DISAGREEMENT * self._by_chance)
        return bool(steps.sum() - self._least <= _MOST_DISAGREEMENT * self._by_chance * len(steps))

    def _steps(self, y: np.ndarray) -> np.ndarray:
        """How much each row's target differs from the next one's."""
        return (np.diff(y) != 0).astype(float) if self._are_classes else np.abs(np.diff(y))
