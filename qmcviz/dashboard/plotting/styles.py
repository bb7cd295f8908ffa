"""How every series looks, on the page and in HoloViews alike.

A method has one colour and one marker everywhere. Its kind of series decides the sizes.

The colours are from Okabe and Ito's and Paul Tol's sets for colour-blind readers, less those
that vanish on white or on black. There are more methods than safe colours, so markers differ
too, and a quantizer's line is dashed.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from bokeh.palettes import cividis, viridis

from qmcviz.compute.quantizers import QUANTIZERS
from qmcviz.compute.sequences import SEQUENCES
from qmcviz.experiments.framework.result import Series

DASHED = (8, 4)
DOTTED = (2, 4)
NEUTRAL = "#858585"
FAINT = NEUTRAL + "55"
_GHOST_DASHES = ((), (7, 3), (2, 3), (10, 3, 2, 3))
_BAND_ALPHA = 0.17
_BAR_ALPHA = 0.4
_BAR_HALF_HEIGHT = 0.42
_MOST_MARKED_POINTS = 15  # a sweep with more is a plain line
_SWEEP_POINT_SIZE = 9
_LARGEST_WEIGHTED_POINT = 30
_NAMED_GUIDES = ("slope", "raw_row", "mean", "largest_class")
_MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "hex", "plus", "star")
_SEQUENCE_COLOURS = (
    "#1683CC", "#009E73", "#44BB99", "#56B4E9", "#999933", "#CC79A7", "#8877DD", "#AA7744",
)  # fmt: skip
_QUANTIZER_COLOURS = (
    "#EE3377", "#33BBEE", "#228833", "#CCBB44", "#BB5566", "#6699CC", "#EE7733", "#AA4499",
)  # fmt: skip


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str = "circle"
    dash: tuple[int, ...] = ()
    width: float = 2.5
    inline: bool = False  # whether it is named where it stands, not in the legend


_RESERVED = {
    "exact": Style(NEUTRAL, width=4),
    "mc": Style("#E69F00", "triangle"),
    "guide": Style(FAINT, width=1),
    "worst_box": Style("#CC3311", width=2),
    "box": Style("#009988", inline=True),
    "chance": Style(NEUTRAL),
    "witness": Style(NEUTRAL),
    "the picture": Style(NEUTRAL),
    "amplitude spectrum": Style(NEUTRAL),
    "rows": Style("#009988"),
    "value": Style(NEUTRAL, "square"),
    "learned": Style("#CC3311", "star"),
    "target": Style("#CC3311", "hex", width=3.5),
    "auto model": Style("#EE3377", "square", width=3.5),
    "gradient boosting": Style("#8877DD", "circle", (12, 4), width=3),
    "partial dependence": Style("#CC3311", width=3.5, inline=True),
    "identity line": Style(NEUTRAL, dash=DOTTED, width=1.5),
    "held-out rows": Style(NEUTRAL),
    "linear": Style("#009988", dash=DASHED, width=2),
    "column": Style("#CC3311"),
    "multiscale": Style("#CC3311", width=4),
    "gaussian": Style("#1683CC"),
    "laplacian": Style("#9C755F", "square"),
    "observed": Style("#CC3311"),
    "rbf_sampler": Style("#9C755F", "inverted_triangle", DASHED),
    "nystroem": Style("#AA4499", "diamond"),
    "first": Style("#008070"),
    "second": Style("#AA3399", "triangle"),
    "scan statistic": Style("#1683CC"),
    "the cut": Style("#CC3311", "inverted_triangle"),
    "the readings": Style("#1683CC", width=1.2),
    "mean level": Style("#E69F00", width=3),
    "a change": Style("#CC3311", "inverted_triangle", width=2),
    "its precision": Style("#1683CC", width=3),
    "its recall": Style("#009988", dash=DASHED, width=3),
    "the threshold": Style("#CC3311", "inverted_triangle"),
    "error floor": Style("#009988", dash=DOTTED, width=3),
    "direct mean": Style("#CC3311", "plus"),
    "the integrand": Style("#009988"),
    "box error": Style(NEUTRAL, width=3),
    "largest error": Style("#EE7733", dash=DASHED),
    "mean error": Style("#CC3311"),
    "spectral error": Style("#8877DD", dash=DOTTED),
    "sweep cell": Style(NEUTRAL),
    "within chance": Style(NEUTRAL),
    "not computed": Style("#CC3311", "plus"),
    "present setting": Style("#CC3311"),
    "null": Style("#9C755F", inline=True),
    "alternative": Style("#CC3311", "triangle", inline=True),
}


def _fading(below: str, above: str) -> list[str]:
    """Two colours that fade to nothing at 0, which suits a light and a dark page alike."""
    alphas = [f"{round(215 * (k + 0.25) / 16):02x}" for k in range(16)]
    return [below + alpha for alpha in reversed(alphas)] + [above + alpha for alpha in alphas]


COLOUR_SCALES = {
    "kernel": list(cividis(64)),
    "error": _fading("#2166AC", "#D6301D"),
    "spectrum": [f"#909090{alpha:02x}" for alpha in range(0, 256, 8)],
    "witness": _fading("#D9A0D9", "#66CCBB"),  # the two samples' colours, paler
    "gain": _fading("#E69F00", "#1683CC"),  # the colours of Monte Carlo and of Sobol'
    "errors": list(viridis(64))[::-1],  # in both, brighter is better
    "scores": list(viridis(64)),
}
LOG_COLOURS = ("gain", "errors")


def has_colour_bar(scale: str) -> bool:
    """The witness has the two samples' colours, and a spectrum is only a shade behind points."""
    return scale not in ("witness", "spectrum")


def look_of(series: Series) -> dict[str, Any]:
    """The fields that a scene sends with a series: its method's style and its kind's sizes."""
    # A view's script may give any series a band, so all have its opacity.
    look = vars(style_of(series)) | {"fillAlpha": _BAND_ALPHA}
    match series.kind:
        case "bar":
            return look | {"fillAlpha": _BAR_ALPHA, "halfHeight": _BAR_HALF_HEIGHT}
        case "sweep":
            return look | {"size": _SWEEP_POINT_SIZE, "mostMarked": _MOST_MARKED_POINTS}
        case "points" if series.method in ("within chance", "not computed"):
            return look | {"size": _SWEEP_POINT_SIZE - 2}
        case "points":
            return look | {"size": _point_size(len(series.x), series.value)}
    return look


def ghost_line(place: int) -> dict[str, Any]:
    """The look of the curves of a pin. Each pin has its own dashes."""
    return {"colour": NEUTRAL, "width": 2.5, "dash": _GHOST_DASHES[place], "alpha": 0.38}


def _point_size(n: int, weights: Any) -> float | np.ndarray:
    """Many points are drawn smaller. With weights, each has a size, and its area follows them."""
    size = float(np.clip(105 / np.sqrt(max(n, 1)), 2.5, 12))
    if weights is None:
        return size
    return np.minimum(size * np.sqrt(n * np.maximum(weights, 0)), _LARGEST_WEIGHTED_POINT)


def style_of(series: Series) -> Style:
    if series.kind == "bar":  # its variant is a user's name
        return replace(style(series.method), inline=True)
    if series.method in ("partial dependence", "the readings"):  # so are these
        return style(series.method)
    return style(series.method, series.variant)


def style(method: str, variant: str = "") -> Style:
    if variant == "draws":
        return replace(style(method), width=1)
    if variant.startswith("training"):
        return replace(style(method), dash=(12, 3, 2, 3), marker="hex")
    if method in _NAMED_GUIDES or (variant and method in ("guide", "chance")):
        return Style(NEUTRAL, dash=DASHED, width=1.5, inline=True)
    if variant:
        return replace(style(method), dash=DOTTED, width=2)
    if method in _RESERVED:
        return _RESERVED[method]
    if method in QUANTIZERS:
        return _in_turn(list(QUANTIZERS).index(method), _QUANTIZER_COLOURS, _MARKERS, DASHED)
    others = [name for name in SEQUENCES if name != "mc"]
    return _in_turn(others.index(method), _SEQUENCE_COLOURS, _MARKERS[:2] + _MARKERS[3:], ())


def _in_turn(
    position: int, colours: tuple[str, ...], markers: tuple[str, ...], dash: tuple[int, ...]
) -> Style:
    """Once a family has used all its colours, they come again with other markers."""
    laps, place = divmod(position, len(colours))
    return Style(colours[place], markers[(place + laps) % len(markers)], dash)
