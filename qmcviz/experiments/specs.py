"""The settings that studies share. A field has the name of the page's control for it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields

from ..compute.learning import LEARNERS
from ..compute.quantizers import QUANTIZERS, Quantizer, make_quantizer
from ..compute.sequences import SEQUENCES
from ..compute.threads import serial_blas
from ..data.builtin import BUILTIN
from ..data.dataset import Dataset
from .cache import cached
from .result import Report, Result

MOST_FREQUENCIES = 4096


@dataclass(frozen=True, kw_only=True)
class Study(ABC):
    """The data, the kernel and the map that every study starts from."""

    data: str
    table: Dataset | None  # the user's own, if `data` is no built-in name
    d: int
    scaling: str
    kernel: str
    sequence: str
    scramble: bool
    s: int
    sigma: float | str
    seed: int

    @abstractmethod
    def run(self, report: Report) -> Result:
        """Compute the result, passing partial ones to `report` on the way."""

    def sequences(self) -> list[str]:
        """The sequences that the study draws from. Monte Carlo is always there."""
        return list(dict.fromkeys([self.sequence, "mc"]))

    def idle(self) -> set[str]:
        """The fields that cannot change the result, given the others."""
        idle = {"table"} if self.data in BUILTIN else set()
        if self.data not in BUILTIN or not BUILTIN[self.data].has_dimension:
            idle.add("d")
        if all(SEQUENCES[name].random != "scrambled" for name in self.sequences()):
            idle.add("scramble")
        return idle

    def used(self) -> list[str]:
        idle = self.idle()
        return [field.name for field in fields(self) if field.name not in idle]

    def key(self, *names: str) -> tuple[object, ...]:
        """The named settings, where they are used, as a key for the cache."""
        values = ((name, getattr(self, name)) for name in self.used() if name in names)
        return tuple((name, getattr(value, "digest", value)) for name, value in values)

    def result(self, report: Report = lambda partial: None) -> Result:
        with serial_blas():  # a study's matrices are small, and BLAS threads only slow them down
            return cached((type(self), self.key(*self.used())), lambda: self.run(report))


@dataclass(frozen=True, kw_only=True)
class Learning(Study):
    """A study that learns frequencies."""

    b: float
    learn: str
    optimizer: str
    max_iter: int

    def learns(self) -> bool:
        return True

    def draws_box(self) -> bool:
        """Whether b matters apart from learning."""
        return True

    def idle(self) -> set[str]:
        idle = super().idle()
        if not self.learns():
            idle |= {"learn", "optimizer", "max_iter"}
        if not (self.draws_box() or (self.learns() and LEARNERS[self.learn].uses_box)):
            idle.add("b")
        return idle


@dataclass(frozen=True, kw_only=True)
class MaybeLearned(Learning):
    """A study that can add the learned map to its comparison."""

    learned: bool

    def learns(self) -> bool:
        return self.learned


@dataclass(frozen=True, kw_only=True)
class Quantizing(Study):
    """A study that quantizes."""

    quantizer: str
    bits: int
    order: int
    beta: float
    block: int

    def quantizers(self) -> list[str]:
        return [self.quantizer]

    def scheme(self, name: str, block: int | None = None, bits: int | None = None) -> Quantizer:
        """The quantizer with the nearest settings that it allows, since all share the controls."""
        kind, block = QUANTIZERS[name], block or self.block
        if "order" in kind.options:
            block -= (block - 1) % self.order
        bits = min(max(bits or self.bits, kind.bit_range[0]), kind.bit_range[1])
        return make_quantizer(name, bits, order=self.order, beta=self.beta, block=block)

    def idle(self) -> set[str]:
        kinds = [QUANTIZERS[name] for name in self.quantizers()]
        idle = {"order", "beta", "block"}.difference(*(kind.options for kind in kinds))
        if all(kind.bit_range[0] == kind.bit_range[1] for kind in kinds):
            idle.add("bits")
        return super().idle() | idle | (set() if kinds else {"quantizer"})


@dataclass(frozen=True, kw_only=True)
class ComparingQuantizers(Quantizing):
    """A study of the chosen quantizer beside others."""

    schemes: tuple[str, ...]

    def quantizers(self) -> list[str]:
        return list(dict.fromkeys([self.quantizer, *self.schemes]))
