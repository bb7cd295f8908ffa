"""The banner that shows a step of the tour."""

from collections.abc import Callable
from functools import partial
from html import escape

from ..state.tour import STEPS
from .buttons import Button, ButtonRow
from .context import Context
from .elements import Box, Html
from .setting_fields import settings_form


class TourBar:
    """`go_to(number)` opens a step, or with 0 ends the tour."""

    def __init__(self, context: Context, go_to: Callable[[int], None]) -> None:
        self._window = context.window
        self._go_to = go_to
        self._text = Html(css_classes=["words"])
        self._buttons = ButtonRow(margin=0)
        # For a phone, where the sidebar is out of sight.
        self.controls = settings_form(context.settings, css_classes=["step-controls"])
        self.layout = Box(self._text, self.controls, self._buttons, kind="banner")

    def show(self, number: int) -> None:
        where = f"Step {number} of {len(STEPS)}"
        if self._window.owns_page:
            theme = "&amp;theme=dark" if self._window.dark else ""
            where = f'<a href="?tour={number}{theme}">{where}</a>'
        self._text.markup = f'<p class="tour">{where}: {escape(STEPS[number].text)}</p>'
        back = partial(self._go_to, number - 1) if number > 1 else None
        onward = partial(self._go_to, number + 1) if number < len(STEPS) else None
        self._buttons.offer(
            [
                Button("Back", back),
                Button("Next", onward, primary=True),
                Button("End tour", partial(self._go_to, 0)),
            ]
        )
