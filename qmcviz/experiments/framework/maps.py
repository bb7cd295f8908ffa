"""The feature maps that a study's settings describe, for its data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from qmcviz.compute.learning import uses_target
from qmcviz.compute.maps.building import Draw, Fit, Watcher, fit_map, quantize
from qmcviz.compute.maps.fourier import FourierMap
from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.maps.quantized import QuantizedMap
from qmcviz.compute.maps.recipe import Recipe
from qmcviz.compute.prediction.held_out import HeldOut
from qmcviz.compute.prediction.target import Target
from qmcviz.compute.quantizers import Quantizer
from qmcviz.compute.support.types import Array
from .baselines import BASELINES
from .cache import cached
from .options import LearningOptions, MapOptions
from .prepared import PreparedData

_MOST_SHARED_VALUES = 2**16


class _SharedDraw(Draw):
    """A sweep shares its frequencies among all bandwidths and bits, unless they are many."""

    def unit_frequencies(self, s: int) -> Array:
        draw = partial(super().unit_frequencies, s)
        recipe = self._recipe
        key = "draw", recipe.sequence, recipe.scramble, recipe.kernel, s, self._d, self._seed
        return cached(key, draw) if s * self._d <= _MOST_SHARED_VALUES else draw()


@dataclass(frozen=True)
class StudyMaps:
    """Each method takes a number of frequencies s, and gives maps of 2s features."""

    data: PreparedData
    options: MapOptions
    learning: LearningOptions | None = None

    def recipe(self, s: int, *, learned: bool = False) -> Recipe:
        """Of the chosen sequence."""
        recipe = self.options.recipe(self.data.kernel_name, self.data.sigma, s)
        if not learned:
            return recipe
        assert self.learning is not None
        if uses_target(self.learning.learn):
            return replace(recipe, sigma="median", learn="target", max_iter=self.learning.max_iter)
        return replace(
            recipe,
            learn=self.learning.learn,
            box=self.learning.b,
            optimizer=self.learning.optimizer,
            max_iter=self.learning.max_iter,
        )

    def draw(self, sequence: str, most_frequencies: int, trial: int = 0) -> Draw:
        recipe = replace(self.recipe(most_frequencies), sequence=sequence)
        return _SharedDraw(recipe, self.data.d, self.options.trial_seed(trial))

    def plain(self, sequence: str, s: int) -> FourierMap:
        return self.draw(sequence, s).fourier_map(2 * s)

    def learned(self, s: int, trial: int = 0) -> FourierMap:
        return self._learned(self.recipe(s, learned=True), self.options.trial_seed(trial))

    def held_out(self, s: int) -> HeldOut | None:
        """The training rows that learning set aside, for the learned map of the first trial."""
        return self._shared_fit(self.recipe(s, learned=True), self.options.seed).held_out

    def quantized(self, quantizer: Quantizer, s: int, *, learned: bool = False) -> QuantizedMap:
        """The map that `QuantizedFeatures` makes with the page's seed."""
        recipe = self.recipe(s, learned=learned).suited_to(quantizer)
        seed = self.options.seed
        plain = self._learned(recipe, seed) if learned else self.fit(recipe, seed)
        return quantize(plain, quantizer, np.random.default_rng(seed))

    def at_sizes(
        self, method: str, sizes: list[int], trial: int = 0
    ) -> Iterator[tuple[int, FittedMap]]:
        """Each rising s with its map, for a sequence, a baseline or "learned".

        A baseline leaves out the sizes that it has too few training rows for.
        """
        if method == "learned":
            yield from ((s, self.learned(s, trial)) for s in sizes)
        elif method in BASELINES:
            baseline = BASELINES[method]
            seed = self.options.trial_seed(trial)
            for s in sizes:
                if 2 * s <= len(self.data.train) or not baseline.needs_rows:
                    yield s, baseline.fit(self.data, 2 * s, seed)
        else:
            draw = self.draw(method, sizes[-1], trial)
            yield from ((s, draw.fourier_map(2 * s)) for s in sizes)

    def fit(
        self,
        recipe: Recipe,
        seed: int,
        watch: Watcher | None = None,
        resumed: FourierMap | None = None,
    ) -> FourierMap:
        return fit_map(recipe, self.data.train, seed, watch, self._target(recipe), resumed).map

    def _target(self, recipe: Recipe) -> Target | None:
        return self.data.target() if recipe.uses_target else None

    def _shared_fit(self, recipe: Recipe, seed: int) -> Fit:
        fit = partial(fit_map, recipe, self.data.train, seed, target=self._target(recipe))
        return cached(("learned", self.data.key, recipe, seed), fit)

    def _learned(self, recipe: Recipe, seed: int) -> FourierMap:
        shared = self._shared_fit(recipe, seed).map
        return replace(shared)  # a copy, so that what it keeps for itself does not swell the cache
