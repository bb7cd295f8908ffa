"""A feature map followed by a quantizer, applied to blocks of rows."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .checks import Array
from .feature_map import FeatureMap
from .quantizers import Block, Quantizer, loops
from .rows import dense
from .threads import each


@dataclass(frozen=True, eq=False)
class QuantizedMap:
    """Codes are always made in float64, from the row and `seed` alone."""

    plain: FeatureMap
    quantizer: Quantizer
    seed: int

    @classmethod
    def of(
        cls, plain: FeatureMap, quantizer: Quantizer, rng: np.random.Generator
    ) -> "QuantizedMap":
        """Give every frequency a random phase, and shuffle them if they will be condensed.

        Condensing weighs a frequency by its place in its block, and every fourth Sobol' point
        lies in the same quarter of the cube. Unshuffled, the error would not fall to 0.
        """
        rng = np.random.default_rng(rng.integers(2**63))  # `plain` may have had the same seed
        w = rng.permutation(plain.frequencies) if quantizer.condenses else plain.frequencies
        plain = replace(plain, frequencies=w, phases=rng.uniform(0, 2 * np.pi, len(w)))
        return cls(plain, quantizer, int(rng.integers(2**63)))

    @property
    def n_columns(self) -> int:
        m = self.plain.n_columns
        return m // self.quantizer.block if self.quantizer.condenses else m

    @property
    def one_sided(self) -> bool:
        return self.quantizer.one_sided

    @property
    def bits_per_row(self) -> int:
        return self.quantizer.bits_per_row(self.plain.n_columns)

    @property
    def bytes_per_row(self) -> int:
        return -(-self.bits_per_row // 8)

    def block(self, X: Any) -> Block:
        rows = np.add(dense(X), 0.0, order="C")  # adding 0 gives −0.0 the bits of 0.0
        keys = loops.row_keys(rows.view(np.uint64), self.seed)
        return Block(self.plain.turns.T @ rows.T, self.plain.phases / (2 * np.pi), keys)

    def transform(self, X: Any, dtype: Any = float) -> Array:
        out = np.empty((X.shape[0], self.n_columns), dtype)

        def fill(rows: slice) -> None:
            codes = self.quantizer.codes(self.block(X[rows]))
            out[rows] = self.quantizer.columns(codes, self.plain.weights).T

        each(fill, self.plain.blocks(len(out)))
        return out

    def encode(self, X: Any) -> Array:
        out = np.empty((X.shape[0], self.bytes_per_row), np.uint8)

        def fill(rows: slice) -> None:
            codes = self.quantizer.codes(self.block(X[rows]))
            out[rows] = loops.pack(codes, self.quantizer.code_bits).T

        each(fill, self.plain.blocks(len(out)))
        return out

    def decode(self, packed: Array, dtype: Any) -> Array:
        out, quantizer = np.empty((len(packed), self.n_columns), dtype), self.quantizer
        n_codes = quantizer.n_codes(self.plain.n_columns)

        def fill(rows: slice) -> None:
            codes = loops.unpack(packed[rows].T.copy(), quantizer.code_bits, n_codes)
            if codes.max() > quantizer.largest_code:
                raise ValueError("codes holds a value that this map never writes; is it another's?")
            out[rows] = quantizer.columns(codes, self.plain.weights).T

        each(fill, self.plain.blocks(len(out)))
        return out

    def gram(self, X: Any, Y: Any = None) -> Array:
        right = self.transform(X if Y is None else Y)
        if self.one_sided:
            return self.plain.transform(X) @ right.T
        return (right if Y is None else self.transform(X)) @ right.T
