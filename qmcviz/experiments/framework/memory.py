"""The memory that a page allows one study, so that a visitor cannot exhaust a shared server.

Most work is cut into pieces that fit whatever the settings are. The rest is estimated here.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from ...data.split import split_options
from .options import DataOptions, LearningOptions
from .prepared import load_dataset

# With the process itself and its cache, this stays under 1.5 GB.
MOST_BYTES = 800 * 10**6

# The arrays of the frequencies' size that learning holds at once, as measured.
_COPIES = {"global": 24, "data": 24}
_FEWEST_COPIES = 10


@dataclass(frozen=True)
class Demand:
    n_bytes: int
    advice: str  # which settings to lower


def check_demands(demands: Iterable[Demand]) -> None:
    for demand in demands:
        if demand.n_bytes > MOST_BYTES:
            raise ValueError(
                f"These settings need about {demand.n_bytes // 10**6:,} MB of memory, and the page "
                f"allows {MOST_BYTES // 10**6:,} MB. {demand.advice}"
            )


def table_shape(source: DataOptions) -> tuple[int, int]:
    """The numbers of training rows and of columns."""
    n_rows, d = load_dataset(source).X.shape
    return split_options(n_rows)["train_size"], d


def learning_demands(source: DataOptions, learning: LearningOptions, s: int) -> list[Demand]:
    _, d = table_shape(source)
    n_bytes = 8 * s * d * _COPIES.get(learning.learn, _FEWEST_COPIES)
    return [Demand(n_bytes, "Lower s, or use fewer columns.")]
