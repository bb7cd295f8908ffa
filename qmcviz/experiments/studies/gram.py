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
from ..framework.baselines import BASELINES
from ..framework.cache import cached
from ..framework.comparison import LEARNED_TRIALS, Comparison
from ..framework.evidence import Finding, from_trials
from ..framework.headline import Headline, Quantity
from ..framework.maps import StudyMaps
from ..framework.measured import A_MAP, A_PRODUCT, MeasuredStudy, learning_seconds
from ..framework.memory import Demand, learning_demands, map_demands, table_shape
from ..framework.methods import label
from ..framework.options import DataOptions, LearningOptions, MapOptions
from ..framework.prepared import PreparedData, prepare
from ..framework.projections import main_direction
from ..framework.result import Report, Result, Series
from ..framework.sweep import Curve, Sweep, halvings
from ..framework.wording import cannot_tell, held_out_note, running_trial, times

_PICTURE_ROWS = 80
_WHY_NYSTROEM_WINS = (
    "It wins because its features are built from rows like these. It loses on rows that move away "
    "from them, as the preset Away from the data shows."
)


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

        sweep = Sweep()
        for method, trial, progress in comparison.rounds(self.trials):
            for s, fitted in maps.at_sizes(method, sizes, trial):
                estimate = fitted.gram(rows)
                sweep.add("frobenius", method, x=s, value=exact.frobenius_error(estimate))
                if self.detail:
                    sweep.add("spectral", method, x=s, value=exact.spectral_error(estimate))
                if self.detail and isinstance(fitted, FourierMap):
                    squared = data.squared_discrepancy(box, fitted)
                    sweep.add("discrepancy", method, x=s, value=squared)
            status = running_trial(trial, self.trials)
            report(Result(_series(sweep) + fixed, status, note, facts, progress=progress))
        errors = sweep.of_plot("frobenius")
        answer, finding = self._answer(errors)
        note = " ".join([*self._better_baselines(sweep), note])
        quantity = self._quantity()
        ours, plain = (errors[name].last_values for name in (quantity.method, "mc"))
        headline = Headline.of_trials(quantity, ours, plain)
        series = _series(sweep) + fixed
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
        learning = LEARNED_TRIALS * learning_seconds(self.learning, self.map.s, d)
        return drawing + self.learned * learning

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
                s: [exact.frobenius_error(maps.learned(s, k).gram(rows)) for k in trials]
                for s in sizes
            }

        def measure() -> dict[int, list[float]]:
            errors: dict[int, list[float]] = {s: [] for s in sizes}
            for trial in range(self.trials):
                for s, estimate in _estimates(maps, method, sizes, trial, rows):
                    errors[s].append(exact.frobenius_error(estimate))
            return errors

        settings = self.key_of(["kernel", "scramble", "seed", "trials", "rows", "shift"])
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

    def _answer(self, errors: dict[str, Curve]) -> tuple[str, Finding | None]:
        name = label(self.map.sequence)
        chosen = errors[self.map.sequence]
        if self.shift and "nystroem" in errors and errors["nystroem"].x[-1] == self.map.s:
            ours = errors["learned"] if self.learned else chosen
            finding = from_trials(ours.last_values, errors["nystroem"].last_values)
            subject = "the learned map" if self.learned else name
            moved = f"Moved {self.shift:g}σ away, "
            return self._comparing(subject, finding, "Nystroem", start=moved), finding
        if self.learned:
            finding = from_trials(errors["learned"].last_values, chosen.last_values)
            return self._comparing("the learned map", finding, name), finding
        if self.map.sequence == "mc":
            return f"At s = {self.map.s}, Monte Carlo misses the matrix by {chosen.last:.1%}.", None
        finding = from_trials(chosen.last_values, errors["mc"].last_values)
        if not (finding.is_clear and finding.is_lower) or len(chosen.x) == 1:
            return self._comparing(name, finding, "Monte Carlo"), finding
        needed = chosen.reaches(finding.other)
        at_least = "at least " if needed <= chosen.x[0] * 1.001 else ""
        saving = times(self.map.s / needed)
        return f"{name} matches Monte Carlo with {at_least}{saving} fewer frequencies.", finding

    def _comparing(self, subject: str, finding: Finding, other: str, start: str = "") -> str:
        if not finding.is_clear:
            return cannot_tell(self.trials, subject, other)
        amount = f"{times(finding.ratio)} {'less' if finding.is_lower else 'more'}"
        sentence = f"{start}{subject} has {amount} error than {other}."
        return sentence[0].upper() + sentence[1:]

    def _better_baselines(self, sweep: Sweep) -> list[str]:
        """A sentence for each of scikit-learn's maps that beats ours, at its own largest size."""
        ours = "learned" if self.learned else self.map.sequence
        sentences = []
        for name, curve in sweep.of_plot("frobenius").items():
            s = curve.x[-1]
            finding = from_trials(curve.last_values, sweep.values("frobenius", ours, s))
            if name in BASELINES and finding.is_clear and finding.is_lower:
                subject = f"scikit-learn's {label(name)}"
                other = "the learned map" if self.learned else label(ours)
                sentences.append(self._comparing(subject, finding, other, f"At s = {s:.0f}, "))
                sentences += [_WHY_NYSTROEM_WINS] if name == "nystroem" else []
        return sentences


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


def _series(sweep: Sweep) -> list[Series]:
    """Discrepancies are averaged as squares, and shown as the root of their mean."""
    curves = [
        (curve.root() if key.plot == "discrepancy" else curve).series(*key)
        for key, curve in sweep.curves().items()
    ]
    return curves + _slopes(curves[0])


def _slopes(errors: Series) -> list[Series]:
    """The two rates to judge a curve by, drawn from where it starts."""
    ends = errors.x[[0, -1]]
    return [
        Series(errors.plot, "slope", ends, errors.y[0] * (ends[0] / ends) ** power, variant=name)
        for name, power in (("1/√s", 0.5), ("1/s", 1.0))
    ]
