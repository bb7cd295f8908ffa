"""What the page needs of the browser around it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent


class BrowserWindow(JSComponent):
    """Says when the page is drawn, keeps the address and the history, and sets the size of type.

    Panel's own location would add an entry to the history at every move of a slider. Here, a
    change replaces the address unless it starts an entry.
    """

    address = param.Dict({"query": "", "entry": 0})
    dark = param.Boolean()
    large = param.Boolean()
    owns_page = param.Boolean(doc="False in a notebook, whose address and type are not ours.")
    drawn = param.Boolean(doc="Set by the browser.")
    narrow = param.Boolean(doc="Set by the browser: an open sidebar would cover the view.")

    _esm = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    def __init__(self, on_return: Callable[[str], None], **options: Any) -> None:
        """`on_return(query)` is called when the visitor goes back or forward."""
        super().__init__(**options)
        self._on_return = on_return
        self._entry = 0
        self._is_returning = False

    def start_history_entry(self) -> None:
        """Make the next address one that the Back button returns from."""
        self._entry += not self._is_returning

    def show_query(self, query: str) -> None:
        self.address = {"query": query, "entry": self._entry}

    def _handle_msg(self, query: Any) -> None:
        self._is_returning = True
        try:
            self._on_return(str(query))
        finally:
            self._is_returning = False
