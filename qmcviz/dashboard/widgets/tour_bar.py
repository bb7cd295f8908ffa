"""The banner that shows a step of the tour."""

from collections.abc import Callable
from functools import partial
from html import escape

from ..state.tour import STEPS
from .buttons import Button, ButtonRow
from .elements import Box, Html


class TourBar:
    """`go_to(number)` opens a step, or with 0 ends the tour."""

    def __init__(self, go_to: Callable[[int], None], *, linked: bool) -> None:
        self._go_to = go_to
        self._linked = linked
        self._text = Html(css_classes=["words"])
        self._buttons = ButtonRow(margin=0)
        self.layout = Box(self._text, self._buttons, kind="banner")

    def show(self, number: int) -> None:
        where = f"Step {number} of {len(STEPS)}"
        if self._linked:
            where = f'<a href="?tour={number}">{where}</a>'
        self._text.markup = f'<p class="tour">{where}: {escape(STEPS[number - 1].text)}</p>'
        back = partial(self._go_to, number - 1) if number > 1 else None
        onward = partial(self._go_to, number + 1) if number < len(STEPS) else None
        self._buttons.offer(
            [
                Button("Back", back),
                Button("Next", onward, primary=True),
                Button("End tour", partial(self._go_to, 0)),
            ]
        )
