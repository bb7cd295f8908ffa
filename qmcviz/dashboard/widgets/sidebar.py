"""Which controls are in sight: those that act on the open view, with the rare ones folded away."""

from collections.abc import Sequence
from dataclasses import replace

from ..state.settings import CORE, Settings
from . import sweep_fields
from .form import Field

_OF_A_SWEEP = (*sweep_fields.NAMES, "gain")


def arranged(settings: Settings, acting: Sequence[Field], main: Sequence[str]) -> list[Field]:
    """The view's `main` controls and the core ones, and then the others, folded.

    A presentation shows the teacher's controls alone, and a step of the tour its own. So does
    an embedded view, or else the core ones.
    """
    by_name = {field.name: field for field in acting}
    in_sight = [
        by_name.pop(name) for name in dict.fromkeys([*_OF_A_SWEEP, *main, *CORE]) if name in by_name
    ]
    rare = list(by_name.values())
    step = settings.tour_step
    if settings.embed and not (settings.controls or step):
        return [field for field in in_sight if field.name in CORE]
    if settings.present or settings.embed or step:
        wanted = step.controls if step and not settings.present else settings.controls
        wanted += _OF_A_SWEEP if "over" in wanted else ()
        return [field for field in in_sight + rare if field.name in wanted]
    return in_sight + [replace(field, is_folded=True) for field in rare]
