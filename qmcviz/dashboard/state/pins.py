"""Pins: settings whose curves stay on show. Each is written `s:64;sigma:0.5`.

A pin holds what differs from the defaults, so it means the same whatever is changed later.
"""

from collections.abc import Mapping
from typing import Any

from .parameters import Setting

MOST_PINS = 4
_NOTHING = "defaults"
UNPINNED = ("view", "tour", "present", "controls", "embed", "detail", "pin", "over", "gain")


class Pins(Setting):
    """Up to `MOST_PINS`, with a bar between them in a link."""

    def checked(self, value: Any) -> tuple[str, ...]:
        if isinstance(value, str):
            value = list(filter(str.strip, value.split("|")))
        if not isinstance(value, list | tuple) or len(value) > MOST_PINS:
            raise ValueError(f"pin must be up to {MOST_PINS} sets of settings; got {value!r}.")
        return tuple(dict.fromkeys(self.text_of(self.values_of(pin)) for pin in value))

    def format(self, value: Any) -> str:
        return "|".join(value)

    def values_of(self, pin: Any) -> dict[str, Any]:
        """Of a text, or of a dict of settings."""
        declared = self._declared()
        given = pin
        is_text = isinstance(pin, str)
        if is_text:
            pairs = (part.partition(":") for part in pin.split(";") if part != _NOTHING)
            pin = {name.strip(): text for name, _, text in pairs}
        if not isinstance(pin, Mapping) or not set(pin) <= set(declared):
            raise ValueError(f"pin must be settings, such as 's:64;sigma:0.5'; got {given!r}.")
        read = {name: declared[name].parse if is_text else declared[name].checked for name in pin}
        return {name: read[name](value) for name, value in pin.items()}

    def text_of(self, values: Mapping[str, Any]) -> str:
        texts = [
            f"{name}:{setting.format(values[name])}"
            for name, setting in self._declared().items()
            if name in values and not setting.is_default(values[name])
        ]
        return ";".join(texts) or _NOTHING

    def _declared(self) -> dict[str, Setting]:
        declared = self.owner.declared().items()
        return {name: setting for name, setting in declared if name not in UNPINNED}
