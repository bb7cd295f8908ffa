"""A notice about the whole page, which the reader can close."""

from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from ..runtime.scripts import script_beside
from .elements import CSS, FIT


class NoticeBar(JSComponent):
    lines = param.List()

    _stylesheets: ClassVar = [CSS]
    _esm = script_beside(__file__)

    def __init__(self) -> None:
        super().__init__(visible=False, **FIT)

    def tell(self, lines: list[str]) -> None:
        self.param.update(lines=lines, visible=bool(lines))

    def _handle_msg(self, message: Any) -> None:
        self.tell([])
