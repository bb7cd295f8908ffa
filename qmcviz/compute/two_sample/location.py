"""Where two samples differ, and by how much. Each answer waits until it is asked for."""

import math
from typing import Any

import numpy as np
import pandas as pd

from qmcviz.preparation.comparing.encoding import Encoding
from qmcviz.preparation.frames import named_frame
from ..support import checks, dask_arrays
from ..support.columns import Names
from ..support.rows import dense, sample_positions
from ..support.types import Array, Rows
from .column_evidence import column_evidence
from .effect_size import Kernels, column_effects, effect_size
from .table_columns import table_columns
from .witness import Witness

OLD_RESULT = "This result is from a release that kept too little for that. Run the test again."
_MOST_SCORED_ROWS = 100_000  # of each sample
_MOST_SCORED_VALUES = 4_000_000


class Location:
    # An older pickle has none of these.
    _effects: Array | None = None
    _effect_size: float | None = None
    _kernels: Kernels | None = None
    _encoding: Encoding | None = None

    def __init__(
        self,
        first: Rows,
        second: Rows,
        names: Names | None,
        encoding: Encoding | None,  # what made the rows, if they come from raw tables
        witness: Witness,
        kernels: Kernels,
        *,
        block: int,
        allowance: float,
    ) -> None:
        """`allowance` is the evidence that is taken off each column's score."""
        self._samples = [_rows_to_score(first), _rows_to_score(second)]
        self._names = list(encoding.preparation.schema_.names) if encoding else names
        self._encoding = encoding
        self._witness = witness
        self._kernels = kernels
        self._n_columns = first.shape[1]
        self._scores: Array | None = None
        self._allowance = allowance
        share_kept = max(len(self._samples[0]) / len(first), len(self._samples[1]) / len(second))
        self._block = min(block, max(math.ceil(share_kept * block), 2))

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the answers, and not the many rows that they come from."""
        if self._samples:
            self.column_scores()
            self.column_effects()
            self.effect_size()
        return vars(self) | {"_samples": [], "_kernels": None}

    def column_scores(self) -> Array | pd.Series:
        if self._scores is None and self._encoding:
            columns = table_columns(
                *self._kept_samples(), self._encoding, self._block, self._allowance
            )
            self._scores, self._effects = np.array(
                [(each.score, each.effect) for each in columns]
            ).T
        if self._scores is None:
            first, second = self._samples
            evidence = column_evidence(first, second, self._block)
            self._scores = np.maximum(evidence.scores - self._allowance, 0)
        return self._named(self._scores)

    def column_effects(self) -> Array | pd.Series:
        if self._encoding:
            self.column_scores()  # which finds the effects too
        if self._effects is None:
            self._effects = column_effects(*self._kept_samples())
        return self._named(self._effects)

    def effect_size(self) -> float:
        if self._effect_size is None:
            first, second = self._kept_samples()
            assert self._kernels is not None
            self._effect_size = effect_size(first, second, self._kernels)
        return self._effect_size

    def witness(self, rows: Any) -> Array:
        encoding = self._encoding
        rows = encoding.rows(named_frame(rows)) if encoding else self._in_column_order(rows)
        is_lazy = dask_arrays.is_lazy(rows)
        rows = dask_arrays.checked_sample("rows", rows) if is_lazy else checks.rows("rows", rows)
        d = self._n_columns
        if rows.shape[1] != d:
            raise ValueError(f"rows must have the samples' {d} columns; got shape {rows.shape}.")
        if is_lazy:
            return rows.map_blocks(self._witness, drop_axis=1, meta=np.empty(0))
        return self._witness(rows)

    def _in_column_order(self, rows: Any) -> Any:
        if self._names is None or not hasattr(rows, "columns"):
            return rows
        if missing := [name for name in self._names if name not in rows.columns]:
            raise ValueError(f"rows must have the samples' columns; it has not {missing[:5]}.")
        return rows if list(rows.columns) == self._names else rows[self._names]

    def _kept_samples(self) -> tuple[Array, Array]:
        if not self._samples:
            raise ValueError(OLD_RESULT)
        return self._samples[0], self._samples[1]

    def _named(self, values: Array) -> Array | pd.Series:
        return values.copy() if self._names is None else pd.Series(values.copy(), self._names)


def _rows_to_score(sample: Rows) -> Array:
    """A copy of the rows, or of many of them. Lazy ones are read now, as their file may change."""
    n_rows, d = sample.shape
    most = min(_MOST_SCORED_ROWS, _MOST_SCORED_VALUES // d)
    chosen = sample_positions(n_rows, max(most, 2), np.random.default_rng(0))
    return dense(sample[chosen]).copy()
