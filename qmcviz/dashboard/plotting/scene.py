"""A result as a scene: all that the browser needs to draw it, in one message."""

import base64
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.result import Result, Series, Window, as_bytes
from .axes import extent, log_ticks
from .describing import describe, series_label
from .plot import Plot
from .styles import COLOUR_SCALES, FAINT, has_colour_bar, look_of


def scene(result: Result, main: Sequence[Plot], more: Sequence[Plot], **extras: Any) -> str:
    """JSON for the `main` plots, `more` below them, and `extras` for the view's own script."""
    described = described_plots(result, [*main, *more])
    plots = [plot | {"isMain": place < len(main)} for place, plot in enumerate(described)]
    for series in (
        each for plot in described for each in plot["series"] if each["kind"] == "photo"
    ):
        series["value"] = as_bytes(series["value"])
    return json.dumps({"plots": plots, **extras}, default=_packed)


def described_plots(result: Result, plots: Sequence[Plot]) -> list[dict[str, Any]]:
    """Each plot with its titles, its ranges, and its series in their styles."""
    return [_plot(plot, result, plots) for plot in plots]


def _packed(values: Any) -> dict[str, str]:
    """An array as its bytes. Unlike JSON's numbers, these can be NaN."""
    if values.dtype == np.uint8:
        return {"bytes": base64.b64encode(values.tobytes()).decode()}
    numbers = np.ascontiguousarray(values, "<f8")
    return {"floats": base64.b64encode(numbers.data).decode()}


def _plot(plot: Plot, result: Result, all_plots: Sequence[Plot]) -> dict[str, Any]:
    series = [each for each in result.series if each.plot == plot.name]
    facts = defaultdict(lambda: "…", result.facts)
    title, x, y = (text.format_map(facts) for text in (plot.title, plot.x, plot.y))
    window = result.windows.get(plot.name) or _window(plot, series)
    left, right, bottom, top = window
    description = {
        **asdict(plot),
        "title": title,
        "x": x,
        "y": y,
        "window": np.array(window),
        "xTicks": log_ticks(left, right, base=2 if left > 0.1 else 10) if "x" in plot.log else None,
        "yTicks": log_ticks(bottom, top, base=10) if "y" in plot.log else None if y else [],
        "isPhoto": plot.is_photo,
        "outline": FAINT,
        "description": describe(title, x, y, series),
        "series": [_series(each) for each in series],
    }
    if plot.colours:
        alike = {other.name for other in all_plots if other.colours == plot.colours}
        images = [each for each in result.series if each.plot in alike and each.kind == "image"]
        description["palette"] = COLOUR_SCALES[plot.colours]
        description["colourRange"] = _colour_range(plot.colours, images)
        description["hasColourBar"] = has_colour_bar(plot.colours)
    return description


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
    heights = [each.y for each in series]
    for banded in (each for each in series if each.low is not None):
        heights += [np.fmax(banded.low, banded.y / 2) if is_log else banded.low, banded.high]
    across = extent([each.x for each in series], log="x" in plot.log)
    return *across, *(plot.y_range or extent(heights, log=is_log))


def _colour_range(scale: str, images: list[Series]) -> tuple[float, float]:
    """Kernel values and spectra are coloured from 0 to 1, and all else evenly about 0."""
    if scale in ("kernel", "spectrum"):
        return 0, 1
    largest = max((float(np.abs(image.value).max()) for image in images), default=0) or 1
    return -largest, largest
