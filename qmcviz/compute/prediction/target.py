"""What is to be predicted for each row, and how much each row counts."""

from dataclasses import dataclass, replace

import numpy as np

from ..support.types import Array, Rows


@dataclass(frozen=True, eq=False)
class Target:
    """`values` are a table of numbers, or one label for each row if there are `classes`.

    The classes are sorted. `values` and `weights` are lazy if the rows are, with the same chunks.
    Rows are held out in the order of their `turns`, and those of one turn together. With none, they
    are held out at random.
    """

    values: Rows
    classes: Array | None = None
    weights: Rows | None = None
    turns: Array | None = None
    class_factors: Array | None = None  # of `class_weight`, which `weights` include

    @property
    def n_outputs(self) -> int:
        return self.values.shape[1] if self.classes is None else len(self.classes)

    def part(self, rows: slice | Array) -> "Target":
        """The target of some rows, in memory."""
        weights = None if self.weights is None else np.asarray(self.weights[rows])
        turns = None if self.turns is None else self.turns[rows]
        return replace(self, values=np.asarray(self.values[rows]), weights=weights, turns=turns)

    def class_indices(self) -> Array:
        """The place of each row's label among the classes."""
        assert self.classes is not None
        return self.classes.searchsorted(np.asarray(self.values))


def one_hot(indices: Array, n_classes: int) -> Array:
    """For each class, a column that is 1 in its rows and 0 elsewhere."""
    columns = np.zeros((len(indices), n_classes))
    columns[np.arange(len(indices)), indices] = 1
    return columns
