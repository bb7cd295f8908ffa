"""Every request of these tests goes to a stand-in for OpenML on loopback."""

import hashlib
import http.client
import json
import queue
import threading
import urllib.request
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from qmcviz import explore
from qmcviz.dashboard.page import Page
from qmcviz.data import openml
from qmcviz.data.builtin import load_builtin
from qmcviz.experiments import cache


def reply(path):
    """cpu has a numeric target; the other two have classes."""
    numeric = "197" in path
    rows = "".join(f"{k},{k * k % 7},{k % 3}\n" for k in range(30))
    target = "numeric" if numeric else "{0,1,2}"
    header = f"@relation r\n@attribute a numeric\n@attribute b numeric\n@attribute y {target}\n"
    arff = f"{header}@data\n{rows}".encode()
    if "download" in path:
        return arff
    features = [
        {"index": str(k), "name": name, "data_type": "numeric", "is_target": str(k == 2).lower()}
        | {"is_ignore": "false", "is_row_identifier": "false", "number_of_missing_values": "0"}
        | ({} if numeric or k < 2 else {"data_type": "nominal", "nominal_value": list("012")})
        for k, name in enumerate("aby")
    ]
    number = path.rsplit("/", 1)[1]
    description = {"id": number, "name": "r", "version": "1", "status": "active", "format": "ARFF"}
    description |= {"url": f"https://stand-in.invalid/download/{number}", "description": ""}
    description |= {"md5_checksum": hashlib.md5(arff).hexdigest(), "default_target_attribute": "y"}
    body = {"data_set_description": description, "data_features": {"feature": features}}
    return json.dumps(body | {"data_qualities": {"quality": []}}).encode()


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            if server.mode == "silent":
                ended.wait(60)
            elif server.mode == "up":
                self.send_response(200)
                self.end_headers()
                self.wfile.write(reply(self.path))

    class ToLoopback(urllib.request.HTTPSHandler):
        def https_open(self, request):
            def connect(host, timeout):
                return http.client.HTTPConnection(*server.server_address, timeout=timeout)

            return self.do_open(connect, request)

    server, ended = ThreadingHTTPServer(("127.0.0.1", 0), Handler), threading.Event()
    server.requests, server.mode = [], "up"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setattr(cache, "_store", cache.LRUCache(10**7, getsizeof=cache.n_bytes))
    monkeypatch.setenv("SCIKIT_LEARN_DATA", str(tmp_path))
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), ToLoopback)
    monkeypatch.setattr(urllib.request, "_opener", opener)
    yield server
    ended.set()
    server.shutdown()
    server.server_close()


def test_nothing_is_fetched_until_asked_for(stand_in):
    explorer = explore()
    explorer.settings.data = "mnist"
    with pytest.raises(ValueError, match="has not been downloaded"):
        explorer.result("points")
    assert stand_in.requests == []


@pytest.mark.parametrize(("name", "classes"), [("cpu", ()), ("usps", ("0", "1", "2"))])
def test_a_download_is_cached_and_then_works_offline(name, classes, stand_in):
    explore(name)
    stand_in.mode, stand_in.requests = "down", []
    explore(name)
    data = load_builtin(name, 1)
    assert (data.X[4].tolist(), data.y[4], data.classes) == ([4, 2], 1, classes)
    assert stand_in.requests == []


def test_the_page_downloads_at_the_press_of_a_button(stand_in, monkeypatch):
    calls, settings = queue.Queue(), explore(view="data").settings
    monkeypatch.setattr("qmcviz.dashboard.host.Host.post", lambda self, call: calls.put(call))
    settings.data = "mnist"
    view = Page(settings, alone=True, problems=[]).view

    def wait_for(text):
        while text not in view._answer.markup:
            calls.get(timeout=60)()

    wait_for("has not been downloaded")
    assert stand_in.requests == []
    (button,) = view._toolbar
    button.clicks += 1
    wait_for("has 30 rows of 2 columns")


@pytest.mark.parametrize("mode", ["down", "silent"])
def test_offline_says_so_after_one_try(mode, stand_in, monkeypatch):
    stand_in.mode = mode
    monkeypatch.setattr(openml, "_SECONDS_TO_ANSWER", 0.5)
    with pytest.raises(ValueError, match=r"OpenML is out of reach.*offline"):
        explore("mnist")
    assert len(stand_in.requests) == 1
