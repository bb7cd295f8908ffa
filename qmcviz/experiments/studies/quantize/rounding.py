"""How a quantizer works: its levels, its state, and where its error goes."""

import numpy as np
from scipy import signal

from qmcviz.compute.maps.building import Draw
from qmcviz.compute.maps.quantized import QuantizedMap
from qmcviz.compute.quantizers.shaping import NoiseShaper
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.result import Series

SPECTRUM_VALUES = 64
DECAY_COLUMNS = 8


def values(fitted: QuantizedMap, rows: Array) -> Array:
    """The cosines before rounding, laid out (values, rows)."""
    return fitted.block(rows).cosines()


def state(name: str, fitted: QuantizedMap, row: Array) -> Series:
    """A noise shaper's state. The others have none: their errors just add up."""
    levels, states = fitted.quantizer.explain(fitted.block(row))
    if states is None:
        states = np.cumsum(values(fitted, row) - levels, axis=0)
    return Series("state", name, np.arange(1, len(levels) + 1), states[:, 0])


def spectrum(name: str, fitted: QuantizedMap, rows: Array) -> Series:
    """The power of the rounding error at each frequency along a row, averaged over the rows."""
    quantizer = fitted.quantizer
    gain = quantizer.gain if isinstance(quantizer, NoiseShaper) else 1
    levels, _ = quantizer.explain(fitted.block(rows))
    errors = levels / gain - values(fitted, rows)
    cycles, power = signal.welch(errors, nperseg=SPECTRUM_VALUES // 2, detrend=False, axis=0)
    return Series("spectrum", name, cycles[1:-1], power.mean(axis=1)[1:-1])


def decay(name: str, draw: Draw, shapers: list[NoiseShaper], rows: Array) -> list[Series]:
    """The distance of a row's columns from their unquantized values as λ grows, and its bound."""
    errors = []
    for shaper in shapers:
        fitted = draw.quantized_map(shaper, DECAY_COLUMNS * shaper.block)
        difference = fitted.transform(rows) - shaper.condensed(values(fitted, rows)).T
        errors.append(np.sqrt(np.mean(np.sum(difference**2, axis=1))))
    blocks = [shaper.block for shaper in shapers]
    bounds = [shaper.error_bound() for shaper in shapers]
    return [
        Series("decay", name, blocks, errors, "sweep"),
        Series("decay", name, blocks, bounds, variant="bound"),
    ]
