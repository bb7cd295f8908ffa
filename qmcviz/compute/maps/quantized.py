"""A Fourier map followed by a quantizer, applied to blocks of rows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from ..quantizers import Block, Quantizer
from ..quantizers.loops import row_keys
from ..support.rows import dense
from ..support.threads import each
from ..support.types import Array, Rows
from . import packing
from .fourier import FourierMap
from .protocol import FittedMap


@dataclass(frozen=True, eq=False)
class QuantizedMap(FittedMap):
    """Codes are always made in float64, from the row and `seed` alone."""

    plain: FourierMap
    quantizer: Quantizer
    seed: int

    @property
    def n_features(self) -> int:
        return self.plain.n_columns

    @property
    def n_columns(self) -> int:  # type: ignore[override]  # it is never set
        if self.quantizer.condenses:
            return self.n_features // self.quantizer.block
        return self.n_features

    @property
    def bits_per_row(self) -> int:
        return self.quantizer.bits_per_row(self.n_features)

    @property
    def bytes_per_row(self) -> int:
        return (self.bits_per_row + 7) // 8

    @property
    def left(self) -> FittedMap:
        return self.plain if self.quantizer.one_sided else self

    def block(self, X: Rows) -> Block:
        """Some rows, as the quantizer takes them."""
        rows = np.add(dense(X), 0.0, order="C")  # adding 0 gives −0.0 the bits of 0.0
        return Block(
            turns=self.plain.angles(rows.dtype).by_frequency(rows),
            shift=self.plain.phases / (2 * np.pi),
            keys=row_keys(rows.view(np.uint64), self.seed),
        )

    def transform(self, X: Rows, dtype: DTypeLike = float) -> Array:
        features = np.empty((X.shape[0], self.n_columns), dtype)

        def fill(rows: slice) -> None:
            codes = self.quantizer.codes(self.block(X[rows]))
            features[rows] = self.quantizer.columns(codes, self.plain.weights).T

        each(fill, self.plain.blocks(len(features)))
        return features

    def encode(self, X: Rows) -> Array:
        packed = np.empty((X.shape[0], self.bytes_per_row), np.uint8)

        def fill(rows: slice) -> None:
            codes = self.quantizer.codes(self.block(X[rows]))
            packed[rows] = packing.pack(codes, self.quantizer.code_bits).T

        each(fill, self.plain.blocks(len(packed)))
        return packed

    def decode(self, packed: Array, dtype: DTypeLike) -> Array:
        features = np.empty((len(packed), self.n_columns), dtype)
        quantizer = self.quantizer
        n_codes = quantizer.n_codes(self.n_features)

        def fill(rows: slice) -> None:
            codes = packing.unpack(packed[rows].T.copy(), quantizer.code_bits, n_codes)
            if codes.max() > quantizer.largest_code:
                raise ValueError("codes holds a value that this map never writes; is it another's?")
            features[rows] = quantizer.columns(codes, self.plain.weights).T

        each(fill, self.plain.blocks(len(features)))
        return features
