"""An explorer as the output of a notebook's cell, or within another app's layout."""

import panel as pn
import panel_material_ui as pmui

from .page import Page
from .runtime.greeting import Greeting
from .runtime.host import in_session
from .state.settings import Settings
from .theme import THEME
from .widgets.elements import Box

_FIRST_DRAWING = 2  # seconds that a cell waits for its result, so that a saved notebook has plots


class Cell:
    """A browser always starts from the output as it was stored, however old that is.

    If the kernel has moved on since, the browser gets a whole new page.
    """

    def __init__(self, settings: Settings, *, alone: bool) -> None:
        self._settings = settings
        self._page = Page(settings, alone=alone)
        self._body = Box(self._page.without_template(), margin=12)
        self._was_drawn = False
        self._stored_values = settings.param.values()
        self._page.host.hold_until_drawn()
        self._page.view.catch_up(_FIRST_DRAWING)
        self.layout = pmui.Paper(
            self._body,
            Greeting(self._drawn),
            elevation=0,
            theme_config=THEME,
            sizing_mode="stretch_width",
        )

    def _drawn(self) -> None:
        if in_session():  # a server sends the present state, but a page ends with its first visitor
            if not self._page.host.has_visitor():
                pn.state.onload(self._replace_page)
        elif self._was_drawn or self._settings.param.values() != self._stored_values:
            self._replace_page()
        if not self._was_drawn:
            self._page.host.note_drawn()
        self._was_drawn = True

    def _replace_page(self) -> None:
        self._page.close()
        self._page = Page(self._settings, alone=self._page.alone)
        self._body.objects = [self._page.without_template()]
