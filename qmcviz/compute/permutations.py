"""The permutation distribution of MMD² = aᵀKa, for all permutations at once.

a is 1/n on the rows of the first sample and −1/n′ on the others. The permuted copies of a are
drawn a block of rows at a time, so they are never all in memory.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .cancel import checkpoint
from .checks import Array
from .jit import compiled
from .threads import slices

BLOCK_ROWS = 2048


@dataclass(frozen=True, eq=False)
class MMDResult:
    """MMD², its p-value, and the MMD² of each permutation."""

    statistic: float
    pvalue: float
    null_distribution: Array = field(repr=False)

    @classmethod
    def of(cls, values: Array) -> "MMDResult":
        """From the statistic, followed by its permutations. Ties within rounding count."""
        rounding = 1e-10 * np.abs(values).max() + 1e-15
        return cls(float(values[0]), float(np.mean(values >= values[0] - rounding)), values[1:])


@compiled
def _select(uniforms: Array, wanted: Array, first: float, second: float) -> None:
    """Turn each column into `wanted` times `first` at random places, and `second` elsewhere."""
    n = len(uniforms)
    for i in range(n):
        line = uniforms[i]
        for k in range(len(wanted)):
            chosen = line[k] * (n - i) < wanted[k]
            wanted[k] -= chosen
            line[k] = first if chosen else second


@dataclass(frozen=True)
class Signs:
    """One block of rows of a: the observed labels in column 0, then each permutation."""

    rows: slice
    n_first: int
    n_second: int
    counts: Array  # how many rows of this block each permutation gives to the first sample
    seed: int

    def draw(self) -> Array:
        index = np.arange(self.rows.start, self.rows.stop)
        first, second = 1 / self.n_first, -1 / self.n_second
        a = np.random.default_rng(self.seed).random((len(index), 1 + len(self.counts)))
        _select(a, np.append(0.0, self.counts), first, second)
        a[:, 0] = np.where(index < self.n_first, first, second)
        return a


def sign_blocks(
    n_first: int, n_second: int, n_permutations: int, rng: np.random.Generator
) -> Iterator[Signs]:
    left = np.full(n_permutations, n_first)
    for rows in slices(n_first + n_second, BLOCK_ROWS):
        unseen = n_first + n_second - rows.start
        counts = rng.hypergeometric(left, unseen - left, rows.stop - rows.start)
        left = left - counts
        yield Signs(rows, n_first, n_second, counts, int(rng.integers(2**63)))


def gram_statistics(gram_rows: Callable[[slice], Array], a: Array) -> Array:
    """aᵀKa for each column of `a`, given a way to get rows of K."""
    values = np.zeros(a.shape[1])
    for rows in slices(len(a), BLOCK_ROWS // 2):
        checkpoint()
        values += np.einsum("ik,ik->k", a[rows], gram_rows(rows) @ a)
    return values


def summed_differences(feature_map: Any, rows: Array, blocks: list[Signs]) -> Array:
    """Zᵀa over consecutive blocks, for the left and the right features of the kernel estimate."""
    maps = (
        [feature_map, feature_map.plain]
        if getattr(feature_map, "one_sided", False)
        else [feature_map]
    )
    total: Any = 0
    for block, part in zip(blocks, slices(len(rows), BLOCK_ROWS), strict=True):
        a = block.draw()
        # A complex column counts as two real ones.
        total += np.stack([side.transform(rows[part]).view(float).T @ a for side in maps])
    return total


def feature_statistics(differences: Array) -> Array:
    return np.einsum("ik,ik->k", differences[0], differences[-1])
