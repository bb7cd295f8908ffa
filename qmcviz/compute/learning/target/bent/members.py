"""The candidates of one fit, bent or straight, and joining the chosen ones into one map."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from qmcviz.compute.learning.problem import Problem, Step
from qmcviz.compute.prediction.held_out import Head
from qmcviz.compute.prediction.probabilities import smoothed_log_loss
from qmcviz.compute.prediction.ridge import Ridge
from qmcviz.compute.support.bends import Bends
from qmcviz.compute.support.types import Array
from ..model_selection import MOST_FITTING_ROWS, Fold
from ..settings import SETTINGS
from ..straight.angles import StraightAngles, without_dropped_inputs
from ..straight.starts import best_factor, starting_frequencies
from ..training_set import Standardised, TrainingSet
from .angles import BentAngles
from .linear import LinearAngles

_MOST_STRAIGHT_ANGLES = 32
_MOST_STRAIGHT_ROWS = 50_000
_STRAIGHT_UPDATES = 200

Plan = tuple[TrainingSet, int, int, np.random.Generator]  # the further arguments of `train`


class Part(NamedTuple):
    """A member's angles for the table's own rows, and its head on their cosines and sines."""

    frequencies: Array
    phases: Array
    bends: Bends | None
    coefficients: Array
    intercepts: Array
    input_variances: Array  # that each input gives an angle, summed over the angles


class Member(ABC):
    model: BentAngles | StraightAngles | LinearAngles
    weight = 1.0
    scale = 1.0  # what its logits are multiplied by
    _logit_spread = 0.0  # over the training rows, when `scale` was chosen

    @abstractmethod
    def plan(self, rows: TrainingSet, n_updates: float, length: float, n_steps: int) -> Plan:
        """`length` stretches or shortens the usual number of updates."""

    @abstractmethod
    def head(self, rows: TrainingSet) -> tuple[Array, Array]:
        """The coefficients and the intercepts, given the rows that it was last trained on."""

    @abstractmethod
    def part(self, table: Standardised) -> Part: ...

    def prepare_second_stage(self) -> None:  # noqa: B027  # most have nothing to prepare
        """Before it learns from all rows."""

    def calibrated_outputs(self, fold: Fold) -> Array:
        """For the held-out rows. Logits are at the temperature that suits those best."""
        coefficients, intercepts = self.head(fold.training)
        outputs = self.model.features(fold.held_out) @ coefficients + intercepts
        self.scale = best_temperature(fold.held_out, outputs)
        if fold.training.class_unit:
            self._logit_spread = self._spread_of(coefficients, fold)
        return self.scale * outputs

    def final_scale(self, fold: Fold, rows: TrainingSet) -> float:
        """Further training makes logits larger, though no held-out row vouches for that."""
        if not self._logit_spread:
            return self.scale
        spread = self._spread_of(self.head(rows)[0], fold)
        return self.scale * self._logit_spread / spread if spread else self.scale

    def _spread_of(self, coefficients: Array, fold: Fold) -> float:
        logits = self.model.features(fold.training[:MOST_FITTING_ROWS]) @ coefficients
        return float(np.std(logits - logits.mean(axis=0)))


class BentMember(Member):
    model: BentAngles

    def __init__(self, model: BentAngles, rng: np.random.Generator) -> None:
        self.model = model
        self._rng = rng

    def plan(self, rows: TrainingSet, n_updates: float, length: float, n_steps: int) -> Plan:
        return rows, n_steps, max(round(n_updates * length), 1), self._rng

    def head(self, rows: TrainingSet) -> tuple[Array, Array]:
        return self.model.head

    def prepare_second_stage(self) -> None:
        self.model.rate *= SETTINGS.second_rate

    def part(self, table: Standardised) -> Part:
        bends, turns = self.model.bends_and_turns()
        flat = np.zeros((len(turns), len(table.unit)))
        phases = 2 * np.pi * turns.astype(float)
        return Part(flat, phases, bends, *self.model.head, self.model.input_variances())


class StraightMember(Member):
    """The favourite of the straight candidates."""

    model: StraightAngles

    def __init__(self, problem: Problem, table: Standardised, fold: Fold, n_angles: int) -> None:
        # It learns a cosine and a sine for each frequency, even where the map has cosines alone.
        self._has_sines = bool(problem.n_sines)
        (self._rng,) = problem.rng.spawn(1)
        s = min(n_angles if self._has_sines else max(n_angles // 2, 1), _MOST_STRAIGHT_ANGLES)
        w = np.c_[problem.frequencies[:s] * table.varies, np.zeros(s)]
        w *= best_factor(w, 2 * s, fold.training)
        w = starting_frequencies(w, fold.training, self._rng)
        self.model = StraightAngles(w, 2 * s, SETTINGS.straight[0])

    def plan(self, rows: TrainingSet, n_updates: float, length: float, n_steps: int) -> Plan:
        own_updates = max(round(_STRAIGHT_UPDATES * length), 1)
        return rows[:_MOST_STRAIGHT_ROWS], n_steps, own_updates, self._rng

    def head(self, rows: TrainingSet) -> tuple[Array, Array]:
        sample = rows[:_MOST_STRAIGHT_ROWS]
        ridge = Ridge.fitted(sample.moments(self.model.features(sample)))
        return ridge.coefficients, ridge.intercepts

    def part(self, table: Standardised) -> Part:
        w = without_dropped_inputs(self.model.w)
        frequencies, phases = table.for_own_rows(w)
        variances = np.sum(w[:, :-1] ** 2, axis=0) * table.spreads**2
        if not self._has_sines:  # a sine is a cosine that is a quarter of a turn behind
            frequencies = np.vstack([frequencies, frequencies])
            phases = np.append(phases, phases - np.pi / 2)
            variances *= 2
        return Part(frequencies, phases, None, *self.head(table.rows), variances)


class LinearMember(Member):
    """Its own penalty keeps it calibrated, so it needs no temperature."""

    model: LinearAngles

    def __init__(self) -> None:
        self.model = LinearAngles()

    def plan(self, rows: TrainingSet, n_updates: float, length: float, n_steps: int) -> Plan:
        return rows, n_steps, 1, np.random.default_rng(0)

    def head(self, rows: TrainingSet) -> tuple[Array, Array]:
        return self.model.head

    def calibrated_outputs(self, fold: Fold) -> Array:
        coefficients, intercepts = self.model.head
        return self.model.features(fold.held_out) @ coefficients + intercepts

    def part(self, table: Standardised) -> Part:
        n_angles = table.rows.Y.shape[1]
        flat = np.zeros((n_angles, len(table.unit)))
        phases = np.full(n_angles, -np.pi / 2)  # which make each cosine a sine
        variances = self.model.input_variances(table)
        return Part(flat, phases, self.model.bends(table), *self.model.head, variances)


def best_temperature(rows: TrainingSet, logits: Array) -> float:
    """What to multiply logits by, for the least log loss. Numbers are only ever shrunk."""
    if not rows.class_unit:
        return _shrinkage(rows, logits)
    labels = rows.Y.argmax(axis=1)
    found = minimize_scalar(
        lambda power: smoothed_log_loss(2**power * logits, labels, rows.weights),
        bounds=(-6, 6),
        options={"xatol": 0.03},
    )
    return float(2**found.x)


def _shrinkage(rows: TrainingSet, predicted: Array) -> float:
    """The slope of the targets on the predictions, plus its standard error, and at most 1."""
    square = np.average(np.sum(predicted**2, axis=1), weights=rows.weights) + 1e-12
    slope = np.average(np.sum(predicted * rows.Y, axis=1), weights=rows.weights) / square
    standard_error = np.sqrt(rows.mean_squared_error(predicted) / square / rows.effective_rows)
    return float(np.clip(slope + standard_error, 0, 1))


def joined(
    members: list[Member], table: Standardised, fold: Fold, squared_error: float, *, with_head: bool
) -> Step:
    """The members side by side. Only a map of cosines alone can have a head."""
    parts = [member.part(table) for member in members]
    sizes = [len(part.phases) for part in parts]
    shares = np.divide([member.weight for member in members], sizes)  # of each angle
    weights = np.repeat(shares, sizes)
    head = None
    if with_head:
        scales = [member.weight * member.final_scale(fold, table.rows) for member in members]
        head = _joined_head(parts, scales, weights, table)
    variances = shares @ np.array([part.input_variances for part in parts])
    return Step(
        frequencies=np.vstack([part.frequencies for part in parts]),
        weights=weights,
        squared_error=squared_error,
        phases=np.concatenate([part.phases for part in parts]) % (2 * np.pi),
        widths=table.bandwidths(np.sqrt(variances) / np.where(table.varies, table.spreads, 1)),
        bends=tuple(part.bends for part in parts if part.bends),
        head=head,
    )


def _joined_head(
    parts: list[Part], scales: list[float], weights: Array, table: Standardised
) -> Head:
    """It gives logits, or numbers in the target's own units."""
    coefficients = np.vstack([a * part.coefficients for a, part in zip(scales, parts, strict=True)])
    coefficients /= np.sqrt(2 * weights)[:, None]  # which the map multiplies each cosine by
    if table.rows.class_unit:
        return Head(coefficients, np.dot(scales, [part.intercepts for part in parts]))
    return Head(coefficients * table.output_unit, None)
