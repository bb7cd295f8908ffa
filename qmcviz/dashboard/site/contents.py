"""A site's table of contents, from which the browser makes its controls and finds a still."""

from collections.abc import Sequence
from typing import Any

from ..state.parameters import Flag, Number, Setting
from ..state.settings import Settings
from ..widgets.setting_fields import field_of
from .packing import Address, Packed
from .sheet import Sheet

_ALWAYS_NAMED = ("view", "tour", "over", "pin")


def contents_of(
    sheets: Sequence[Sheet], stills: Sequence[Packed], addresses: Sequence[Address]
) -> list[dict[str, Any]]:
    """`stills` and `addresses` run through the cells of one sheet after another."""
    contents = []
    start = 0
    for sheet in sheets:
        own = slice(start, start + len(sheet.cells))
        contents.append(_entry(sheet, stills[own], addresses[own]))
        start = own.stop
    return contents


def _entry(sheet: Sheet, stills: Sequence[Packed], addresses: Sequence[Address]) -> dict[str, Any]:
    """Every value is a text, as a link would write it."""
    settings = sheet.settings_at({})
    declared = settings.declared()
    named = {*_ALWAYS_NAMED, *sheet.acting(), *sheet.lists, *(["gain"] if settings.over else [])}
    found = next(filter(None, (still.content["sigma"] for still in stills)), None)
    step = settings.tour_step
    return {
        "title": sheet.title,
        "label": sheet.label,
        "words": sheet.words,
        "hasAnswer": not (step and step.plots),
        "opening": {n: each.format(sheet.values[n]) for n, each in declared.items() if n in named},
        "fields": [_field(settings, declared[n], each, found) for n, each in sheet.lists.items()],
        "cells": [
            {"values": [declared[name].format(cell[name]) for name in sheet.lists], "at": address}
            for cell, address in zip(sheet.cells, addresses, strict=True)
        ],
    }


def _field(
    settings: Settings, setting: Setting, values: Sequence[Any], found_sigma: float | None
) -> dict[str, Any]:
    """The served page's control, with the published values alone."""
    served = field_of(settings, setting.name)
    field = {"name": served.name, "label": served.label, "help": served.help}
    if isinstance(setting, Flag):
        return field | {"kind": "switch", "stops": ["false", "true"]}
    if isinstance(setting, Number):
        # A rule such as "auto" stands where the bandwidth is that it has found.
        rising = sorted(values, key=lambda v: (found_sigma or 0) if isinstance(v, str) else v)
        return field | {"kind": "slider", "stops": list(map(setting.format, rising))}
    options = [(name, label) for name, label in served.options if name in values]
    return field | {"kind": "menu", "stops": [name for name, _ in options], "options": options}
