"""How many frequencies does each sequence need for the Gram matrix of real rows?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.spatial.distance import cdist

from qmcviz.compute.maps.fourier import FourierMap
from qmcviz.compute.quality.gram_errors import ExactGram
from qmcviz.compute.sequences import SEQUENCES
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.cache import cached
from qmcviz.experiments.framework.comparison import LEARNED_TRIALS, Comparison
from qmcviz.experiments.framework.headline import Headline, Quantity
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.measured import A_MAP, A_PRODUCT, MeasuredStudy, learning_seconds
from qmcviz.experiments.framework.memory import Demand, learning_demands, map_demands, table_shape
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.options import DataOptions, LearningOptions, MapOptions
from qmcviz.experiments.framework.prepared import PreparedData, prepare
from qmcviz.experiments.framework.projections import main_direction
from qmcviz.experiments.framework.result import Report, Result, Series, slopes
from qmcviz.experiments.framework.sweep import Sweep, halvings
from qmcviz.experiments.framework.wording import held_out_note, running_trial
from .answer import Verdict

NORMS = {"frobenius": "Frobenius", "spectral": "Spectral"}
_PICTURE_ROWS = 80


@dataclass(frozen=True, kw_only=True)
class GramStudy(MeasuredStudy):
    number = "Gram error"
    together = ("s",)

    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    learned: bool
    compare: tuple[str, ...]
    trials: int
    rows: int
    shift: float
    norm: str
    floor: bool
    detail: bool

    def unused(self) -> set[str]:
        return (
            self.source.unused()
            | self.map.unused(self.compare)
            | self.learning.unused(learns=self.learned, draws_box=self.detail)
        )

    def memory_demands(self) -> list[Demand]:
        demands = map_demands(self.source, self.map.s)
        if self.learned:
            demands += learning_demands(self.source, self.learning, self.map.s)
        return demands

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map, self.learning)
        comparison = Comparison(self.map.sequence, self.compare, self.source.kernel, self.learned)
        sizes = halvings(self.map.s, 6)
        rows, exact = self._held_out(data)
        box = data.box(self.learning.b)

        fixed = self._pictures(maps)
        if self.detail:
            expected = np.sqrt(box.monte_carlo(np.array(sizes)))
            fixed.append(Series("discrepancy", "mc", sizes, expected, variant="expected"))
        facts = {"sigma": data.sigma, "s": self.map.s, "sequence": label(self.map.sequence)}
        moved = f" They are all moved {self.shift:g}σ in one direction." if self.shift else ""
        note = f"{held_out_note(data, len(rows))}{moved} {comparison.trials_note(self.trials)}"

        norms = list(NORMS) if self.detail else [self.norm]
        if self.floor:
            fixed += [_floor(exact, norm, sizes) for norm in norms]
            note = f"{_floor_note(len(rows), self.map.s)} {note}"

        sweep = Sweep()
        for method, trial, progress in comparison.rounds(self.trials):
            for s, fitted in maps.at_sizes(method, sizes, trial):
                estimate = fitted.gram(rows)
                for norm in norms:
                    sweep.add(norm, method, x=s, value=exact.error(estimate, norm))
                if self.detail and isinstance(fitted, FourierMap):
                    squared = data.squared_discrepancy(box, fitted)
                    sweep.add("discrepancy", method, x=s, value=squared)
            status = running_trial(trial, self.trials)
            report(
                Result(_series(sweep, self.norm) + fixed, status, note, facts, progress=progress)
            )
        errors = sweep.of_plot(self.norm)
        verdict = Verdict(sweep, self.norm, self.map, self.learned, self.trials, self.shift)
        answer, finding = verdict.answer()
        note = " ".join([*verdict.better_baselines(), note])
        quantity = self._quantity()
        ours, plain = (errors[name].last_values for name in (quantity.method, "mc"))
        headline = Headline.of_trials(quantity, ours, plain)
        series = _series(sweep, self.norm) + fixed
        return Result(series, answer, note, facts, finding=finding, headline=headline)

    def headline(self) -> Headline:
        return self.headlines([self])[0]

    def headlines(self, batch: Sequence[Self]) -> list[Headline]:
        sizes = tuple(sorted({study.map.s for study in batch}))
        quantity = self._quantity()
        ours, plain = (self._errors(name, sizes) for name in (quantity.method, "mc"))
        return [Headline.of_trials(quantity, ours[each.map.s], plain[each.map.s]) for each in batch]

    def seconds(self) -> float:
        n_rows, d = table_shape(self.source)
        n = min(self.rows, n_rows)
        drawing = 2 * self.trials * (A_MAP + A_PRODUCT * self.map.s * n * (n + d + 100))
        drawing *= 3 if self.norm == "spectral" else 1
        learning = LEARNED_TRIALS * learning_seconds(self.learning, self.map.s, d)
        return drawing + self.learned * learning

    def without_effect(self) -> set[str]:
        return {"floor"}

    def _quantity(self) -> Quantity:
        if self.learned:
            return Quantity(self.number, "learned", "the learned map")
        return Quantity(self.number, self.map.sequence, label(self.map.sequence))

    def _held_out(self, data: PreparedData) -> tuple[Array, ExactGram]:
        rows = data.test[: self.rows] + self.shift * _one_width(data)
        return rows, ExactGram(data.gram(rows))

    def _errors(self, method: str, sizes: tuple[int, ...]) -> dict[int, list[float]]:
        """Each trial's at each s. Those of a sequence serve every cell that compares with it."""
        data = prepare(self.source)
        maps = StudyMaps(data, self.map, self.learning)
        rows, exact = self._held_out(data)
        if method == "learned":
            trials = range(min(self.trials, LEARNED_TRIALS))
            return {
                s: [exact.error(maps.learned(s, k).gram(rows), self.norm) for k in trials]
                for s in sizes
            }

        def measure() -> dict[int, list[float]]:
            errors: dict[int, list[float]] = {s: [] for s in sizes}
            for trial in range(self.trials):
                for s, estimate in _estimates(maps, method, sizes, trial, rows):
                    errors[s].append(exact.error(estimate, self.norm))
            return errors

        settings = self.key_of(["kernel", "scramble", "seed", "trials", "rows", "shift", "norm"])
        return cached((settings, data.key, data.sigma, method, sizes), measure)

    def _pictures(self, maps: StudyMaps) -> list[Series]:
        """K, its estimate and their difference, with the rows in order along the data."""
        chosen = self.map.sequence
        rows = maps.data.test[: min(self.rows, _PICTURE_ROWS)]
        rows = rows[np.argsort(rows @ main_direction(rows))]
        index = np.arange(1, len(rows) + 1)
        K = maps.data.gram(rows)
        estimate = maps.plain(chosen, self.map.s).gram(rows)
        return [
            Series("exact", "exact", index, index, "image", value=K),
            Series("estimate", chosen, index, index, "image", value=estimate),
            Series("difference", chosen, index, index, "image", value=estimate - K),
        ]


def _estimates(
    maps: StudyMaps, sequence: str, sizes: tuple[int, ...], trial: int, rows: Array
) -> Iterator[tuple[int, Array]]:
    """The Gram matrix at each rising s. Where points are nested, each adds to the last."""
    is_nested = SEQUENCES[sequence].shares_points(maps.options.scramble)
    for some in [sizes] if is_nested else [(s,) for s in sizes]:
        frequencies = maps.draw(sequence, some[-1], trial).frequencies(some[-1])
        total = np.zeros((len(rows), len(rows)))
        for start, s in pairwise([0, *some]):
            n = s - start
            total += FourierMap(
                frequencies[start:s], np.ones(n), np.zeros(n), "cos_sin", 2 * n
            ).gram(rows)
            yield s, total / s


def _one_width(data: PreparedData) -> Array:
    """A step of σ, in the kernel's own distance. Its direction is arbitrary, but fixed."""
    direction = np.random.default_rng(0).standard_normal((1, data.d))
    return data.sigma * direction / cdist(direction, 0 * direction, data.kernel.metric)


def _series(sweep: Sweep, norm: str) -> list[Series]:
    """Discrepancies are averaged as squares, and shown as the root of their mean."""
    curves = [
        (curve.root() if key.plot == "discrepancy" else curve).series(*key)
        for key, curve in sweep.curves().items()
    ]
    return curves + slopes(next(curve for curve in curves if curve.plot == norm))


def _floor(exact: ExactGram, norm: str, sizes: list[int]) -> Series:
    return Series(norm, "error floor", sizes, [exact.least_error(2 * s, norm) for s in sizes])


def _floor_note(n_rows: int, s: int) -> str:
    note = (
        "No map of 2s features can go below the floor, which the matrix's own leading eigenvectors "
        "reach. That is Mercer's expansion, and Nystroem estimates it from training rows."
    )
    if 2 * s < n_rows:
        return note
    return f"{note} The floor is 0 from s = {-(-n_rows // 2)} on, with a feature for each row."
