"""The Python that gives the Drift view's answer again."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

from .samples import Samples
from .sides import Comparison


def script(
    comparison: Comparison,
    samples: Samples,
    test: Callable[..., Any],
    arguments: dict[str, Any],
    for_changes: Sequence[str] = (),
) -> str:
    """The page's own call, less the arguments that have their defaults.

    The lines `for_changes` come before it, and before the table is sampled.
    """
    defaults = inspect.signature(test).parameters
    given = [
        f"{name}={each!r}" for name, each in arguments.items() if each != defaults[name].default
    ]
    imported = [test.__name__, *["find_changes"] * bool(for_changes), "read_table"]
    found = "result.position, result.time, " if comparison.is_in_order else ""
    lines = [
        f"from qmcviz import {', '.join(imported)}",
        comparison.code,
        *for_changes,
        *["\n# The best single cut, which More plots shows."] * bool(for_changes),
        *samples.code,
        f"result = {test.__name__}({', '.join([*comparison.variables, *given])})",
        f"print({found}result.pvalue, result.effect_size, result.left_out)",
        "print(result.column_scores.nlargest(5))",
    ]
    return "\n".join(lines) + "\n"
