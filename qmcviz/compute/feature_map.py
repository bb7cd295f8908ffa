"""A Fourier feature map: frequencies, weights and phases, applied to rows."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .checks import Array
from .threads import each, slices
from .waves import SERIES, fill_waves

FORMS = {"cos_sin": 2, "cos": 1, "complex": 1}  # columns for each frequency


def n_frequencies(n_columns: int, form: str) -> int:
    return -(-n_columns // FORMS[form])


@dataclass(frozen=True, eq=False)
class FeatureMap:
    """z(x), such that ⟨z(x), z(y)⟩ estimates Σ ξ_l cos(w_l·(x − y)).

    The cosines come first, then the sines. A frequency with no sine column (all of them in the
    `cos` form, the last of an odd `cos_sin` map) gives √(2ξ) cos(w·x + θ). Only such a
    frequency needs a random phase θ: between a cosine and its sine, it cancels.
    """

    frequencies: Array
    weights: Array
    phases: Array
    form: str
    n_columns: int

    @classmethod
    def evenly_weighted(
        cls, frequencies: Array, n_columns: int, form: str, rng: np.random.Generator
    ) -> "FeatureMap":
        """Every column counts equally. The phases are independent, also for QMC frequencies."""
        s = len(frequencies)
        weights = np.where(np.arange(s) < n_columns - s, 2, 1) / n_columns
        plain = cls(frequencies, weights, np.zeros(s), form, n_columns)
        return replace(plain, phases=plain.is_lone * rng.uniform(0, 2 * np.pi, s))

    def after(self, scale: Array, offset: Array) -> "FeatureMap":
        """The map x ↦ z(scale · x + offset)."""
        phases = (self.phases + self.frequencies @ offset) % (2 * np.pi)
        return replace(self, frequencies=self.frequencies * scale, phases=phases)

    @cached_property
    def turns(self) -> Array:
        """The (d, s) frequencies in turns, not radians."""
        return np.ascontiguousarray(self.frequencies.T / (2 * np.pi))

    @cached_property
    def _n_waves(self) -> int:
        return 2 * self.n_columns if self.form == "complex" else self.n_columns

    @property
    def is_lone(self) -> Array:
        """For each frequency, whether it has no sine."""
        s = len(self.weights)
        return np.arange(s) >= self._n_waves - s

    @cached_property
    def _operands(self) -> dict[np.dtype[Any], tuple[Array, ...]]:
        scale = np.sqrt(np.where(self.is_lone, 2, 1) * self.weights)
        operands = self.turns, self.phases / (2 * np.pi), scale
        return {dtype: tuple(a.astype(dtype, copy=False) for a in operands) for dtype in SERIES}

    def blocks(self, n: int) -> list[slice]:
        """Blocks of rows whose angles stay in cache, yet tall enough to keep BLAS efficient."""
        s, d = self.frequencies.shape
        return slices(n, 16 * max(1, 2**12 // s, min(d // 8, 32)))

    def transform(self, X: Any) -> Array:
        """The features of a dense or CSR table of float32 or float64, in that precision."""
        turns, shift, scale = self._operands[X.dtype]
        n, s = X.shape[0], len(scale)
        is_complex = self.form == "complex"
        out = np.empty((n, self.n_columns), np.result_type(X.dtype, 1j) if is_complex else X.dtype)

        def fill(block: slice) -> None:
            angles = np.ascontiguousarray(X[block] @ turns)
            waves = np.empty((len(angles), 2 * s), X.dtype) if is_complex else out[block]
            fill_waves(angles, shift, scale, *SERIES[X.dtype], waves)
            if is_complex:
                out[block].real, out[block].imag = waves[:, :s], -waves[:, s:]

        each(fill, self.blocks(n))
        return out

    def gram(self, X: Any, Y: Any = None) -> Array:
        Z = self.transform(X)
        other = Z if Y is None else self.transform(Y)
        return Z @ (other.conj() if self.form == "complex" else other).T
