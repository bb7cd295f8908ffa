"""Building maps. The estimators and the studies get all of theirs from here.

    points → frequencies → an evenly weighted map → learning, if asked for → a quantizer, if any

The order in which random numbers are drawn is part of what a seed promises.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..kernels import KERNELS
from ..kernels.widths import resolve_sigma
from ..learning import LEARNERS, Problem
from ..quality.box import BoxDiscrepancy, root
from ..quantizers import Quantizer
from ..sequences import SEQUENCES, point_set
from ..support.cancel import checkpoint
from ..support.rows import column_ranges, sample_rows
from ..support.threads import serial_blas
from ..support.types import Array, Rows, Seed
from .fourier import FourierMap, n_frequencies
from .quantized import QuantizedMap
from .recipe import Recipe

_MOST_LEARNING_ROWS = 10_000
_MOST_LEARNING_VALUES = 2**24

# Shown the map and its root mean square error, at the start of learning and after each step.
Watcher = Callable[[FourierMap, float], None]


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted map, the width that it was given, and its error at each step of learning."""

    map: FourierMap
    sigma: float | Array
    trace: Array


def fit_map(recipe: Recipe, X: Rows, seed: Seed, watch: Watcher | None = None) -> Fit:
    """The recipe's map for the rows of `X`."""
    rng = np.random.default_rng(seed)
    kernel = KERNELS[recipe.kernel]
    frequencies = kernel.frequencies(_cube_points(recipe, recipe.s, X.shape[1], rng))
    start = _evenly_weighted(frequencies, int(recipe.n_components), recipe.form, rng)
    sigma = resolve_sigma(recipe.sigma, X, kernel, rng)
    if recipe.learn is None:
        return Fit(replace(start, frequencies=frequencies / sigma), sigma, np.empty(0))

    latest = start
    trace = []

    def on_step(w: Array, weights: Array, squared_error: float) -> None:
        nonlocal latest
        s = len(w)  # greedy learning has fewer frequencies until its last step
        n_columns = start.n_columns if s == recipe.s else s * start.n_columns // recipe.s
        latest = FourierMap(w / sigma, weights, start.phases[:s], start.form, n_columns)
        trace.append(root(squared_error))
        if watch:
            watch(latest, trace[-1])

    with serial_blas():
        LEARNERS[recipe.learn].run(_learning_problem(recipe, start, X, sigma, rng), on_step)
    return Fit(latest, sigma, np.array(trace))


def quantize(plain: FourierMap, quantizer: Quantizer, rng: np.random.Generator) -> QuantizedMap:
    """Give every frequency a random phase, and shuffle them if they will be condensed.

    Condensing weighs a frequency by its place in its block, and every fourth Sobol' point lies in
    the same quarter of the cube. Unshuffled, the error would not fall to 0.
    """
    rng = np.random.default_rng(rng.integers(2**63))  # `plain` may have had the same seed
    frequencies = rng.permutation(plain.frequencies) if quantizer.condenses else plain.frequencies
    phases = rng.uniform(0, 2 * np.pi, len(frequencies))
    plain = replace(plain, frequencies=frequencies, phases=phases)
    return QuantizedMap(plain, quantizer, int(rng.integers(2**63)))


class Draw:
    """Unlearned maps of many sizes from one seed, for rows of `d` columns.

    Each has the frequencies that `fit_map` gives for that seed. The recipe has a numeric σ, and
    the size of the largest map: a sequence that can be extended is then drawn only once.
    """

    def __init__(self, recipe: Recipe, d: int, seed: int) -> None:
        self._recipe = recipe
        self._d = d
        self._seed = seed
        self._noise = np.random.default_rng([seed, 1])  # for phases and for rounding
        self._longest: Array | None = None
        self.shares_points = SEQUENCES[recipe.sequence].shares_points(recipe.scramble)

    def points(self, s: int) -> Array:
        return _cube_points(self._recipe, s, self._d, self._seed)

    def frequencies(self, s: int) -> Array:
        longest = self._recipe.s
        if s > longest or (s < longest and not self.shares_points):
            return self._drawn(s)
        if self._longest is None:
            self._longest = self._drawn(longest)
        return self._longest[:s]

    def fourier_map(self, n_columns: int, form: str = "cos_sin") -> FourierMap:
        frequencies = self.frequencies(n_frequencies(n_columns, form))
        return _evenly_weighted(frequencies, n_columns, form, self._noise)

    def quantized_map(self, quantizer: Quantizer, n_features: int) -> QuantizedMap:
        """The map of `n_features`, or of as many as make whole blocks, quantized."""
        suited = replace(self._recipe, n_components=n_features).suited_to(quantizer)
        return quantize(self.fourier_map(suited.n_components, suited.form), quantizer, self._noise)

    def quantized_maps(self, quantizer: Quantizer, sizes: list[int]) -> Iterator[QuantizedMap]:
        """A map of 2s features for each rising s. Of those that round to one size, the last."""
        blocks = [max(2 * s // quantizer.block, 1) for s in sizes]
        for s, n_blocks, n_next in zip(sizes, blocks, [*blocks[1:], None], strict=True):
            fitted = self.quantized_map(quantizer, 2 * s)
            if n_blocks != n_next:
                yield fitted

    def _drawn(self, s: int) -> Array:
        return KERNELS[self._recipe.kernel].frequencies(self.points(s)) / self._recipe.sigma


def _cube_points(recipe: Recipe, s: int, d: int, seed: Seed) -> Array:
    checkpoint()
    dimension = KERNELS[recipe.kernel].cube_dimension(d)
    points = point_set(recipe.sequence, s, dimension, scramble=recipe.scramble, rng=seed)
    checkpoint()
    return points


def _evenly_weighted(
    frequencies: Array, n_columns: int, form: str, rng: np.random.Generator
) -> FourierMap:
    """Every column counts equally. The phases are independent, also for QMC frequencies."""
    s = len(frequencies)
    has_two_columns = np.arange(s) < n_columns - s
    weights = np.where(has_two_columns, 2, 1) / n_columns
    unshifted = FourierMap(frequencies, weights, np.zeros(s), form, n_columns)
    return replace(unshifted, phases=unshifted.is_lone * rng.uniform(0, 2 * np.pi, s))


def _learning_problem(
    recipe: Recipe, start: FourierMap, X: Rows, sigma: float | Array, rng: np.random.Generator
) -> Problem:
    n_rows = min(_MOST_LEARNING_ROWS, _MOST_LEARNING_VALUES // X.shape[1])
    half_widths = recipe.box * column_ranges(X) / sigma
    return Problem(
        frequencies=start.frequencies,
        weights=start.weights,
        phase_noise=start.is_lone / 2,
        rows=sample_rows(X, n_rows, rng) / sigma,
        box=BoxDiscrepancy(KERNELS[recipe.kernel], half_widths, real=recipe.form != "complex"),
        max_iter=recipe.max_iter,
        optimizer=recipe.optimizer,
        rng=rng,
    )
