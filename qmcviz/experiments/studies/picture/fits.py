"""The models that the Picture view's settings describe, at any size and for any seed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from qmcviz.compute.maps.building import fit_map, quantize
from qmcviz.compute.maps.fourier import FourierMap
from qmcviz.compute.quantizers import Quantizer
from qmcviz.compute.support.threads import each
from qmcviz.experiments.framework.options import MapOptions
from .regression import Model, Pixels

QUICK_S = 512  # up to this size, a fit takes a fraction of a second
_ALL_SEEDS_UP_TO = 362  # a map of 512 frequencies then gets half of them

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True, kw_only=True)
class Fits:
    pixels: Pixels
    options: MapOptions
    quantizer: Quantizer | None
    kernel: str
    sigma: float
    sequence: str
    first_trial: int = 0

    def model(self, s: int, trial: int = 0) -> Model:
        """On the map that `FourierFeatures` or `QuantizedFeatures` makes with the trial's seed."""
        return self._model_on(self.plain_map(s, trial), trial)

    def model_on_slowest(self, n: int) -> Model:
        """On about `n` of the map's s frequencies, those of the slowest waves."""
        whole = self.plain_map(self.options.s)
        if n == self.options.s:
            return self._model_on(whole)
        part = self.plain_map(n)  # it has the right size for the quantizer
        slowest = np.argsort(np.linalg.norm(whole.frequencies, axis=1))[: len(part.frequencies)]
        return self._model_on(replace(part, frequencies=whole.frequencies[slowest]))

    def _model_on(self, plain: FourierMap, trial: int = 0) -> Model:
        if self.quantizer is None:
            return Model(self.pixels, plain)
        rng = np.random.default_rng(self._seed(trial))
        return Model(self.pixels, quantize(plain, self.quantizer, rng))

    def plain_map(self, s: int, trial: int = 0) -> FourierMap:
        recipe = self.options.recipe(self.kernel, self.sigma, s, self.sequence)
        recipe = recipe.suited_to(self.quantizer) if self.quantizer else recipe
        return fit_map(recipe, self.pixels.X, self._seed(trial)).map

    def squared_errors(self, n_seeds: int) -> list[float]:
        return self.each(lambda k: self.model(self.options.s, k).squared_error(), range(n_seeds))

    def each(self, task: Callable[[T], R], jobs: Sequence[T]) -> list[R]:
        """Small fits run side by side. A large one uses all cores itself, and much memory."""
        return each(task, jobs) if self.options.s <= QUICK_S else [task(job) for job in jobs]

    def _seed(self, trial: int) -> int:
        return self.options.trial_seed(self.first_trial + trial)


def affordable_seeds(n_seeds: int, s: int, least: int = 3) -> int:
    """A fit takes time like s², so a large map gets fewer seeds than were asked for."""
    share = min(_ALL_SEEDS_UP_TO / s, 1) ** 2
    return max(round(n_seeds * share), min(n_seeds, least))
