"""What the two-sample test gives back."""

from dataclasses import dataclass, field

import numpy as np

from ..support.types import Array


@dataclass(frozen=True, eq=False)
class MMDResult:
    """MMD², its p-value, and the MMD² of each permutation."""

    statistic: float
    pvalue: float
    null_distribution: Array = field(repr=False)

    @classmethod
    def of(cls, values: Array) -> "MMDResult":
        """From the statistic, followed by its permutations. Ties within rounding count."""
        statistic = float(values[0])
        rounding = 1e-10 * np.abs(values).max() + 1e-15
        pvalue = float(np.mean(values >= statistic - rounding))
        return cls(statistic, pvalue, values[1:])
