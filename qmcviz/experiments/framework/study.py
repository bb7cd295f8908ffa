"""What a study is."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, dataclass, fields, is_dataclass
from typing import Any, Self

from qmcviz.compute.support.threads import serial_blas
from .adjustments import Adjustments, Facts
from .cache import cached
from .memory import Demand, check_demands
from .options import DataOptions, Options
from .result import Report, Result


@dataclass(frozen=True, kw_only=True)
class Study(ABC):
    """One computation, given wholly by its fields.

    A field is either a setting, under the name that it has in a link, or a group of them: an
    `Options`. That alone decides which controls its view shows, and its key in the cache.
    """

    @abstractmethod
    def run(self, report: Report) -> Result:
        """Compute the result, passing partial ones to `report` on the way."""

    @abstractmethod
    def unused(self) -> set[str]:
        """The settings that cannot change the result, given the values of the others."""

    def adjustments(self, facts: Facts) -> Adjustments:
        """The settings that it does not use as they stand. This must be quick."""
        return {}

    def data_name(self) -> str:
        """What its answer is about."""
        (source,) = (value for value in vars(self).values() if isinstance(value, DataOptions))
        return source.name

    def memory_demands(self) -> list[Demand]:
        """The parts of the work whose memory can grow past what a shared server allows."""
        return []

    @classmethod
    def from_settings(cls, values: Mapping[str, Any]) -> Self:
        """The study with those of `values` that it has a field for."""
        return _filled(cls, values)

    def settings(self) -> dict[str, Any]:
        """Every setting by name, those in groups too."""
        values: dict[str, Any] = {}
        for name, value in vars(self).items():
            values |= vars(value) if isinstance(value, Options) else {name: value}
        return values

    def used(self) -> list[str]:
        unused = self.unused()
        return [name for name in self.settings() if name not in unused]

    def key(self) -> tuple[object, ...]:
        """Equal for two studies that give the same result. It keeps no table alive."""
        return self.key_of(self.used())

    def key_of(self, names: Iterable[str]) -> tuple[object, ...]:
        values = self.settings()
        keys = {name: getattr(values[name], "digest", values[name]) for name in names}
        return type(self), *keys.items()

    def result(self, report: Report = lambda partial: None) -> Result:
        """`run`, or its result from the cache."""
        with serial_blas():  # most matrices here are small, and BLAS threads only slow them down
            return cached(self.key(), lambda: self.run(report))

    def result_within_limits(self, report: Report) -> Result:
        """`result`, unless it needs more memory than a page allows."""
        check_demands(self.memory_demands())
        return self.result(report)


def _filled(kind: Any, values: Mapping[str, Any]) -> Any:
    arguments = {
        field.name: _filled(field.type, values) if is_dataclass(field.type) else values[field.name]
        for field in fields(kind)
        if field.name in values or field.default is MISSING
    }
    return kind(**arguments)
