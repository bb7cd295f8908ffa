"""Empty figures, declared in HoloViews.

HoloViews is slow to render an overlay and to redraw one, and does both on the event loop that
all visitors share (docs/performance.md has the figures). So each kind of figure is rendered
once, each chart gets a copy, and new numbers go straight to the copy's data sources.
"""

from functools import cache
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh.core.serialization import Deserializer, Serializer
from bokeh.document import Document
from bokeh.models import FixedTicker, HoverTool, PrintfTickFormatter
from bokeh.plotting import figure
from bokeh.util.serialization import make_id

_COMMON: dict[str, Any] = {
    "backend": "bokeh",
    "toolbar": None,
    "default_tools": [],
    "responsive": True,
    "height": 250,
    "title": " ",
}


def marks(log_x: bool, log_y: bool) -> hv.Overlay:
    """Bands, lines and points. Two unlike rows make HoloViews keep each style in a column."""
    styles: dict[str, Any] = {
        "color": ["red", "blue"],
        "line_dash": ["solid", "dashed"],
        "line_width": [1, 2],
    }
    paths = [
        {"x": [1, 2, 2], "y": [1, 1, 2]} | {k: v[i] for k, v in styles.items()} for i in (0, 1)
    ]
    dots = {
        "x": [1, 2],
        "y": [1, 2],
        "color": styles["color"],
        "size": [1, 2],
        "marker": ["x", "y"],
    }
    by_column = {name: name for name in (*styles, "size", "marker")}
    bands = hv.Polygons(paths, vdims="color").opts(
        color="color", fill_alpha=0.16, line_alpha=0, **_COMMON
    )
    lines = hv.Contours(paths, vdims=list(styles)).opts(
        **{k: by_column[k] for k in styles}, **_COMMON
    )
    points = hv.Points(dots, vdims=["color", "size", "marker"]).opts(
        color="color", size="size", marker="marker", line_alpha=0, **_COMMON
    )
    return (bands * lines * points).opts(logx=log_x, logy=log_y, show_legend=False, **_COMMON)


def heat_map(signed: bool) -> hv.Overlay:
    """An image with its colour bar, under one dashed outline."""
    image = hv.Image(np.eye(2)).opts(
        cmap="RdBu_r" if signed else "cividis",
        colorbar=True,
        colorbar_opts={"width": 10, "padding": 4, "formatter": PrintfTickFormatter(format="%.2g")},
        **_COMMON,
    )
    outline = hv.Curve([(0, 0), (1, 1)]).opts(color="black", line_dash="dashed", **_COMMON)
    return (image * outline).opts(**_COMMON)


def _hover(renderers: list[Any], name: str, x: str, y: str) -> HoverTool:
    tooltips = [("", name), ("x", x + "{%.4g}"), ("y", y + "{%.4g}")]
    formatters: Any = dict.fromkeys([x, y], "printf")
    return HoverTool(renderers=renderers, tooltips=tooltips, formatters=formatters, limit=1)


@cache
def _prototype(image: bool, signed: bool, log_x: bool, log_y: bool) -> Any:
    # A document of its own keeps HoloViews from setting its theme on the visitor's.
    overlay = heat_map(signed) if image else marks(log_x, log_y)
    plot = hv.renderer("bokeh").get_plot(overlay, doc=Document()).state
    plot.output_backend = "canvas"  # WebGL is slower for so few marks, and absent in many halls
    plot.frame_align = False
    plot.center = []
    for layer in plot.renderers:
        layer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    if image:
        plot.right[0].title = ""
        plot.tools = [_hover(plot.renderers[:1], "@image{0.0000}", "$x", "$y")]
    else:
        plot.tools = [
            _hover(plot.renderers[1:2], "@label", "$snap_x", "$snap_y"),
            _hover(plot.renderers[2:], "@label", "@x", "@y"),
        ]
    for axis, is_log in ((plot.xaxis, log_x), (plot.yaxis, log_y)):
        axis.formatter = PrintfTickFormatter(format="%.6g")
        if is_log:
            axis.ticker = FixedTicker()
        else:
            axis.ticker.desired_num_ticks = 4
    return Serializer(deferred=False).encode(plot)


def _with_new_ids(value: Any, ids: dict[str, str]) -> Any:
    if isinstance(value, list):
        return [_with_new_ids(item, ids) for item in value]
    if isinstance(value, dict):
        return {
            key: ids.setdefault(item, make_id()) if key == "id" else _with_new_ids(item, ids)
            for key, item in value.items()
        }
    return value


def new_figure(*, image: bool, signed: bool, log_x: bool, log_y: bool) -> figure:
    return Deserializer().deserialize(_with_new_ids(_prototype(image, signed, log_x, log_y), {}))
