"""Real servers on loopback, visited without a browser."""

import asyncio
import gzip
import signal
import subprocess
import sys
import urllib.parse
import urllib.request

import pandas as pd
import pytest
from crowd import Guest
from driver import PATIENCE, ROOT, free_port, running, serving
from tornado.httpclient import HTTPClientError

from qmcviz import __version__
from qmcviz.__main__ import main

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("servers")]

COMMAND = [sys.executable, "-m", "qmcviz"]


def test_visitors_of_two_processes_keep_their_own_state_beside_an_endless_sweep():
    async def lesson(url):
        heavy = await Guest().open(f"{url}?view=gram&data=digits&s=2048&trials=200")
        guests = await asyncio.gather(*(Guest().open(url) for _ in range(3)))
        await heavy.sees("Running trial")
        for step in range(3):
            for k, guest in enumerate(guests):
                guest.type("s", 10 * k + step + 1)
        await asyncio.gather(*(g.sees(f"draw of s = {10 * k + 3} ") for k, g in enumerate(guests)))
        assert [guest.errors for guest in (heavy, *guests)] == [[]] * 4

    with serving(ROOT / "app.py", "--num-procs", "2") as server:
        asyncio.run(lesson(server.url))
        assert "Traceback" not in server.log()


def test_sweeps_and_a_slow_lattice_freeze_neither_each_other_nor_a_newcomer():
    async def lesson(url):
        sweeps = [await Guest().open(f"{url}?view=gram&trials=200&seed={k}") for k in (1, 2)]
        await asyncio.gather(*(guest.sees("Running trial") for guest in sweeps))
        lattice = await Guest().open(
            f"{url}?view=kernel&sequence=lattice&data=gaussian&d=1000&s=4096"
        )
        await lattice.sees("The mean of 4,096")
        await (await Guest().open(f"{url}?seed=3")).sees("the square is filled")

    with serving() as server:
        asyncio.run(lesson(server.url))
        assert "Traceback" not in server.log()


def test_a_server_that_ignores_the_request_to_stop_is_killed(monkeypatch):
    monkeypatch.setattr("driver.SECONDS_TO_STOP", 0.1)
    port = free_port()
    stubborn = (
        "import signal, socket; signal.signal(signal.SIGTERM, signal.SIG_IGN);"
        f"listener = socket.create_server(('127.0.0.1', {port})); signal.pause()"
    )
    with running([sys.executable, "-c", stubborn], port, "/") as server:
        pass
    assert server.process.returncode == -signal.SIGKILL


def test_a_password_guards_the_page():
    with serving(
        ROOT / "app.py", "--basic-auth", "open sesame", "--cookie-secret", "s" * 32
    ) as server:
        opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        login = opener.open(server.url, timeout=PATIENCE).url.split("?")[
            0
        ]  # Panel 1.9 fails on a retry with `next`
        assert "/login" in login
        for password, lets_in in (("wrong", False), ("open sesame", True)):
            form = urllib.parse.urlencode({"username": "a", "password": password})
            opener.open(login, form.encode(), timeout=PATIENCE)
            assert (opener.open(server.url, timeout=PATIENCE).url == server.url) == lets_in


def test_the_command_serves_a_table_compressed_to_the_allowed_origin_alone(X, tmp_path):
    async def visit(url):
        for address in (url, f"{url}app"):
            await (await Guest().open(address)).sees("mine.csv has 60 rows of 3 columns")
        with pytest.raises(HTTPClientError, match="403"):
            await Guest().open(url, origin="http://elsewhere.invalid")

    pd.DataFrame(X, columns=list("abcy")).to_csv(tmp_path / "mine.csv", index=False)
    port = free_port()
    command = [*COMMAND, "mine.csv", "--target", "y", "--port", str(port), "--no-browser"]
    with running(command, port, "/", cwd=tmp_path) as server:
        asyncio.run(visit(server.url))
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        opener.addheaders = [("Accept-Encoding", "gzip")]
        with opener.open(f"{server.url}static/js/bokeh.min.js", timeout=PATIENCE) as script:
            packed = script.read()
        assert len(packed) < len(gzip.decompress(packed)) / 3
        second = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert f"cannot serve on port {port}" in second.stderr


@pytest.mark.parametrize(
    ("argument", "status", "text"),
    [
        ("--version", 0, __version__),
        ("--help", 0, "--port"),
        ("nothing.csv", 2, "no file that exists"),
    ],
)
def test_the_command_explains_itself(argument, status, text, capsys):
    with pytest.raises(SystemExit) as ended:
        main([argument])
    assert ended.value.code == status
    assert text in "".join(capsys.readouterr())
