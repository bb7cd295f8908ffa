"""Every request of these tests goes to a stand-in for OpenML on loopback."""

import gzip
import hashlib
import http.client
import json
import queue
import shutil
import threading
import urllib.request
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from sklearn.datasets import fetch_openml

from qmcviz import explore
from qmcviz.dashboard.page import Page
from qmcviz.data import openml_download
from qmcviz.data.builtin import load_builtin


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
    description |= {"file_id": number}
    description |= {"url": f"https://stand-in.invalid/download/{number}", "description": ""}
    description |= {"md5_checksum": hashlib.md5(arff).hexdigest(), "default_target_attribute": "y"}
    body = {"data_set_description": description, "data_features": {"feature": features}}
    return json.dumps(body | {"data_qualities": {"quality": []}}).encode()


@pytest.fixture
def stand_in(tmp_path, monkeypatch, fresh_cache):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            server.was_asked.set()
            if server.mode == "silent":
                ended.wait(60)
            elif server.mode != "down":
                self.answer(reply(self.path), server.mode if server.spoils in self.path else "up")

        def answer(self, body, mode):
            self.send_response(200)
            if mode == "gzip":
                body = gzip.compress(body)
                self.send_header("Content-Encoding", "gzip")
            if mode == "cut chunked":
                self.send_header("Transfer-Encoding", "chunked")
                body = b"%x\r\n" % len(body) + body
            elif mode != "cut unannounced":
                self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body if mode in ("up", "gzip") else body[:-20])
            if mode == "stall":
                ended.wait(60)

    class ToLoopback(urllib.request.HTTPSHandler):
        def https_open(self, request):
            def connect(host, timeout):
                return http.client.HTTPConnection(*server.server_address, timeout=timeout)

            return self.do_open(connect, request)

    server, ended = ThreadingHTTPServer(("127.0.0.1", 0), Handler), threading.Event()
    server.requests, server.mode = [], "up"
    server.was_asked = threading.Event()
    server.spoils = ""  # the mode applies to the paths that hold this
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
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
    monkeypatch.setattr(
        "qmcviz.dashboard.runtime.host.Host.post", lambda self, call: calls.put(call)
    )
    settings.data = "mnist"
    view = Page(settings, alone=True).view

    def wait_for(text):
        while text not in view._answer.layout.markup:
            calls.get(timeout=60)()

    wait_for("has not been downloaded")
    assert stand_in.requests == []
    view._presets.press("Download MNIST (OpenML)")
    wait_for("has 30 rows of 2 columns")


@pytest.mark.parametrize("mode", ["down", "silent"])
def test_offline_says_so_after_one_try(mode, stand_in, monkeypatch):
    stand_in.mode = mode
    if mode == "silent":
        monkeypatch.setattr(openml_download, "_SECONDS_TO_ANSWER", 0.5)
    with pytest.raises(ValueError, match=r"OpenML is out of reach.*offline"):
        explore("mnist")
    assert stand_in.was_asked.wait(60)  # on a busy machine, only after the client has given up
    assert len(stand_in.requests) == 1


@pytest.mark.parametrize("mode", ["cut", "cut chunked", "cut unannounced", "stall"])
@pytest.mark.parametrize("spoils", ["download", "features"])
def test_a_broken_transfer_says_so_and_the_next_try_works(mode, spoils, stand_in, monkeypatch):
    stand_in.mode, stand_in.spoils = mode, spoils
    with monkeypatch.context() as patch:
        if mode == "stall":
            patch.setattr(openml_download, "_SECONDS_OF_SILENCE", 0.5)
        with pytest.raises(ValueError, match=r"stalled or broke off.*Try again"):
            explore("cpu")
    with pytest.raises(ValueError, match="has not been downloaded"):
        load_builtin("cpu", 1)
    stand_in.mode = "up"
    assert len(explore("cpu").result("data"))


@pytest.mark.parametrize("loss", ["removed", "damaged"])
def test_loading_never_downloads_and_downloading_mends_the_cache(loss, stand_in, tmp_path):
    explore("cpu")
    (rows,) = tmp_path.glob("**/download/*")
    if loss == "removed":
        shutil.rmtree(tmp_path / "openml")
    else:
        rows.write_bytes(rows.read_bytes()[:-30])
    stand_in.requests = []
    with pytest.raises(ValueError, match="has not been downloaded"):
        load_builtin("cpu", 1)
    assert stand_in.requests == []
    explore("cpu")
    assert load_builtin("cpu", 1).X.shape == (30, 2)


@pytest.mark.parametrize("mode", ["up", "gzip"])
@pytest.mark.parametrize(("name", "data_id"), [("cpu", 197), ("usps", 41082)])
def test_the_rows_are_scikit_learns(name, data_id, mode, stand_in):
    stand_in.mode = mode
    explore(name)
    data = load_builtin(name, 1)
    expected = fetch_openml(data_id=data_id, as_frame=False, parser="liac-arff")
    np.testing.assert_array_equal(data.X, expected.data)
    np.testing.assert_array_equal(
        np.take(data.classes, data.y) if data.classes else data.y, expected.target
    )


def test_a_download_can_be_cancelled(stand_in):
    def stop():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        openml_download.download("cpu", 197, stop)
    assert len(stand_in.requests) == 1
