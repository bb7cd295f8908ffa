"""How many frequencies does each sequence need for the Gram matrix of real rows?"""

from dataclasses import dataclass

import numpy as np

from ...compute.maps.fourier import FourierMap
from ...compute.quality.gram_errors import ExactGram
from ...compute.sequences import SEQUENCES
from ..framework.comparison import Comparison
from ..framework.maps import StudyMaps
from ..framework.memory import Demand, learning_demands
from ..framework.methods import label
from ..framework.options import DataOptions, LearningOptions, MapOptions
from ..framework.prepared import prepare
from ..framework.projections import main_direction
from ..framework.result import Report, Result, Series
from ..framework.study import Study
from ..framework.sweep import Curve, Sweep, halvings
from ..framework.wording import against, held_out_note, running_trial, times

_PICTURE_ROWS = 80


@dataclass(frozen=True, kw_only=True)
class GramStudy(Study):
    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    learned: bool
    compare: tuple[str, ...]
    trials: int
    rows: int

    def unused(self) -> set[str]:
        return (
            self.source.unused()
            | self.map.unused(self.compare)
            | self.learning.unused(learns=self.learned, draws_box=True)
        )

    def memory_demands(self) -> list[Demand]:
        return learning_demands(self.source, self.learning, self.map.s) if self.learned else []

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map, self.learning)
        comparison = Comparison(self.map.sequence, self.compare, self.source.kernel, self.learned)
        sizes = halvings(self.map.s, 6)
        rows = data.test[: self.rows]
        exact = ExactGram(data.gram(rows))
        box = data.box(self.learning.b)

        expected = np.sqrt(box.monte_carlo(np.array(sizes)))
        fixed = self._pictures(maps)
        fixed.append(Series("discrepancy", "mc", sizes, expected, variant="expected"))
        facts = {"sigma": data.sigma, "s": self.map.s, "sequence": label(self.map.sequence)}
        note = f"{held_out_note(data, len(rows))} {comparison.trials_note(self.trials)}"

        sweep = Sweep()
        for method, trial, progress in comparison.rounds(self.trials):
            for s, fitted in maps.at_sizes(method, sizes, trial):
                estimate = fitted.gram(rows)
                sweep.add("frobenius", method, x=s, value=exact.frobenius_error(estimate))
                sweep.add("spectral", method, x=s, value=exact.spectral_error(estimate))
                if isinstance(fitted, FourierMap):
                    squared = data.squared_discrepancy(box, fitted)
                    sweep.add("discrepancy", method, x=s, value=squared)
            status = running_trial(trial, self.trials)
            report(Result(_series(sweep) + fixed, status, note, facts, progress=progress))
        return Result(_series(sweep) + fixed, self._answer(sweep.of_plot("frobenius")), note, facts)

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

    def _answer(self, errors: dict[str, Curve]) -> str:
        chosen = errors[self.map.sequence]
        answer = self._against_monte_carlo(chosen, errors["mc"])
        # Nystroem may stop short of s, so each is judged at the largest size that it has.
        best = min(errors, key=lambda name: errors[name].last / chosen.at(errors[name].x[-1]))
        if best not in SEQUENCES:
            s = errors[best].x[-1]
            lead = against(errors[best].last, chosen.at(s), f"that of {label(self.map.sequence)}")
            answer += f"; at s = {s:.0f} {label(best)} has the lowest error, {lead}"
        return answer + "."

    def _against_monte_carlo(self, chosen: Curve, mc: Curve) -> str:
        name = label(self.map.sequence)
        if self.map.sequence == "mc":
            return f"Monte Carlo has a Frobenius error of {mc.last:.2g} at s = {self.map.s}"
        if not chosen.differs_from(mc):
            return f"{name} gains nothing over Monte Carlo that these trials can tell from chance"
        if chosen.last > mc.last / 1.1 or len(chosen.x) == 1:
            return f"{name} has an error " + against(chosen.last, mc.last, "Monte Carlo's")
        needed = chosen.reaches(mc.last)
        at_least = "at least " if needed <= chosen.x[0] * 1.001 else ""
        saving = times(self.map.s / needed)
        return f"{name} matches Monte Carlo with {at_least}{saving} fewer frequencies"


def _series(sweep: Sweep) -> list[Series]:
    """Discrepancies are averaged as squares, and shown as the root of their mean."""
    return [
        (curve.root() if key.plot == "discrepancy" else curve).series(*key)
        for key, curve in sweep.curves().items()
    ]
