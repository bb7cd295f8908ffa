"""Where a page lives: in a server's session, or in a notebook's kernel."""

import asyncio
import contextlib
from collections.abc import Callable

import panel as pn
from bokeh.document import Document


def in_session() -> bool:
    return bool(pn.state.curdoc and pn.state.curdoc.session_context)


class Host:
    """Gets calls from worker threads onto the event loop that owns the page."""

    def __init__(self) -> None:
        self._document = pn.state.curdoc
        self._was_connected = False
        self._waiting: list[Callable[[], None]] | None = None
        if self.is_served and not pn.state.loaded:
            self._waiting = []
            pn.state.onload(self._loaded)
        try:
            self._loop: asyncio.AbstractEventLoop | None = asyncio.get_running_loop()
        except RuntimeError:
            self._loop = None

    @property
    def is_served(self) -> bool:
        return bool(self._document and self._document.session_context)

    def adopt(self, document: Document | None) -> None:
        """A page made before its server started learns its document only once it is drawn."""
        if not self.is_served and document is not None and document.session_context:
            self._document = document

    def post(self, call: Callable[[], None]) -> None:
        if self._document and self._document.session_context:
            with contextlib.suppress(AttributeError, RuntimeError):  # the session has just ended
                self._document.add_next_tick_callback(lambda: self._when_safe(call))
        elif self._loop is not None and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(call)
        else:
            call()

    def _when_safe(self, call: Callable[[], None]) -> None:
        """Changes to plots are lost between the browser fetching the page and having drawn it."""
        if self._waiting is not None and self._connections():
            self._waiting.append(call)
        else:
            call()

    def _loaded(self) -> None:
        waiting, self._waiting = self._waiting or [], None
        for call in waiting:
            self.post(call)

    def _connections(self) -> int:
        session = getattr(getattr(self._document, "session_context", None), "session", None)
        return session.connection_count if session else 0

    def has_visitor(self) -> bool:
        """False once the visitor has left, which is well before the server ends their session."""
        if self._connections():
            self._was_connected = True
            return True
        return not self._was_connected

    def on_end(self, call: Callable[[], None]) -> None:
        if self.is_served:
            pn.state.on_session_destroyed(lambda context: call())
