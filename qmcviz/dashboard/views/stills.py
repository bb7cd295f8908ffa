"""A view at one setting, and at many, as a site shows it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from qmcviz.experiments.exploring.drawing import SweepResult
from qmcviz.experiments.framework.result import Result
from .. import sweeping
from ..site.sheet import Lists, Sheet, Still, Values, every_combination, values_to_publish
from ..state import exploring
from ..state.settings import Settings
from ..widgets.setting_fields import field_of
from . import sweep_panel
from .description import Description

_IDLE = "It has no effect at these settings."


def sheet_of(
    kind: type[Description],
    settings: Settings,
    view: str,
    lists: Lists,
    cells: Callable[[Values, Lists], list[Values]] = every_combination,
    *,
    within_limits: bool = False,
) -> Sheet:
    """`within_limits` keeps to a shared page's limits on memory and on the size of a sweep."""
    values = values_to_publish(settings, view, lists)
    for name in lists:
        implied = kind.changes_implied_by(settings, {name})
        values |= {other: value for other, value in implied.items() if other not in lists}
    compute = partial(_computed, kind, within_limits=within_limits)
    return Sheet(kind.label, values, lists, cells(values, lists), compute)


def _computed(
    kind: type[Description], settings: Settings, names: Sequence[str], *, within_limits: bool
) -> Still:
    pinned = exploring.pinned(settings, settings.view)
    result: Result | None = sweeping.chosen_result(
        settings, settings.view, within_limits=within_limits
    )
    if result is None:
        result = (
            pinned.result_within_limits(lambda partial: None) if within_limits else pinned.result()
        )
    study = pinned.study
    adjustments = study.adjustments(result.facts)
    sigma = result.facts.get("tuned", result.facts).get("sigma")
    controls = {}
    for name in names:
        field = field_of(settings, name, adjustments, sigma)
        symbol = settings.declared()[name].symbol
        remark = field.remark if name in study.used() else _IDLE
        controls[name] = {"text": field.text, "remark": remark, "symbol": field.symbol or symbol}
    found = sigma if isinstance(settings.sigma, str) else None
    return replace(still_of(kind, settings, result), sigma=found, controls=controls)


def still_of(kind: type[Description], settings: Settings, result: Result) -> Still:
    """A sweep stands in the place of its view."""
    words = Still(kind.question, result.answer, settings.study().data_name(), result.note)
    if isinstance(result, SweepResult):
        scene = sweep_panel.scene_of(settings, result, has_server=False)
        return replace(words, scene=scene, script=sweep_panel.SCRIPT)
    scene = kind.scene_of(settings, result, has_server=False)
    return replace(
        words, scene=scene, script=kind.script if kind.has_script_without_server() else None
    )
