"""Parameters that can be written as text, and whose errors say what would do."""

import math
from collections.abc import Iterable, Mapping
from itertools import islice
from types import MappingProxyType
from typing import Any, ClassVar

import numpy as np
import param

from qmcviz.compute.support import checks
from qmcviz.experiments.framework.options import VALIDATED
from qmcviz.experiments.studies.learn import stages

_LOG_STOPS = 65
_STOPS_A_DOUBLING = 4


class Setting(param.Parameter):
    """`label` names its control, and `doc` is the control's tooltip."""

    name: str

    def __set__(self, owner: Any, value: Any) -> None:
        super().__set__(owner, self.checked(value))

    def checked(self, value: Any) -> Any:
        """The value in its one standard type, or an error."""
        raise NotImplementedError

    def parse(self, text: str) -> Any:
        return self.checked(text)

    def format(self, value: Any) -> str:
        return str(value)

    def is_default(self, value: Any) -> bool:
        return value == self.default

    @property
    def symbol(self) -> str:
        """The letter that ends its label, or else the label."""
        last = str(self.label).split()[-1]
        return last if len(last) == 1 else str(self.label).partition(",")[0].lower()

    def shown(self, value: Any) -> str:
        """A value as a reader sees it."""
        return self.format(value)

    def in_words(self, value: Any) -> str:
        return f"{self.label}: {self.shown(value)}"


def listed(setting: Setting, values: Any) -> list[Any]:
    """Some values of a setting, from any list or array."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise TypeError(f"{setting.name} must be a list of values; got {values!r}.")
    plain = [
        each.item() if isinstance(each, np.generic) else each for each in islice(values, 10**6)
    ]
    if not plain:
        raise ValueError(f"{setting.name} must be a list of values; got {values!r}.")
    return list(map(setting.checked, plain))


class Choice(Setting):
    """One name of a table, whose entries are labels or have one."""

    __slots__ = ("table",)

    def __init__(self, default: Any, table: Mapping[str, Any], **options: Any) -> None:
        self.table = MappingProxyType(table)  # param would copy a dict, and miss later entries
        super().__init__(default, **options)

    @property
    def options(self) -> dict[str, str]:
        """Each name, under its label."""
        entries = self.table.items()
        return {entry if isinstance(entry, str) else entry.label: name for name, entry in entries}

    def checked(self, value: Any) -> Any:
        checks.choice(self.name, value, self.table)
        return value

    def shown(self, value: Any) -> str:
        return next(label for label, name in self.options.items() if name == value)


class NumberChoice(Choice):
    """One of a few whole numbers. It is held as text, and may also be given as a number."""

    def checked(self, value: Any) -> Any:
        return super().checked(str(value))


class MultiChoice(Choice):
    """Any number of names of a table."""

    def checked(self, value: Any) -> tuple[str, ...]:
        if isinstance(value, str):
            value = [name.strip() for name in value.split(",") if name.strip()]
        if not isinstance(value, list | tuple):
            raise TypeError(f"{self.name} must be a list of names; got {value!r}.")
        return tuple(dict.fromkeys(Choice.checked(self, name) for name in value))

    def format(self, value: Any) -> str:
        return ",".join(value)

    def is_default(self, value: Any) -> bool:
        return set(value) == set(self.default)

    def in_words(self, value: Any) -> str:
        return "other rivals"


class Flag(Setting):
    _WORDS: ClassVar = {"true": True, "1": True, "false": False, "0": False}

    def checked(self, value: Any) -> bool:
        return checks.flag(self.name, value)

    def parse(self, text: str) -> bool:
        return self.checked(self._WORDS.get(text.lower(), text))

    def format(self, value: Any) -> str:
        return str(value).lower()

    def shown(self, value: Any) -> str:
        return "on" if value else "off"


class Number(Setting):
    """A number within `bounds`. Its slider, if it has one, covers `span`."""

    __slots__ = ("bounds", "slider", "span")

    def __init__(
        self,
        default: Any,
        bounds: tuple[float, float],
        *,
        slider: str | None = None,
        span: tuple[float, float] | None = None,
        **options: Any,
    ) -> None:
        self.bounds = bounds
        self.slider = slider
        self.span = span or bounds
        super().__init__(default, **options)

    def wanted(self) -> str:
        return f"a number from {self.bounds[0]:g} to {self.bounds[1]:g}"

    def checked(self, value: Any) -> Any:
        message = f"{self.name} must be {self.wanted()}; got {value!r}."
        if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
            raise TypeError(message)
        if not self.bounds[0] <= value <= self.bounds[1]:
            raise ValueError(message)
        return float(value)

    def parse(self, text: str) -> Any:
        try:
            number = float(text)
        except ValueError:
            return self.checked(text.strip())
        return self.checked(int(number) if abs(number) < 1e15 and number.is_integer() else number)

    def shown(self, value: Any) -> str:
        return f"{value:.6g}" if isinstance(value, float) else str(value)

    def in_words(self, value: Any) -> str:
        return f"{self.symbol} = {self.shown(value)}"

    def stops(self) -> list[float]:
        """The tidy values that its slider passes through."""
        low, high = self.span
        if self.slider == "log":
            stops = {float(f"{value:.2g}") for value in np.geomspace(low, high, _LOG_STOPS)}
            return sorted(stops if isinstance(self.default, str) else stops | {self.default})
        decimals = 2 - math.ceil(math.log10(high - low))  # which gives at most 101 stops
        return np.unique(np.linspace(low, high, 1001).round(decimals)).tolist()

    def nearest_stop(self, value: float) -> int:
        """Its place among the stops."""
        scale = np.log if self.slider == "log" else np.asarray
        return int(np.abs(scale(self.stops()) - scale(value)).argmin())


class Count(Number):
    def checked(self, value: Any) -> int:
        return checks.count(self.name, value, int(self.bounds[0]), int(self.bounds[1]))

    def stops(self) -> list[float]:
        low, high = self.span
        if self.slider == "log":
            powers = np.arange(np.log2(low), np.log2(high) + 1e-9, 1 / _STOPS_A_DOUBLING)
            return np.unique(np.round(2**powers)).tolist()
        return np.arange(low, high + 1).tolist()


class Points(Setting):
    """Up to `most` pairs (x, y) within a window, written `x:y,x:y`."""

    __slots__ = ("most", "window")

    def __init__(self, default: Any, window: tuple[float, ...], most: int, **options: Any) -> None:
        self.window = window
        self.most = most
        super().__init__(default, **options)

    def checked(self, value: Any) -> tuple[tuple[float, float], ...]:
        left, right, bottom, top = self.window
        message = (
            f"{self.name} must be up to {self.most} pairs x:y, with x from {left:g} to {right:g} "
            f"and y from {bottom:g} to {top:g}; got {value!r}."
        )
        if isinstance(value, str):
            value = [pair.split(":") for pair in value.split(",") if pair.strip()]
        try:
            points = tuple((float(x), float(y)) for x, y in value)
        except (TypeError, ValueError):
            raise ValueError(message) from None
        are_inside = all(left <= x <= right and bottom <= y <= top for x, y in points)
        if len(points) > self.most or not are_inside:
            raise ValueError(message)
        return points

    def format(self, value: Any) -> str:
        return ",".join(f"{x!r}:{y!r}" for x, y in value)

    def in_words(self, value: Any) -> str:
        return "other points"


class Stages(Setting):
    """How a reader has steered learning. `stages` has the grammar."""

    def checked(self, value: Any) -> tuple[stages.Stage, ...]:
        return stages.parsed(value if isinstance(value, str) else self.format(value))

    def format(self, value: Any) -> str:
        return stages.as_text(value)


class Width(Number):
    """σ: a number, or a word for a rule that finds one."""

    RULES = ("auto", "median", VALIDATED)

    def wanted(self) -> str:
        return f"'auto', 'median', '{VALIDATED}' or {super().wanted()}"

    def parse(self, text: str) -> Any:
        return super().parse(text.strip() or "auto")

    def checked(self, value: Any) -> Any:
        return value if isinstance(value, str) and value in self.RULES else super().checked(value)
