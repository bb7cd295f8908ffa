"""The course of learning through a reader's stages, with its errors on held-out rows."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from ....compute.maps.fourier import FourierMap
from ....compute.quality.box import root
from ....compute.quality.gram_errors import ExactGram
from ....compute.support.types import Array
from ...framework.cache import cached
from ...framework.maps import StudyMaps
from .stages import Move, Stages

_FRAME_GROWTH = 1.08  # early steps change most, so later ones are recorded more sparsely

Errors = dict[str, float]  # by the name of the trace


@dataclass(frozen=True)
class Frame:
    """One recorded step. `places` has the two coordinates that are drawn."""

    step: int
    places: Array
    weights: Array
    errors: Errors


@dataclass(frozen=True)
class Position:
    """Where learning stands, and the frames before it."""

    earlier: tuple[Frame, ...]
    step: int
    map: FourierMap


@dataclass(frozen=True)
class Best:
    """The best that a run of the optimiser has found so far, and how to get there again."""

    stages: Stages
    position: Position
    key: Hashable

    def keep(self) -> None:
        """So that a study of these stages need not run the optimiser again."""
        cached(self.key, lambda: self.position)


OnStep = Callable[[list[Frame], int, Best], None]  # given the frames and the steps of this run


class _StoppedError(Exception):
    """A run has taken as many steps as its stage allows."""


class Course:
    """Each run of the optimiser is cached, so a further stage costs only its own work."""

    def __init__(self, maps: StudyMaps, b: float, n_rows: int, columns: tuple[int, int]) -> None:
        self._maps = maps
        self.recipe = maps.recipe(maps.options.s, learned=True)
        self.rows = maps.data.test[:n_rows]
        self._columns = list(columns)
        self._exact = ExactGram(maps.data.gram(self.rows))
        self._box = maps.data.box(b)
        seed = maps.options.seed
        self._key = "course", maps.data.key, maps.data.sigma, self.recipe, seed, b, n_rows, columns

    def follow(
        self, stages: Stages, on_step: OnStep = lambda frames, done, best: None
    ) -> tuple[list[Frame], FourierMap]:
        """The frames, and the map that they end on."""
        frames: list[Frame] = []
        position = cached(self._key_of(stages[:1]), partial(self._run, stages[:1], None, on_step))
        for n, stage in enumerate(stages, 1):
            if isinstance(stage, Move):
                position = Position(tuple(frames), position.step + 1, self._moved(position, stage))
            elif n > 1:
                start = replace(position, earlier=tuple(frames))
                run = partial(self._run, stages[:n], start, on_step)
                position = cached(self._key_of(stages[:n]), run)
            measure = partial(self.errors, position.map)
            errors = cached(("errors", self._key_of(stages[:n])), measure)
            earlier = [frame for frame in position.earlier if frame.step < position.step]
            frames = [*earlier, self._frame(position.step, position.map, errors)]
        return frames, replace(position.map)

    def errors(self, fitted: FourierMap) -> Errors:
        fitted = replace(fitted)  # what the copy keeps for itself is freed with it
        estimate = fitted.gram(self.rows)
        mean, largest = self._exact.squared_errors(estimate)
        return {
            "discrepancy": root(self._maps.data.squared_discrepancy(self._box, fitted)),
            "frobenius": self._exact.frobenius_error(estimate),
            "mean": mean,
            "largest": largest,
        }

    def _key_of(self, stages: Stages) -> Hashable:
        return *self._key, stages

    def _frame(self, step: int, fitted: FourierMap, errors: Errors) -> Frame:
        return Frame(step, fitted.frequencies[:, self._columns], fitted.weights, errors)

    def _moved(self, position: Position, move: Move) -> FourierMap:
        frequencies = position.map.frequencies.copy()
        if self.recipe.uses_target or move.frequency > len(frequencies):
            raise ValueError(f"stages moves frequency {move.frequency}, which cannot be moved.")
        frequencies[move.frequency - 1, self._columns] = move.x, move.y
        return replace(position.map, frequencies=frequencies)

    def _run(self, stages: Stages, start: Position | None, on_step: OnStep) -> Position:
        """The last of the stages: from `start`, or from the sequence's own frequencies."""
        frames = list(start.earlier) if start else []
        first_step = start.step if start else 0
        done = recorded = -1
        least_error = float("inf")
        latest: Position
        best: Best

        def watch(fitted: FourierMap, error: float) -> None:
            nonlocal done, recorded, least_error, latest, best
            done += 1
            latest = Position(tuple(frames), first_step + done, fitted)
            if done == stages[-1]:
                raise _StoppedError
            if done == 0 or error <= least_error:
                so_far = (*stages[:-1], done)
                least_error, best = error, Best(so_far, latest, self._key_of(so_far))
            is_known = start is not None and done == 0
            if done >= recorded * _FRAME_GROWTH and not is_known:
                recorded = done
                frames.append(self._frame(latest.step, fitted, self.errors(fitted)))
            on_step(frames, done, best)

        resumed = start.map if start else None
        with suppress(_StoppedError):
            self._maps.fit(self.recipe, self._maps.options.seed, watch, resumed)
        return latest
