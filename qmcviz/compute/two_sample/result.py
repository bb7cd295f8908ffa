"""What the two-sample test gives back."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..support.types import Array
from . import ranking
from .location import OLD_RESULT, Location  # older pickles look for Location here
from .sweep import Sweep


@dataclass(frozen=True, eq=False)
class MMDResult:
    """Whether two samples differ, and where. `mmd_test` returns it.

    The result of an exact test keeps the rows, which its witness function needs.

    Attributes
    ----------
    statistic : float
        MMD², the squared maximum mean discrepancy, which is the squared distance between the
        samples' mean features. For a multiscale test the statistic runs from 0 to 1, by how high
        the samples rank among the permutations at their best bandwidth, and `widths` has each MMD².
    pvalue : float
        The probability of so large a statistic under the null hypothesis, which is that both
        samples come from one distribution.
    null_distribution : array of shape (n_permutations,)
        The statistic of each permutation, that is, of each shuffle of the rows between the samples.
    sigma : float or array of shape (d,)
        The bandwidth, or kernel length scale, with the strongest evidence, or the only one.
    kernel : str
        The kernel that has that bandwidth.
    widths : DataFrame
        It has a row for each bandwidth that was tried, with its `kernel`, its `sigma` and its
        `mmd2`. `score` is MMD² in standard deviations above the permutations' mean, and `threshold`
        the score that 5% of them exceed. The `pvalue` there is not corrected for multiple testing.
    block : int
        The number of consecutive rows that were shuffled together. It is 1 for single rows.
    is_conclusive : bool
        It is False if the rows hold too few blocks to judge. The p-value is then 1.
    left_out : dict or None
        With `prepare=True`, the reason for each column that was not compared.
    """

    statistic: float
    pvalue: float
    null_distribution: Array = field(repr=False)
    # An older pickle has none of the fields below.
    sigma: Any = None
    kernel: str | None = None
    widths: pd.DataFrame | None = field(default=None, repr=False)
    _location: Location | None = field(default=None, repr=False)
    block: int = 1
    is_conclusive: bool = True
    left_out: dict[str, str] | None = None

    @property
    def effect_size(self) -> float:
        """The probability that the witness function ranks a row of X above a row of Y.

        This is called the probability of superiority, or the area under the ROC curve. It is
        measured on rows that did not build the witness function. So 0.5 means no difference, and 1
        means that the samples do not overlap.

        References
        ----------
        Vargha and Delaney (2000). A critique and improvement of the CL common language effect size
        statistics of McGraw and Wong. Journal of Educational and Behavioral Statistics 25(2).
        """
        return self._located().effect_size()

    @property
    def column_effects(self) -> Array | pd.Series:
        """How far apart the samples are in each column alone, from 0 to 1.

        It is the Kolmogorov–Smirnov distance: the largest gap between the samples' shares of rows
        below any value. It is a Series if the samples' columns have names.
        """
        return self._located().column_effects()

    @property
    def column_scores(self) -> Array | pd.Series:
        """The evidence that each column differs, alone or in its dependence on another.

        Each point of a score is a factor of ten against chance, and below about 3 a score means
        little. It is a Series if the samples' columns have names.
        """
        return self._located().column_scores()

    def witness(self, rows: Any) -> Array:
        """The witness function, which shows where the two samples differ.

        It is a row's mean kernel with X, less its mean kernel with Y, at the bandwidth `sigma`.

        Parameters
        ----------
        rows : table of shape (n, d)
            Any rows, with the samples' columns. Dask rows stay lazy.

        Returns
        -------
        array of shape (n,)
            It is above 0 where X has the higher density, and below 0 where Y has.

        Examples
        --------
        >>> from qmcviz import mmd_test
        >>> result = mmd_test([0, 1, 2], [5, 6, 7], sigma=1.0)
        >>> result.witness([1, 6]).round(2)
        array([ 0.74, -0.74])
        """
        return self._located().witness(rows)

    def _located(self) -> Location:
        if self._location is None:
            raise ValueError(OLD_RESULT)
        return self._location


def width_table(
    sweeps: list[Sweep], mmd2: Array, statistics: Array, is_conclusive: bool
) -> pd.DataFrame:
    """A result's `widths`. A row of `statistics` has the observed one, then the permuted."""
    scores = ranking.standardised(statistics, statistics[:, 1:])
    return pd.DataFrame(
        {
            "kernel": [sweep.kernel for sweep in sweeps for _ in sweep.factors],
            "sigma": [width for sweep in sweeps for width in sweep.widths],
            "mmd2": mmd2,
            "score": scores[:, 0],
            "threshold": np.quantile(scores, 0.95, axis=1),
            "pvalue": [ranking.pvalue(row) if is_conclusive else 1.0 for row in statistics],
        }
    )
