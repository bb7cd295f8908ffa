"""A notebook stores a cell's output as it first was, and draws that again after a reload."""

from collections.abc import Callable
from typing import Any

from panel.custom import JSComponent

from .scripts import script_beside


class Greeting(JSComponent):
    """Calls `on_drawn` each time that a browser draws the output afresh. It shows nothing."""

    _esm = script_beside(__file__)

    def __init__(self, on_drawn: Callable[[], None]) -> None:
        super().__init__(margin=0)
        self._on_drawn = on_drawn

    def _handle_msg(self, message: Any) -> None:
        self._on_drawn()
