"""The page in Chromium against a bare Panel page, its sweeps, and its first start."""

import os
import tempfile
import time
from pathlib import Path

import holoviews as hv
import numpy as np
from bokeh.document import Document
from common import table
from driver import Visitor, open_browser, serving
from library_speed import seconds
from playwright.sync_api import Browser

from qmcviz.dashboard.plotting.charts import Chart, Plot
from qmcviz.dashboard.plotting.figures import marks
from qmcviz.dashboard.views import VIEWS
from qmcviz.experiments.framework.result import Series

# Resolves with the milliseconds from the next key press until every chart has been painted anew.
_STOPWATCH = """() => { window.redrawn = new Promise(done => {
  const charts = [...Bokeh.documents[0].all_models].filter(m => m.css_classes?.includes("chart"))
  const stale = new Set(charts)
  let start
  const press = () => { start = performance.now() }
  document.addEventListener("keydown", press, {once: true, capture: true})
  for (const chart of charts) {
    const view = Bokeh.index.find_one(chart)
    const painted = () => {
      view.repainted.disconnect(painted)
      if (stale.delete(chart) && stale.size == 0) done(performance.now() - start)
    }
    for (const {data_source} of chart.renderers) {
      const changed = () => {
        data_source.change.disconnect(changed)
        view.repainted.connect(painted)
      }
      data_source.change.connect(changed)
    }
  }
})}"""
_AWAIT_DATA = """() => { window.first = new Promise(done => Bokeh.documents[0].on_change(
  event => [event, ...event.events ?? []].some(part => part.attr == "data") && done())) }"""
_HAS_POINTS = """() => window.Bokeh && [...Bokeh.documents[0]?.all_models ?? []].some(chart =>
  chart.css_classes?.includes("chart") && chart.renderers.some(r => r.data_source.get_length()))"""


def opening(browser: Browser, url: str) -> float:
    start = time.perf_counter()
    visitor = Visitor(browser, url).settled()
    elapsed = time.perf_counter() - start
    visitor.page.context.close()
    return elapsed


def redrawing(browser: Browser, url: str) -> list[float]:
    """Four steps of the slider, none of them to a value that has been computed before."""
    visitor, times = Visitor(browser, url).settled(), []
    visitor.control("s").get_by_role("slider").focus()
    for key in ["ArrowLeft"] * 4:
        visitor.page.wait_for_timeout(700)
        visitor.page.evaluate(_STOPWATCH)
        visitor.page.keyboard.press(key)
        times.append(visitor.page.evaluate("window.redrawn") / 1000)
    visitor.page.context.close()
    return times


def interaction() -> None:
    rows = []
    with (
        serving() as ours,
        serving(Path(__file__).parent / "bare_page.py") as bare,
        open_browser() as browser,
    ):
        for view in ("points", "kernel"):
            urls = f"{ours.url}?view={view}", f"{bare.url}?plots={len(VIEWS[view].plots)}"
            for url in urls:
                opening(browser, url)
            opened = np.median([[opening(browser, url) for url in urls] for _ in range(5)], axis=0)
            steps = [[redrawing(browser, f"{url}&seed={k}") for url in urls] for k in range(1, 7)]
            drawn = np.median(steps, axis=(0, 2))
            for work, (mine, theirs) in (("opening", opened), ("slider to redraw", drawn)):
                rows.append(
                    {"Work": f"{VIEWS[view].label}, {work}", "Ratio": f"{mine / theirs:.2f}×"}
                )
                rows[-1]["Seconds, ours / bare"] = f"{mine:.3g} / {theirs:.3g}"
    table("Against a bare page", rows)


def sweeps() -> None:
    """From a new seed, typed into the open view, to its first new points and to its answer."""
    rows = []
    with serving() as server, open_browser() as browser:
        for view in ("gram", "quantize", "mmd", "predict"):
            visitor = Visitor(browser, f"{server.url}?view={view}").settled()
            visitor.page.wait_for_timeout(1000)
            visitor.page.evaluate(_AWAIT_DATA)
            start = time.perf_counter()
            visitor.type("seed", 1)
            visitor.page.evaluate("window.first")
            first = time.perf_counter() - start
            visitor.page.wait_for_timeout(100)
            visitor.settled()
            rows.append(
                {
                    "View": VIEWS[view].label,
                    "First points": first,
                    "Finished": time.perf_counter() - start,
                }
            )
            visitor.page.context.close()
    table("Sweeps at their defaults, in seconds", rows)


def first_start() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as cache, open_browser() as browser:
        for name in ("Nothing compiled yet", "Compiled code on disk"):
            start = time.perf_counter()
            with serving(env=os.environ | {"NUMBA_CACHE_DIR": cache}) as server:
                visitor = Visitor(browser, server.url)
                visitor.page.wait_for_function(_HAS_POINTS)
                visitor.page.locator(".answer").wait_for()
                plotted = time.perf_counter() - start
                visitor.settled()
                rows.append(
                    {"Start": name, "First plot": plotted, "Answer": time.perf_counter() - start}
                )
                visitor.page.context.close()
    table("From `panel serve` to the Points view, in seconds", rows)


def plotting() -> None:
    """Why charts are copies of one HoloViews figure, updated through their data sources."""
    x, plot, renderer = np.arange(1.0, 100), Plot("", "", "", ""), hv.renderer("bokeh")
    chart, pipe = Chart(plot), hv.streams.Pipe(x)
    live = hv.DynamicMap(
        lambda data: hv.Area(data) * hv.Curve(data) * hv.Scatter(data), streams=[pipe]
    )
    rendered = renderer.get_plot(live, doc=Document())
    pairs = {
        "building a chart": (
            lambda: renderer.get_plot(marks(False, False), doc=Document()),
            lambda: Chart(plot),
        ),
        "new numbers": (
            lambda: pipe.send(np.random.default_rng().random(99)),
            lambda: chart.draw(
                [Series("", "mc", x, y := np.random.default_rng().random(99), "sweep", y, y)], {}
            ),
        ),
    }
    rows = [
        {"Work": name, "HoloViews": 1000 * seconds(theirs, 1), "Ours": 1000 * seconds(ours, 1)}
        for name, (theirs, ours) in pairs.items()
    ]
    rendered.cleanup()
    table("Milliseconds on the event loop, for one chart", rows)
