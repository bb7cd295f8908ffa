"""The controls that are swept, and the values that each takes.

An axis is written as its setting's name, as `sigma:0.1:10:12` with its ends and its steps, or
as `sequence:sobol:halton` with its choices.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from qmcviz.experiments.exploring.control_sweep import Axis
from .parameters import Choice, Count, Flag, MultiChoice, Number, Setting
from .pins import UNPINNED

STEPS = 12
MOST_STEPS = 100
_LEAST_RATIO_FOR_LOG = 16
# Where a control's whole range would be too wide, too slow or too dull.
RANGES: dict[str, tuple[float, float]] = {
    "s": (16, 724),
    "b": (0.045, 2),
    "d": (1, 64),
    "seed": (0, 11),
    "rows": (10, 400),
    "trials": (2, 40),
    "seeds": (2, 32),
    "x_axis": (1, 10),
    "max_iter": (1, 200),
    "block": (1, 16),
    "row_bits": (256, 8192),
    "first_class": (1, 10),
    "second_class": (1, 10),
    "n": (10, 200),
    "tests": (20, 500),
    "permutations": (19, 499),
    "ridge": (1e-4, 100),
    "train_rows": (30, 1000),
}


def can_be_swept(setting: Setting) -> bool:
    is_simple = isinstance(setting, Number | Choice | Flag) and not isinstance(setting, MultiChoice)
    return is_simple and setting.name not in UNPINNED


class Axes(Setting):
    """Up to two, with a comma between them in a link."""

    def checked(self, value: Any) -> tuple[str, ...]:
        if isinstance(value, str):
            value = [text.strip() for text in value.split(",") if text.strip()]
        is_list = isinstance(value, list | tuple) and all(isinstance(text, str) for text in value)
        names = list(map(name_of, value)) if is_list else []
        if not is_list or len(names) > 2 or len(set(names)) < len(names):
            raise ValueError(f"over must be one or two controls, such as 'd,sigma'; got {value!r}.")
        declared = self.owner.declared()
        for name, text in zip(names, value, strict=True):
            if name not in declared or not can_be_swept(declared[name]):
                raise ValueError(f"over must be controls, such as 'd' or 'sigma'; got {name!r}.")
            axis_of(declared[name], text)
        return tuple(value)

    def format(self, value: Any) -> str:
        return ",".join(value)


def name_of(text: str) -> str:
    return text.partition(":")[0]


def axis_of(setting: Setting, text: str, span: tuple[float, float] | None = None) -> Axis:
    """`span` replaces the usual range of a number whose text gives none."""
    _, *parts = text.split(":")
    if isinstance(setting, Number):
        values = _steps(setting, parts, span or RANGES.get(setting.name, setting.span))
    elif parts:
        values = list(map(setting.parse, parts))
    else:
        values = list(setting.table) if isinstance(setting, Choice) else [False, True]
    if len(set(values)) < 2:
        raise ValueError(f"A sweep needs two values of {setting.name} or more; got {text!r}.")
    return axis_through(setting, dict.fromkeys(values))


def axis_through(setting: Setting, values: Iterable[Any]) -> Axis:
    values = tuple(values)
    are_numbers = isinstance(setting, Number) and not any(isinstance(v, str) for v in values)
    return Axis(
        name=setting.name,
        values=values,
        label=str(setting.label),
        symbol=setting.symbol,
        ticks=tuple(map(setting.shown, values)),
        words=tuple(map(setting.in_words, values)),
        scale=("log" if _is_log(min(values), max(values)) else "linear")
        if are_numbers
        else "names",
    )


def _is_log(low: float, high: float) -> bool:
    return low > 0 and high >= _LEAST_RATIO_FOR_LOG * low


def _steps(setting: Number, parts: list[str], span: tuple[float, float]) -> list[Any]:
    """Tidy values, at even ratios if the range is wide."""
    ends = list(map(setting.parse, parts[:2])) or list(span)
    n_steps = parts[2].strip() if len(parts) > 2 else str(STEPS)
    is_range = len(ends) == 2 and not any(isinstance(end, str) for end in ends) and len(parts) <= 3
    if not (is_range and n_steps.isdecimal() and 2 <= int(n_steps) <= MOST_STEPS):
        raise ValueError(
            f"A range of {setting.name} must be two numbers, then from 2 to {MOST_STEPS} steps; "
            f"got {', '.join(parts)}."
        )
    low, high = sorted(ends)
    values = (np.geomspace if _is_log(low, high) else np.linspace)(low, high, int(n_steps)).tolist()
    if isinstance(setting, Count):
        return [round(value) for value in values]
    for digits in range(2, 16):
        tidy = [low, *(float(f"{value:.{digits}g}") for value in values[1:-1]), high]
        if np.all(np.diff(tidy) > 0):
            break
    return [float(value) for value in tidy]
