"""The course of learning through a reader's stages, with its errors on held-out rows."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from qmcviz.compute.maps.fourier import FourierMap
from qmcviz.compute.quality.box import root
from qmcviz.compute.quality.gram_errors import ExactGram
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.cache import cached
from qmcviz.experiments.framework.maps import StudyMaps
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
    """Where learning stands, and the frames that have been recorded on the way."""

    frames: tuple[Frame, ...]
    step: int
    map: FourierMap

    def recorded(self, frame: Frame) -> "Position":
        """With this frame for its own step."""
        earlier = (each for each in self.frames if each.step < self.step)
        return replace(self, frames=(*earlier, frame))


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
        position = None
        for n, stage in enumerate(stages, 1):
            key = self.key_of(stages[:n])
            if position and isinstance(stage, Move):
                moved = self._moved(position, stage)
                position = Position(position.frames, position.step + 1, moved)
            else:
                position = cached(key, partial(self._run, stages[:n], position, on_step))
            errors = cached(("errors", key), partial(self.errors, position.map))
            position = position.recorded(self.frame(position, errors))
        assert position is not None  # there is always a stage
        return list(position.frames), replace(position.map)

    def errors(self, fitted: FourierMap) -> Errors:
        fitted = replace(fitted)  # what the copy keeps for itself is freed with it
        estimate = fitted.gram(self.rows)
        mean, largest = self._exact.squared_errors(estimate)
        return {
            "discrepancy": root(self._maps.data.squared_discrepancy(self._box, fitted)),
            "frobenius": self._exact.frobenius_error(estimate),
            "spectral": self._exact.spectral_error(estimate),
            "mean": mean,
            "largest": largest,
        }

    def key_of(self, stages: Stages) -> Hashable:
        return *self._key, stages

    def frame(self, position: Position, errors: Errors) -> Frame:
        places = position.map.frequencies[:, self._columns]
        return Frame(position.step, places, position.map.weights, errors)

    def _moved(self, position: Position, move: Move) -> FourierMap:
        frequencies = position.map.frequencies.copy()
        if self.recipe.uses_target or move.frequency > len(frequencies):
            raise ValueError(f"stages moves frequency {move.frequency}, which cannot be moved.")
        frequencies[move.frequency - 1, self._columns] = move.x, move.y
        return replace(position.map, frequencies=frequencies)

    def _run(self, stages: Stages, start: Position | None, on_step: OnStep) -> Position:
        """The last of the stages: from `start`, or from the sequence's own frequencies."""
        run = _Run(self, stages, start, on_step)
        resumed = start.map if start else None
        with suppress(_StoppedError):
            self._maps.fit(self.recipe, self._maps.options.seed, run.take_step, resumed)
        return run.latest


class _Run:
    """Watches one run of the optimiser: it records some steps, and notes the best."""

    latest: Position
    _best: Best

    def __init__(
        self, course: Course, stages: Stages, start: Position | None, on_step: OnStep
    ) -> None:
        self._course = course
        self._stages = stages
        self._on_step = on_step
        self._first_step = start.step if start else 0
        self._frames = start.frames if start else ()
        self._done = -1  # the optimiser reports its start as step 0
        self._next_recorded = 0.0
        self._least_error = 0.0

    def take_step(self, fitted: FourierMap, error: float) -> None:
        self._done += 1
        self.latest = Position(self._frames, self._first_step + self._done, fitted)
        if self._done == self._stages[-1]:
            raise _StoppedError
        if self._done == 0 or error <= self._least_error:
            so_far = (*self._stages[:-1], self._done)
            self._best = Best(so_far, self.latest, self._course.key_of(so_far))
            self._least_error = error
        if self._done >= self._next_recorded:
            self._next_recorded = self._done * _FRAME_GROWTH
            frame = self._course.frame(self.latest, self._course.errors(fitted))
            self._frames = self.latest.recorded(frame).frames
        self._on_step(list(self._frames), self._done, self._best)
