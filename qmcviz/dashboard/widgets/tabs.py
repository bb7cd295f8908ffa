"""The views' tabs in named groups, and the button that starts the tour."""

from collections.abc import Callable
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from ..runtime.scripts import script_beside
from .elements import CSS


class Tabs(JSComponent):
    groups = param.List(doc="For each group, its title and its tabs as pairs of name and label.")
    active = param.String()
    has_tour = param.Boolean()

    _stylesheets: ClassVar = [CSS]
    _esm = script_beside(__file__)

    def __init__(
        self, *, on_tab: Callable[[str], None], on_tour: Callable[[], None], **options: Any
    ) -> None:
        super().__init__(**options)
        self._on_tab = on_tab
        self._on_tour = on_tour

    def _handle_msg(self, message: Any) -> None:
        if "tab" in message:
            self._on_tab(str(message["tab"]))
        else:
            self._on_tour()
