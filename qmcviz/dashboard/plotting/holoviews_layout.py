"""A result as HoloViews objects, in the page's colours, markers and axes."""

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # it declares the options that are used below
import numpy as np

from qmcviz.experiments.framework.result import Result
from ..runtime.host import in_notebook
from . import matplotlib_looks
from .plot import Plot
from .scene import described_plots

_FRAME = {"frame_width": 320, "frame_height": 300}

Description = dict[str, Any]  # of a plot or of a series, as in a scene


def layout(*parts: tuple[Result, Sequence[Plot]]) -> hv.Layout:
    """An overlay for each plot that has something to show, under the first result's answer."""
    _prepare_holoviews()
    described = [plot for part in parts for plot in described_plots(*part)]
    overlays = [_overlay(plot) for plot in described if plot["series"]]
    result, _ = parts[0]
    return _styled(hv.Layout(overlays).cols(2), shared_axes=False, title=_plain(result.answer))


def _prepare_holoviews() -> None:
    """Do what `hv.extension` would, unless the user has called it.

    In a notebook the scripts go into the cell's output, so that it needs no internet.
    """
    hv.Store.set_current_backend(hv.Store.current_backend)  # this fills in `hv.opts`
    if in_notebook() and not hv.extension._loaded:  # noqa: SLF001  # no public flag
        hv.extension("bokeh", inline=True, logo=False)


def _styled(element: Any, **options: Any) -> Any:
    """Given Bokeh's options, for both back ends."""
    return matplotlib_looks.styled_alike(element.opts(backend="bokeh", **options), options)


def _plain(text: str) -> str:
    """A title that HoloViews does not take for a template."""
    return _without_tex(text).replace("{", "{{").replace("}", "}}")


def _without_tex(text: str) -> str:
    """Bokeh would typeset a user's name that stood between the marks of a formula."""
    for mark in ("$$", "\\(", "\\["):
        text = text.replace(mark, f"{mark[0]}\N{ZERO WIDTH SPACE}{mark[1]}")
    return text


def _overlay(plot: Description) -> hv.Overlay:
    left, right, bottom, top = plot["window"].tolist()
    # Of an animation, the last frame stands for the whole.
    last_step = max(series["step"] or 0 for series in plot["series"])
    shown = [series for series in plot["series"] if series["step"] in (None, last_step)]
    elements = [element for series in plot["ghosts"] + shown for element in _elements(series, plot)]
    return _styled(
        hv.Overlay(elements),
        title=_plain(plot["title"]),
        xlabel=_without_tex(plot["x"]),
        ylabel=_without_tex(plot["y"]),
        xlim=(left, right),
        ylim=(bottom, top),
        logx="x" in plot["log"],
        logy="y" in plot["log"],
        xticks=list(plot["xNames"].items()) or _ticks(plot["xTicks"]),
        yticks=list(plot["yNames"].items()) or _ticks(plot["yTicks"]),
        xaxis="bottom" if plot["x"] else None,
        yaxis="left" if plot["y"] else None,
        legend_position="right",
        legend_opts={"border_line_color": None},
        **_FRAME | ({"frame_width": _FRAME["frame_height"]} if plot["isPhoto"] else {}),
    )


def _ticks(places: list[float] | None) -> list[tuple[float, str]] | None:
    return [(place, f"{place:.6g}") for place in places] if places else None


def _elements(series: Description, plot: Description) -> list[Any]:
    x = series["x"]
    y = series["y"]
    if series["kind"] == "image":
        image = hv.Image((x, y, series["value"]), vdims="value", rtol=0.01)
        colours = {
            "cmap": plot["palette"],
            "clim": tuple(plot["colourRange"]),
            "logz": plot["colourTicks"] is not None,
        }
        return [_styled(image, colorbar=plot["hasColourBar"], tools=["hover"], **colours)]
    if series["kind"] == "photo":
        return [hv.RGB((x, y, *np.moveaxis(series["value"], -1, 0)), rtol=0.01)]
    if series["kind"] == "span":
        return [_filled(hv.VSpan(*x.tolist()), series)]
    if series["kind"] == "bar":
        return _bar(series)

    if "y" in plot["log"]:
        y = np.where(y > 0, y, np.nan)  # a 0 has no place there
    label = series["label"]
    elements = _band(series, plot) if "low" in series else []
    if series["kind"] != "points":
        look = {"line_width": series["width"], "line_dash": list(series["dash"]) or "solid"}
        look["alpha"] = series.get("alpha", 1)
        curve = hv.Curve((x, y), label=label)
        elements.append(_styled(curve, color=series["colour"], tools=["hover"], **look))
    if series["kind"] == "points" or (series["kind"] == "sweep" and len(x) <= series["mostMarked"]):
        elements.append(_markers(series, y))
    return elements


def _filled(element: Any, series: Description) -> Any:
    return _styled(element, color=series["colour"], alpha=series["fillAlpha"], line_width=0)


def _band(series: Description, plot: Description) -> list[Any]:
    bottom = plot["window"][2]
    edges = np.maximum([series["low"], series["high"]], bottom)
    area = hv.Area((series["x"], *edges), vdims=["y", "high"])
    return [_filled(area, series)]


def _markers(series: Description, y: np.ndarray) -> hv.Scatter:
    size = series["size"]
    if "value" in series:
        columns = series["x"], y, series["value"], size
        points = hv.Scatter(columns, vdims=["y", "weight", "size"], label=series["label"])
        size = hv.dim("size")
    else:
        points = hv.Scatter((series["x"], y), label=series["label"])
    return _styled(
        points,
        color=series["colour"],
        marker=series["marker"],
        size=size,
        alpha=series.get("alpha", 1),
    )


def _bar(series: Description) -> list[Any]:
    (length,) = series["x"].tolist()
    (height,) = series["y"].tolist()
    edges = [height - series["halfHeight"]] * 2, [height + series["halfHeight"]] * 2
    bar = hv.Area(([0, length], *edges), vdims=["y", "high"])
    side = "right" if length < 0 else "left"
    name = hv.Text(0, height, f" {series['label']} ", halign=side, fontsize=10)
    return [_filled(bar, series), name]
