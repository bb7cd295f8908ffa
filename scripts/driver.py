"""Serves the dashboard on loopback and uses it in Chromium, for tests, pictures and benchmarks."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlsplit

from playwright.sync_api import Browser, FilePayload, Locator, sync_playwright

ROOT = Path(__file__).parent.parent
# The seconds that any one wait may take. The first computation includes compiling.
PATIENCE = int(os.environ.get("QMCVIZ_PATIENCE", "90"))
SECONDS_TO_STOP = 10
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# A notebook's document never counts as idle, as one of its roots is not drawn.
_IS_IDLE = """Bokeh.documents.every(document =>
  document.is_idle || document.roots().some(root => root.type.endsWith("CommManager")))"""
_CHARTS = """() => Object.fromEntries(
  Bokeh.documents.flatMap(document => document.roots())
    .filter(model => model.css_classes?.includes("chart"))
    .map(chart => [chart.name, {
      x_range: [chart.x_range.start, chart.x_range.end],
      y_range: [chart.y_range.start, chart.y_range.end],
      layers: chart.renderers.map(layer => JSON.parse(JSON.stringify(
        layer.data_source.data,
        (key, value) => ArrayBuffer.isView(value) ? Array.from(value)
          : value instanceof Map ? Object.fromEntries(value) : value,
      ))),
    }]))"""

_ON_SCREEN = """([name, x, y]) => {
  const chart = Bokeh.documents.flatMap(document => document.roots()).find(one => one.name == name)
  const { el, frame } = Bokeh.index.find_one(chart)
  const { left, top } = el.getBoundingClientRect()
  return [left + frame.x_scale.compute(x), top + frame.y_scale.compute(y)]
}"""


@dataclass
class Server:
    url: str
    process: subprocess.Popen[bytes]
    log_file: Path

    def log(self) -> str:
        return self.log_file.read_text(errors="replace")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command: list[str], port: int, path: str, **options: Any) -> Iterator[Server]:
    """Run a server's command until the block ends."""
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("wb") as log:
        process = subprocess.Popen(
            command, stdout=log, stderr=log, start_new_session=True, **options
        )
        server = Server(f"http://localhost:{port}{path}", process, Path(log.name))
        try:
            deadline = time.monotonic() + PATIENCE
            while not _listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start:\n{server.log()}")
                time.sleep(0.05)
            yield server
        finally:
            _stop(process)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Ask the process and the workers that it forked to end, then kill what is left of them."""
    with suppress(ProcessLookupError, subprocess.TimeoutExpired):
        os.killpg(process.pid, signal.SIGTERM)
        process.wait(SECONDS_TO_STOP)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait(PATIENCE)


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(1)
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def serving(
    app: Path = ROOT / "app.py", *flags: str, port: int = 0, **options: Any
) -> Iterator[Server]:
    port = port or free_port()
    command = [sys.executable, "-m", "panel", "serve", str(app), "--address", "127.0.0.1", *flags]
    command += ["--port", str(port), "--allow-websocket-origin", f"localhost:{port}"]
    with running(command, port, f"/{app.stem}", **options) as server:
        yield server


@contextmanager
def open_browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET)


class Visitor:
    """One person's window. `problems` collects console errors and requests to other hosts."""

    def __init__(
        self, browser: Browser, url: str, width: int = 1366, height: int = 768, touch: bool = False
    ) -> None:
        self.problems: list[str] = []
        context = browser.new_context(viewport={"width": width, "height": height}, has_touch=touch)
        context.set_default_timeout(PATIENCE * 1000)
        self.page = page = context.new_page()
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("console", lambda line: self._note(line.text, line.type == "error"))
        page.on("request", lambda request: self._note(request.url, _is_remote(request.url)))
        page.goto(url, wait_until="commit")

    def _note(self, text: str, is_problem: bool) -> None:
        if is_problem:
            self.problems.append(text)

    def settled(self) -> Self:
        self.page.locator('.answer[aria-busy="false"], .tour:visible').first.wait_for()
        self.page.wait_for_function(_IS_IDLE)
        return self

    def until(self, condition: Callable[[], Any]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(f"Still waiting. The page says: {self.answer}")
            self.page.wait_for_timeout(100)

    def painted(self) -> Self:
        """Wait until the fonts have come and the browser has drawn what it holds."""
        self.page.locator("#loader").wait_for(state="hidden")  # the template's veil
        self.page.evaluate(
            """async () => {
              await document.fonts.ready
              await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))
            }"""
        )
        self.page.wait_for_function(_IS_IDLE)
        return self

    @property
    def answer(self) -> str:
        return self.page.locator(".answer").first.inner_text()

    def upload(self, name: str, data: bytes, place: int = 0) -> None:
        """With the first of the page's upload buttons, or the one at that place."""
        file: FilePayload = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        self.page.locator('input[type="file"]').nth(place).set_input_files(file)

    def charts(self) -> dict[str, Any]:
        """The ranges and the data that the browser holds for each chart."""
        return self.page.evaluate(_CHARTS)

    def figure(self, name: str) -> Locator:
        return self.page.locator(f'figure[data-plot="{name}"]')

    def on_screen(self, name: str, x: float, y: float) -> tuple[float, float]:
        """Where a place in a chart's own units is in the window."""
        self.figure(name).scroll_into_view_if_needed()
        left, top = self.painted().page.evaluate(_ON_SCREEN, [name, x, y])
        return left, top

    def control(self, name: str) -> Locator:
        return self.page.locator(f".control-{name}").first

    def type(self, name: str, text: object) -> None:
        box = self.control(name).get_by_role("textbox")
        box.fill(str(text))
        box.press("Enter")

    def choose(self, name: str, label: str) -> None:
        self.control(name).get_by_role("combobox").select_option(label=label)

    def click(self, label: str) -> None:
        self.page.locator("button, a").filter(has_text=label).first.click()

    def open(self, tab: str) -> None:
        heading = self.page.locator("h2").first
        before = heading.inner_text()
        self.page.get_by_role("tab", name=tab, exact=True).click()
        self.until(lambda: heading.inner_text() != before)
        self.settled()


def _is_remote(url: str) -> bool:
    parts = urlsplit(url)
    return parts.scheme in ("http", "https") and parts.hostname not in ("localhost", "127.0.0.1")
