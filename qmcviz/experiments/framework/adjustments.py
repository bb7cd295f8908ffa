"""Where a study cannot use a setting as it stands, it says what it uses, and why."""

from collections.abc import Mapping
from typing import Any, NamedTuple

Facts = Mapping[str, Any]  # those of a study's result, or none while there is no result


class Adjustment(NamedTuple):
    reason: str
    value: Any = None  # the one in use, unless the setting's own is still used in part


Adjustments = dict[str, Adjustment]  # by setting


def of_coordinates(x_axis: int, y_axis: int, facts: Facts) -> Adjustments:
    """The facts `x` and `y` are the coordinates that are drawn."""
    reason = "In place of {}: two different columns of this data are drawn."
    pairs = {"x_axis": (x_axis, facts.get("x", x_axis)), "y_axis": (y_axis, facts.get("y", y_axis))}
    return {
        name: Adjustment(reason.format(asked), drawn)
        for name, (asked, drawn) in pairs.items()
        if drawn != asked
    }
