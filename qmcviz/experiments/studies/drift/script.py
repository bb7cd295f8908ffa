"""The Python that gives the Drift view's answer again."""

import inspect
from collections.abc import Callable
from typing import Any

from .samples import Samples
from .sides import Comparison


def script(comparison: Comparison, calls: dict[str, list[str]]) -> str:
    """`calls` has the lines for each function of the library that it uses."""
    imports = f"from qmcviz import {', '.join(sorted([*calls, 'read_table']))}"
    lines = [imports, comparison.code, *(line for some in calls.values() for line in some)]
    return "\n".join(lines) + "\n"


def call_of(
    test: Callable[..., Any], arguments: dict[str, Any], comparison: Comparison, samples: Samples
) -> dict[str, list[str]]:
    """The page's own, less the arguments that have their defaults."""
    defaults = inspect.signature(test).parameters
    given = [
        f"{name}={each!r}" for name, each in arguments.items() if each != defaults[name].default
    ]
    found = "result.position, result.time, " if comparison.is_in_order else ""
    lines = [
        *samples.code,
        f"result = {test.__name__}({', '.join([*comparison.variables, *given])})",
        f"print({found}result.pvalue, result.effect_size, result.left_out)",
        "print(result.column_scores.nlargest(5))",
    ]
    return {test.__name__: lines}
