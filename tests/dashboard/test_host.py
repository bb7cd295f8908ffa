import asyncio
import threading
from types import SimpleNamespace

import panel as pn

from qmcviz.dashboard.runtime.host import Host


def test_a_worker_thread_never_touches_the_document(monkeypatch):
    threads = []

    def add_next_tick_callback(callback):
        threads.append(threading.current_thread())
        callback()

    document = SimpleNamespace(
        session_context=SimpleNamespace(), add_next_tick_callback=add_next_tick_callback
    )
    monkeypatch.setattr(
        pn,
        "state",
        SimpleNamespace(curdoc=document, loaded=True, on_session_destroyed=lambda call: None),
    )

    async def post_from_a_thread():
        delivered = asyncio.Event()
        await asyncio.to_thread(Host().post, delivered.set)
        await asyncio.wait_for(delivered.wait(), 60)

    asyncio.run(post_from_a_thread())
    assert threads == [threading.current_thread()]
