"""A study that ends in a number, and can give that number alone."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from qmcviz.compute.learning import LEARNERS
from .headline import Headline
from .options import LearningOptions
from .study import Study

# Rough seconds, which serve only to refuse a sweep that would take far too long.
A_MAP = 5e-4  # to draw one, and to apply it to a few rows
A_PRODUCT = 5e-11  # within a product of matrices
A_SINC = 1e-9  # of the box discrepancy
_ROWS_A_STEP = 1000


@dataclass(frozen=True, kw_only=True)
class MeasuredStudy(Study):
    """`headline` is the number of `run`, without the plots, the rivals and the smaller sizes."""

    number: ClassVar[str]  # its name, before any data is seen
    shown_with: ClassVar[Mapping[str, Any]] = {}  # the settings under which the view has the number
    together: ClassVar[tuple[str, ...]] = ()  # settings whose values `headlines` computes at once

    @abstractmethod
    def headline(self) -> Headline: ...

    @abstractmethod
    def seconds(self) -> float:
        """Roughly how long `headline` takes."""

    def sigma_range(self) -> tuple[float, float] | None:
        """The bandwidths worth trying, if its rows are not those of a scaled table."""
        return None

    def without_effect(self) -> set[str]:
        """The settings that act on the plots alone."""
        return set()

    def headlines(self, batch: Sequence[Self]) -> list[Headline]:
        """Of studies that differ from this one only in the settings `together`."""
        return [study.headline() for study in batch]

    @classmethod
    def bare(cls, values: Mapping[str, Any]) -> Self:
        """With no rivals, no further plots and no steering."""
        nothing_more = {"detail": False, "compare": (), "schemes": (), "stages": ("end",)}
        return cls.from_settings({**values, **nothing_more, **cls.shown_with})

    def acting(self) -> list[str]:
        """The settings that the number depends on, in a `bare` study."""
        idle = {"detail", "compare", "schemes", "stages", *self.without_effect()}
        return [name for name in self.used() if name not in idle]

    def headline_key(self) -> tuple[object, ...]:
        return "headline", *self.key_of(self.acting())


def learning_seconds(learning: LearningOptions, s: int, d: int) -> float:
    if LEARNERS[learning.learn].uses_box:
        return learning.max_iter * (A_MAP + 2 * A_SINC * s * s * d)
    return learning.max_iter * (A_MAP + 4 * A_PRODUCT * s * _ROWS_A_STEP * (d + 20))
