"""A chart shows the series of one plot, and updates in place."""

import pickle
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import Column
from bokeh.models.ui.panes import Pane

from ...experiments.framework.result import Series, Window
from .axes import extent, log_ticks
from .figures import new_figure
from .legend import series_label
from .styles import style

_CSS = (Path(__file__).parent / "charts.css").read_text(encoding="utf-8")


@dataclass(frozen=True)
class Plot:
    """The title and the axis labels may hold `{fields}`, filled from a result's facts."""

    name: str
    title: str
    x: str
    y: str
    log: str = ""  # the logarithmic axes: "x", "y" or "xy"
    image: str = ""  # "level" or "error" for a heat map; those of a kind share their colour scale
    columns: int = 4  # of twelve
    rows: int = 1
    height: int = 250
    y_range: tuple[float, float] | None = None


class Chart:
    def __init__(self, plot: Plot) -> None:
        self.plot = plot
        self.figure: Any = new_figure(
            image=bool(plot.image),
            signed=plot.image == "error",
            log_x="x" in plot.log,
            log_y="y" in plot.log,
        )
        self.figure.update(name=plot.name, height=plot.height, sizing_mode="stretch_width")
        self.figure.css_classes = ["chart"]
        self.figure.styles = {"--columns": str(plot.columns), "--rows": str(plot.rows)}
        self._drawn: dict[int, int] = {}
        self.draw([], {})

    def draw(
        self,
        series: list[Series],
        facts: Mapping[str, Any],
        window: Window | None = None,
        colour_range: tuple[float, float] = (0, 1),
    ) -> None:
        known = defaultdict(lambda: "…", facts)
        self.figure.title.text = self.plot.title.format_map(known)
        self.figure.xaxis.axis_label = self.plot.x.format_map(known)
        self.figure.yaxis.axis_label = self.plot.y.format_map(known)
        if self.plot.image:
            self._frame(self._draw_image(series, colour_range))
            return
        window = window or self.window(series)
        lines = [s for s in series if s.kind != "points"]
        self._fill(0, self._bands([s for s in lines if s.low is not None], window))
        self._fill(1, self._lines(lines))
        self._fill(2, self._points([s for s in series if s.kind in ("points", "sweep")]))
        self._frame(window)

    def window(self, series: list[Series]) -> Window:
        """Everything fits, except the foot of a band on a log axis, which may reach 0."""
        log_y = "y" in self.plot.log
        heights = [s.y for s in series] + [s.high for s in series if s.high is not None]
        heights += [
            np.fmax(s.low, s.y / 2) if log_y else s.low for s in series if s.low is not None
        ]
        across = extent([s.x for s in series], log="x" in self.plot.log)
        return (*across, *(self.plot.y_range or extent(heights, log=log_y)))

    def _fill(self, layer: int, columns: dict[str, Any]) -> None:
        fingerprint = hash(pickle.dumps(columns))  # unlike ==, it finds NaN equal to NaN
        if fingerprint != self._drawn.get(layer):
            self._drawn[layer] = fingerprint
            self.figure.renderers[layer].data_source.data = _small_as_lists(columns)

    def _frame(self, window: Window) -> None:
        left, right, bottom, top = window
        self.figure.x_range.update(start=left, end=right)
        self.figure.y_range.update(start=bottom, end=top)
        if "x" in self.plot.log:
            self.figure.xaxis.ticker.ticks = log_ticks(left, right, base=2)
        if "y" in self.plot.log:
            self.figure.yaxis.ticker.ticks = log_ticks(bottom, top, base=10)

    def _heights(self, values: Any) -> Any:
        """A 0 has no place on a log axis: it leaves a gap."""
        values = np.asarray(values, float)
        return np.where(values > 0, values, np.nan) if "y" in self.plot.log else values

    def _bands(self, series: list[Series], window: Window) -> dict[str, Any]:
        return {
            "xs": [[[np.r_[s.x, s.x[::-1]].astype(float)]] for s in series],
            "ys": [[[np.fmax(np.r_[s.low, s.high[::-1]], window[2])]] for s in series],
            "color": [style(s.method).colour for s in series],
        }

    def _lines(self, series: list[Series]) -> dict[str, Any]:
        styles = [style(s.method, s.variant) for s in series]
        return {
            "xs": [np.asarray(s.x, float) for s in series],
            "ys": [self._heights(s.y) for s in series],
            "color": [s.colour for s in styles],
            "line_dash": [list(s.dash) for s in styles],
            "line_width": [s.width for s in styles],
            "label": [series_label(s) for s in series],
        }

    def _points(self, series: list[Series]) -> dict[str, Any]:
        columns: dict[str, Any] = {name: [] for name in ("color", "marker", "label")}
        sizes = []
        for s in series:
            n = len(s.x)
            look = style(s.method, s.variant)
            size = np.clip(75 / np.sqrt(n), 2.5, 8) if s.kind == "points" else 8 if n < 16 else 0
            weight = np.ones(n) if s.value is None else s.value * n
            sizes.append(np.minimum(size * np.sqrt(weight), 30))
            marker = "circle" if s.kind == "points" and len(series) == 1 else look.marker
            for name, value in zip(columns, (look.colour, marker, series_label(s)), strict=True):
                columns[name] += [value] * n
        numbers = {
            "x": [s.x for s in series],
            "y": [self._heights(s.y) for s in series],
            "size": sizes,
        }
        return columns | {name: np.concatenate([[], *parts]) for name, parts in numbers.items()}

    def _draw_image(self, series: list[Series], colour_range: tuple[float, float]) -> Window:
        images = [s for s in series if s.kind == "image"]
        outline = next((s for s in series if s.kind == "line"), None)
        window: Window = (0, 1, 0, 1)
        for s in images:
            dx, dy = (s.x[1] - s.x[0]) / 2, (s.y[1] - s.y[0]) / 2
            window = (s.x[0] - dx, s.x[-1] + dx, s.y[0] - dy, s.y[-1] + dy)
        left, right, bottom, top = window
        box = {"x": left, "y": bottom, "dw": right - left, "dh": top - bottom}
        pixels = {"image": [s.value.astype(np.float32) for s in images]}
        self._fill(0, pixels | {name: [value] * len(images) for name, value in box.items()})
        self._fill(1, {"x": outline.x, "y": outline.y} if outline else {"x": [], "y": []})
        low, high = colour_range
        self.figure.renderers[0].glyph.color_mapper.update(low=low, high=high)
        return window


def _small_as_lists(value: Any) -> Any:
    """Each array costs two writes to the socket, which a short list does not."""
    if isinstance(value, dict):
        return {name: _small_as_lists(column) for name, column in value.items()}
    if isinstance(value, list) and value and not isinstance(value[0], str):
        return [_small_as_lists(item) for item in value]
    is_small = isinstance(value, np.ndarray) and value.ndim == 1 and len(value) <= 128
    return value.tolist() if is_small else value


def grid_of(charts: list[Chart]) -> pn.pane.Bokeh:
    """Inside a Bokeh `Pane` each figure lays itself out. In a layout, all of them would be
    measured again whenever any widget on the page appears or changes."""
    figures = [chart.figure for chart in charts]
    grid = Pane(elements=figures, css_classes=["charts"], stylesheets=[_CSS])
    return pn.pane.Bokeh(Column(children=[grid], sizing_mode="stretch_width"), margin=0)


def colour_range(kind: str, series: list[Series]) -> tuple[float, float]:
    """Errors are coloured evenly about 0, and kernel values from 0 to 1."""
    if kind != "error":
        return 0, 1
    largest = max((float(np.abs(s.value).max()) for s in series if s.kind == "image"), default=0)
    return -(largest or 1), largest or 1
