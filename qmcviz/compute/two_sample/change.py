"""Finding whether and when the rows of a table changed."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..estimators.fourier_features import FourierFeatures
from ..support import checks, dask_arrays
from ..support.columns import column_names
from ..support.rows import dense, sample_positions
from ..support.types import Array, Seed
from . import ranking
from .blocks import block_edges, feature_means
from .dependence import block_for_scan
from .effect_size import FeatureKernels
from .features import maps_at_many_widths
from .location import Location
from .raw_tables import prepared, sources_of
from .result import MMDResult, envelopes, width_table
from .scan import best_row, mean_difference, scan_statistics, trimmed_gram
from .shuffling import AUTO, LEAST_BLOCKS, shuffling
from .witness import FeatureWitness

_LEAST_ROWS = 10
_MOST_BLOCKS = 100
_ROWS_FOR_WIDTHS = 400
_OUTER_SHARE = 0.05
SEARCH_ALLOWANCE = 1.0  # in powers of ten: a scan is worth about ten independent cuts


@dataclass(frozen=True, eq=False, kw_only=True)
class ChangeResult(MMDResult):
    """Whether and when a table changed. `find_change` returns it.

    It has all that an `MMDResult` has, with the rows before `position` as X and the rest as Y. Its
    `statistic` is the highest point of the scan.

    Attributes
    ----------
    position : int
        The change point: the first row after the change, counted from 0. It means little unless
        `pvalue` is small.
    scan : Series
        The scan statistic, which is the evidence of a change at each cut that was tried, indexed by
        the first row after the cut. It is the squared maximum mean discrepancy at the bandwidth
        with the strongest evidence there, as a multiple of what chance reaches.
    threshold : float
        The critical value at the 5% level: the scans of 5% of the permutations exceed it.
    time : Timestamp, number or None
        With `prepare=True`, the time of the row at `position`, if a column orders the rows.
    """

    position: int
    scan: pd.Series = field(repr=False)
    threshold: float = field(repr=False)
    time: Any = None


def find_change(
    X: Any,
    *,
    block: int | str | None = AUTO,
    n_permutations: int = 999,
    rng: Seed = None,
    position: int | None = None,
    prepare: bool = False,
    roles: dict[Any, str] | None = None,
    scaling: str = "unit",
    time: Any = None,
) -> ChangeResult:
    """Test whether the distribution of the rows changed at some time, and find that change point.

    It compares the rows before and after each cut by their maximum mean discrepancy (MMD), which is
    the distance between their mean features. It tries the bandwidths, or kernel length scales, of
    `mmd_test(sigma="multiscale")`. The p-value comes from a permutation test, which repeats the
    whole search over cuts and bandwidths on shuffled blocks of rows. Time is linear in the rows,
    and memory is bounded. For a log with several changes, a season or a trend, use `find_changes`.

    Parameters
    ----------
    X : table of shape (n, d)
        At least 10 rows in time order, as an array, a DataFrame or their Dask counterparts.
        Distances depend on the columns' units, so scale the columns alike or set `prepare`.
    block : "auto", int or None
        The number of consecutive rows to shuffle together, as for `mmd_test`.
    n_permutations : int
        The number of permutations. The smallest possible p-value is 1 / (1 + n_permutations).
    rng : None, int, Generator or RandomState
        The seed of the permutations and of any other random choice.
    position : int, optional
        A cut to describe in place of the best one. Its p-value still allows for a search, so you
        may choose it after looking at the rows.
    prepare, roles, scaling : optional
        As for `mmd_test`. A column that only follows the order of the rows, such as the year, is
        left out unless it is given a role.
    time : str or False, optional
        With `prepare`, the column by which the rows are sorted, and so `position` counted. The
        default is the table's date if it has one, and False keeps the rows as they stand.

    Returns
    -------
    ChangeResult
        It has the `pvalue`, the `position`, the `scan` and all that `mmd_test` gives.

    References
    ----------
    Harchaoui, Moulines and Bach (2008). Kernel change-point analysis. Advances in Neural
    Information Processing Systems 21.

    Gretton, Borgwardt, Rasch, Schölkopf and Smola (2012). A kernel two-sample test. Journal of
    Machine Learning Research 13.

    Künsch (1989). The jackknife and the bootstrap for general stationary observations. The Annals
    of Statistics 17(3).

    Examples
    --------
    >>> import numpy as np
    >>> from qmcviz import find_change
    >>> X = np.random.default_rng(0).normal(size=(1000, 4))
    >>> X[700:, 2] += 3
    >>> change = find_change(X, rng=0)
    >>> change.pvalue, change.position, int(change.column_effects.argmax())
    (0.001, 700, 2)
    """
    table = prepared([X], prepare, roles, scaling, time)
    X = table.rows if table else X
    rows = dask_arrays.checked_sample("X", X) if dask_arrays.is_lazy(X) else checks.rows("X", X)
    checks.enough_rows("X", rows, _LEAST_ROWS)
    n_rows = len(rows)
    n_permutations = checks.count("n_permutations", n_permutations)
    source = checks.generator("rng", rng)
    given = None if position is None else checks.count("position", position, 2, n_rows - 2)
    sources = sources_of(rows, column_names(X), table)
    block, is_conclusive, causes = shuffling(block, [rows], block_for_scan, sources)

    length = max(min(block, n_rows // LEAST_BLOCKS), 1)  # shorter only if it is inconclusive
    edges = block_edges(n_rows, length * math.ceil(n_rows // length / _MOST_BLOCKS))
    n_blocks = len(edges) - 1
    margin = math.ceil(_OUTER_SHARE * n_blocks)
    cuts = slice(margin, n_blocks - margin + 1)
    sample = dense(rows[sample_positions(n_rows, _ROWS_FOR_WIDTHS, source)])
    sweeps, maps = maps_at_many_widths(FourierFeatures(), sample, source)
    means = feature_means(maps, rows, edges)
    orders = np.tile(np.arange(n_blocks), (1 + n_permutations, 1))
    orders[1:] = source.permuted(orders[1:], axis=1)
    observed, maxima = _in_units_of_chance(*scan_statistics(trimmed_gram(means), orders, cuts))

    scan = observed.max(axis=0)
    chosen = np.arange(len(scan)) if given is None else _around(given, edges[cuts])
    peak = chosen[scan[chosen].argmax()]
    best = int(observed[:, peak].argmax())
    if given is None:
        # The outer rows are not scanned, so a change among them shows at the outermost cut.
        start = 0 if peak == 0 else margin + peak - 1
        stop = n_blocks if peak == len(scan) - 1 else margin + peak + 1
        position = best_row(maps[best], rows, edges, means[best], slice(start, stop))
    else:
        position = given

    differences = [
        mean_difference(one, rows, edges, M, position) for one, M in zip(maps, means, strict=True)
    ]
    by_width = np.c_[observed[:, peak], maxima[:, 1:]]
    widths = width_table(sweeps, np.sum(np.square(differences), axis=1), by_width, is_conclusive)
    statistics = by_width.max(axis=0)
    return ChangeResult(
        statistic=float(statistics[0]),
        pvalue=ranking.pvalue(statistics) if is_conclusive else 1.0,
        null_distribution=statistics[1:],
        sigma=widths.sigma[best].item(),
        kernel=widths.kernel[best],
        widths=widths,
        block=block,
        is_conclusive=is_conclusive,
        dependent_columns=causes,
        _envelopes=envelopes(by_width, statistics),
        position=position,
        scan=pd.Series(scan, pd.Index(edges[cuts], name="position"), name="evidence"),
        threshold=float(np.quantile(statistics[1:], 0.95)),
        time=table.time_at(position) if table else None,
        left_out=table.left_out if table else None,
        _location=Location(
            rows[:position],
            rows[position:],
            column_names(X),
            table.encoding if table else None,
            FeatureWitness(maps[best], differences[best]),
            FeatureKernels(maps),
            block=block,
            allowance=SEARCH_ALLOWANCE if is_conclusive else np.inf,
        ),
    )


def _in_units_of_chance(observed: Array, maxima: Array) -> tuple[Array, Array]:
    """At each bandwidth, 1 is what the highest 5% of the orders reach."""
    units = np.quantile(maxima, 0.95, axis=1, keepdims=True)
    units = np.where(units > 1e-20, units, np.inf)
    return observed / units, maxima / units


def _around(position: int, cuts: Array) -> Array:
    """The places of the nearest cut on either side."""
    places = [cuts.searchsorted(position, "right") - 1, cuts.searchsorted(position)]
    return np.clip(places, 0, len(cuts) - 1)
