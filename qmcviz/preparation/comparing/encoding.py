"""A pooled table as the scaled rows of numbers that a test compares.

Every step treats all rows alike, whichever side they are on. That keeps the permutations valid.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from ..choices import preparation_for, prepared_width
from ..columns import Floats
from ..guessing import MOST_CATEGORIES
from ..roles import Role
from ..scalings import SCALINGS, Scaler
from ..transformer import TablePreparation

_TAIL_SHARE = 0.02
_MOST_VALUES = 4_000_000  # up to this, columns may have more than the usual categories
_MOST_CATEGORIES = 200  # of a column
_MOST_FURTHER_COLUMNS = 600


@dataclass(frozen=True, eq=False)
class Encoding:
    """It gives the prepared columns, then whether each number is missing, then the frequencies.

    A column of many categories has a frequency: the rank of how common the row's category is. New
    values tend to be the rare ones.
    """

    preparation: TablePreparation
    with_gaps: list[str]
    frequencies: dict[str, Floats] = field(default_factory=dict)  # for no category, then for each
    bounds: tuple[Floats, Floats] | None = None  # so that an outlier cannot flatten its column
    scaler: Scaler | None = None

    @classmethod
    def fitted(cls, table: pd.DataFrame, roles: dict[str, Role], scaling: str) -> "Encoding":
        preparation = preparation_for(roles)
        # Standardised, a rare category's column would outweigh all the others.
        if scaling != "standard":
            room = _MOST_VALUES // len(table) - prepared_width(table, roles)
            preparation.set_params(max_categories=_most_categories(table, preparation, room))
        prepared = preparation.fit(table).prepared(table)
        gaps = preparation.gaps(table).any()
        encoding = cls(preparation, list(gaps.index[gaps]))
        for name, categories in preparation.categories_.items():
            if len(categories) > MOST_CATEGORIES:
                codes = encoding._codes(prepared, name)
                counts = np.bincount(codes) * (np.arange(codes.max() + 1) > 0)
                encoding.frequencies[name] = ranks = np.zeros(len(categories) + 1)
                ranks[codes] = rankdata(counts[codes]) / len(table)
        if SCALINGS[scaling].kind is None:
            return encoding
        rows = encoding.rows(table)
        low = np.quantile(rows, _TAIL_SHARE, axis=0, method="higher")
        high = np.quantile(rows, 1 - _TAIL_SHARE, axis=0, method="lower")
        margin = np.where(high > low, (high - low) / 2, np.inf)
        bounds = low - margin, high + margin
        return replace(encoding, bounds=bounds, scaler=SCALINGS[scaling].fitted(rows.clip(*bounds)))

    def rows(self, table: pd.DataFrame) -> Floats:
        prepared = self.preparation.prepared(table)
        gaps = self.preparation.gaps(table)[self.with_gaps].to_numpy(float)
        ranks = [each[self._codes(prepared, name)] for name, each in self.frequencies.items()]
        rows = np.column_stack([prepared, gaps, *ranks])
        return (
            self.scaler.transform(rows.clip(*self.bounds)) if self.scaler and self.bounds else rows
        )

    @property
    def sources(self) -> list[str]:
        """For each column of the rows, the column of the table that it comes from."""
        return [*self.preparation.sources(), *self.with_gaps, *self.frequencies]

    @property
    def gap_places(self) -> range:
        """Of the columns that say whether a number is missing."""
        first = len(self.preparation.sources())
        return range(first, first + len(self.with_gaps))

    def _codes(self, prepared: Floats, name: str) -> np.ndarray:
        """Each row's category, counted from 1. It is 0 for one that has no column."""
        one_hot = prepared[:, np.array(self.preparation.sources()) == name]
        return (one_hot @ np.arange(1, one_hot.shape[1] + 1)).astype(int)


def _most_categories(table: pd.DataFrame, preparation: TablePreparation, room: int) -> int:
    """The columns of many categories share the `room` for further one-hot columns."""
    n_many = sum(table[name].nunique() > MOST_CATEGORIES for name in preparation.categories or ())
    further = min(room, _MOST_FURTHER_COLUMNS) // n_many if n_many else 0
    return int(np.clip(MOST_CATEGORIES + further, MOST_CATEGORIES, _MOST_CATEGORIES))
