"""How a quantizer works: its levels, its state, and where its error goes."""

import numpy as np
from scipy import signal

from ..compute.checks import Array
from ..compute.quantized_map import QuantizedMap
from ..compute.quantizers.shaping import NoiseShaper
from .draws import Draw
from .result import Series, broken_line

SPECTRUM_VALUES = 64
_SHOWN_VALUES = 32


def _values(fitted: QuantizedMap, rows: Array) -> Array:
    return fitted.block(rows).cosines()


def one_row(name: str, fitted: QuantizedMap, row: Array) -> list[Series]:
    """A row's first values, each tied to the level that stands in for it."""
    z = _values(fitted, row)[:_SHOWN_VALUES, 0]
    q = fitted.quantizer.explain(fitted.block(row))[0][:_SHOWN_VALUES, 0]
    i, levels = np.arange(1, len(z) + 1), np.unique(fitted.quantizer.alphabet.round(9))
    levels = levels if len(levels) <= 16 else levels[:0]  # more would paint the plot grey
    x = broken_line(np.c_[i, i], np.tile([0, len(z) + 1], (len(levels), 1)))
    y = broken_line(np.c_[z, q], np.c_[levels, levels])
    return [
        Series("row", "guide", x, y),
        Series("row", "value", i, z, "points"),
        Series("row", name, i, q, "points"),
    ]


def state(name: str, fitted: QuantizedMap, row: Array) -> Series:
    """A noise shaper's state. The others have none: their errors just add up."""
    q, u = fitted.quantizer.explain(fitted.block(row))
    running = np.cumsum(_values(fitted, row) - q, axis=0) if u is None else u
    return Series("state", name, np.arange(1, len(q) + 1), running[:, 0])


def spectrum(name: str, fitted: QuantizedMap, rows: Array) -> Series:
    """The power of the rounding error at each frequency along a row, averaged over the rows."""
    quantizer = fitted.quantizer
    gain = quantizer.gain if isinstance(quantizer, NoiseShaper) else 1
    errors = quantizer.explain(fitted.block(rows))[0] / gain - _values(fitted, rows)
    cycles, power = signal.welch(errors, nperseg=SPECTRUM_VALUES // 2, detrend=False, axis=0)
    return Series("spectrum", name, cycles[1:-1], power.mean(axis=1)[1:-1])


def decay(name: str, draw: Draw, shapers: list[NoiseShaper], rows: Array) -> list[Series]:
    """The distance of a row's columns from their unquantized values as λ grows, and its bound."""
    errors = []
    for shaper in shapers:
        fitted = draw.quantized(shaper, 8 * shaper.block)
        difference = fitted.transform(rows) - shaper.condensed(_values(fitted, rows)).T
        errors.append(np.sqrt(np.mean(np.sum(difference**2, axis=1))))
    blocks = [shaper.block for shaper in shapers]
    return [
        Series("decay", name, blocks, errors, "sweep"),
        Series(
            "decay", name, blocks, [shaper.error_bound() for shaper in shapers], variant="bound"
        ),
    ]
