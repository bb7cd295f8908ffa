"""The kernel two-sample test."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..estimators.fourier_features import FourierFeatures
from ..estimators.quantized_features import QuantizedFeatures
from ..kernels import KERNELS
from ..kernels.widths import resolve_sigma
from ..maps.protocol import FittedMap
from ..support import checks, dask_arrays
from ..support.columns import column_names, in_column_order
from ..support.types import Array, Rows, Seed
from . import ranking
from .block_statistics import BlockLabels, exact_block_statistics, feature_block_statistics
from .dependence import block_for_samples
from .effect_size import ExactKernels, FeatureKernels, Kernels
from .features import check_features, map_at_own_width, maps_at_many_widths
from .landmarks import MOST_EXACT_MULTISCALE_ROWS, landmark_maps
from .location import Location
from .permutations import LabelBlock, all_labels, label_blocks
from .raw_tables import prepared, sources_of
from .result import MMDResult, envelopes, width_table
from .shuffling import LEAST_BLOCKS, Shuffling, shuffling
from .statistics import exact_statistics, feature_statistics, mean_differences
from .sweep import MULTISCALE, Sweep, is_multiscale, multiscale_sweeps
from .witness import ExactWitness, FeatureWitness, Witness

MOST_EXACT_ROWS = 10_000

Labels = list[LabelBlock] | BlockLabels  # for shuffling single rows, or blocks of them


class _Measured(NamedTuple):
    """For each bandwidth of the sweeps, a row of MMD² over the labels, and its witness function."""

    sweeps: list[Sweep]
    statistics: Array
    witnesses: list[Witness]
    kernels: Kernels


def mmd_test(
    X: Any,
    Y: Any,
    *,
    features: FourierFeatures | QuantizedFeatures | None = None,
    kernel: str = "gaussian",
    sigma: ArrayLike = "median",
    n_permutations: int = 999,
    rng: Seed = None,
    block: int | str | None = None,
    prepare: bool = False,
    roles: dict[Any, str] | None = None,
    scaling: str = "unit",
) -> MMDResult:
    """Test whether the rows of `X` and of `Y` come from one distribution, and say where not.

    This is the kernel two-sample test. Its statistic is the square of the maximum mean discrepancy
    (MMD), which is the distance between the samples' mean features. It is a permutation test: it
    shuffles the rows between the samples to see how large MMD² gets by chance. The p-value is (1 +
    permutations at least as large) / (1 + permutations).

    Parameters
    ----------
    X, Y : tables of shapes (n, d) and (n′, d)
        The samples, as arrays, DataFrames or their Dask counterparts. Distances depend on the
        columns' units, so scale them alike or set `prepare`. One dimension is one column.
    features : FourierFeatures, QuantizedFeatures or None
        With None the kernel is exact, for up to 10,000 rows in all. Otherwise time and memory are
        linear in the rows: the transformer is cloned and fitted on the pooled rows, and it sets
        the kernel and σ.
    kernel : str
        The kernel of the exact test, named as for `FourierFeatures`.
    sigma : "multiscale", "median", float or array of shape (d,)
        The bandwidth σ, also called the length scale: the distance over which the kernel decays.
        Use "multiscale" unless you know the scale of the difference. It tries eight bandwidths of
        the kernel and eight of the Laplacian, and its p-value is corrected for this multiple
        testing. Past 3,000 rows in all it compares each row with a few hundred landmarks, in linear
        time. "median" is the median heuristic, which takes the median distance between rows as the
        one bandwidth.
    n_permutations : int
        The number of permutations. The smallest possible p-value is 1 / (1 + n_permutations).
    rng : None, int, Generator or RandomState
        The seed of the permutations and of any other random choice.
    block : None, "auto" or int
        The number of consecutive rows to shuffle together. Such a block permutation keeps the
        dependence between neighbouring rows. None takes the rows as independent. Use "auto" for
        rows in time order, repeated rows or rows in groups: it estimates the block length from
        their dependence. With fewer than 12 blocks, it warns and the p-value is 1.
    prepare : bool
        Whether the samples are raw tables. Their columns are then matched by name, get their roles
        as in the dashboard, and are encoded and scaled together, in memory. Gaps are compared too.
    roles : dict, optional
        With `prepare`, the role of any column: "number", "category" or "left out".
    scaling : {"unit", "standard", "none"}
        With `prepare`, whether each column is scaled to [0, 1], standardised or left alone.

    Returns
    -------
    MMDResult
        It has the `pvalue`, the `effect_size`, the bandwidth `sigma` with the strongest evidence,
        `column_scores`, `column_effects` and `witness(rows)`.

    References
    ----------
    Gretton, Borgwardt, Rasch, Schölkopf and Smola (2012). A kernel two-sample test. Journal of
    Machine Learning Research 13.

    Schrab, Kim, Albert, Laurent, Guedj and Gretton (2023). MMD aggregated two-sample test. Journal
    of Machine Learning Research 24(194).

    Biggs, Schrab and Gretton (2023). MMD-FUSE: learning and combining kernels for two-sample
    testing without data splitting. Advances in Neural Information Processing Systems 36.

    Künsch (1989). The jackknife and the bootstrap for general stationary observations. The Annals
    of Statistics 17(3).

    Flyvbjerg and Petersen (1989). Error estimates on averages of correlated data. The Journal of
    Chemical Physics 91.

    Examples
    --------
    >>> import numpy as np
    >>> from qmcviz import mmd_test
    >>> X, Y = np.random.default_rng(0).normal(size=(2, 200, 5))
    >>> Y[:, 3] *= 2
    >>> result = mmd_test(X, Y, sigma="multiscale", rng=0)
    >>> result.pvalue, int(result.column_scores.argmax())
    (0.001, 3)
    """
    tables = prepared([X, Y], prepare, roles, scaling)
    if tables:
        X, Y = np.split(tables.rows, [tables.cut])
    first, second = _checked_samples(X, Y)
    names = column_names(X, Y)
    checks.choice("kernel", kernel, KERNELS)
    if isinstance(sigma, str):
        checks.choice("sigma, if it is a word,", sigma, dict.fromkeys(["median", MULTISCALE]))
    source = checks.generator("rng", rng)
    n_permutations = checks.count("n_permutations", n_permutations)
    n_rows = len(first) + len(second)
    if features is None:
        _check_size(sigma, n_rows)
    else:
        check_features(features, kernel, sigma)
    sizes = [len(first), len(second)]
    shuffled = shuffling(
        block, [first, second], block_for_samples, sources_of(first, names, tables)
    )
    labels = _labels(sizes, shuffled, n_permutations, source, unbiased=is_multiscale(sigma))

    if features is None and is_multiscale(sigma) and n_rows > MOST_EXACT_MULTISCALE_ROWS:
        pooled = np.concatenate([first, second])
        sweeps = multiscale_sweeps(kernel, pooled, source)
        measured = _measure_with_maps(sweeps, landmark_maps(sweeps, pooled, source), pooled, labels)
    elif features is None:
        first = np.asarray(first)
        second = np.asarray(second)
        pooled = np.concatenate([first, second])
        if is_multiscale(sigma):
            sweeps = multiscale_sweeps(kernel, pooled, source)
        else:
            given = in_column_order("sigma", sigma, names)
            width = resolve_sigma(given, pooled, KERNELS[kernel], source)
            sweeps = [Sweep.of_one_width(kernel, width)]
        measured = _measure_exactly(sweeps, pooled, len(first), labels)
    else:
        pooled = np.concatenate([first, second])
        if is_multiscale(sigma):
            sweeps, maps = maps_at_many_widths(features, pooled, source)
        else:
            sweeps, maps = map_at_own_width(features, pooled, names, source)
        measured = _measure_with_maps(sweeps, maps, pooled, labels)

    allowance = 0 if shuffled.is_conclusive else np.inf
    encoding = tables.encoding if tables else None
    locate = partial(
        Location, first, second, names, encoding, block=shuffled.block, allowance=allowance
    )
    result = _result(measured, n_permutations, shuffled, locate)
    return replace(result, left_out=tables.left_out) if tables else result


def _checked_samples(X: Any, Y: Any) -> tuple[Rows, Rows]:
    is_lazy = dask_arrays.is_lazy(X) or dask_arrays.is_lazy(Y)
    check = dask_arrays.checked_sample if is_lazy else checks.rows
    first = check("X", X)
    second = check("Y", Y)
    checks.enough_rows("X", first, 2)
    checks.enough_rows("Y", second, 2)
    checks.same_columns(first, second)
    return first, second


def _check_size(sigma: ArrayLike, n_rows: int) -> None:
    if n_rows > MOST_EXACT_ROWS and not is_multiscale(sigma):
        raise ValueError(
            f"The exact test takes at most {MOST_EXACT_ROWS:,} rows in all; got {n_rows:,}. "
            f"Pass features=FourierFeatures() or sigma={MULTISCALE!r} for a linear-time test."
        )


def _labels(
    sizes: list[int],
    shuffled: Shuffling,
    n_permutations: int,
    rng: np.random.Generator,
    *,
    unbiased: bool,
) -> Labels:
    block = shuffled.block
    if not shuffled.is_conclusive:  # shorter blocks still show how the bandwidths compare
        block = max(min(sum(sizes) // LEAST_BLOCKS, min(sizes) // 2), 1)
    if block > 1:
        return BlockLabels.of(sizes, block, n_permutations, rng)
    return label_blocks(sizes[0], sizes[1], n_permutations, rng, unbiased=unbiased)


def _measure_exactly(sweeps: list[Sweep], pooled: Array, n_first: int, labels: Labels) -> _Measured:
    if isinstance(labels, BlockLabels):
        statistics = exact_block_statistics(sweeps, pooled, labels)
    else:
        a = all_labels(labels)
        statistics = np.vstack(
            [exact_statistics(KERNELS[s.kernel], s.sigma, s.factors, pooled, a) for s in sweeps]
        )
    n_second = len(pooled) - n_first
    observed = np.repeat([1 / n_first, -1 / n_second], [n_first, n_second])
    witnesses: list[Witness] = [
        ExactWitness(KERNELS[sweep.kernel], width, pooled, observed)
        for sweep in sweeps
        for width in sweep.widths
    ]
    return _Measured(sweeps, statistics, witnesses, ExactKernels(sweeps))


def _measure_with_maps(
    sweeps: list[Sweep], maps: list[FittedMap], pooled: Rows, labels: Labels
) -> _Measured:
    if isinstance(labels, BlockLabels):
        statistics, observed = feature_block_statistics(maps, pooled, labels)
    else:
        differences = mean_differences(maps, pooled, labels)
        statistics = feature_statistics(differences)
        observed = differences[:, 0, :, 0].copy()
    witnesses: list[Witness] = list(map(FeatureWitness, maps, observed))
    return _Measured(sweeps, statistics, witnesses, FeatureKernels(maps))


def _result(
    measured: _Measured,
    n_permutations: int,
    shuffled: Shuffling,
    locate: Callable[[Witness, Kernels], Location],
) -> MMDResult:
    mmd2 = measured.statistics[:, 0]
    observed = measured.statistics[:, -1 - n_permutations]  # unbiased, if the labels are
    by_width = np.c_[observed, measured.statistics[:, -n_permutations:]]
    best = ranking.most_telling(by_width)
    widths = width_table(measured.sweeps, mmd2, by_width, shuffled.is_conclusive)
    rank_weights = np.concatenate([sweep.rank_weights for sweep in measured.sweeps])
    statistics = by_width[0] if len(by_width) == 1 else ranking.combined(by_width, rank_weights)
    return MMDResult(
        statistic=float(statistics[0]),
        pvalue=ranking.pvalue(statistics) if shuffled.is_conclusive else 1.0,
        null_distribution=statistics[1:],
        sigma=[width for sweep in measured.sweeps for width in sweep.widths][best],
        kernel=widths.kernel[best],
        widths=widths,
        block=shuffled.block,
        is_conclusive=shuffled.is_conclusive,
        dependent_columns=shuffled.causes,
        _envelopes=envelopes(by_width, statistics),
        _location=locate(measured.witnesses[best], measured.kernels),
    )
