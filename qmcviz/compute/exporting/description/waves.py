"""From prepared rows to cosines and sines. Angles are measured in turns."""

from dataclasses import dataclass

import numpy as np

from qmcviz.compute.support.types import Array


@dataclass(frozen=True, eq=False)
class Table:
    """Each row of `values` is to be multiplied by its scale. The values may be integers."""

    values: Array
    scales: Array

    @property
    def width(self) -> int:
        return self.values.shape[1]

    def floats(self) -> Array:
        return self.values * self.scales.astype(float)[:, None]


@dataclass(frozen=True, eq=False)
class StraightPart:
    """It adds (x − centre) · table to the angles from `first` on, for the `inputs` of a row x."""

    first: int
    inputs: Array
    centre: Array
    table: Table

    def sums(self, X: Array) -> Array:
        return ((X[:, self.inputs] - self.centre) * self.table.scales) @ self.table.values


@dataclass(frozen=True, eq=False)
class BentPart:
    """Each of the `inputs` adds a piecewise-linear function to the angles from `first` on.

    The j-th has `knots[starts[j] : starts[j + 1]]`, and the table has a row for each knot. Beyond
    the outer knots, the functions are constant.
    """

    first: int
    inputs: Array
    starts: Array
    knots: Array
    table: Table

    def sums(self, X: Array) -> Array:
        sums = np.zeros((len(X), self.table.width))
        values, scales = self.table.values, self.table.scales
        for column, start, end in zip(self.inputs, self.starts, self.starts[1:], strict=False):
            positions = np.interp(X[:, column], self.knots[start:end], np.arange(start, end))
            below = np.minimum(positions.astype(int), end - 2)
            share = positions - below
            sums += ((1 - share) * scales[below])[:, None] * values[below]
            sums += (share * scales[below + 1])[:, None] * values[below + 1]
        return sums


@dataclass(frozen=True, eq=False)
class Waves:
    """The cosines of all angles, and then the sines of the first `n_sines`.

    The type of the `phases` is the precision that the angles need.
    """

    phases: Array
    parts: tuple[StraightPart | BentPart, ...]
    n_sines: int

    @property
    def width(self) -> int:
        return len(self.phases) + self.n_sines

    def of(self, X: Array) -> Array:
        turns = np.tile(self.phases.astype(float), (len(X), 1))
        for part in self.parts:
            turns[:, part.first : part.first + part.table.width] += part.sums(X)
        radians = 2 * np.pi * (turns - np.rint(turns))
        return np.hstack([np.cos(radians), np.sin(radians[:, : self.n_sines])])
