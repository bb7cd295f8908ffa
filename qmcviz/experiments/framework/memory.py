"""The memory that a page allows one study, so that a visitor cannot exhaust a shared server.

Most work is cut into pieces that fit whatever the settings are. The rest is estimated here.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from qmcviz.compute.learning import LEARNERS
from qmcviz.compute.learning.problem import MOST_VALUES
from qmcviz.data.split import MOST_TRAINING_ROWS, n_not_held_out
from .options import DataOptions, LearningOptions
from .prepared import load_dataset

# With the process itself and its full cache, this stays under 1.5 GB.
MOST_BYTES = 800 * 10**6
_COPIES_OF_FREQUENCIES = 8  # while one map is used and the next is drawn
_COPIES_BESIDE_LEARNING = 6  # of the frequencies, in the unlearned maps or in a saved file
_COPIES_OF_ROWS = 3  # of the training rows, as they are split and scaled
_COPIES_OF_SCATTER = 2


@dataclass(frozen=True)
class Demand:
    n_bytes: int
    advice: str  # which settings to lower

    @property
    def fits(self) -> bool:
        return self.n_bytes <= MOST_BYTES


def check_demands(demands: Iterable[Demand]) -> None:
    for demand in demands:
        if not demand.fits:
            raise ValueError(
                f"These settings need about {demand.n_bytes // 10**6:,} MB of memory, and the page "
                f"allows {MOST_BYTES // 10**6:,} MB. {demand.advice}"
            )


def table_shape(source: DataOptions) -> tuple[int, int]:
    """The numbers of training rows and of columns."""
    dataset = load_dataset(source)
    return min(n_not_held_out(dataset), MOST_TRAINING_ROWS), dataset.X.shape[1]


def map_demands(source: DataOptions, s: int, *, quantizes: bool = False) -> list[Demand]:
    """Of unlearned maps, which only a very wide table makes large.

    A quantizer that takes cosines alone has two frequencies for each of the `s`.
    """
    _, d = table_shape(source)
    n_values = _COPIES_OF_FREQUENCIES * (2 * s if quantizes else s) * d
    return [Demand(8 * n_values, f"Lower s from {s}.")]


def learning_demands(source: DataOptions, learning: LearningOptions, s: int) -> list[Demand]:
    n_rows, d = table_shape(source)

    def n_bytes(s: int) -> int:
        learner = LEARNERS[learning.learn].memory(s, n_rows, d, learning.optimizer)
        rows = _COPIES_OF_ROWS * min(n_rows * d, MOST_VALUES)
        return 8 * (learner + rows + _COPIES_BESIDE_LEARNING * s * d)

    other_ways = "Choose another way of learning, or leave some columns out in the Data view."
    return [Demand(n_bytes(s), f"Lower s from {s}." if n_bytes(1) <= MOST_BYTES else other_ways)]


def model_demands(source: DataOptions, s: int, most_rows: int) -> list[Demand]:
    """Of a ridge model that is fitted and then saved."""
    n_rows, d = table_shape(source)
    n, m = min(n_rows, most_rows), 2 * s
    n_values = _COPIES_OF_SCATTER * min(n, m) * m + _COPIES_BESIDE_LEARNING * s * d
    return [Demand(8 * n_values, f"Lower s from {s}, or train_rows from {n}.")]


def target_demands(
    source: DataOptions, s: int, most_rows: int = MOST_TRAINING_ROWS
) -> list[Demand]:
    """Of a small map that is learned from the target, whatever the setting `learn` is."""
    n_rows, d = table_shape(source)
    n_values = LEARNERS["target"].memory(s, min(n_rows, most_rows), d, "")
    return [Demand(8 * n_values, "Leave some columns out in the Data view, or lower train_rows.")]
