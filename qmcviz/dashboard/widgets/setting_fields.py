"""The control of each setting, chosen by the setting's type."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from qmcviz.data.own import OWN
from qmcviz.experiments.framework.adjustments import Adjustment
from ..state.parameters import Choice, Flag, MultiChoice, Number, Width
from ..state.settings import Settings
from . import sweep_fields
from .form import Field, Form

_SYMBOLS = {"sigma": "σ", "alpha": "α", "beta": "β", "noise": "τ", "ridge": "η", "gap": "g"}


def settings_form(settings: Settings, **options: Any) -> Form:
    """A form whose requests go to `settings`."""

    def change(name: str, text: str) -> None:
        if name in sweep_fields.NAMES:
            settings.over = sweep_fields.over_after(settings.over, name, text)
        else:
            settings.take({name: text})

    return Form(change, **options)


def field_of(
    settings: Settings,
    name: str,
    adjustments: Mapping[str, Adjustment] = {},
    sigma: float | None = None,
) -> Field:
    """It shows the value in use. `sigma` is the bandwidth that a rule such as "auto" has found."""
    setting = settings.declared()[name]
    value = getattr(settings, name)
    adjustment = adjustments.get(name, Adjustment(""))
    is_changed = not setting.is_default(value)
    if adjustment.value is not None:
        value = adjustment.value
    field = partial(
        Field,
        name=name,
        label=str(setting.label),
        text=setting.format(value),
        help=setting.doc or "",
        remark=adjustment.reason,
        is_changed=is_changed,
    )
    if isinstance(setting, MultiChoice):
        always_drawn = [settings.quantizer] if name == "schemes" else [settings.sequence, "mc"]
        return field(kind="checklist", options=_options(settings, setting), fixed=always_drawn)
    if isinstance(setting, Choice):
        return field(kind="menu", options=_options(settings, setting))
    if isinstance(setting, Flag):
        return field(kind="switch")
    if isinstance(setting, Width) and isinstance(value, str):
        found = f"σ = {sigma:.3g}" if sigma else "σ"
        return replace(_slider(field(kind="slider"), setting, sigma or 1.0), symbol=found)
    if isinstance(setting, Number) and setting.slider:
        return _slider(field(kind="slider", text=f"{value:g}"), setting, value)
    return field(kind="counter", asked=setting.format(getattr(settings, name)))


def _options(settings: Settings, setting: Choice) -> list[tuple[str, str]]:
    """An upload goes by the name of its file."""
    labels = {name: label for label, name in setting.options.items()}
    if OWN in labels and (upload := settings.upload_names().get(setting.name)):
        labels[OWN] = upload
    return list(labels.items())


def _slider(field: Field, setting: Number, value: float) -> Field:
    return replace(
        field,
        stops=[f"{stop:g}" for stop in setting.stops()],
        position=setting.nearest_stop(value),
        symbol=_SYMBOLS.get(field.name, field.name.split("_")[-1]),
    )
