"""Frequencies that predict a target.

This is the sparse spectrum Gaussian process of Lázaro-Gredilla, Quiñonero-Candela, Rasmussen and
Figueiras-Vidal (2010), with a prior on the frequencies. Without one they overfit.

1. The columns are standardised, so their units do not matter.
2. A few priors compete, and so does the kernel's own set at its best width. Rows that are set
   aside choose the winner.
3. The winner goes on learning, from all rows. A small table first gets more of them.
4. A large map learns only its first columns. The others are the kernel's own frequencies, at the
   width that each column has by then.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial
from itertools import cycle, product

import numpy as np

from ...prediction.ridge import Ridge
from ...support.types import Array
from ..problem import MOST_VALUES, OnStep, Problem, Step
from . import teacher
from .contest import Fold, make_folds, winner
from .examples import Examples, standardised
from .starts import best_factor, pursued
from .training import Entry, Prior, train, without_dropped_columns

MOST_LEARNED_COLUMNS = 128
_TEACHERS_ALLOWANCE = 1.1  # how much greater than the winner's its squared error may be
_MOST_CLASSES_TO_FIT = 4  # with more, a small map cannot afford to fit each score closely
_LEAST_ROWS = 20  # with fewer, only one width for all columns is learned
_ROWS_FOR_AN_ERROR = 2000
_WIDEST = 1e6  # the width of a column that has dropped out, in its own unit

State = tuple[Array, float]  # the learned frequencies, and their mean squared error


@dataclass(frozen=True, eq=False)
class Winner:
    entry: Entry
    frequencies: Array
    held_out_error: float


def entries(examples: Examples) -> list[Entry]:
    """The favourite comes first."""
    # A useless column is tugged by noise, whose sum over the rows grows like this.
    growth = max(1, np.sqrt(examples.effective_rows / 400))
    balanced = Entry(Prior(100, 0.3, 1.2), is_pursued=True)
    few_columns = Entry(Prior(50, 0.06, 6.5 * growth, easing=0.125), is_pursued=True)
    if not examples.class_unit:
        return [balanced, few_columns, Entry(Prior(16, 1.75, 0), is_pursued=False)]
    borders = Entry(Prior(16, 0.25, 0), is_pursued=False, separates=True)
    if examples.Y.shape[1] > _MOST_CLASSES_TO_FIT:
        return [borders, balanced, few_columns]
    return [balanced, few_columns, borders]


def learn_from_target(problem: Problem, on_step: OnStep) -> None:
    learning = _Learning(problem)
    for w, squared_error in learning.states():
        on_step(learning.as_step(w, squared_error))


def memory(s: int, n_rows: int, d: int, optimizer: str) -> int:
    for_matching_pursuit = 8 * 2**20
    return 5 * min(n_rows * d, MOST_VALUES) + 8 * s * d + for_matching_pursuit


class _Learning:
    """Frequencies here are for the standardised columns, and end with their phase."""

    def __init__(self, problem: Problem) -> None:
        assert problem.target is not None
        self._problem = problem
        self._rng = problem.rng
        self._table = standardised(problem.rows, problem.target, problem.rng)
        self._examples = self._table.examples
        self._classical = np.c_[problem.frequencies * self._table.varies, problem.phases]
        self._s = min(len(self._classical), MOST_LEARNED_COLUMNS // (2 if problem.n_sines else 1))
        self._n_columns = self._s + min(self._s, problem.n_sines)
        self._factor_of_others = np.ones(self._classical.shape[1])

    def states(self) -> Generator[State, None, None]:
        """At the start, and after each step."""
        w = self._at_best_width(self._examples)
        yield w, self._squared_error(w)
        if len(self._examples) >= _LEAST_ROWS and np.ptp(self._examples.Y, axis=0).any():
            learned = yield from self._learn(self._problem.max_iter - 1)  # one is left to finish
            w = w if learned is None else learned
        self._fit_the_others(w)
        yield w, self._squared_error(w)

    def as_step(self, w: Array, squared_error: float) -> Step:
        """The whole map, for the table's own rows."""
        sizes = _column_sizes(w)
        others = self._classical[self._s :] * sizes * self._factor_of_others
        every = np.vstack([w, others])
        frequencies = every[:, :-1] / self._table.unit
        phases = (every[:, -1] - frequencies @ self._table.centre) % (2 * np.pi)
        phases[: self._problem.n_sines] = 0  # a cosine and its sine span every phase
        widths = self._table.unit / np.maximum(sizes[:-1], 1 / _WIDEST)
        return Step(frequencies, self._weights(), squared_error, phases, widths)

    def _learn(self, n_steps: int) -> Generator[State, None, Array | None]:
        """It returns None if the kernel's own set is as good, or if no column is of any use."""
        best = yield from self._contest(n_steps // 2)
        if best is None:
            return None
        w = yield from self._train(
            self._final_examples(best),
            best.frequencies,
            best.entry,
            n_steps - n_steps // 2,
            lambda w: best.held_out_error,  # no row is set aside any more
        )
        w = without_dropped_columns(w)
        return w if w[:, :-1].any() else None

    def _contest(self, n_steps: int) -> Generator[State, None, Winner | None]:
        """Each entry runs on each fold. All take each step together, and the first is shown."""
        folds = make_folds(self._examples)
        rivals = entries(self._examples)
        reached = []
        runs = []
        for entry, fold in product(rivals, folds):
            reached.append(self._start(entry, fold))
            held_out_error = partial(fold.mean_squared_error, n_columns=self._n_columns)
            runs.append(self._train(fold.training, reached[-1], entry, n_steps, held_out_error))
        for states in zip(*runs, strict=True):
            reached = [without_dropped_columns(w) for w, _ in states]
            yield states[0]

        unlearned = [self._at_best_width(fold.training) for fold in folds]
        pairs = zip(reached + unlearned, cycle(folds))
        by_run = [fold.losses(w, self._n_columns) for w, fold in pairs]
        best = winner(np.reshape(by_run, (len(rivals) + 1, -1)))
        if best == len(rivals):
            return None
        own = reached[best * len(folds) :]
        errors = [
            fold.mean_squared_error(w, self._n_columns) for w, fold in zip(own, folds, strict=False)
        ]
        return Winner(rivals[best], own[0], float(np.mean(errors)))

    def _final_examples(self, best: Winner) -> Examples:
        if len(self._examples) > teacher.MOST_ROWS or best.entry.separates:
            return self._examples
        found = teacher.best_teacher(self._examples)
        if found.error > _TEACHERS_ALLOWANCE * best.held_out_error:
            return self._examples
        return found.extended_examples(self._rng)

    def _start(self, entry: Entry, fold: Fold) -> Array:
        # Half the best frequencies leaves room to grow toward what matters.
        w = self._at_best_width(fold.training)
        w[:, :-1] /= 2
        if entry.is_pursued:
            found = pursued(self._s, fold.training, self._rng)
            w[: len(found)] = found
        return w

    def _train(
        self,
        examples: Examples,
        start: Array,
        entry: Entry,
        n_steps: int,
        held_out_error: Callable[[Array], float],
    ) -> Generator[State, None, Array]:
        return train(examples, start, self._n_columns, entry, n_steps, held_out_error, self._rng)

    def _at_best_width(self, examples: Examples) -> Array:
        w = self._classical[: self._s]
        return w * best_factor(w, self._n_columns, examples)

    def _fit_the_others(self, w: Array) -> None:
        others = self._classical[self._s : 2 * self._s] * _column_sizes(w)
        if len(others):
            n_columns = len(others) * self._n_columns // self._s
            self._factor_of_others = best_factor(others, n_columns, self._examples)

    def _weights(self) -> Array:
        """Even, unless that would leave the learned columns less than half."""
        weights = self._problem.weights.copy()
        if weights[: self._s].sum() < 0.5:
            weights[: self._s] /= 2 * weights[: self._s].sum()
            weights[self._s :] /= 2 * weights[self._s :].sum()
        return weights

    def _squared_error(self, w: Array) -> float:
        sample = self._examples[:_ROWS_FOR_AN_ERROR]
        model = Ridge.fitted(sample.moments(w, self._n_columns))
        return sample.mean_squared_error(sample.predicted(w, model))


def _column_sizes(w: Array) -> Array:
    """The root mean square of each column's frequencies, and 1 for the phase."""
    return np.append(np.sqrt(np.mean(w[:, :-1] ** 2, axis=0)), 1)
