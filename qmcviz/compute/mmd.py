"""The kernel two-sample test."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone

from . import checks, lazy
from .checks import Seed
from .features import FourierFeatures
from .kernels import KERNELS, gram
from .permutations import (
    MMDResult,
    feature_statistics,
    gram_statistics,
    sign_blocks,
    summed_differences,
)
from .quantized import QuantizedFeatures
from .rows import resolve_sigma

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
    linear in the rows. The samples may then be Dask arrays.
    """
    is_lazy = features is not None and (lazy.is_lazy(X) or lazy.is_lazy(Y))
    if features is None and (n := sum(np.shape(X)[:1] + np.shape(Y)[:1])) > MOST_EXACT_ROWS:
        raise ValueError(
            f"The exact test takes at most {MOST_EXACT_ROWS:,} rows in all; got {n:,}. "
            "Pass features=FourierFeatures() for a linear-time test."
        )
    first, second = lazy.samples(X, Y) if is_lazy else (checks.rows("X", X), checks.rows("Y", Y))
    for name, sample in (("X", first), ("Y", second)):
        checks.enough_rows(name, sample, 2)
    checks.same_columns(first, second)
    checks.same_names(X, Y)
    k = checks.choice("kernel", kernel, KERNELS)
    source = checks.generator("rng", rng)
    n_permutations = checks.count("n_permutations", n_permutations)
    blocks = list(sign_blocks(len(first), len(second), n_permutations, source))
    pooled = np.concatenate([first, second])
    if features is None:
        width = resolve_sigma(sigma, pooled, k, source)
        a = np.vstack([block.draw() for block in blocks])
        rows_of_gram = partial(gram, Y=pooled, kernel=kernel, sigma=width)
        return MMDResult.of(gram_statistics(lambda rows: rows_of_gram(pooled[rows]), a))
    feature_map = _seeded_clone(features, kernel, sigma, source).fit(pooled)._map
    differences = (lazy.differences if is_lazy else summed_differences)(feature_map, pooled, blocks)
    return MMDResult.of(feature_statistics(differences))


def _seeded_clone(features: Any, kernel: str, sigma: ArrayLike, rng: np.random.Generator) -> Any:
    if not isinstance(features, FourierFeatures | QuantizedFeatures):
        raise TypeError(
            f"features must be a FourierFeatures, a QuantizedFeatures or None; got {features!r}."
        )
    own = features if isinstance(features, FourierFeatures) else features.features
    for name, value, default in (("kernel", kernel, "gaussian"), ("sigma", sigma, "median")):
        if not any(np.array_equal(value, v) for v in (default, getattr(own, name, default))):
            raise ValueError(
                f"{name}={value!r} is for the exact test, and features has a {name} of its own. "
                f"Set it there: FourierFeatures({name}={value!r})."
            )
    features = clone(features)
    if features.random_state is None:
        features.set_params(random_state=int(rng.integers(2**32)))
    return features
