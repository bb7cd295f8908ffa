"""One colour and one marker for each method, everywhere.

The colours are from Okabe and Ito's and Paul Tol's sets for colour-blind readers, less those
that vanish on white or on black. There are more methods than safe colours, so markers differ
too, and a quantizer's line is dashed.
"""

from dataclasses import dataclass, replace

from ...compute.quantizers import QUANTIZERS
from ...compute.sequences import SEQUENCES

DASHED = (8, 4)
DOTTED = (2, 4)
NEUTRAL = "#858585"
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


_RESERVED = {
    "exact": Style(NEUTRAL, width=4),
    "mc": Style("#E69F00"),
    "guide": Style(NEUTRAL + "55", width=1),
    "rows": Style("#009988"),
    "value": Style(NEUTRAL, "square"),
    "learned": Style("#CC3311", "star"),
    "rbf_sampler": Style("#9C755F", "inverted_triangle", DASHED),
    "nystroem": Style("#AA4499", "diamond"),
    "first": Style("#009988"),
    "second": Style("#BB55BB", "triangle"),
    "null": Style("#009988"),
    "alternative": Style("#BB55BB", "triangle"),
}


def style(method: str, variant: str = "") -> Style:
    if variant == "trail":
        return Style(style(method).colour + "66", width=1)
    if variant.startswith("training"):
        return replace(style(method), dash=(12, 3, 2, 3), marker="hex")
    if variant and method == "guide":
        return Style(NEUTRAL, dash=DASHED, width=2)
    if variant:
        return replace(style(method), dash=DOTTED, width=2)
    if method in _RESERVED:
        return _RESERVED[method]
    if method in QUANTIZERS:
        return _in_turn(list(QUANTIZERS).index(method), _QUANTIZER_COLOURS, _MARKERS, DASHED)
    others = [name for name in SEQUENCES if name != "mc"]
    return _in_turn(others.index(method), _SEQUENCE_COLOURS, _MARKERS[1:], ())


def _in_turn(
    position: int, colours: tuple[str, ...], markers: tuple[str, ...], dash: tuple[int, ...]
) -> Style:
    """Once a family has used all its colours, they come again with other markers."""
    laps, place = divmod(position, len(colours))
    return Style(colours[place], markers[(place + laps) % len(markers)], dash)
