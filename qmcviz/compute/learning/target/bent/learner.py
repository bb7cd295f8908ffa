"""Bent angles that predict a target.

1. A few candidates are trained on most of the rows.
2. With a given number of knots, the held-out rows choose one. With knots="auto", they give each a
   weight, and straight angles and a linear model compete too. Those that have a weight then stand
   side by side.
3. What was chosen goes on learning, from all rows.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from qmcviz.compute.learning.problem import AUTO, Problem, Step
from qmcviz.compute.prediction.held_out import HeldOut
from qmcviz.compute.support.threads import each
from qmcviz.compute.support.types import Array
from ..model_selection import (
    first_fold,
    held_out,
    held_out_by_ridge,
    stacking_weights,
    weights_beside_a_favourite,
    winner,
)
from ..settings import SETTINGS, BentCandidate
from ..training import train
from ..training_set import Standardised, TrainingSet
from .angles import BentAngles
from .knots import MOST_ROWS, distinct_values, shared_intervals
from .members import BentMember, LinearMember, Member, StraightMember, best_temperature, joined

_STEPS_A_STAGE = 20
N_STEPS = 2 * _STEPS_A_STAGE + 2  # with the start and the result
_USUAL_MAX_ITER = 200


class BentLearner:
    def __init__(self, problem: Problem, table: Standardised) -> None:
        self._problem = problem
        self._table = table
        rows = table.rows
        share = int(SETTINGS.bent_held_out_share * len(rows))
        n_held_out = min(share, SETTINGS.most_bent_held_out_rows)
        self._fold = first_fold(rows, n_held_out)
        sample = rows[:MOST_ROWS]
        self._inputs = distinct_values(problem.rows[sample.places], sample.weights)

    def steps(self) -> Iterator[Step]:
        """Only the last has the map. The others just say how far the error has fallen."""
        is_auto = self._problem.knots == AUTO
        members = self._all_kinds() if is_auto else self._of_given_size()
        yield self._progress(1.0)
        yield from self._stage(members, self._fold.training)
        members, evidence = self._stacked(members) if is_auto else self._best(members)
        for member in members:
            member.prepare_second_stage()
        for step in self._stage(members, self._table.rows):
            yield step
        has_head = is_auto and not self._problem.n_sines
        last = joined(members, self._table, self._fold, step.squared_error, with_head=has_head)
        yield last._replace(held_out=evidence)

    def _progress(self, squared_error: float) -> Step:
        return Step(self._problem.frequencies, self._problem.weights, squared_error)

    def _stage(self, members: Sequence[Member], rows: TrainingSet) -> Iterator[Step]:
        """The members take each step side by side. The error is that of the best."""
        updates = max(SETTINGS.updates * np.sqrt(len(rows)), SETTINGS.least_updates)
        length = self._problem.max_iter / _USUAL_MAX_ITER
        runs = [
            train(member.model, *member.plan(rows, updates, length, _STEPS_A_STAGE))
            for member in members
        ]
        for _ in range(_STEPS_A_STAGE):
            yield self._progress(min(each(next, runs)))

    def _bent(self, candidate: BentCandidate, n_intervals: int, s: int, n_features: int) -> Member:
        (rng,) = self._problem.rng.spawn(1)
        model = BentAngles(
            candidate,
            self._problem.rows,
            self._inputs,
            n_intervals=n_intervals,
            start=self._problem.frequencies[:s],
            n_features=n_features,
            rows=self._fold.training,
            rng=rng,
        )
        return BentMember(model, rng)

    def _of_given_size(self) -> list[Member]:
        s = len(self._problem.frequencies)
        n_intervals = int(self._problem.knots or 0)
        candidates = [candidate for candidate in SETTINGS.bent if not candidate.spike]
        return [self._bent(each, n_intervals, s, s + self._problem.n_sines) for each in candidates]

    def _all_kinds(self) -> list[Member]:
        problem = self._problem
        total = len(problem.frequencies)
        most_intervals = max(len(self._table.rows) // SETTINGS.least_rows_an_interval, 2)
        members = []
        for candidate in SETTINGS.bent:
            s = max(int(candidate.share * total), 1)
            most = min(candidate.intervals, most_intervals)
            n_intervals = shared_intervals(self._inputs, most, candidate.all_intervals)
            members.append(self._bent(candidate, n_intervals, s, s * (2 if problem.n_sines else 1)))
        if not problem.n_sines and self._table.rows.Y.shape[1] <= SETTINGS.straight_share * total:
            members.insert(0, LinearMember())
        if n_angles := int(SETTINGS.straight_share * total):
            members.append(StraightMember(problem, self._table, self._fold, n_angles))
        return members

    def _best(self, members: list[Member]) -> tuple[list[Member], HeldOut]:
        losses = np.array([self._fold.losses(member.model.features) for member in members])
        best = members[winner(losses)]
        return [best], held_out_by_ridge(self._table, [self._fold], [best.model.features])

    def _stacked(self, members: list[Member]) -> tuple[list[Member], HeldOut]:
        rows = self._fold.held_out
        outputs = each(lambda member: member.calibrated_outputs(self._fold), members)
        has_linear = isinstance(members[0], LinearMember)
        if has_linear:
            weights = weights_beside_a_favourite(rows, outputs[0], outputs[1:])
        else:
            weights = stacking_weights(rows, outputs)
        predicted: Array = np.tensordot(weights, outputs, 1)
        is_mostly_linear = has_linear and weights[0] > 0.5  # and so is calibrated already
        sharpening = 1.0 if is_mostly_linear else best_temperature(rows, predicted)
        predicted = sharpening * predicted
        for member, weight in zip(members, weights.tolist(), strict=True):
            member.weight = weight
            member.scale *= sharpening
        chosen = [member for member in members if member.weight]
        if self._problem.n_sines:  # such a map gets a ridge head
            features_of = partial(_side_by_side, chosen)
            return chosen, held_out_by_ridge(self._table, [self._fold], [features_of])
        if rows.class_unit:
            return chosen, held_out(self._table, [self._fold], predicted)
        return chosen, held_out(self._table, [self._fold], self._table.in_own_units(predicted))


def _side_by_side(members: list[Member], rows: TrainingSet) -> Array:
    return np.hstack([member.model.features(rows) for member in members])
