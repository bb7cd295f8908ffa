"""The maps that do not look at the target, at each size, with their bandwidths and ridges."""

from collections.abc import Iterator
from dataclasses import replace

from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.quantizers import QUANTIZERS
from qmcviz.experiments.framework.cache import cached
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.options import QuantizerOptions
from qmcviz.experiments.framework.validation import (
    Choice,
    Validated,
    validate_features,
    validate_gram,
)
from .task import Task
from .tuning import BANDWIDTHS, LEAVE_ONE_OUT_ROWS, descend


class Rivals:
    """Every map has the σ and the ridge of the `exact` kernel."""

    def __init__(self, maps: StudyMaps, quantizing: QuantizerOptions, exact: Choice) -> None:
        self._maps = maps
        self._quantizing = quantizing
        self.exact = exact

    def choice(self, method: str, s: int) -> Choice:
        return self.exact

    def at_sizes(
        self, method: str, sizes: list[int], trial: int
    ) -> Iterator[tuple[FittedMap, float]]:
        """Each map, with its ridge."""
        for fitted in self._made(method, sizes, trial, self.exact.sigma):
            yield fitted, self.exact.ridge

    def largest(self, method: str, sizes: list[int], trial: int) -> tuple[FittedMap, float]:
        """The last of `at_sizes`. Only a quantizer's noise depends on the maps before it."""
        *_, last = self.at_sizes(method, sizes if method in QUANTIZERS else sizes[-1:], trial)
        return last

    def _made(self, method: str, sizes: list[int], trial: int, sigma: float) -> Iterator[FittedMap]:
        maps = replace(self._maps, data=replace(self._maps.data, sigma=sigma))
        if method in QUANTIZERS:
            draw = maps.draw(maps.options.sequence, 2 * maps.options.s, trial)
            return draw.quantized_maps(self._quantizing.make(method), sizes)
        return (fitted for _, fitted in maps.at_sizes(method, sizes, trial))


class TunedRivals(Rivals):
    """Each method gets its own σ and ridge at each size, chosen on the map of its first trial.

    A small map often wants a wider kernel than the exact one, and a noisy map a larger ridge.
    """

    def __init__(
        self, maps: StudyMaps, quantizing: QuantizerOptions, task: Task, *, tunes_sigma: bool
    ) -> None:
        data = maps.data
        self._rows = data.train[:LEAVE_ONE_OUT_ROWS]
        self._targets = task.targets[:LEAVE_ONE_OUT_ROWS]
        self._fold = data.fold(LEAVE_ONE_OUT_ROWS)
        self._sigmas = (data.sigma * BANDWIDTHS).tolist() if tunes_sigma else [data.sigma]
        self._key = "tuned", data.key, data.kernel_name, tuple(self._sigmas)

        def validate(sigma: float) -> Validated:
            K = data.kernel.gram(self._rows, self._rows, sigma)
            return validate_gram(K, self._targets, self._fold)

        exact = cached(self._key, lambda: descend(validate, self._sigmas, self._sigmas[::2]))
        super().__init__(maps, quantizing, exact)

    def choice(self, method: str, s: int) -> Choice:
        maps = self._maps
        key = self._key, method, s, maps.options, maps.learning, self._quantizing
        return cached(key, lambda: self._tuned(method, s))

    def at_sizes(
        self, method: str, sizes: list[int], trial: int
    ) -> Iterator[tuple[FittedMap, float]]:
        for s in sizes:
            sigma, ridge = self.choice(method, s)
            for fitted in self._made(method, [s], trial, sigma):
                yield fitted, ridge

    def largest(self, method: str, sizes: list[int], trial: int) -> tuple[FittedMap, float]:
        return super().largest(method, sizes[-1:], trial)

    def _tuned(self, method: str, s: int) -> Choice:
        def validate(sigma: float) -> Validated:
            fitted = next(self._made(method, [s], 0, sigma), None)
            if fitted is None:  # the method has no map of this size
                return Validated(0, self.exact.ridge)
            quantized = None if fitted.left is fitted else fitted.transform(self._rows)
            Z = fitted.left.transform(self._rows)
            return validate_features(Z, self._targets, quantized, self._fold)

        if method == "learned":  # learning is too slow to repeat for each σ
            return descend(validate, [self.exact.sigma], [self.exact.sigma])
        return descend(validate, self._sigmas, [self.exact.sigma, self._maps.data.sigma])
