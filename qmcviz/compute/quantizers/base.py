"""What a quantizer is."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..support import checks
from ..support.types import Array
from ..support.waves import to_cosines

MOST_BITS = 8


@dataclass(frozen=True)
class Block:
    """Some rows on their way through a quantizer, which may overwrite `turns`."""

    turns: Array  # w·x in turns, laid out (frequencies, rows)
    shift: Array  # each frequency's phase θ, in turns
    keys: Array  # each row's seed for noise

    def cosines(self) -> Array:
        """z = cos(w·x + θ), in the place of `turns`."""
        return to_cosines(self.turns, self.shift)


class Quantizer(ABC):
    """Turns angles into small whole numbers, the codes, and codes into feature columns."""

    label: ClassVar[str]
    form: ClassVar[str] = "cos"  # the form of the feature map that it acts on
    bit_range: ClassVar[tuple[int, int]] = (1, MOST_BITS)
    default_bits: ClassVar[int] = 2
    options: ClassVar[tuple[str, ...]] = ()  # which of order, beta and block it heeds
    condenses: ClassVar[bool] = False  # whether a block of values becomes one column
    one_sided: ClassVar[bool] = False  # whether its estimate leaves the first rows unquantized

    block = 1  # the unquantized columns that belong together

    def __init__(self, bits: int | None = None) -> None:
        bits = self.default_bits if bits is None else bits
        self.bits = checks.count(f"bits for the {self.label} quantizer", bits, *self.bit_range)
        self.top = 2**self.bits - 1  # L, the largest code of one value

    def arguments(self) -> dict[str, Any]:
        """What `make_quantizer` needs to make this quantizer again."""
        return {name: vars(self)[name] for name in ("bits", *self.options)}

    @property
    def alphabet(self) -> Array:
        """The level that each code of one value stands for."""
        return np.linspace(-1, 1, self.top + 1)

    @property
    def code_bits(self) -> int:
        return self.bits

    @property
    def largest_code(self) -> int:
        return 2**self.code_bits - 1

    def n_codes(self, m: int) -> int:
        """The codes that a row of `m` unquantized columns takes."""
        return m

    def bits_per_row(self, m: int) -> int:
        return self.n_codes(m) * self.code_bits

    def whole_blocks(self, m: int) -> int:
        """`m` rounded down to a multiple of the block."""
        return m - m % self.block

    @abstractmethod
    def codes(self, block: Block) -> Array:
        """The int32 codes, laid out (codes, rows)."""

    @abstractmethod
    def columns(self, codes: Array, weights: Array) -> Array:
        """The features, laid out (columns, rows), given each frequency's weight."""

    def explain(self, block: Block) -> tuple[Array, Array | None]:
        """The level that stands in for each cosine, and the running state if there is one."""
        return self.alphabet[self.codes(block)], None
