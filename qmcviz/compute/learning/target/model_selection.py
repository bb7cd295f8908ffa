"""Judging candidates on rows that were held out while they were trained."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import expit, log_softmax, softmax

from qmcviz.compute.prediction.held_out import HeldOut
from qmcviz.compute.prediction.probabilities import plain_logits
from qmcviz.compute.prediction.ridge import Ridge
from qmcviz.compute.support.types import Array
from qmcviz.preparation.arrangement import first_turns
from .settings import SETTINGS
from .training_set import Standardised, TrainingSet

FeaturesOf = Callable[[TrainingSet], Array]

_SHARPNESS = 10  # of the softmax, for scores that run from 0 to 1
MOST_FITTING_ROWS = 3000
_WEIGHT_STEPS = 8  # stacking tries the weights in eighths
_MOST_STACKED_VALUES = 40_000


@dataclass(frozen=True, eq=False)
class Fold:
    training: TrainingSet
    held_out: TrainingSet

    def ridge_on(self, features_of: FeaturesOf) -> Ridge:
        sample = self.training[:MOST_FITTING_ROWS]
        return Ridge.fitted(sample.moments(features_of(sample)))

    def predicted(self, features_of: FeaturesOf) -> Array:
        return self.ridge_on(features_of).predict(features_of(self.held_out))

    def mean_squared_error(self, features_of: FeaturesOf) -> float:
        return self.held_out.mean_squared_error(self.predicted(features_of))

    def losses(self, features_of: FeaturesOf) -> Array:
        """For each held-out row, times its weight as a share of the mean weight.

        It is the squared error. For classes it is a smoothed count of mistakes.
        """
        rows = self.held_out
        predicted = self.predicted(features_of)
        if rows.class_unit:
            probabilities = softmax(_SHARPNESS * predicted / rows.class_unit, axis=1)
            losses = np.sum(probabilities * (rows.Y == 0), axis=1)
        else:
            losses = np.sum((predicted - rows.Y) ** 2, axis=1)
        return losses * (rows.weights / rows.weights.mean())


def first_fold(rows: TrainingSet, size: int) -> Fold:
    """It holds out about `size` rows, in their turns."""
    is_held_out = first_turns(rows.turns, size)
    return Fold(rows[~is_held_out], rows[is_held_out])


def make_folds(rows: TrainingSet) -> list[Fold]:
    """A small table has several, as one would hold out too few rows to judge by.

    Rows in groups or in time order have one, as a second might train on later rows.
    """
    size = min(int(SETTINGS.held_out_share * len(rows)), SETTINGS.most_held_out_rows)
    if not np.array_equal(rows.turns, np.arange(len(rows))):
        return [first_fold(rows, size)]
    n_folds = min(-(-SETTINGS.enough_held_out_rows // size), SETTINGS.most_folds)
    fold_of_row = rows.turns // size
    return [Fold(rows[fold_of_row != k], rows[fold_of_row == k]) for k in range(n_folds)]


def winner(losses: Array) -> int:
    """The best of several candidates, each a row of losses on the same rows.

    The first is the favourite. Another must beat it by a margin that grows with chance.
    """
    differences = losses - losses[0]
    standard_errors = differences.std(axis=1) / np.sqrt(losses.shape[1])
    return int(np.argmin(differences.mean(axis=1) + SETTINGS.margin * standard_errors))


def mean_log_loss(rows: TrainingSet, outputs: Array) -> float:
    """The negative log likelihood of a row, for logits, or for a mean with Gaussian noise."""
    if rows.class_unit:
        losses = -np.sum(log_softmax(outputs, axis=1) * (rows.Y > 0), axis=1)
        return float(np.average(losses, weights=rows.weights))
    return float(np.log(rows.mean_squared_error(outputs) + 1e-12) / 2)


def weights_beside_a_favourite(rows: TrainingSet, favourite: Array, others: list[Array]) -> Array:
    """The favourite's weight, which is its posterior against the others' stack, then theirs.

    Where the signal is weak, the held-out rows cannot tell, and so the prior decides.
    """
    weights = stacking_weights(rows, others)
    stack = np.tensordot(weights, others, 1)
    gain = mean_log_loss(rows, favourite) - mean_log_loss(rows, stack)
    n_rows = rows.effective_rows / _design_effect(rows, favourite, stack)
    own = expit(SETTINGS.linear_log_odds[bool(rows.class_unit)] - n_rows * gain)
    if own > 1 - SETTINGS.least_weight and rows.class_unit:  # any noise would spoil a weak ranking
        return np.append(1, 0 * weights)
    own = min(own, 1 - SETTINGS.least_weight)
    if own < SETTINGS.least_weight:
        return np.append(0, weights)
    weights[(1 - own) * weights < min(SETTINGS.least_weight, (1 - own) * weights.max())] = 0
    return np.append(own, (1 - own) * weights / weights.sum())


def _design_effect(rows: TrainingSet, first: Array, second: Array) -> float:
    """How many rows count as one in comparing two outputs. It is 1 unless rows share a turn."""
    if rows.class_unit:
        first, second = (rows.class_unit * softmax(each, axis=1) for each in (first, second))
    gaps = np.sum((first - rows.Y) ** 2 - (second - rows.Y) ** 2, axis=1)
    gaps -= gaps.mean()
    return max(float(np.sum(np.bincount(rows.turns, gaps) ** 2) / (gaps @ gaps + 1e-300)), 1.0)


def stacking_weights(rows: TrainingSet, outputs: Sequence[Array]) -> Array:
    """A weight for each candidate, given its outputs for held-out rows (Wolpert, 1992).

    It is the posterior mean over all weights that add up to 1. So few rows give nearly equal
    weights, where the best fit to them would be erratic.
    """
    sample = slice(max(_MOST_STACKED_VALUES // rows.Y.shape[1], 200))
    rows = rows[sample]
    stacked = np.stack([each[sample] for each in outputs], axis=-1)
    steps = product(range(_WEIGHT_STEPS + 1), repeat=len(outputs))
    grid = np.array([each for each in steps if sum(each) == _WEIGHT_STEPS]) / _WEIGHT_STEPS
    losses = np.array([mean_log_loss(rows, stacked @ weights) for weights in grid])
    weights = softmax(-SETTINGS.temper * rows.effective_rows * losses) @ grid
    weights[weights < min(SETTINGS.least_weight, weights.max())] = 0
    return weights / weights.sum()


def held_out_by_ridge(
    table: Standardised, folds: list[Fold], features: Sequence[FeaturesOf]
) -> HeldOut:
    """What ridge regression on each fold's features predicts for the rows that it held out."""
    predicted = []
    logits = []
    for fold, features_of in zip(folds, features, strict=True):
        model = fold.ridge_on(features_of)
        outputs = model.predict(features_of(fold.held_out))
        predicted.append(table.in_own_units(outputs))
        if unit := fold.held_out.class_unit:
            logits.append(plain_logits(model, outputs, unit))
    return held_out(table, folds, np.vstack(predicted), np.vstack(logits) if logits else None)


def held_out(
    table: Standardised, folds: list[Fold], predicted: Array, logits: Array | None = None
) -> HeldOut:
    """`predicted` has a row for each that the folds hold out, one fold after another."""
    is_held_out = np.isin(table.rows.places, [p for fold in folds for p in fold.held_out.places])
    parts = [*(fold.held_out for fold in folds), table.rows[~is_held_out]]
    places = np.concatenate([part.places for part in parts])
    return HeldOut(places, np.concatenate([part.weights for part in parts]), predicted, logits)
