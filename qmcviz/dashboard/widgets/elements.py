"""The page's own plain elements, styled by page.css."""

from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd
import panel as pn
import param
from panel.custom import JSComponent

from qmcviz.experiments.framework.wording import cut_to

_HERE = Path(__file__).parent
CSS = (_HERE / "page.css").read_text(encoding="utf-8")
FIT: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}
_LONGEST_NAME = 40


class Html(JSComponent):
    """Markup that the project wrote. Whatever else goes into it must be escaped.

    A change to one of Panel's HTML panes makes Bokeh measure every plot on the page again.
    A change to this does not.
    """

    markup = param.String()

    _stylesheets: ClassVar = [CSS]
    _esm = (_HERE / "html.js").read_text(encoding="utf-8")

    def __init__(self, markup: str = "", **options: Any) -> None:
        super().__init__(markup=markup, **FIT | options)


class Box(pn.Column):
    """A container, laid out by the rule for its `kind`."""

    def __init__(self, *objects: Any, kind: str = "stack", **options: Any) -> None:
        super().__init__(*objects, **FIT | {"css_classes": [kind], "stylesheets": [CSS]} | options)


class FoldButton(JSComponent):
    title = param.String()
    open = param.Boolean()

    _stylesheets: ClassVar = [CSS]
    _esm = (_HERE / "fold_button.js").read_text(encoding="utf-8")


class Fold(Box):
    """A folded section, whose contents are made when it is first opened."""

    def __init__(self, title: str, contents: Callable[[], Any]) -> None:
        summary = FoldButton(title=title, **FIT)
        super().__init__(summary)
        self._contents = contents
        summary.param.watch(self._toggle, "open")

    def _toggle(self, event: Any) -> None:
        if len(self) == 1:
            self.append(self._contents())
        self.objects[1].visible = event.new


def notice(lines: list[str]) -> str:
    text = "<br>".join(map(escape, lines))
    return f'<div class="notice" role="alert">{text}</div>' if lines else ""


def cause_of(error: Exception) -> str:
    """In words for a visitor. Only a ValueError is written for them: any other is our own fault."""
    if isinstance(error, ValueError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There was not enough memory for it."
    return "The fault is qmcviz's own, and the log of its server has the details."


def note_list(notes: list[str]) -> str:
    return f'<ul class="notes">{"".join(f"<li>{escape(note)}</li>" for note in notes)}</ul>'


def shortened(name: str) -> str:
    """A user's name for a file or a column, to fit on a button."""
    return cut_to(name, _LONGEST_NAME)


def cell_text(value: Any) -> str:
    if value is None or value is pd.NA or value != value:
        return "missing"
    return f"{value:.8g}" if isinstance(value, float) else str(value)[:40]


def table(names: list[str], rows: list[list[str]]) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f'<div class="scroll" tabindex="0"><table>{line("th", names)}{body}</table></div>'
