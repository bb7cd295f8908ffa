"""The argument `block`: which rows are shuffled together, and whether there are enough blocks."""

import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from qmcviz.preparation.doubts import first_few
from ..support import checks
from ..support.rows import dense
from ..support.types import Rows

AUTO = "auto"
LEAST_BLOCKS = 12
LEAST_BLOCKS_IN_A_SAMPLE = 2
_WANTED_BLOCKS = 16
_ROWS_FOR_CAUSES = 8192
_MOST_SHORTENING = 1.5  # an estimated block may be so much shorter, to make more of them


class Shuffling(NamedTuple):
    block: int
    is_conclusive: bool  # whether there are enough blocks for a p-value
    causes: tuple[Any, ...] = ()  # if not, the columns whose memory is too long


def shuffling(
    block: Any, samples: list[Rows], estimate: Callable[..., int], sources: list[Any]
) -> Shuffling:
    """It warns if the samples hold too few blocks. `sources` names each of their columns."""
    if block is None:
        return Shuffling(1, True)
    sizes = [len(rows) for rows in samples]
    is_estimated = isinstance(block, str)
    if is_estimated:
        checks.choice("block, if it is a word,", block, {AUTO: None})
        block = _shortened(estimate(*samples), sizes)
    block = checks.count("block", block)
    if _are_enough(block, sizes):
        return Shuffling(block, True)
    causes = _causes(samples, estimate, sources) if is_estimated else ()
    counts = " and ".join(str(size // block) for size in sizes)
    sentences = [
        "The rows hold too few independent stretches to judge, so the p-value is 1.",
        f"The cause is column {first_few(map(repr, causes))}." if causes else "",
        f"Blocks of {block:,} rows leave {counts}.",
        f"A test needs {LEAST_BLOCKS} in all, and {LEAST_BLOCKS_IN_A_SAMPLE} on each side.",
        "For several changes, a season or a trend, use find_changes." if len(sizes) == 1 else "",
        "If the rows are independent and only sorted, pass block=None.",
    ]
    warnings.warn(" ".join(filter(None, sentences)), stacklevel=3)
    return Shuffling(block, False, causes)


def _are_enough(block: int, sizes: list[int]) -> bool:
    counts = [size // block for size in sizes]
    return block == 1 or (sum(counts) >= LEAST_BLOCKS and min(counts) >= LEAST_BLOCKS_IN_A_SAMPLE)


def _causes(
    samples: list[Rows], estimate: Callable[..., int], sources: list[Any]
) -> tuple[Any, ...]:
    """The columns that would leave too few blocks even alone, or else the nearest to that."""
    stride = math.ceil(max(map(len, samples)) / _ROWS_FOR_CAUSES)
    thinned = [dense(rows[::stride]) for rows in samples]
    sizes = [len(rows) for rows in thinned]
    if min(sizes) < LEAST_BLOCKS_IN_A_SAMPLE:
        return ()
    blocks = np.array([estimate(*(rows[:, [j]] for rows in thinned)) for j in range(len(sources))])
    longest_first = np.argsort(-blocks, kind="stable")
    causes = [j for j in longest_first if not _are_enough(_shortened(blocks[j], sizes), sizes)]
    return tuple(dict.fromkeys(sources[j] for j in causes or longest_first[:1]))


def _shortened(block: int, sizes: list[int]) -> int:
    longest = min(sum(sizes) // _WANTED_BLOCKS, min(sizes) // LEAST_BLOCKS_IN_A_SAMPLE)
    return min(block, max(longest, round(block / _MOST_SHORTENING), 2))
