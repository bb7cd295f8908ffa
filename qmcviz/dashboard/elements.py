"""The page's own plain elements, styled by page.css.

Any change inside one of Panel's layouts or HTML panes makes Bokeh measure every plot on the page
again. These two leave layout to the browser, so a change stays where it happens.
"""

from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any, ClassVar

import param
from panel.custom import Children, JSComponent

CSS = (Path(__file__).parent / "page.css").read_text(encoding="utf-8")


class _Element(JSComponent):
    _stylesheets: ClassVar = [CSS]

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0} | options)


class Html(_Element):
    """Markup that the project wrote. Whatever else goes into it must be escaped."""

    markup = param.String()

    _esm = """
    export function render({ model, el }) {
      const show = () => { el.innerHTML = model.markup }
      model.on("markup", show)
      show()
    }
    """

    def __init__(self, markup: str = "", **options: Any) -> None:
        super().__init__(markup=markup, **options)


class Box(_Element):
    """A container, laid out by the rule for its `kind`."""

    objects = Children()
    kind = param.String("stack")

    _esm = """
    export function render({ model, el }) {
      el.className = model.kind
      el.append(...model.get_child("objects"))
    }
    """

    def __init__(self, *objects: Any, **options: Any) -> None:
        super().__init__(objects=list(objects), **options)


class Fold(_Element):
    """A folded section, whose contents are made when it is first opened."""

    objects = Children()
    title = param.String()
    open = param.Boolean(False)

    _esm = """
    export function render({ model, el }) {
      const details = document.createElement("details")
      const summary = document.createElement("summary")
      summary.textContent = model.title
      details.open = model.open
      details.append(summary, ...model.get_child("objects"))
      details.addEventListener("toggle", () => { model.open = details.open })
      el.append(details)
    }
    """

    def __init__(self, title: str, contents: Callable[[], Any]) -> None:
        self._inside = Box()
        super().__init__(title=title, objects=[self._inside])
        self._contents = contents

    @param.depends("open", watch=True)
    def _fill(self) -> None:
        if not self._inside.objects:
            self._inside.objects = [self._contents()]


def notice(lines: list[str]) -> str:
    text = "<br>".join(map(escape, lines))
    return f'<div class="notice" role="alert">{text}</div>' if lines else ""


def table(names: list[str], rows: list[list[str]]) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f'<div class="scroll" tabindex="0"><table>{line("th", names)}{body}</table></div>'
