"""The outline of a series that has the best score, with its dependence chosen along with it.

The search descends from several starts, as steps, bends, a trend and a long memory can each
imitate the others.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..support.cancel import checkpoint
from .gains import Gains
from .merging import likely_steps
from .model import Break, Fit, Outline, Problem, fit

_WORTH_TRYING = 0.6  # a move is fitted if it promises this share of a break's penalty
_LEAST_IMPROVEMENT = 0.1
_MOST_STARTING_BENDS = 8
_WEAKEST_TRIED = 2
_PATIENCE = 10  # in moves
_BREAKS_IN_DOUBT = (1, 2)
_MARGIN_IN_A_TREND = 0.5  # in penalties, as a real trend has wiggles that no polynomial follows
_CHEAP_LAG = 2.0  # in deviance, as in Akaike's criterion
_CHEAP_DEGREE = 4.0


class Search:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._fits: dict[Outline, Fit] = {}

    def best(self) -> Fit:
        """No break of it can be taken away without a worse score."""
        starts = {start.outline: start for start in self._starts()}
        leader, *others = sorted(starts.values(), key=lambda start: start.score)
        best = self._descended(leader)
        for start in others:
            best = _lowest([best, self._descended(start, to_beat=best.score)])
        while (simpler := self._simpler(best)) is not None:
            best = simpler
        return best

    def without_each(self, fitted: Fit) -> list[Fit]:
        outline = fitted.outline
        return [self._fit(outline.without(each)) for each in outline.breaks]

    def _fit(self, outline: Outline) -> Fit:
        if outline not in self._fits:
            checkpoint()
            self._fits[outline] = fit(self.problem, outline)
        return self._fits[outline]

    def _simpler(self, fitted: Fit) -> Fit | None:
        """Without its weakest breaks, if it does better so.

        A faint memory or a steep curve needs many terms, and a break or two can stand in for them.
        So those terms come cheaper here.
        """
        outline = fitted.outline
        if not outline.breaks:
            return None
        fewer = self.without_each(fitted)
        margin = _MARGIN_IN_A_TREND * self.problem.penalty if outline.degree else 0
        if _lowest(fewer).score < fitted.score + margin:
            return _lowest(fewer)
        weakest = [outline.breaks[k] for k in np.argsort([each.score for each in fewer])]
        rivals = {
            outline.without(*weakest[:count])._replace(degree=degree): None
            for count in _BREAKS_IN_DOUBT
            for degree in self.problem.degrees
        }
        lenient = replace(self.problem, lag_cost=_CHEAP_LAG, degree_cost=_CHEAP_DEGREE)
        winner = _lowest(fit(lenient, each) for each in [outline, *rivals]).outline
        if winner == outline:
            return None
        return self._fit(winner) if winner.breaks else self._smooth()

    def _smooth(self) -> Fit:
        """The best without breaks."""
        return _lowest(self._fit(Outline(degree)) for degree in self.problem.degrees)

    def _starts(self) -> Iterator[Fit]:
        problem = self.problem
        flat = self._fit(Outline(0))
        smooth = self._smooth()
        yield from (flat, smooth)
        has_pattern = flat.noise.order > 0 or smooth is not flat
        for degree in {0, smooth.outline.degree, int(has_pattern)}:
            rest = self._fit(Outline(degree)).residuals
            steps = likely_steps(rest, problem.weights, problem.shortest, problem.penalty)
            yield self._fit(Outline(degree, tuple(map(Break, steps))))
        if problem.is_level and has_pattern:
            yield self._fit(self._likely_bends())

    def _likely_bends(self) -> Outline:
        """Bends are added as if the noise were independent, so that no memory hides them."""
        outline = Outline(1)
        fits = []
        for _ in range(_MOST_STARTING_BENDS):
            gains = Gains(self.problem, fit(self.problem, outline, rounds=0))
            for k, each in enumerate(outline.breaks):
                better = Break(int(gains.of_moved(k, is_bend=True).argmax()), is_bend=True)
                outline = _moved(outline, each, better, self.problem)
            fits.append(self._fit(outline))
            of_new = gains.of_new(is_bend=True)
            wider = outline.plus(Break(int(of_new.argmax()), is_bend=True))
            if of_new.max() < self.problem.penalty or not _is_spaced(wider, self.problem):
                break
            outline = wider
        return _lowest(fits).outline

    def _descended(self, fitted: Fit, to_beat: float = np.inf) -> Fit:
        """It gives up once many moves like its last would not reach the score `to_beat`."""
        while True:
            neighbours = map(self._fit, self._neighbours(fitted))
            bar = fitted.score - _LEAST_IMPROVEMENT
            lower = next((each for each in neighbours if each.score < bar), None)
            if lower is None:
                return fitted
            pace = max(fitted.score - lower.score, self.problem.penalty)
            if lower.score - _PATIENCE * pace > to_beat:
                return lower
            fitted = lower

    def _neighbours(self, fitted: Fit) -> Iterator[Outline]:
        """The likeliest to be better come first."""
        problem, outline = self.problem, fitted.outline
        gains = Gains(problem, fitted)
        present = gains.of_present()
        yield from self._shifted(outline, gains)

        weakest = [outline.breaks[k] for k in present.argsort()]
        n_weak = np.count_nonzero(present < problem.penalty)
        yield outline.without(*weakest[: n_weak // 2])
        offers = []
        for is_bend in problem.kinds:
            of_new = gains.of_new(is_bend)
            new = Break(int(of_new.argmax()), is_bend)
            offers.append((of_new.max() / (new.cost * problem.penalty), new))
        for worth, new in sorted(offers, reverse=True):
            if worth > _WORTH_TRYING:
                yield outline.plus(new)
        yield from map(outline.without, weakest[:_WEAKEST_TRIED])
        if outline.breaks:
            yield from (outline._replace(degree=degree) for degree in problem.degrees)

    def _shifted(self, outline: Outline, gains: Gains) -> Iterator[Outline]:
        """With all breaks at their best places, and then with just the one that gains most."""
        moves = []
        for k, (old, present) in enumerate(zip(outline.breaks, gains.of_present(), strict=True)):
            offers = []
            for is_bend in self.problem.kinds:
                of_moved = gains.of_moved(k, is_bend)
                new = Break(int(of_moved.argmax()), is_bend)
                saving = (old.cost - new.cost) * self.problem.penalty
                offers.append((of_moved.max() - present + saving, old, new))
            if max(offers)[0] > _LEAST_IMPROVEMENT:
                moves.append(max(offers))
        moves.sort(reverse=True)
        for some in (moves, moves[:1]):
            shifted = outline
            for _, old, new in some:
                shifted = _moved(shifted, old, new, self.problem)
            yield shifted


def _moved(outline: Outline, old: Break, new: Break, problem: Problem) -> Outline:
    """It stays as it is if another break has come too near the new place."""
    moved = outline.without(old).plus(new)
    return moved if _is_spaced(moved, problem) else outline


def _is_spaced(outline: Outline, problem: Problem) -> bool:
    places = [0, *(each.place for each in outline.breaks), len(problem.series)]
    return all(later - earlier >= problem.shortest for earlier, later in pairwise(places))


def _lowest(fits: Iterable[Fit]) -> Fit:
    return min(fits, key=lambda each: each.score)
