"""One row on its way through a quantizer, a value at a time."""

import numpy as np

from qmcviz.compute.maps.quantized import QuantizedMap
from qmcviz.compute.quantizers import QUANTIZERS
from qmcviz.compute.quantizers.phase import Phase
from qmcviz.compute.quantizers.shaping import NoiseShaper
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.result import Series, broken_line

SHOWN_VALUES = 32
_MOST_SHOWN_LEVELS = 16  # more would paint the plot grey
_MOST_SHOWN_STEPS = 64


def passage_plots(quantizer: str) -> list[str]:
    """The plots that best show a row going through this quantizer."""
    kind = QUANTIZERS[quantizer]
    if issubclass(kind, Phase):
        return ["circle"]
    return ["row", "state"] if issubclass(kind, NoiseShaper) else ["row"]


class RowPassage:
    """The first values of one row, the levels that stand in for them, and any states."""

    def __init__(self, name: str, fitted: QuantizedMap, row: Array) -> None:
        self._name = name
        self._quantizer = fitted.quantizer
        block = fitted.block(row)
        self._turns = (block.turns[:, 0] + block.shift)[:SHOWN_VALUES] % 1
        self._values = np.cos(2 * np.pi * self._turns)
        self._codes = self._quantizer.codes(fitted.block(row))[:SHOWN_VALUES, 0]
        levels, states = self._quantizer.explain(fitted.block(row))
        self._levels = levels[:SHOWN_VALUES, 0]
        self._states = None if states is None else states[:SHOWN_VALUES, 0]

    def series(self) -> list[Series]:
        return self._on_levels() + (self._on_circle() if isinstance(self._quantizer, Phase) else [])

    def sentences(self) -> list[str]:
        """What happens at each step."""
        return [self._sentence(k) for k in range(len(self._values))]

    def _sentence(self, k: int) -> str:
        quantizer = self._quantizer
        value = self._values[k]
        level = self._levels[k]
        if isinstance(quantizer, NoiseShaper) and self._states is not None:
            scaled = quantizer.gain * value
            fed_back = level + self._states[k] - scaled
            scaling = "" if quantizer.gain == 1 else f", scaled to {scaled:.2f},"
            return (
                f"The value {value:.2f}{scaling} plus the fed-back error {fed_back:z.2f} is "
                f"rounded to {level:.2f}. That leaves an error of {self._states[k]:.2f}."
            )
        stored = f"stored as {self._codes[k]:0{quantizer.bits}b}"
        if isinstance(quantizer, Phase):
            rounded = 360 * self._codes[k] / (quantizer.top + 1)
            return f"The angle {360 * self._turns[k]:.0f}° is rounded to {rounded:.4g}°, {stored}."
        return f"The value {value:.2f} is rounded to {level:.2f}, {stored}."

    def _on_levels(self) -> list[Series]:
        """Each value, tied to its level. The guide has the ties first, and then the levels."""
        positions = np.arange(1, len(self._values) + 1)
        alphabet = np.unique(self._quantizer.alphabet.round(9))
        if len(alphabet) > _MOST_SHOWN_LEVELS:
            alphabet = np.empty(0)
        across = np.tile([0, len(positions) + 1], (len(alphabet), 1))
        x = broken_line(np.c_[positions, positions], across)
        y = broken_line(np.c_[self._values, self._levels], np.c_[alphabet, alphabet])
        return [
            Series("row", "guide", x, y),
            Series("row", "value", positions, self._values, "points"),
            Series("row", self._name, positions, self._levels, "points"),
        ]

    def _on_circle(self) -> list[Series]:
        """Each angle, tied to its step. The guide has the ties first, and then the dial."""
        n_steps = self._quantizer.top + 1
        angles = 0.8 * np.exp(2j * np.pi * self._turns)  # inside the circle, to tell them apart
        rounded = np.exp(2j * np.pi * self._codes / n_steps)
        circle = np.exp(2j * np.pi * np.linspace(0, 1, 97))
        steps = np.exp(2j * np.pi * np.arange(n_steps * (n_steps <= _MOST_SHOWN_STEPS)) / n_steps)
        strokes = [np.c_[angles, rounded], circle[None], np.c_[0.92 * steps, 1.08 * steps]]
        x = broken_line(*(stroke.real for stroke in strokes))
        y = broken_line(*(stroke.imag for stroke in strokes))
        return [
            Series("circle", "guide", x, y),
            Series("circle", "value", angles.real, angles.imag, "points"),
            Series("circle", self._name, rounded.real, rounded.imag, "points"),
        ]
