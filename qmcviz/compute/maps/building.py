"""Building maps. The estimators and the studies get all of theirs from here.

    points → frequencies → an evenly weighted map → learning, if asked for → a quantizer, if any

The order in which random numbers are drawn is part of what a seed promises.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..kernels import KERNELS
from ..kernels.widths import check_sigma, resolve_sigma
from ..learning import LEARNERS, Problem, Step
from ..learning.problem import MOST_CLASSES, MOST_VALUES
from ..prediction.held_out import Head, HeldOut
from ..prediction.target import Target
from ..quality.box import root
from ..quantizers import Quantizer
from ..sequences import SEQUENCES, point_set
from ..support import dask_arrays, progress
from ..support.cancel import checkpoint
from ..support.rows import column_ranges, dense, sample_positions
from ..support.threads import serial_blas
from ..support.types import Array, Rows, Seed
from .bent import BentMap
from .extent import Extent
from .fourier import FORMS, FourierMap, n_frequencies
from .quantized import QuantizedMap
from .recipe import Recipe

_MOST_LEARNING_ROWS = 10_000
_MOST_ROWS_FOR_A_TARGET = 50_000

# Shown the map and its root mean square error, at the start of learning and after each step.
Watcher = Callable[[FourierMap, float], None]


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted map, the bandwidth that it was given, and its error at each step of learning.

    Learning from the target may also have held out rows, and may have trained a head.
    """

    map: FourierMap
    sigma: float | Array
    trace: Array
    held_out: HeldOut | None = None
    head: Head | None = None


def fit_map(
    recipe: Recipe,
    X: Rows,
    seed: Seed,
    watch: Watcher | None = None,
    target: Target | None = None,
    resumed: FourierMap | None = None,
) -> Fit:
    """The recipe's map for the rows of `X`. The `target` may also give them weights.

    Learning starts from the frequencies of `resumed`, a map of the same recipe, if that is given.
    """
    rng = np.random.default_rng(seed)
    kernel = KERNELS[recipe.kernel]
    frequencies = kernel.frequencies(_cube_points(recipe, recipe.s, X.shape[1], rng))
    start = _evenly_weighted(frequencies, int(recipe.n_components), recipe.form, rng)
    weights = None if target is None or target.weights is None else np.asarray(target.weights)
    if recipe.uses_target:
        check_sigma(recipe.sigma, X.shape[1])
        sigma: float | Array = 1.0
    else:
        sigma = resolve_sigma(recipe.sigma, X, kernel, rng, weights)
    extent = None if dask_arrays.is_lazy(X) else Extent.of(X)  # lazy rows are not computed for it
    latest = Fit(replace(start, frequencies=frequencies / sigma, extent=extent), sigma, np.empty(0))
    if recipe.learn is None:
        return latest

    chosen = sample_positions(X.shape[0], _n_learning_rows(recipe, X, target), rng, weights)
    rows = dense(X[chosen])
    start = replace(start, extent=extent or Extent.of(rows))
    rows = rows / sigma

    def on_step(step: Step) -> None:
        nonlocal latest
        widths = sigma if step.widths is None else step.widths
        error = root(step.squared_error)
        trace = np.append(latest.trace, error)
        held_out = step.held_out and step.held_out.among(chosen)
        latest = Fit(_map_at(step, start, sigma), widths, trace, held_out, step.head)
        progress.report(min(len(trace) / recipe.most_steps, 1))
        if watch:
            watch(latest.map, error)

    problem = Problem(
        frequencies=start.frequencies,
        weights=start.weights,
        phases=start.phases,
        n_sines=int(np.sum(~start.is_lone)),
        rows=rows,
        target=target.part(chosen) if target else None,
        kernel=kernel,
        half_widths=recipe.box * column_ranges(X) / sigma,
        is_real=recipe.form != "complex",
        max_iter=recipe.max_iter,
        optimizer=recipe.optimizer,
        knots=recipe.knots,
        rng=rng,
    )
    if resumed:
        problem = problem.resumed(resumed.frequencies * sigma, resumed.weights)
    with serial_blas():
        LEARNERS[recipe.learn].run(problem, on_step)
    return latest


def quantize(
    plain: FourierMap, quantizer: Quantizer, rng: np.random.Generator, *, has_phases: bool = False
) -> QuantizedMap:
    """Give every frequency a random phase, and shuffle them if they will be condensed.

    Condensing weighs a frequency by its place in its block, and every fourth Sobol' point lies in
    the same quarter of the cube. Unshuffled, the error would not fall to 0.

    `has_phases` says that the phases of lone frequencies were learned, and must stay.
    """
    rng = np.random.default_rng(rng.integers(2**63))  # `plain` may have had the same seed
    frequencies = rng.permutation(plain.frequencies) if quantizer.condenses else plain.frequencies
    phases = rng.uniform(0, 2 * np.pi, len(frequencies))
    if has_phases:
        phases = np.where(plain.is_lone, plain.phases, phases)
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

    def again(self) -> "Draw":
        """One that gives what a new one would, without drawing the points again."""
        draw = Draw(self._recipe, self._d, self._seed)
        draw._longest = self.frequencies(self._recipe.s) if self.shares_points else None
        return draw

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

    def unit_frequencies(self, s: int) -> Array:
        """At σ = 1."""
        return KERNELS[self._recipe.kernel].frequencies(self.points(s))

    def _drawn(self, s: int) -> Array:
        return self.unit_frequencies(s) / self._recipe.sigma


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


def _n_learning_rows(recipe: Recipe, X: Rows, target: Target | None) -> int:
    d = X.shape[1]
    if recipe.knots and target:
        return MOST_VALUES // (d + min(target.n_outputs, MOST_CLASSES))
    most = _MOST_ROWS_FOR_A_TARGET if recipe.uses_target else _MOST_LEARNING_ROWS
    return min(most, MOST_VALUES // d)


def _map_at(step: Step, start: FourierMap, sigma: float | Array) -> FourierMap:
    # Greedy learning has fewer frequencies until its last step, and stacking may drop some.
    s = len(step.frequencies)
    n_columns = min(s * FORMS[start.form], start.n_columns)
    phases = start.phases[:s] if step.phases is None else step.phases
    arguments = (step.frequencies / sigma, step.weights, phases, start.form, n_columns)
    if step.bends:
        return BentMap(*arguments, step.bends, extent=start.extent)
    return FourierMap(*arguments, extent=start.extent)
