"""Probabilities of classes from a model's outputs."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax

from ..support import checks
from ..support.types import Array
from .held_out import HeldOut
from .ridge import Ridge

_SOFTNESS = 0.2  # how gently a score is kept above 0, as a share of the noise's variance
_SHARPEST = 5.0
_SHARPNESS_UNIT = 10  # a usual factor from scores to logits
_MOST_VALUES = 100_000  # that a calibration is fitted to


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """The logits are linear · outputs + curved · plain logits, so they keep the outputs' order.

    Only a calibration on fresh rows adds `shifts`, one for each class, and so may change it.
    With a floor, a small share of the probability is then spread evenly over the classes.
    """

    linear: float = 0.0
    curved: float = 1.0
    has_floor: bool = True
    shifts: tuple[float, ...] = ()

    def logits(self, model: Ridge, Z: Array) -> Array:
        outputs = model.predict(Z)
        logits = self.linear * outputs + (self.shifts or 0)
        return logits + self.curved * plain_logits(model, outputs) if self.curved else logits

    def probabilities(self, model: Ridge, Z: Array) -> Array:
        logits = self.logits(model, Z)
        floor = self.floor(model)
        return (1 - floor) * softmax(logits, axis=1) + floor / logits.shape[1]

    def renewed(self, logits: Array, labels: Array, weights: Array) -> "Calibration":
        """With the temperature and the shifts that suit rows whose logits these are."""
        wanted = _smoothed(labels, weights, logits.shape[1])
        prior = 1 / len(labels)  # as strong as one row, so that an absent class stays possible

        def loss_and_gradient(values: Array) -> tuple[float, Array]:
            factor, shifts = values[0], values[1:]
            logs = log_softmax(factor * logits + shifts, axis=1)
            excess = np.exp(logs) * wanted.sum(axis=1, keepdims=True) - wanted
            gradient = np.append(np.vdot(excess, logits), excess.sum(axis=0) + prior * shifts)
            return prior * shifts @ shifts / 2 - np.vdot(wanted, logs), gradient

        start = np.append(1.0, np.zeros(logits.shape[1]))
        bounds = [(1e-3, None)] + [(None, None)] * logits.shape[1]
        factor, *shifts = minimize(loss_and_gradient, start, jac=True, bounds=bounds).x.tolist()
        return replace(
            self,
            linear=factor * self.linear,
            curved=factor * self.curved,
            shifts=tuple((factor * np.array(self.shifts or 0) + shifts).tolist()),
        )

    def floor(self, model: Ridge) -> float:
        return _floor(model.moments.n_observations) if self.has_floor else 0.0


VERSION_2_CALIBRATION = Calibration(has_floor=False)  # so such a model gives what it always gave


def checked_threshold(threshold: object, n_classes: int) -> float:
    if n_classes != 2:
        raise ValueError(f"threshold needs two classes, and there are {n_classes}. Give None.")
    return checks.between("threshold", threshold, 0, 1)


def preferences(threshold: float) -> Array:
    """Times these, the second class's probability is the greater where it is above `threshold`."""
    return np.array([threshold, 1 - threshold])


def _floor(n_rows: float) -> float:
    """After n rows without a surprise, the next may still be one: Laplace's rule of succession."""
    return 1 / (n_rows + 2)


def fitted_calibration(held_out: HeldOut, labels: Array) -> Calibration:
    """The one with the least log loss on the held-out scores of ridge regression."""
    assert held_out.plain_logits is not None
    sample = slice(min(len(labels), max(_MOST_VALUES // held_out.predicted.shape[1], 500)))
    parts = np.stack([_SHARPNESS_UNIT * held_out.predicted, held_out.plain_logits], -1)[sample]
    labels, weights = labels[sample], held_out.weights[sample]
    wanted = _smoothed(labels, weights, parts.shape[1])

    def loss_and_gradient(factors: Array) -> tuple[float, Array]:
        logs = log_softmax(parts @ factors, axis=1)
        excess = np.exp(logs) * wanted.sum(axis=1, keepdims=True) - wanted
        return -np.sum(wanted * logs), np.tensordot(excess, parts, 2)

    bounds = [(1e-3, None), (0, None)]  # scores that differ must give probabilities that differ
    linear, curved = minimize(loss_and_gradient, [0.3, 0.3], jac=True, bounds=bounds).x.tolist()
    return Calibration(linear=_SHARPNESS_UNIT * linear, curved=curved)


def plain_logits(model: Ridge, scores: Array, unit: float = 1.0) -> Array:
    """For a model of one column for each class, which is `unit` in its own rows and 0 elsewhere.

    Such scores estimate the probabilities, and do so well where the classes overlap. Where the
    classes are far apart they are too timid. So they are raised to the power 1/√(1 − R²), for the
    share R² of the target's variance that the model explains.
    """
    power, softness = power_and_softness(model, unit)
    # exp(asinh(x)) is 2x for large x, and falls like 1/2|x| below 0.
    return power * np.arcsinh(scores / unit / softness)


def power_and_softness(model: Ridge, unit: float = 1.0) -> tuple[float, float]:
    """The two numbers that `plain_logits` takes from the model."""
    remainder = model.spectrum.remainders(np.array([model.ridge])).sum()
    total = model.spectrum.target_squares.sum()
    power = min(np.sqrt(total / remainder), _SHARPEST) if remainder else 1.0
    noise_variance = remainder / model.moments.weight / model.coefficients.shape[1] / unit**2
    return float(power), float(2 * _SOFTNESS * max(noise_variance, 1e-6))


def smoothed_log_loss(logits: Array, labels: Array, weights: Array) -> float:
    """The mean log loss, were one label in n + 2 wrong. Its best logits are always finite."""
    return float(-np.sum(_smoothed(labels, weights, logits.shape[1]) * log_softmax(logits, axis=1)))


def _smoothed(labels: Array, weights: Array, n_classes: int) -> Array:
    """The wanted probabilities, after Platt (1999), each times its row's share of the weight."""
    floor = _floor(len(labels))
    wanted = np.full((len(labels), n_classes), floor / n_classes)
    wanted[np.arange(len(labels)), labels] += 1 - floor
    return wanted * (weights / weights.sum())[:, None]
