"""HoloViews' options for Matplotlib, given those for Bokeh. Matplotlib need not be installed."""

from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import holoviews as hv
import numpy as np

Options = Mapping[str, Any]

_MARKERS = {
    "circle": "o",
    "square": "s",
    "triangle": "^",
    "diamond": "D",
    "inverted_triangle": "v",
    "hex": "h",
    "plus": "P",
    "star": "*",
}
_POINTS_A_PIXEL = 0.6
_OF_AXES = ("xlim", "ylim", "logx", "logy", "xticks", "yticks", "xaxis", "yaxis")


def styled_alike(element: Any, options: Options) -> Any:
    if not find_spec("matplotlib"):
        return element
    import_module("holoviews.plotting.mpl")  # it declares the options
    return element.opts(backend="matplotlib", **_BY_KIND[type(element)](options))


def _layout(options: Options) -> Options:
    spacing = {"hspace": 0.5, "vspace": 0.4, "sublabel_format": "", "fontsize": {"title": 12}}
    return {"title": _literal(options["title"]) + "\n", "shared_axes": False, **spacing}


def _overlay(options: Options) -> Options:
    return {
        **{name: options[name] for name in _OF_AXES},
        **{name: _literal(options[name]) for name in ("title", "xlabel", "ylabel")},
        "aspect": "square",
        "legend_opts": {"fontsize": 8, "framealpha": 0.6},
        "hooks": [_keep_text_as_text, _square_the_frame],
    }


def _curve(options: Options) -> Options:
    width = _POINTS_A_PIXEL * options["line_width"]
    dash = options["line_dash"]
    style = "solid" if dash == "solid" else (0, [each / options["line_width"] for each in dash])
    return _paint(options) | {"linewidth": width, "linestyle": style}


def _scatter(options: Options) -> Options:
    area = (_POINTS_A_PIXEL * options["size"]) ** 2
    return _paint(options) | {"marker": _MARKERS[options["marker"]], "s": area, "linewidth": 0}


def _area(options: Options) -> Options:
    return {**_span(options), "color": options["color"]}


def _span(options: Options) -> Options:
    """HoloViews' default for `color` would overrule the `facecolor`."""
    return {"color": None, "facecolor": options["color"], "alpha": options["alpha"], "linewidth": 0}


def _image(options: Options) -> Options:
    """HoloViews would drop the opacity of a palette's colours, so they are laid on white."""
    palette = [_on_white(colour) for colour in options["cmap"]]
    return {name: options[name] for name in ("colorbar", "clim", "logz")} | {
        "cmap": palette,
        "clabel": "",
    }


def _paint(options: Options) -> dict[str, Any]:
    colour, opacity = _split(options["color"])
    return {"color": colour, "alpha": opacity * options["alpha"]}


def _split(colour: str) -> tuple[str, float]:
    return colour[:7], int(colour[7:] or "ff", 16) / 255


def _on_white(colour: str) -> str:
    solid, opacity = _split(colour)
    channels = np.frombuffer(bytes.fromhex(solid[1:]), np.uint8)
    return "#" + np.round(255 - opacity * (255 - channels)).astype(np.uint8).tobytes().hex()


def _literal(text: str) -> str:
    """Matplotlib would typeset what stands between two dollar signs."""
    return text.replace("$", r"\$")


def _keep_text_as_text(plot: Any, overlay: Any) -> None:
    """For the names in a legend and on bars, which may be a user's."""
    axes = plot.handles["axis"]
    legend = axes.get_legend()
    for text in [*axes.texts, *(legend.get_texts() if legend else ())]:
        text.set_parse_math(False)


def _square_the_frame(plot: Any, overlay: Any) -> None:
    """HoloViews gets the aspect wrong if only one axis is logarithmic."""
    axes = plot.handles["axis"]
    axes.set_aspect("auto")
    axes.set_box_aspect(1)
    axes.minorticks_off()


_BY_KIND: dict[type, Callable[[Options], Options]] = {
    hv.Layout: _layout,
    hv.Overlay: _overlay,
    hv.Curve: _curve,
    hv.Scatter: _scatter,
    hv.Area: _area,
    hv.VSpan: _span,
    hv.Image: _image,
}
