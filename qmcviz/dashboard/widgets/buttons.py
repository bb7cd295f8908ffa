"""A row of buttons as one component, which a server builds far faster than one for each."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import param
from panel.custom import JSComponent

from .elements import CSS


class Button(NamedTuple):
    label: str
    action: Callable[[], None] | None  # None disables it
    tooltip: str = ""
    primary: bool = False


class ButtonRow(JSComponent):
    content = param.Dict({"buttons": [], "before": "", "after": ""})

    _stylesheets: ClassVar = [CSS]
    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._actions: dict[str, Callable[[], None] | None] = {}

    def offer(self, buttons: list[Button], *, before: str = "", after: str = "") -> None:
        """The buttons, between two texts."""
        self._actions = {button.label: button.action for button in buttons}
        described = [
            {
                "textContent": button.label,
                "title": button.tooltip,
                "className": "primary" if button.primary else "",
                "disabled": button.action is None,
            }
            for button in buttons
        ]
        self.content = {"buttons": described, "before": before, "after": after}

    def press(self, label: str) -> None:
        if action := self._actions.get(label):
            action()

    def _handle_msg(self, label: Any) -> None:
        self.press(str(label))
