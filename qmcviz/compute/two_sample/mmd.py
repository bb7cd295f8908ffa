"""The kernel two-sample test."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import clone

from ..estimators.fourier_features import FourierFeatures
from ..estimators.quantized_features import QuantizedFeatures
from ..kernels import KERNELS
from ..kernels.widths import resolve_sigma
from ..support import checks, dask_arrays
from ..support.columns import Names, column_names, in_column_order
from ..support.types import Rows, Seed
from .permutations import all_labels, label_blocks
from .result import MMDResult
from .statistics import exact_statistics, feature_statistics

Features = FourierFeatures | QuantizedFeatures
MOST_EXACT_ROWS = 10_000


def mmd_test(
    X: Any,
    Y: Any,
    *,
    features: FourierFeatures | QuantizedFeatures | None = None,
    kernel: str = "gaussian",
    sigma: ArrayLike = "median",
    n_permutations: int = 999,
    rng: Seed = None,
) -> MMDResult:
    """Test whether the rows of `X` and of `Y` come from one distribution.

    The statistic is MMD², the squared distance between the samples' mean features, and the
    p-value is (1 + permutations at least as large) / (1 + permutations).

    With `features=None` the kernel is exact, for up to 10,000 rows in all. Otherwise `features`
    is cloned and fitted on the pooled rows, it sets the kernel and σ, and time and memory are
    linear in the rows. The samples may then be Dask arrays or DataFrames, which stay lazy.
    """
    first, second = _checked_samples(X, Y, in_memory=features is None)
    names = column_names(X, Y)
    exact_kernel = checks.choice("kernel", kernel, KERNELS)
    source = checks.generator("rng", rng)
    n_permutations = checks.count("n_permutations", n_permutations)
    blocks = label_blocks(len(first), len(second), n_permutations, source)
    pooled = np.concatenate([first, second])
    if features is None:
        widths = resolve_sigma(in_column_order("sigma", sigma, names), pooled, exact_kernel, source)
        return MMDResult.of(exact_statistics(exact_kernel, widths, pooled, all_labels(blocks)))
    _check_features(features, kernel, sigma)
    fitted = _prepared_clone(features, names, source).fit(pooled)
    return MMDResult.of(feature_statistics(fitted.map_, pooled, blocks))


def _checked_samples(X: Any, Y: Any, *, in_memory: bool) -> tuple[Rows, Rows]:
    is_lazy = dask_arrays.is_lazy(X) or dask_arrays.is_lazy(Y)
    check = dask_arrays.checked_sample if is_lazy else checks.rows
    first = check("X", X)
    second = check("Y", Y)
    checks.enough_rows("X", first, 2)
    checks.enough_rows("Y", second, 2)
    checks.same_columns(first, second)
    if not in_memory:
        return first, second
    n_rows = len(first) + len(second)
    if n_rows > MOST_EXACT_ROWS:
        raise ValueError(
            f"The exact test takes at most {MOST_EXACT_ROWS:,} rows in all; got {n_rows:,}. "
            "Pass features=FourierFeatures() for a linear-time test."
        )
    return np.asarray(first), np.asarray(second)


def _fourier_part(features: Features) -> FourierFeatures:
    """The estimator that holds the kernel and σ."""
    if isinstance(features, FourierFeatures):
        return features
    return (
        features.features if isinstance(features.features, FourierFeatures) else FourierFeatures()
    )


def _check_features(features: Features, kernel: str, sigma: ArrayLike) -> None:
    """Refuse a kernel or a σ that the features would ignore."""
    if not isinstance(features, Features):
        raise TypeError(
            f"features must be a FourierFeatures, a QuantizedFeatures or None; got {features!r}."
        )
    if features.uses_target:
        raise ValueError(
            "features cannot use learn='target' here: a map that had seen which sample each row "
            "is from would make the test invalid."
        )
    own = _fourier_part(features).get_params()
    defaults = FourierFeatures().get_params()
    for name, value in (("kernel", kernel), ("sigma", sigma)):
        if not (_same(value, defaults[name]) or _same(value, own[name])):
            raise ValueError(
                f"{name}={value!r} is for the exact test, and features has a {name} of its own. "
                f"Set it there: FourierFeatures({name}={value!r})."
            )


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, pd.Series) and isinstance(second, pd.Series):
        return first.to_dict() == second.to_dict()
    if isinstance(first, str) or isinstance(second, str):
        return isinstance(first, str) and isinstance(second, str) and first == second
    return np.array_equal(first, second)


def _prepared_clone(features: Features, names: Names | None, rng: np.random.Generator) -> Features:
    """A seeded clone for the pooled rows. Those have no names, so its widths are put in order."""
    features = clone(features)
    if features.random_state is None:
        features.set_params(random_state=int(rng.integers(2**32)))
    fourier = _fourier_part(features)
    fourier.set_params(sigma=in_column_order("sigma", fourier.sigma, names))
    return features
