"""The three kinds of exported model."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qmcviz.compute.prediction.intervals import conformal_quantiles
from qmcviz.compute.support.types import Array
from .inputs import PlainInputs, PreparedInputs
from .waves import BentPart, Table, Waves

BLOCK_ROWS = 1024  # the waves of more rows are never held at once


@dataclass(frozen=True, eq=False)
class Description:
    inputs: PreparedInputs | PlainInputs
    waves: Waves


@dataclass(frozen=True, eq=False)
class FeatureMap(Description):
    amplitudes: Array

    def transform(self, rows: Any) -> Array:
        return self.waves.of(self.inputs.read(rows)) * self.amplitudes


@dataclass(frozen=True, eq=False)
class LinearModel(Description):
    """The head has a row for each output, and a column for each wave."""

    head: Table
    intercepts: Array

    def outputs(self, X: Array) -> Array:
        """For prepared rows."""
        coefficients = self.head.floats().T
        blocks = np.split(X, range(BLOCK_ROWS, len(X), BLOCK_ROWS))
        return np.vstack([self.waves.of(each) @ coefficients for each in blocks]) + self.intercepts


@dataclass(frozen=True, eq=False)
class ConformalScores:
    """A held-out row's score is its absolute residual over its scale.

    The logarithm of the scale is a function of a prepared row, followed by its predictions.
    """

    log_scale: BentPart
    n_held_out: int
    scores: Array
    shares: Array

    def half_widths(self, X: Array, predicted: Array, confidence: float) -> Array:
        quantiles = conformal_quantiles(self.scores, self.shares, self.n_held_out, confidence)
        return quantiles * np.exp(self.log_scale.sums(np.hstack([X, predicted])))


@dataclass(frozen=True, eq=False)
class Regressor(LinearModel):
    is_one_column: bool  # whether the target had one dimension
    conformal: ConformalScores | None
    lowest: tuple[float, ...] = ()  # for each output, if there are bounds
    highest: tuple[float, ...] = ()

    def within_bounds(self, values: Array) -> Array:
        return values.clip(self.lowest, self.highest) if self.lowest else values

    def predict(self, rows: Any) -> Array:
        predicted = self.within_bounds(self.outputs(self.inputs.read(rows)))
        return predicted[:, 0] if self.is_one_column else predicted

    def predict_interval(self, rows: Any, confidence: float) -> Array:
        if not 0 < confidence < 1:
            raise ValueError(f"confidence must be strictly between 0 and 1; got {confidence!r}.")
        if self.conformal is None:
            raise ValueError("This model had no held-out rows to calibrate intervals on.")
        X = self.inputs.read(rows)
        predicted = self.outputs(X)
        half_widths = self.conformal.half_widths(X, predicted, confidence)
        ends = [self.within_bounds(predicted + side * half_widths) for side in (-1, 1)]
        bounds = np.stack(ends, axis=-1)
        return bounds[:, 0] if self.is_one_column else bounds


@dataclass(frozen=True, eq=False)
class Classifier(LinearModel):
    """The logits are linear · outputs + curved · asinh(outputs / softness) + shifts.

    The share `floor` of the probability is then spread evenly over the classes. The predicted class
    has the greatest probability times its preference, or with no preferences the greatest output.
    """

    classes: Array
    linear: float
    curved: float
    softness: float
    floor: float
    shifts: tuple[float, ...] = ()
    preferences: tuple[float, ...] = ()

    def predict(self, rows: Any) -> Array:
        if self.preferences:
            return self.classes[(self.predict_proba(rows) * self.preferences).argmax(axis=1)]
        return self.classes[self.outputs(self.inputs.read(rows)).argmax(axis=1)]

    def predict_proba(self, rows: Any) -> Array:
        outputs = self.outputs(self.inputs.read(rows))
        logits = self.linear * outputs + self.curved * np.arcsinh(outputs / self.softness)
        logits += self.shifts or 0
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        shares = odds / odds.sum(axis=1, keepdims=True)
        return (1 - self.floor) * shares + self.floor / len(self.classes)
