"""Visitors who arrive together are served in order.

Opening a page takes several exchanges with the server, and the first builds the page. Left alone,
the event loop builds all the waiting pages before it answers anyone's second request, so the first
visitor waits as long as the last.
"""

import asyncio
from contextlib import suppress
from typing import Any

import panel as pn
from bokeh.application.handlers import Handler

_SECONDS_BETWEEN_PAGES = 0.02


class ArrivalQueue(Handler):
    """Lets pages be built one by one, with a pause in which earlier visitors are answered."""

    def __init__(self) -> None:
        super().__init__()
        self._queue = asyncio.Lock()  # it admits those who wait in the order that they came

    def modify_document(self, doc: Any) -> None:
        pass

    async def on_session_created(self, session_context: Any) -> None:
        async with self._queue:
            await asyncio.sleep(_SECONDS_BETWEEN_PAGES)


def serve_in_order() -> None:
    """From a visitor's session, give the running application its queue if it has none yet."""
    document: Any = pn.state.curdoc
    with suppress(AttributeError):  # another kind of server, such as FastAPI's, has its own ways
        application = document.session_context.server_context.application_context.application
        if not any(isinstance(handler, ArrivalQueue) for handler in application.handlers):
            application.add(ArrivalQueue())
