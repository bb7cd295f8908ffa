"""What the two-sample test gives back."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..support import checks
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
    dependent_columns : tuple
        If it is not conclusive, the columns whose rows are so alike, by name or else by place.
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
    dependent_columns: tuple[Any, ...] = ()
    _envelopes: Array | None = field(default=None, repr=False)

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

    def critical_scores(self, alpha: float = 0.05) -> Array:
        """At each bandwidth, the highest `score` that chance explains, allowing for all of them.

        No score in `widths` passes its own unless `pvalue` is at most `alpha`. This is a global
        envelope (Myllymäki, Mrkvička, Grabarnik, Seijo and Hahn, 2017).

        Parameters
        ----------
        alpha : float
            The significance level.

        Returns
        -------
        array
            It has an entry for each row of `widths`.

        Examples
        --------
        >>> from qmcviz import mmd_test
        >>> result = mmd_test(range(20), range(20, 40), sigma="multiscale", rng=0)
        >>> bool((result.widths.score > result.critical_scores()).any())
        True
        """
        if self._envelopes is None:
            raise ValueError(OLD_RESULT)
        n_extreme = int(checks.between("alpha", alpha, 0, 1) * self._envelopes.shape[1] + 1e-9)
        return self._envelopes[:, n_extreme if self.is_conclusive else 0].copy()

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


def envelopes(by_width: Array, statistics: Array) -> Array:
    """Entry (w, k) is the highest score at bandwidth w of all but the k most extreme orders.

    The orders are the observed one and the permutations, and `statistics` ranks them.
    """
    scores = ranking.standardised(by_width, by_width[:, 1:])
    # Of orders that tie, the observed one counts as the lowest, as it does in the p-value.
    n_above = round(ranking.pvalue(statistics) * len(statistics)) - 1
    others = 1 + np.argsort(-statistics[1:], kind="stable")
    highest_first = scores[:, np.insert(others, n_above, 0)]
    return np.maximum.accumulate(highest_first[:, ::-1], axis=1)[:, ::-1]
