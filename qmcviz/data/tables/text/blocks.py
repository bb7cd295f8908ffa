"""Files that hold more than one table, or a list of settings above their table."""

from itertools import pairwise

import numpy as np

from qmcviz.preparation.doubts import first_few
from ..reading import Reading
from . import cells
from .grid import Grid

_ROWS_TO_JUDGE = 50
_MOST_BLOCKS = 100


def main_block(grid: Grid, reading: Reading) -> Grid:
    """The block with the most numbers. Each begins with a gap and then a new row of names."""
    starts = _starts(grid)
    if not starts:
        return grid
    blocks = [grid.rows(slice(*ends)) for ends in pairwise([0, *starts, len(grid)])]
    counts = [_numbers_in_rows(block) for block in blocks]
    sizes = [count.mean() * len(block) for count, block in zip(counts, blocks, strict=True)]
    main = int(np.argmax(sizes))
    # Words alone above the main block are titles, or its own header, and are judged with it.
    first = main
    while first > 0 and sizes[first - 1] == 0:
        first -= 1
    others = [k for k in range(len(blocks)) if not first <= k <= main]
    if not others:
        return grid
    spans = [f"{blocks[k].row_numbers[0]} to {blocks[k].row_numbers[-1]}" for k in others]
    are_settings = (
        others == [0] and counts[0].max() <= 1 and _width(blocks[0]) < _width(blocks[main])
    )
    if are_settings:
        reading.note(f"Left out what stands above the data: row {spans[0]}.")
    else:
        reading.doubt(
            f"Left out what seems to be another table, with a header of its own: rows "
            f"{first_few(spans)}. To read it, save it as a file of its own."
        )
    ends = [0, *starts, len(grid)]
    return grid.rows(slice(ends[first], ends[main + 1])).trimmed()


def _starts(grid: Grid) -> list[int]:
    """The places of the rows that follow a gap, hold only distinct names, and are no repeats."""
    after_gap = np.flatnonzero(np.diff(grid.row_numbers) > 1) + 1
    after_gap = after_gap[grid.is_filled[after_gap].sum(axis=1) >= 2]
    if len(after_gap) == 0 or len(after_gap) > len(grid) / 3:  # then the rows are just spaced out
        return []
    rows = grid.rows(after_gap)
    flat = rows.flat()
    is_name = rows.shaped(cells.could_be_name(flat) & ~cells.is_number(flat))
    starts = after_gap[(is_name == rows.is_filled).all(axis=1)][:_MOST_BLOCKS]
    top = grid.rows(slice(_ROWS_TO_JUDGE)).texts()
    found = []
    for start in starts.tolist():
        (texts,) = grid.rows(slice(start, start + 1)).texts()
        names = [text for text in texts if text]
        is_repeat = (top[:start] == texts).all(axis=1).any()
        if len(set(names)) == len(names) and not is_repeat and start + 1 < len(grid):
            found.append(start)
    return found


def _numbers_in_rows(block: Grid) -> np.ndarray:
    sample = block.rows(slice(_ROWS_TO_JUDGE))
    return sample.shaped(cells.is_number(sample.flat())).sum(axis=1)


def _width(block: Grid) -> int:
    return int(block.is_filled.any(axis=0).sum())
