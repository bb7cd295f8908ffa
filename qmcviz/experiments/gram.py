"""How many frequencies does each sequence need for the Gram matrix of real rows?"""

from dataclasses import dataclass

import numpy as np

from ..compute.cancel import checkpoint
from ..compute.feature_map import FeatureMap
from ..compute.kernels import gram
from ..compute.sequences import SEQUENCES
from .bench import Bench
from .comparison import RepeatedComparison
from .directions import main_direction
from .methods import label
from .result import Report, Result, Series
from .sweep import Sweep, halvings
from .wording import against, times

_PICTURE_ROWS = 80


@dataclass(frozen=True, kw_only=True)
class GramStudy(RepeatedComparison):
    rows: int

    def run(self, report: Report) -> Result:
        bench, sweep, sizes = Bench(self), Sweep(), halvings(self.s, 6)
        (rows, exact), box = bench.held_out(self.rows), bench.box(self.b)
        fixed = self._pictures(bench)
        expected = np.sqrt(box.monte_carlo(np.array(sizes)))
        fixed.append(Series("discrepancy", "mc", sizes, expected, variant="expected"))
        facts = bench.facts | {"sequence": label(self.sequence)}
        note = f"{bench.held_out_note(rows)} {self.trials_note(bench)}"

        def result(answer: str, progress: float = 1.0) -> Result:
            series = [
                (curve.root() if plot == "discrepancy" else curve).series(plot, method)
                for (plot, method), curve in sweep.curves().items()
            ]
            return Result(series + fixed, answer, note, facts, progress=progress)

        for progress, method, trial in self.rounds():
            for s, fitted in self.maps(bench, method, sizes, trial):
                checkpoint()
                Z = fitted.transform(rows)
                estimate = Z @ Z.T
                sweep.add("frobenius", method, x=s, value=exact.frobenius_error(estimate))
                sweep.add("spectral", method, x=s, value=exact.spectral_error(estimate))
                if isinstance(fitted, FeatureMap):
                    sweep.add(
                        "discrepancy", method, x=s, value=bench.squared_discrepancy(box, fitted)
                    )
            report(result(f"Running trial {trial + 1} of {self.trials}…", progress))
        return result(self._answer(sweep))

    def _pictures(self, bench: Bench) -> list[Series]:
        """K, its estimate and their difference, with the rows in order along the data."""
        rows = bench.split.test[: min(self.rows, _PICTURE_ROWS)]
        rows, index = rows[np.argsort(rows @ main_direction(rows))], np.arange(1, len(rows) + 1)
        K = gram(rows, kernel=self.kernel, sigma=bench.sigma)
        estimate = bench.draw(self.sequence, self.s).map(2 * self.s).gram(rows)
        return [
            Series("exact", "exact", index, index, "image", value=K),
            Series("estimate", self.sequence, index, index, "image", value=estimate),
            Series("difference", self.sequence, index, index, "image", value=estimate - K),
        ]

    def _answer(self, sweep: Sweep) -> str:
        curves = {key[1]: curve for key, curve in sweep.curves().items() if key[0] == "frobenius"}
        chosen, mc, name = curves[self.sequence], curves["mc"], label(self.sequence)
        if self.sequence == "mc":
            answer = f"Monte Carlo has a Frobenius error of {mc.last:.2g} at s = {self.s}"
        elif not chosen.differs_from(mc):
            answer = f"{name} gains nothing over Monte Carlo that these trials can tell from chance"
        elif chosen.last > mc.last / 1.1 or len(chosen.x) == 1:
            answer = f"{name} has an error " + against(chosen.last, mc.last, "Monte Carlo's")
        else:
            needed = chosen.reaches(mc.last)
            saving = ("at least " if needed <= chosen.x[0] * 1.001 else "") + times(self.s / needed)
            answer = f"{name} matches Monte Carlo with {saving} fewer frequencies"
        # Nystroem may stop short of s, so each is judged at the largest size that it has.
        best = min(curves, key=lambda method: curves[method].last / chosen.at(curves[method].x[-1]))
        if best not in SEQUENCES:
            s = curves[best].x[-1]
            lead = against(curves[best].last, chosen.at(s), f"that of {name}")
            answer += f"; at s = {s:.0f} {label(best)} has the lowest error, {lead}"
        return answer + "."
