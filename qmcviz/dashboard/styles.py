"""One colour and one marker for each method, everywhere.

The colours are from Okabe and Ito's and Paul Tol's sets for colour-blind readers, less those
that vanish on white or on black. There are more methods than safe colours, so markers differ
too, and a quantizer's line is dashed.
"""

from dataclasses import dataclass, replace
from itertools import cycle

from ..compute.quantizers import QUANTIZERS
from ..compute.sequences import SEQUENCES

DASHED, DOTTED = (8, 4), (2, 4)
NEUTRAL = "#858585"
_MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "hex", "plus", "star")
_SEQUENCE_COLOURS = (
    "#E69F00", "#1683CC", "#009E73", "#44BB99", "#56B4E9",
    "#999933", "#CC79A7", "#8877DD", "#AA7744",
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


_OTHERS = {
    "exact": Style(NEUTRAL, width=4),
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
    if variant:
        base = (
            Style(NEUTRAL, dash=DASHED)
            if method == "guide"
            else replace(style(method), dash=DOTTED)
        )
        return replace(base, width=2)
    families = (SEQUENCES, _SEQUENCE_COLOURS, ()), (QUANTIZERS, _QUANTIZER_COLOURS, DASHED)
    for table, colours, dash in families:
        for name, colour, marker in zip(table, cycle(colours), cycle(_MARKERS)):
            if name == method:
                return Style(colour, marker, dash)
    return _OTHERS[method]
