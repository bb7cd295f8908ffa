"""What the settings `pin` and `over` ask for, in a view."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from qmcviz.data.own import OWN
from qmcviz.experiments.exploring.control_sweep import Axis, ControlSweep
from qmcviz.experiments.exploring.pinned import Pinned
from qmcviz.experiments.framework.measured import MeasuredStudy
from qmcviz.experiments.studies import STUDIES
from .axes import axis_of, can_be_swept, name_of
from .pins import MOST_PINS, UNPINNED
from .settings import Settings

# The bandwidths worth trying for each scaling of a table.
_SIGMAS = {"unit": (0.18, 8), "standard": (0.7, 32), "none": (0.1, 1000)}


def pins_in_words(settings: Settings, view: str) -> dict[str, str]:
    """Each pin's text, under the words for what sets it apart from the present settings."""
    declared = settings.declared()
    acting = set(settings.study(view).used())
    described = {}
    for number, text in enumerate(settings.pin, 1):
        values = _values_of(settings, text)
        telling = acting & set(settings.study(view, **values).used())
        differences = [
            declared[name].in_words(value)
            for name, value in values.items()
            if name in telling and value != getattr(settings, name)
        ]
        words = ", ".join(differences) or "As now"
        described[f"{words} ({number})" if words in described else words] = text
    return described


def _values_of(settings: Settings, pin: str) -> dict[str, Any]:
    defaults = {name: each for name, each in settings.defaults().items() if name not in UNPINNED}
    return defaults | settings.param["pin"].values_of(pin)


def pinned(settings: Settings, view: str, **changes: Any) -> Pinned:
    pins = {
        words: settings.study(view, **_values_of(settings, text) | changes)
        for words, text in pins_in_words(settings, view).items()
    }
    return Pinned(settings.study(view, **changes), pins)


def can_pin(settings: Settings) -> bool:
    return len(settings.pin) < MOST_PINS and _present_pin(settings) not in settings.pin


def pin_facts(settings: Settings, *, can_change: bool) -> dict[str, Any]:
    """What a board needs for its legend and its button."""
    texts = pins_in_words(settings, settings.view)
    return {"texts": texts, "canChange": can_change, "canAdd": can_pin(settings)}


def take_pins(settings: Settings, texts: Mapping[str, str]) -> None:
    """A board's request to pin the present settings, or to remove a pin."""
    if "pin" in texts and can_pin(settings):
        settings.pin = (*settings.pin, _present_pin(settings))
    if "unpin" in texts:
        settings.pin = [text for text in settings.pin if text != texts["unpin"]]


def _present_pin(settings: Settings) -> str:
    values = settings.param.values()
    return settings.param["pin"].text_of(
        {name: values.get(name) for name in settings.study().used()}
    )


def sweep_along(settings: Settings, view: str, *axes: Axis) -> ControlSweep:
    kind = STUDIES[view]
    if not issubclass(kind, MeasuredStudy):
        measured = [name for name, each in STUDIES.items() if issubclass(each, MeasuredStudy)]
        raise ValueError(f"To be swept, view must be one of {measured}; got {view!r}.")
    values = settings.param.values() | {"table": settings.table}
    return ControlSweep(
        kind, {name: values[name] for name in settings.study(view).settings()}, axes
    )


def sweepable(settings: Settings, view: str) -> list[str]:
    """The controls on which the view's number depends, if it has one."""
    if not issubclass(STUDIES[view], MeasuredStudy):
        return []
    bare = sweep_along(settings, view)
    acting = bare.kind.bare(bare.values).acting()
    return [
        name for name, each in settings.declared().items() if name in acting and can_be_swept(each)
    ]


def sigma_range(settings: Settings, view: str) -> tuple[float, float]:
    """The bandwidths worth trying."""
    study = settings.study(view)
    own_range = study.sigma_range() if isinstance(study, MeasuredStudy) else None
    return own_range or _SIGMAS[settings.scaling]


def chosen_axis(settings: Settings, view: str, text: str) -> Axis:
    name = name_of(text)
    setting = settings.declared()[name]
    if name == "sigma":
        return axis_of(setting, text, sigma_range(settings, view))
    if name == text and name in ("data", "picture") and name not in settings.upload_names():
        text = ":".join([name, *(each for each in setting.table if each != OWN)])  # type: ignore[attr-defined]
    return axis_of(setting, text)


def chosen_sweep(settings: Settings, view: str) -> ControlSweep | None:
    """Along those controls of `over` that act in this view. It is None if none does."""
    if not settings.over or not issubclass(STUDIES[view], MeasuredStudy):
        return None
    sweep = sweep_along(
        settings, view, *(chosen_axis(settings, view, text) for text in settings.over)
    )
    idle = sweep.idle()
    axes = tuple(axis for axis in sweep.axes if axis.name not in idle)
    return replace(sweep, axes=axes) if axes else None


def pinned_sweeps(settings: Settings, view: str, sweep: ControlSweep) -> dict[str, ControlSweep]:
    """The same line at each pin. A map has no room for them."""
    pins = pins_in_words(settings, view).items() if len(sweep.axes) == 1 else ()
    return {
        words: replace(sweep, values={**sweep.values, **_values_of(settings, text)})
        for words, text in pins
    }
