"""Frequencies that predict a target.

This is the sparse spectrum Gaussian process of Lázaro-Gredilla, Quiñonero-Candela, Rasmussen and
Figueiras-Vidal (2010), with a prior on the frequencies. Without one they overfit.

1. The inputs are standardised, so their units do not matter.
2. Two priors compete, and so does the kernel's own set at its best bandwidth. Held-out rows
   choose the winner.
3. The winner goes on learning, from all rows.
4. A large map learns only its first features. The others are the kernel's own frequencies, at the
   bandwidth that each input has by then.
"""

from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from qmcviz.compute.learning.problem import Problem, Step
from qmcviz.compute.prediction.held_out import HeldOut
from qmcviz.compute.prediction.ridge import Ridge
from qmcviz.compute.support.types import Array
from qmcviz.compute.support.waves import cosines_and_sines
from ..model_selection import FeaturesOf, Fold, held_out_by_ridge, make_folds, winner
from ..settings import SETTINGS, StraightCandidate
from ..training import train
from ..training_set import Standardised, TrainingSet
from .angles import StraightAngles, updates_a_step, without_dropped_inputs
from .starts import best_factor, starting_frequencies

_ROWS_FOR_AN_ERROR = 2000

State = tuple[Array, float]  # the learned frequencies, and their mean squared error


class StraightLearner:
    """Frequencies here are for the standardised inputs, and end with their phase."""

    def __init__(self, problem: Problem, table: Standardised) -> None:
        self._problem = problem
        self._rng = problem.rng
        self._table = table
        self._rows = table.rows
        self._classical = np.c_[problem.frequencies * table.varies, problem.phases]
        most = SETTINGS.most_learned_features // (2 if problem.n_sines else 1)
        self._s = min(len(self._classical), most)
        self._n_features = self._s + min(self._s, problem.n_sines)
        self._factor_of_others = np.ones(self._classical.shape[1])
        self._held_out: HeldOut | None = None

    def steps(self) -> Generator[Step, None, None]:
        for w, squared_error in self._states():
            yield self._as_step(w, squared_error)

    def _states(self) -> Generator[State, None, None]:
        """At the start, and after each step."""
        w = self._at_best_bandwidth(self._rows)
        yield w, self._squared_error(w)
        if len(self._rows) >= SETTINGS.least_rows and self._rows.has_target:
            learned = yield from self._learn(self._problem.max_iter - 1)  # one is left to finish
            w = w if learned is None else learned
        self._fit_the_others(w)
        yield w, self._squared_error(w)

    def _as_step(self, w: Array, squared_error: float) -> Step:
        """The whole map, for the table's own rows."""
        sizes = _input_sizes(w)
        others = self._classical[self._s :] * sizes * self._factor_of_others
        frequencies, phases = self._table.for_own_rows(np.vstack([w, others]))
        phases[: self._problem.n_sines] = 0  # a cosine and its sine span every phase
        bandwidths = self._table.bandwidths(sizes[:-1])
        step = Step(frequencies, self._weights(), squared_error, phases, bandwidths)
        return step._replace(held_out=self._held_out)

    def _learn(self, n_steps: int) -> Generator[State, None, Array | None]:
        """It returns None if the kernel's own set is as good, or if no input is of any use."""
        model = yield from self._select(n_steps // 2)
        if model is None:
            return None
        for squared_error in self._train(model, self._rows, n_steps - n_steps // 2):
            yield model.w, squared_error
        w = without_dropped_inputs(model.w)
        return w if w[:, :-1].any() else None

    def _select(self, n_steps: int) -> Generator[State, None, StraightAngles | None]:
        """Each candidate runs on each fold. All take each step together, and the first is shown.

        It returns the winner on the first fold.
        """
        folds = make_folds(self._rows)
        unlearned = [self._at_best_bandwidth(fold.training) for fold in folds]
        models = [
            [self._started(candidate, w, fold) for w, fold in zip(unlearned, folds, strict=True)]
            for candidate in SETTINGS.straight
        ]
        runs = [
            self._train(model, fold.training, n_steps)
            for by_fold in models
            for model, fold in zip(by_fold, folds, strict=True)
        ]
        for errors in zip(*runs, strict=True):
            yield models[0][0].w, errors[0]

        rivals: list[list[FeaturesOf]] = [[each.features for each in row] for row in models]
        rivals.append([partial(self._features, w) for w in unlearned])
        losses = [np.concatenate(list(map(Fold.losses, folds, rival))) for rival in rivals]
        best = winner(np.array(losses))
        self._held_out = held_out_by_ridge(self._table, folds, rivals[best])
        if best == len(models):
            return None
        error = float(np.mean([each.held_out_error() for each in models[best]]))
        model = models[best][0]
        model.held_out_error = lambda: error  # no row is held out from now on
        model.w = without_dropped_inputs(model.w)
        return model

    def _started(
        self, candidate: StraightCandidate, unlearned: Array, fold: Fold
    ) -> StraightAngles:
        w = starting_frequencies(unlearned, fold.training, self._rng)
        model = StraightAngles(w, self._n_features, candidate)
        model.held_out_error = partial(fold.mean_squared_error, model.features)
        return model

    def _train(self, model: StraightAngles, rows: TrainingSet, n_steps: int) -> Iterator[float]:
        return train(model, rows, n_steps, n_steps * updates_a_step(rows), self._rng)

    def _features(self, w: Array, rows: TrainingSet) -> Array:
        return cosines_and_sines(rows.X, w, self._n_features)

    def _at_best_bandwidth(self, rows: TrainingSet) -> Array:
        w = self._classical[: self._s]
        return w * best_factor(w, self._n_features, rows)

    def _fit_the_others(self, w: Array) -> None:
        others = self._classical[self._s : 2 * self._s] * _input_sizes(w)
        if len(others):
            n_features = len(others) * self._n_features // self._s
            self._factor_of_others = best_factor(others, n_features, self._rows)

    def _weights(self) -> Array:
        """Even, unless that would leave the learned features less than half."""
        weights = self._problem.weights.copy()
        if weights[: self._s].sum() < 0.5:
            weights[: self._s] /= 2 * weights[: self._s].sum()
            weights[self._s :] /= 2 * weights[self._s :].sum()
        return weights

    def _squared_error(self, w: Array) -> float:
        sample = self._rows[:_ROWS_FOR_AN_ERROR]
        Z = self._features(w, sample)
        return sample.mean_squared_error(Ridge.fitted(sample.moments(Z)).predict(Z))


def _input_sizes(w: Array) -> Array:
    """The root mean square of each input's frequencies, and 1 for the phase."""
    return np.append(np.sqrt(np.mean(w[:, :-1] ** 2, axis=0)), 1)
