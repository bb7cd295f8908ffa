"""The controls of the setting `over`: a menu and a range for each of its two axes."""

import re

from ..state.axes import name_of
from ..state.exploring import chosen_axis, chosen_sweep, sweep_along, sweepable
from ..state.settings import Settings
from .form import Field

MENUS = ("over_x", "over_y")
_RANGE = "_range"
NAMES = (MENUS[0], MENUS[0] + _RANGE, MENUS[1], MENUS[1] + _RANGE)


def sweep_fields(settings: Settings) -> list[Field]:
    view = settings.view
    if not (names := sweepable(settings, view)):
        return []
    declared = settings.declared()
    sweep = chosen_sweep(settings, view)
    in_use = [axis.name for axis in sweep.axes] if sweep else []
    chosen = list(map(name_of, settings.over))
    labels = f"Sweep the {sweep_along(settings, view).kind.number} over", "And over"
    fields = []
    for k, (menu, name) in enumerate(zip(MENUS, [*chosen, ""], strict=False)):
        offered = dict.fromkeys([*(each for each in names if each not in chosen[:k]), name])
        options = [(each, str(declared[each].label)) for each in offered if each]
        fields.append(
            Field(
                name=menu,
                kind="menu",
                label=labels[k],
                text=name,
                help="One control gives a line, and two give a map.",
                options=[("", "(nothing)"), *options],
                remark="It does not act on these settings." if name and name not in in_use else "",
            )
        )
        if (
            name in in_use
            and (axis := chosen_axis(settings, view, settings.over[k])).scale != "names"
        ):
            text = f"{axis.ticks[0]}, {axis.ticks[-1]}, {len(axis.values)}"
            fields.append(Field(name=menu + _RANGE, kind="box", label="From, to, steps", text=text))
    return fields


def over_after(over: tuple[str, ...], field: str, text: str) -> tuple[str, ...]:
    """What a field's request makes of the setting. An empty range is the usual one."""
    k = MENUS.index(field.removesuffix(_RANGE))
    if field.endswith(_RANGE) and over[k:]:
        text = ":".join([name_of(over[k]), *re.findall(r"[^\s,:;]+", text)])
    others = [each for each in over[k + 1 :] if name_of(each) != name_of(text)]
    return (*over[:k], text, *others) if text else over[:k]
