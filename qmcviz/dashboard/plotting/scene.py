"""A result as a scene: all that the browser needs to draw it, in one message."""

import base64
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.result import Result, Series, Window, as_bytes
from .axes import extent, log_ticks
from .describing import describe, series_label
from .plot import Plot
from .styles import COLOUR_SCALES, FAINT, LOG_COLOURS, ghost_line, has_colour_bar, look_of

_LEAST_GAIN = 1.25  # the ends of a map's colours
_MOST_GAIN = 30
_DEEPEST_FLOOR = 10  # times below the curves. It falls to 0, and would squash them


def scene(result: Result, main: Sequence[Plot], more: Sequence[Plot], **extras: Any) -> str:
    """JSON for the `main` plots, `more` below them, and `extras` for the view's own script."""
    described = described_plots(result, [*main, *more])
    plots = [plot | {"isMain": place < len(main)} for place, plot in enumerate(described)]
    for series in (
        each for plot in described for each in plot["series"] if each["kind"] == "photo"
    ):
        series["value"] = as_bytes(series["value"])
    pin_lines = {words: ghost_line(k) for k, words in enumerate(result.pins)}
    return json.dumps({"plots": plots, "pinLines": pin_lines, **extras}, default=_packed)


def described_plots(result: Result, plots: Sequence[Plot]) -> list[dict[str, Any]]:
    """Each plot with its titles, its ranges, and its series in their styles."""
    return [_plot(plot, result, plots) for plot in plots]


def _packed(values: Any) -> dict[str, Any]:
    """An array as its bytes. Unlike JSON's numbers, these can be NaN."""
    if values.dtype == np.uint8:
        return {"bytes": base64.b64encode(values.tobytes()).decode(), "shape": values.shape}
    numbers = np.ascontiguousarray(values, "<f8")
    return {"floats": base64.b64encode(numbers.data).decode()}


def _plot(plot: Plot, result: Result, all_plots: Sequence[Plot]) -> dict[str, Any]:
    series = [each for each in result.series if each.plot == plot.name]
    title, x, y = _texts(plot, result)
    ghosts = [
        (place, words, each)
        for place, (words, pin) in enumerate(result.pins.items())
        if series and _texts(plot, pin)[1:] == [x, y]  # a plot may be of another column by now
        for each in pin.curves()
        if each.plot == plot.name
    ]
    bare_ghosts = [replace(each, low=None, high=None) for _, _, each in ghosts]
    window = result.windows.get(plot.name) or _window(plot, series + bare_ghosts)
    x_names, y_names = result.ticks.get(plot.name, ({}, {}))
    if x_names and not plot.colours and plot.name not in result.windows:
        window = -0.5, len(x_names) - 0.5, *window[2:]
    left, right, bottom, top = window
    description = {
        **asdict(plot),
        "title": title,
        "x": x,
        "y": y,
        "window": np.array(window),
        "xTicks": log_ticks(left, right, base=2 if left > 0.1 else 10) if "x" in plot.log else None,
        "yTicks": log_ticks(bottom, top, base=10) if "y" in plot.log else None if y else [],
        "xNames": x_names,
        "yNames": y_names,
        "isPhoto": plot.is_photo,
        "outline": FAINT,
        "description": describe(title, x, y, series),
        "series": [_series(each) for each in series],
        "ghosts": [_ghost(*each) for each in ghosts],
    }
    for axis, names in (("xTicks", x_names), ("yTicks", y_names)):
        description[axis] = list(names) or description[axis]
    if plot.colours:
        alike = {other.name for other in all_plots if other.colours == plot.colours}
        images = [each for each in result.series if each.plot in alike and each.kind == "image"]
        description["palette"] = COLOUR_SCALES[plot.colours]
        description["colourRange"] = low, high = _colour_range(plot.colours, images)
        description["colourTicks"] = _colour_ticks(plot.colours, low, high)
        description["hasColourBar"] = has_colour_bar(plot.colours)
    return description


def _texts(plot: Plot, result: Result) -> list[str]:
    facts = defaultdict(lambda: "…", result.facts)
    return [text.format_map(facts) for text in (plot.title, plot.x, plot.y)]


def _ghost(place: int, words: str, series: Series) -> dict[str, Any]:
    """A faint copy with no band, which the legend names by its pin."""
    kind = "points" if series.kind == "points" or len(series.x) == 1 else "line"
    bare = _series(replace(series, kind=kind, low=None, high=None, value=None, step=None))  # type: ignore[arg-type]
    return bare | ghost_line(place) | {"colour": bare["colour"], "label": words, "inline": False}


def _series(series: Series) -> dict[str, Any]:
    numbers = {name: vars(series)[name] for name in ("x", "y", "low", "high", "value")}
    return {
        "label": _shown_label(series),
        "method": series.method,
        "kind": series.kind,
        "step": series.step,
        **look_of(series),
        **{name: np.asarray(values) for name, values in numbers.items() if values is not None},
    }


def _shown_label(series: Series) -> str:
    if series.method == "partial dependence" and series.kind != "bar":  # its axis names it
        return ""
    if series.method == "the readings":  # its lane is named
        return label(series.method)
    if series.variant == "draws" and series.kind != "bar":
        return label(series.method)  # they come and go with their method's entry in the legend
    return series.variant if series.kind == "bar" else series_label(series)


def _window(plot: Plot, series: list[Series]) -> Window:
    """A heat map fills its plot. Else all fits, but for the foot of a band on a log axis."""
    for image in (each for each in series if each.kind == "image"):
        half_width = (image.x[1] - image.x[0]) / 2
        half_height = (image.y[1] - image.y[0]) / 2
        across = image.x[0] - half_width, image.x[-1] + half_width
        return *across, image.y[0] - half_height, image.y[-1] + half_height
    if bars := [each for each in series if each.kind == "bar"]:
        longest = max(max(each.x, default=0) for each in series)
        left = 1.05 * min(0, *(bar.x[0] for bar in bars))
        right = 1.05 * max(longest, 0) or (0 if left else 1)
        if left < 0 < right:  # the names stand on both sides of 0, and need room there
            left, right = min(left, -right), max(right, -left)
        return left, right, min(-4, *(bar.y[0] for bar in bars)) - 0.6, 0.6
    is_log = "y" in plot.log
    heights = [each.y for each in series if each.method != "error floor"]
    for floor in (each for each in series if each.method == "error floor" and heights):
        lowest = min(np.min(each) for each in heights)
        heights.append(np.fmax(floor.y, lowest / _DEEPEST_FLOOR))
    for banded in (each for each in series if each.low is not None):
        heights += [np.fmax(banded.low, banded.y / 2) if is_log else banded.low, banded.high]
    across = extent([each.x for each in series], log="x" in plot.log)
    return *across, *(plot.y_range or extent(heights, log=is_log))


def _colour_range(scale: str, images: list[Series]) -> tuple[float, float]:
    """Kernel values and spectra are coloured from 0 to 1, and all else evenly about 0."""
    if scale in ("kernel", "spectrum"):
        return 0, 1
    if scale in ("gain", "errors", "scores"):
        return _range_of_a_sweep(
            scale, np.concatenate([[], *(image.value.ravel() for image in images)])
        )
    largest = max((float(np.abs(image.value).max()) for image in images), default=0) or 1
    return -largest, largest


def _range_of_a_sweep(scale: str, values: np.ndarray) -> tuple[float, float]:
    """A gain is coloured evenly about 1."""
    low, high = extent([values], log=scale in LOG_COLOURS)
    if scale != "gain":
        return low, high
    most = float(np.clip(max(high, 1 / low), _LEAST_GAIN, _MOST_GAIN))
    return 1 / most, most


def _colour_ticks(scale: str, low: float, high: float) -> list[float] | None:
    """Only a logarithmic scale has them."""
    if scale != "gain":
        return log_ticks(low, high, base=10) if scale in LOG_COLOURS else None
    gains = [tick for tick in log_ticks(1, high, base=10) if tick > 1][::-2]
    return sorted({1.0, *gains, *(float(f"{1 / gain:.2g}") for gain in gains)})
