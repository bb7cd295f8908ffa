"""Where a page lives: in a server's session, or in a notebook's kernel."""

import asyncio
import contextlib
import sys
from collections import deque
from collections.abc import Callable
from typing import Any

import panel as pn

from .jobs import Runner


def in_session() -> bool:
    return bool(pn.state.curdoc and pn.state.curdoc.session_context)


def in_notebook() -> bool:
    """A program may import IPython's kernel without running in one."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Host:
    """Gets calls from worker threads onto the event loop that owns the page."""

    def __init__(self) -> None:
        self._document: Any = pn.state.curdoc
        self._was_connected = False
        self._has_ended = False
        self._is_loading = self.is_served and not pn.state.loaded
        self._waiting: deque[Callable[[], None]] = deque()
        self._loop = self._find_loop()
        if self._is_loading:
            pn.state.onload(self.note_drawn)
        self.on_end(self._end)

    @property
    def is_served(self) -> bool:
        return bool(self._document and self._document.session_context)

    def runner(self, show: Callable[[Any, bool], None]) -> Runner:
        """A runner whose jobs are shown on this page, and stop when its visitor leaves."""
        return Runner(show, self.post, self.has_visitor)

    def hold_until_drawn(self) -> None:
        """Outside a session, hold all calls until `note_drawn`."""
        self._is_loading |= not self.is_served

    def note_drawn(self) -> None:
        if in_session():  # a page made before its server started learns its document only now
            self._document = pn.state.curdoc
            self._loop = self._find_loop()
        self._is_loading = False
        self._was_connected = self.is_served
        self.post(lambda: None)

    def post(self, call: Callable[[], None]) -> None:
        """Have the event loop make a call, as soon as that is safe.

        Changes sent after the browser has fetched the page, but before it has drawn it, are lost.
        So calls wait in between.
        """
        self._waiting.append(call)
        if self._loop is not None and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._wake)

    def run_waiting(self) -> None:
        while self._waiting:
            self._waiting.popleft()()

    def has_visitor(self) -> bool:
        """False once the visitor has left, which is well before the server ends their session."""
        if self._connections():
            self._was_connected = True
            return True
        return not (self._was_connected or self._has_ended)

    def on_end(self, call: Callable[[], None]) -> None:
        if self.is_served:
            pn.state.on_session_destroyed(lambda context: call())

    def _end(self) -> None:
        self._has_ended = True

    def _find_loop(self) -> asyncio.AbstractEventLoop | None:
        # A session may be built on another thread than the server's, so ask the server first.
        with contextlib.suppress(AttributeError):
            server = self._document.session_context.server_context
            return server.application_context.io_loop.asyncio_loop
        with contextlib.suppress(RuntimeError):
            return asyncio.get_running_loop()
        return None

    def _wake(self) -> None:
        """Runs on the loop: a callback that a thread adds to a held document can be lost."""
        if self.is_served:
            with contextlib.suppress(AttributeError, RuntimeError):  # the session has just ended
                self._document.add_next_tick_callback(lambda: self._run_if_safe())
        else:
            self._run_if_safe()

    def _run_if_safe(self) -> None:
        is_not_yet_fetched = self.is_served and not self._connections()
        if not self._is_loading or is_not_yet_fetched:
            self.run_waiting()

    def _connections(self) -> int:
        try:
            return self._document.session_context.session.connection_count
        except AttributeError:  # there is no session: not yet, no longer, or in a notebook
            return 0
