"""The button that uploads a file."""

from collections.abc import Callable
from typing import Any, ClassVar

import param

from ..runtime.requests import Answering
from ..runtime.scripts import script_beside
from .elements import CSS


class FileInput(Answering):
    """It says nothing of the file itself, as only its reader knows whether it was of use."""

    label = param.String()
    most_bytes = param.Integer()

    _stylesheets: ClassVar = [CSS]
    _esm = script_beside(__file__)

    def __init__(
        self,
        label: str,
        most_bytes: int,
        *,
        on_file: Callable[[str, bytes], None],
        on_refusal: Callable[[ValueError], None],
    ) -> None:
        super().__init__(label=label, most_bytes=most_bytes, margin=0)
        self._limit = most_bytes  # unlike a parameter, it cannot be set by the browser
        self._on_file = on_file
        self._on_refusal = on_refusal
        self._received = bytearray()
        self._name = ""

    @property
    def arriving(self) -> str:
        """The name of the file of which only a part has come, if there is one."""
        return self._name if self._received else ""

    def take(self, request: dict[str, Any]) -> None:
        name = self._name = str(request["name"])
        if request["start"] == 0:
            self._received.clear()
        if problem := self._problem(request["size"], request["start"], request["part"]):
            self._received.clear()
            self._on_refusal(ValueError(f"{name} {problem}."))
            return
        self._received += request["part"]
        if len(self._received) >= request["size"]:
            data = bytes(self._received)
            self._received.clear()
            self._on_file(name, data)

    def _problem(self, size: int, start: int, part: bytes | None) -> str:
        if size > self._limit:
            return f"is larger than {self._limit // 10**6} MB"
        if size == 0:
            return "is empty"
        if part is None or start != len(self._received):
            return "did not arrive whole: send it again"
        return ""
