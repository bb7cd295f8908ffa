"""The one number that a view ends in, beside that of the plain alternative."""

import math
from dataclasses import dataclass

import numpy as np

from .evidence import Figures, from_trials

_LEAST = 1e-12  # so that a gain is finite


@dataclass(frozen=True)
class Quantity:
    """What is measured. `method` and `plain_method` name the two series, as in `methods.py`."""

    name: str
    method: str
    subject: str  # that method, as a sentence has it
    plain_method: str = "mc"
    plain: str = "Monte Carlo"
    is_error: bool = True  # or else a higher number is the better


@dataclass(frozen=True)
class Headline:
    quantity: Quantity
    value: float
    low: float
    high: float
    baseline: float  # NaN if the plain alternative does not exist
    clear: bool  # whether the trials tell the two apart

    @classmethod
    def of_trials(cls, quantity: Quantity, values: Figures, plain: Figures) -> "Headline":
        """The band is one standard deviation. A score is judged by how far it is from 1."""
        mean = math.fsum(values) / len(values)
        deviation = float(np.std(values, ddof=1)) if len(values) > 1 else 0.0
        band = mean - deviation, mean + deviation
        if len(plain) == 0:
            return cls(quantity, mean, *band, math.nan, clear=False)
        errors = [each if quantity.is_error else np.subtract(1, each) for each in (values, plain)]
        is_clear = from_trials(errors[0], errors[1]).is_clear
        return cls(quantity, mean, *band, math.fsum(plain) / len(plain), is_clear)

    @property
    def gain(self) -> float:
        """How many times better than the plain alternative it is."""
        value, baseline = np.maximum([self.value, self.baseline], _LEAST).tolist()
        return baseline / value if self.quantity.is_error else value / baseline

    def in_words(self) -> str:
        quantity = self.quantity
        words = f"The {quantity.name} is {self.value:.3g}"
        if math.isnan(self.baseline) or quantity.subject == quantity.plain:
            return f"{words}."
        return f"{words}, against {self.baseline:.3g} for {quantity.plain}."
