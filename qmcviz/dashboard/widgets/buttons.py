"""A row of buttons as one component, which a server builds far faster than one for each."""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import param
from panel.custom import JSComponent

from ..runtime.scripts import script_beside
from .elements import CSS


class Button(NamedTuple):
    label: str
    action: Callable[[], None] | None  # None disables it
    tooltip: str = ""
    primary: bool = False
    downloads: bool = False


class ButtonRow(JSComponent):
    content = param.Dict({"buttons": [], "before": "", "after": ""})

    _stylesheets: ClassVar = [CSS]
    _esm = script_beside(__file__)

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
                "className": "primary" * button.primary + " download" * button.downloads,
                "disabled": button.action is None,
            }
            for button in buttons
        ]
        self.content = {"buttons": described, "before": before, "after": after}

    def download(
        self, label: str, filename: str, content: Callable[[], bytes] | None, tooltip: str = ""
    ) -> Button:
        """A button for this row that saves a file at every press. With no content it is off."""
        if content is None:
            return Button(label, None, tooltip, downloads=True)

        def send() -> None:
            self._send_msg({"filename": filename, "content": content()})

        return Button(label, send, tooltip, downloads=True)

    def press(self, label: str) -> None:
        if action := self._actions.get(label):
            action()

    def _handle_msg(self, label: Any) -> None:
        self.press(str(label))
