"""What a real server on loopback logs when a visitor's connection breaks."""

import asyncio
import socket
import struct

import pytest
from crowd import PATIENCE, Guest
from driver import serving

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("servers")]

# On a change of s, this page holds the server still until the test lets it write.
PAGE = """
import asyncio, gc, pathlib, time
import qmcviz

gc.collect()  # asyncio reports a forgotten task only once it is collected

async def fail():
    raise RuntimeError("a real fault")

def pause(event):
    pathlib.Path("paused").touch()
    while not pathlib.Path("resume").exists():
        time.sleep(0.01)
    asyncio.ensure_future(fail())

explorer = qmcviz.explore()
explorer.settings.param.watch(pause, "s")
explorer.servable()
"""


def reset_connection(guest):
    """End it with no farewell, as the system does for a browser that has quit."""
    stream = guest.socket.protocol.stream
    stream.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    stream.close()


def test_a_connection_that_breaks_during_an_update_logs_no_error_but_a_real_fault_does(tmp_path):
    async def lesson(url):
        guest = await Guest().open(url)
        await guest.sees("the square is filled")
        guest.type("s", 7)
        async with asyncio.timeout(PATIENCE):
            while not (tmp_path / "paused").exists():
                await asyncio.sleep(0.01)
        reset_connection(guest)
        (tmp_path / "resume").touch()
        for _ in range(2):  # the second surely comes after the failed write
            await (await Guest().open(url)).sees("the square is filled")

    (tmp_path / "app.py").write_text(PAGE)
    with serving(tmp_path / "app.py", cwd=tmp_path) as server:
        asyncio.run(lesson(server.url))
        log = server.log()
    assert "WebSocketClosedError" not in log
    assert "RuntimeError: a real fault" in log
    assert log.count("Traceback") == 1
