"""One random draw of a sequence, as feature maps of any size."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..compute.checks import Array
from ..compute.feature_map import FeatureMap, n_frequencies
from ..compute.kernels import Kernel
from ..compute.quantized_map import QuantizedMap
from ..compute.quantizers import Quantizer
from ..compute.sequences import SEQUENCES, point_set


@dataclass(frozen=True)
class Draw:
    """An extensible sequence is drawn once, for `most` frequencies, and shared by its prefixes."""

    sequence: str
    scramble: bool
    kernel: Kernel
    sigma: float
    most: int
    d: int
    seed: int

    def _points(self, s: int) -> Array:
        return point_set(self.sequence, s, self.d, scramble=self.scramble, rng=self.seed)

    @cached_property
    def _longest(self) -> tuple[Array, Array]:
        points = self._points(self.most)
        return points, self.kernel.quantile(points) / self.sigma

    @cached_property
    def _rng(self) -> np.random.Generator:
        """For phases and rounding noise."""
        return np.random.default_rng([self.seed, 1])

    def _is_prefix(self, s: int) -> bool:
        # An unscrambled set's first point moves off the origin by an amount that depends on s.
        entry = SEQUENCES[self.sequence]
        shared = entry.extensible and entry.is_random(self.scramble)
        return s == self.most or (shared and s < self.most)

    def points(self, s: int) -> Array:
        return self._longest[0][:s] if self._is_prefix(s) else self._points(s)

    def frequencies(self, s: int) -> Array:
        if self._is_prefix(s):
            return self._longest[1][:s]
        return self.kernel.quantile(self._points(s)) / self.sigma

    def map(self, n_columns: int, form: str = "cos_sin") -> FeatureMap:
        frequencies = self.frequencies(n_frequencies(n_columns, form))
        return FeatureMap.evenly_weighted(frequencies, n_columns, form, self._rng)

    def quantized(self, quantizer: Quantizer, m: int) -> QuantizedMap:
        """The map of `m` columns, rounded down to whole blocks but to one at least, quantized."""
        m = max(quantizer.whole_blocks(m), quantizer.block)
        return QuantizedMap.of(self.map(m, quantizer.form), quantizer, self._rng)

    def quantized_maps(self, quantizer: Quantizer, sizes: list[int]) -> list[QuantizedMap]:
        """A map of 2s columns for each s, less those that rounding to blocks makes the same."""
        maps = (self.quantized(quantizer, 2 * s) for s in sizes)
        return list({fitted.plain.n_columns: fitted for fitted in maps}.values())
