"""What the page needs of the browser around it."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from .scripts import script_beside


class BrowserWindow(JSComponent):
    """Keeps the address and the history, sets the size of type, and watches the connection.

    Panel's own location would add an entry to the history at every move of a slider. Here, a
    change replaces the address unless it starts an entry.
    """

    address = param.Dict({"query": "", "entry": 0, "returns": 0})
    uploads = param.List(doc="The names of the visitor's files.")
    dark = param.Boolean()
    large = param.Boolean()
    owns_page = param.Boolean(doc="False in a notebook, whose address and type are not ours.")
    narrow = param.Boolean(doc="Set by the browser: an open sidebar would cover the view.")

    _esm = script_beside(__file__)

    def __init__(
        self,
        *,
        on_return: Callable[[str], None],
        on_lost_uploads: Callable[[list[str]], None],
        **options: Any,
    ) -> None:
        """`on_return(query)` is called when the visitor goes back or forward.

        `on_lost_uploads(names)` is called after a reload, if there were files before it.
        """
        super().__init__(**options)
        self._on_return = on_return
        self._on_lost_uploads = on_lost_uploads
        self._entry = 0
        self._returns = 0
        self.is_returning = False

    def start_history_entry(self) -> None:
        """Make the next address one that the Back button returns from."""
        self._entry += not self.is_returning

    def show_query(self, query: str) -> None:
        # A return changes the browser's address, so the query is sent again even if it is the same.
        self.address = {"query": query, "entry": self._entry, "returns": self._returns}

    def _handle_msg(self, message: Any) -> None:
        if "lost" in message:
            self._on_lost_uploads(list(map(str, message["lost"])))
            return
        self._returns += 1
        self.is_returning = True
        try:
            self._on_return(str(message["returnedTo"]))
        finally:
            self.is_returning = False
