"""What `find_changes` gives back."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..support.types import Array
from ..two_sample.effect_size import ExactKernels, effect_size
from ..two_sample.sweep import multiscale_sweeps


class Move(NamedTuple):
    """What one column did at a change. `measure` names what `before` and `after` are."""

    column: str
    kind: str
    measure: str
    before: float
    after: float


@dataclass(frozen=True, eq=False)
class Change:
    """One change in a log. It compares the rows since the last change with those up to the next.

    Attributes
    ----------
    position : int
        The first row after the change, counted from 0 in the order of time.
    time : Timestamp, number or None
        The time of that row, if a column orders the rows.
    pvalue : float
        The chance of such strong evidence anywhere in the table, if this change were not there. It
        rests on the χ² distribution, so take a very small one only as very small.
    moves : tuple
        For each column that moved, its name `column`, the `kind` of change, and a `measure` of it
        `before` and `after`. The kinds are "level", "slope", "spread", "shape", "correlation" and
        "joint", which is a change that only whole rows show.
    column_effects : array or Series
        The Kolmogorov–Smirnov distance in each column, from 0 to 1, apart from its season and its
        trend. It is a Series if the columns have names.
    """

    position: int
    time: Any
    pvalue: float
    moves: tuple[Move, ...]
    column_effects: Array | pd.Series = field(repr=False)
    _samples: tuple[Array, Array] = field(repr=False)  # some rows of the columns that moved
    _known: dict[str, float] = field(default_factory=dict, repr=False)  # once it was asked for

    @property
    def effect_size(self) -> float:
        """How often the columns that moved put a row before and a row after in the right order.

        As for `MMDResult`, 0.5 means no difference, and 1 that the two do not overlap.
        """
        if not self._known:
            before, after = self._samples
            rng = np.random.default_rng(0)
            kernels = ExactKernels(multiscale_sweeps("gaussian", np.vstack(self._samples), rng))
            self._known["effect_size"] = effect_size(before, after, kernels)
        return self._known["effect_size"]


class Changes(list[Change]):
    """The changes of a log, in order. It is a list, and is empty if there is none.

    Attributes
    ----------
    left_out : dict
        The reason for each column that was set aside.
    trends : dict
        For each column with a trend, whether it "rises", "falls", "rises and falls" or "bends".
        One that "wanders" has no level to come back to, so only a sharp change in it is found.
    seasons : dict
        For each column with a season, a list of its periods in rows.
    """

    def __init__(
        self,
        changes: Iterable[Change],
        left_out: dict[str, str],
        trends: dict[str, str],
        seasons: dict[str, list[float]],
    ) -> None:
        super().__init__(changes)
        self.left_out = left_out
        self.trends = trends
        self.seasons = seasons

    def table(self) -> pd.DataFrame:
        """A row for each column that moved at each change.

        Returns
        -------
        DataFrame
            It has the change's `position`, `time`, `pvalue` and `effect_size`, and then the move.

        Examples
        --------
        >>> import pandas as pd
        >>> from qmcviz import find_changes
        >>> changes = find_changes(pd.DataFrame({"setpoint": [60] * 50 + [75] * 50}), rng=0)
        >>> changes.table()[["position", "column", "measure", "before", "after"]]
           position    column measure  before  after
        0        50  setpoint  median    60.0   75.0
        """
        names = ["position", "time", "pvalue", "effect_size"]
        rows = [
            [*(getattr(change, name) for name in names), *move]
            for change in self
            for move in change.moves
        ]
        return pd.DataFrame(rows, columns=[*names, *Move._fields])

    def __repr__(self) -> str:
        told = (f", {name}={value!r}" for name, value in vars(self).items() if value)
        return f"Changes({super().__repr__()}{''.join(told)})"
