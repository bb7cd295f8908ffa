"""Controls that hold no value: they show what their owner says, and pass on what is asked for.

A Material widget keeps a value of its own, which can fall out of step with the setting.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar, Literal

import param

from ..runtime.requests import Answering
from ..runtime.scripts import script_beside
from .elements import CSS, FIT

FORM_CSS = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_LONGEST_COMPLAINT = 300


@dataclass(frozen=True, kw_only=True)
class Field:
    """One control. Every value is a text, as a link would write it."""

    name: str
    kind: Literal["menu", "checklist", "switch", "box", "counter", "slider"]
    label: str
    text: str
    asked: str = ""  # of a counter: the value that was asked for, where another is in use
    help: str = ""
    options: Sequence[tuple[str, str]] = ()  # of a menu or a checklist: each text with its label
    fixed: Sequence[str] = ()  # the options of a checklist that are always on
    stops: Sequence[str] = ()  # the values along a slider
    position: int = 0  # among those
    symbol: str = ""  # in the box beside a slider
    remark: str = ""  # why the value in use is not the one that was asked for
    complaint: str = ""  # why the last request was refused
    is_folded: bool = False  # whether it stands under More controls
    is_changed: bool = False  # then it stays in sight while that fold is closed


class Form(Answering):
    """`change(name, text)` takes a request, or refuses it with a ValueError or a TypeError."""

    fields = param.String("[]", doc="JSON: a list of `Field`s.")
    is_toolbar = param.Boolean(doc="Whether the controls stand in a row.")

    _stylesheets: ClassVar = [CSS, FORM_CSS]
    _esm = script_beside(__file__)

    def __init__(self, change: Callable[[str, str], None], **options: Any) -> None:
        super().__init__(**FIT | {"visible": False} | options)
        self._change = change
        self._offered: dict[str, Field] = {}

    def offer(self, fields: Sequence[Field]) -> None:
        """A complaint stands for as long as nothing else changes."""
        by_name = {field.name: field for field in fields}
        if by_name != self._offered:
            self._offered = by_name
            self._draw(fields)

    def take(self, request: dict[str, Any]) -> None:
        name = request["name"]
        if name not in self._offered:  # it was taken away while the request was on its way
            return
        complaint = ""
        try:
            self._change(name, str(request["text"]))
        except (TypeError, ValueError) as error:
            complaint = str(error)[:_LONGEST_COMPLAINT]
        self._draw(
            [
                replace(field, complaint=complaint) if field.name == name else field
                for field in self._offered.values()
            ]
        )

    def _draw(self, fields: Sequence[Field]) -> None:
        self.param.update(fields=json.dumps(list(map(vars, fields))), visible=bool(fields))
